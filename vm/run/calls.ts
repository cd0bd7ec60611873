// Formulas that call formulas. A callee gets a frame in the run's arena, and shares the run's budgets, storage and
// items. The host says which formula a name stands for; that link is remembered by name and date, and from then on a
// call does not leave the VM.

import { arenaAllocate, arenaRelease } from "../arena";
import { copyValue, releaseCell } from "../array";
import { Cell, cellAt, copyWords } from "../cell";
import { fail, failAbout, faulted } from "../fault";
import { settle } from "../number/deferred";
import { Operation } from "../operation";
import { setWord, wordOf } from "../record";
import { Fault } from "../shared/faults";
import { CELL_SIZE, Field, Tag } from "../shared/layout";
import { Activation, Argument, DEEPEST_CALL, Header, Name, Output, Parameter } from "../shared/records";
import { field, setField, spend, stepsLeft } from "../task";
import {
  changedContext,
  effectiveDate,
  firstEffectiveDate,
  mayHaveStartedWith,
  popContextsTo,
  setContext,
} from "./contexts";
import { findDated, isHostDated, KeyKind, keepDated, startDatedKey } from "./dated";
import { addWord, find, findOrAdd } from "./hash-table";
import { remembered } from "./items";

export function activate(activation: usize): void {
  setField(Field.Activation, activation);
  setField(Field.Program, wordOf(activation, Activation.Program));
  setField(Field.Frame, wordOf(activation, Activation.Frame));
}

export function isCalled(): bool {
  return wordOf(field(Field.Activation), Activation.Caller) !== 0;
}

/** The address of the word that points at the argument of this name, or of the 0 that ends the list. */
function linkToArgument(name: usize): usize {
  let link = field(Field.Activation) + Activation.Arguments * 4;
  for (; load<usize>(link) !== 0 && wordOf(load<usize>(link), Argument.Name) !== name; spend(1)) {
    link = load<usize>(link) + Argument.Next * 4;
  }
  return link;
}

/** Gives false if the runtime must say whether the run started with a context of this name. */
export function setInput(name: usize, type: usize, value: Cell | null): bool {
  const link = linkToArgument(name);
  let argument = load<usize>(link);
  if (argument === 0) {
    argument = inline.always(arenaAllocate(usize(Argument.End) * 4));
    if (argument === 0) return true;
    cellAt(argument).buffer = 0;
    setWord(argument, Argument.Next, 0);
    setWord(argument, Argument.Name, name);
    setWord(argument, Argument.IsStartingContext, 0);
    store<usize>(link, argument);
  } else {
    releaseCell(cellAt(argument));
  }
  setWord(argument, Argument.Type, type);
  if (value === null) cellAt(argument).setNull();
  else if (value.isSmall) cellAt(argument).set(value.bits, value.tag);
  else copyValue(cellAt(argument), value);
  setField(Field.Subject, argument);
  return !mayHaveStartedWith(name);
}

function releaseArguments(activation: usize): void {
  for (let argument = wordOf(activation, Activation.Arguments); argument !== 0; ) {
    const next = wordOf(argument, Argument.Next);
    if (cellAt(argument).buffer !== 0) releaseCell(cellAt(argument));
    arenaRelease(argument);
    argument = next;
  }
  setWord(activation, Activation.Arguments, 0);
}

function releaseCallee(activation: usize): void {
  const callee = wordOf(activation, Activation.Callee);
  if (callee === 0) return;
  for (
    let cell = wordOf(callee, Activation.Cells), end = wordOf(callee, Activation.CellsEnd);
    cell < end;
    cell += CELL_SIZE
  ) {
    if (cellAt(cell).buffer !== 0) releaseCell(cellAt(cell));
  }
  arenaRelease(callee);
  setWord(activation, Activation.Callee, 0);
}

/** The date is an argument's, or null for the effective date. It is left as the `Subject`, for the runtime. */
function setKeyOfLink(name: usize, date: Cell | null): void {
  startDatedKey(KeyKind.Formula, date === null ? effectiveDate() : date.bits);
  addWord(name);
  setField(Field.Subject, changetype<usize>(date));
}

/**
 * A link's bits are the program's address. For a formula that cannot be called it is unset: the lower half is then the
 * place of the runtime's reason, and the upper says whether the formula exists all the same.
 */
export function takeLink(name: usize, link: Cell): void {
  setKeyOfLink(name, changetype<Cell | null>(field(Field.Subject)));
  if (isHostDated()) keepDated(link);
  const entry = findOrAdd(remembered());
  if (entry !== null) entry.set(link.bits, link.tag);
}

/** The program that a host which depends only on the date has given for a name, or 0. */
export function datedProgram(name: usize): usize {
  startDatedKey(KeyKind.Formula, firstEffectiveDate());
  addWord(name);
  const link = findDated();
  return link === null || link.isUnset ? 0 : link.words;
}

/** Gives false if the host must be asked. */
export function isExecutable(result: Cell, name: usize): bool {
  setKeyOfLink(name, null);
  let link = isHostDated() ? findDated() : null;
  if (link === null) link = find(remembered());
  if (link !== null) result.setCondition(!link.isUnset || link.length !== 0);
  else if (name === Name.None) result.setCondition(false);
  return link !== null || name === Name.None;
}

/** Makes the callee the running formula, or gives false if the host must be asked for it. */
export function execute(operation: Operation, name: usize): bool {
  let date = load<Cell | null>(linkToArgument(Name.EffectiveDate));
  if (date !== null && date.isNull) date = null;
  if (date !== null && date.tag !== Tag.Date) {
    failAbout(Fault.BadEffectiveDate, changetype<usize>(date));
    return true;
  }
  const last = wordOf(field(Field.Activation), Activation.Callee);
  const isAsLast = last !== 0 && wordOf(last, Activation.Name) === name && date === null;
  if (isAsLast && wordOf(last, Activation.Serial) === field(Field.ContextSerial)) {
    const program = wordOf(last, Activation.Program);
    if (mayCall(program, name)) enterFormula(operation, program, name, null);
    return true;
  }
  setKeyOfLink(name, date);
  let link = isHostDated() ? findDated() : null;
  if (link === null || link.isUnset) link = find(remembered());
  if (link === null) return false;
  if (link.isUnset) failAbout(Fault.CannotCall, link.words);
  else if (mayCall(link.words, name)) enterFormula(operation, link.words, name, date);
  return true;
}

function mayCall(program: usize, name: usize): bool {
  for (let active = field(Field.Activation); active !== 0; active = wordOf(active, Activation.Caller)) {
    if (wordOf(active, Activation.Program) === program || wordOf(active, Activation.Name) === name)
      fail(Fault.RecursiveCall);
  }
  if (i32(wordOf(field(Field.Activation), Activation.Depth)) >= DEEPEST_CALL) fail(Fault.CallsTooDeep);
  spend(i32(wordOf(program, Header.CallSteps)));
  if (stepsLeft < 0) fail(Fault.OutOfSteps);
  return !faulted();
}

function enterFormula(operation: Operation, program: usize, name: usize, date: Cell | null): void {
  const caller = field(Field.Activation);
  releaseCallee(caller);
  const callee = createActivation(program);
  if (callee === 0) return;
  setWord(callee, Activation.Caller, caller);
  setWord(callee, Activation.Depth, wordOf(caller, Activation.Depth) + 1);
  setWord(callee, Activation.Name, name);
  setWord(callee, Activation.Contexts, field(Field.Contexts));
  if (date !== null) setContext(Name.EffectiveDate, date);
  setWord(callee, Activation.Serial, field(Field.ContextSerial));
  for (
    let argument = wordOf(caller, Activation.Arguments);
    argument !== 0;
    argument = wordOf(argument, Argument.Next)
  ) {
    pass(argument, program, wordOf(callee, Activation.Frame));
    if (faulted()) return;
  }
  releaseArguments(caller);
  setWord(caller, Activation.Counter, changetype<usize>(operation));
  activate(callee);
}

/** Its inputs start as their defaults. */
function createActivation(program: usize): usize {
  const lastingBytes = wordOf(program, Header.LastingBytes);
  const bytes = usize(Activation.End * 4) + lastingBytes + wordOf(program, Header.LocalBytes);
  const activation = arenaAllocate(bytes);
  if (activation === 0) return 0;
  const cells = activation + usize(Activation.End * 4);
  const frame = cells + lastingBytes;
  setWord(activation, Activation.Program, program);
  setWord(activation, Activation.Frame, frame);
  setWord(activation, Activation.Cells, cells);
  setWord(activation, Activation.CellsEnd, activation + bytes);
  setWord(activation, Activation.Arguments, 0);
  setWord(activation, Activation.Callee, 0);
  copyWords(cells, wordOf(program, Header.Template), i32(lastingBytes >> 2));
  for (let cell = frame; cell < activation + bytes; cell += CELL_SIZE) cellAt(cell).forget();
  const end = wordOf(program, Header.ParametersEnd);
  for (let parameter = wordOf(program, Header.Parameters); parameter < end; parameter += Parameter.End * 4) {
    if (wordOf(parameter, Parameter.Slot) === 0) continue;
    const fallback = cellAt(frame + wordOf(parameter, Parameter.Default));
    cellAt(frame + wordOf(parameter, Parameter.Slot)).set(fallback.bits, fallback.tag);
    setWasDefaulted(parameter, frame, true);
  }
  return activation;
}

function setWasDefaulted(parameter: usize, frame: usize, isDefaulted: bool): void {
  const slot = wordOf(parameter, Parameter.WasDefaulted);
  if (slot !== 0) cellAt(frame + slot).setCondition(isDefaulted);
}

function findParameter(program: usize, name: usize): usize {
  const end = wordOf(program, Header.ParametersEnd);
  for (let parameter = wordOf(program, Header.Parameters); parameter < end; parameter += Parameter.End * 4) {
    if (wordOf(parameter, Parameter.Name) === name) return parameter;
    spend(1);
  }
  return 0;
}

/** An argument sets the input of its name. It sets a context if there is no such input, or if that context is set. */
function pass(argument: usize, program: usize, frame: usize): void {
  const value = cellAt(argument);
  const name = wordOf(argument, Argument.Name);
  const parameter = findParameter(program, name);
  const changed = changedContext(name);
  const isSet = changed === null ? wordOf(argument, Argument.IsStartingContext) !== 0 : !changed.isNull;
  if ((parameter === 0 || isSet) && name !== Name.EffectiveDate && value.tag !== Tag.Array) setContext(name, value);
  if (parameter === 0 || value.isNull) return;

  const slot = wordOf(parameter, Parameter.Slot);
  const isTooLong = slot !== 0 && value.tag === Tag.Text && usize(value.length) > wordOf(program, Header.LongestText);
  if (isTooLong || wordOf(parameter, Parameter.Type) !== wordOf(argument, Argument.Type)) {
    setField(Field.Callee, program);
    failAbout(Fault.BadArgument, argument);
  } else if (slot !== 0) {
    // The input takes over the argument's buffer.
    cellAt(frame + slot).set(value.bits, value.tag);
    cellAt(frame + slot).buffer = value.buffer;
    value.buffer = 0;
    setWasDefaulted(parameter, frame, false);
  }
}

/** Makes the caller the running formula again, and gives the operation at which it waits. */
export function leaveFormula(operation: Operation): usize {
  const callee = field(Field.Activation);
  const caller = wordOf(callee, Activation.Caller);
  for (let entry = operation.left; entry < operation.left + (operation.right << 3); entry += 8) {
    const output = cellAt(field(Field.Frame) + load<usize>(entry));
    settle(output);
    if (output.tag === Tag.NoResult) fail(Fault.NoResult);
  }
  if (faulted()) return 0;
  releaseArguments(callee);
  releaseCallee(callee);
  popContextsTo(wordOf(callee, Activation.Contexts));
  setWord(callee, Activation.Counter, changetype<usize>(operation));
  setWord(caller, Activation.Callee, callee);
  activate(caller);
  return wordOf(caller, Activation.Counter);
}

export function getOutput(result: Cell, name: usize, type: usize, fallback: Cell): void {
  const callee = wordOf(field(Field.Activation), Activation.Callee);
  let found = fallback;
  if (callee !== 0) {
    const returned = changetype<Operation>(wordOf(callee, Activation.Counter));
    const outputs = wordOf(wordOf(callee, Activation.Program), Header.Outputs);
    for (let entry = returned.left; entry < returned.left + (returned.right << 3); entry += 8) {
      const output = outputs + load<usize>(entry, 4) * Output.End * 4;
      const value = cellAt(wordOf(callee, Activation.Frame) + load<usize>(entry));
      spend(1);
      if (wordOf(output, Output.Name) !== name || value.isUnset) continue;
      if (wordOf(output, Output.Type) !== type) failAbout(Fault.TypeMismatch, wordOf(output, Output.Type));
      found = value;
      break;
    }
  }
  if (!faulted()) copyValue(result, found);
}
