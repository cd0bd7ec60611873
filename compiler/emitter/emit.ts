// Turns a checked formula into instructions. Each is placed where its failure should point.

import { encode, type Instruction } from "../../runtime/format/code.js";
import type { Bytecode } from "../../runtime/format/formula.js";
import type { Checker } from "../checker/checker.js";
import type { VariableSymbol } from "../checker/symbols.js";
import { START } from "../diagnostics/reporter.js";
import type { Action, Arm, Assignment, ChangeContexts, If, Return, Statement, While } from "../parser/syntax.js";
import { Assembler, type Label } from "./assembler.js";
import { emitExpression, emitJump } from "./expressions.js";

export function emit(checker: Checker): { bytecode: Bytecode; instructions: readonly Instruction[] } {
  const { body, tokens } = checker.syntax;
  const code = new Assembler(checker);
  for (const variable of checker.variables.values()) if (variable.kind === "input") code.tables.variable(variable);
  for (const statement of body) emitStatement(code, statement, undefined);
  if (body.at(-1)?.kind !== "return") code.add("RETURN", tokens.at(-2) ?? START, code.tables.returnList([]));
  const { instructions } = code;
  return { bytecode: code.tables.finish(encode(instructions)), instructions };
}

/** The way out of the nearest loop. */
interface Exit {
  readonly label: Label;
  readonly contextBlocks: number;
}

function emitStatement(code: Assembler, statement: Statement, exit: Exit | undefined): void {
  const { kind, start } = statement;
  if (kind !== "block" && kind !== "if" && kind !== "while" && kind !== "needContext") code.add("STATEMENT", start);
  switch (kind) {
    case "assignment":
    case "action":
      emitStep(code, statement);
      break;
    case "callFormula":
      for (const step of code.checker.expansions.get(statement) ?? []) emitStep(code, step);
      break;
    case "block":
      for (const inner of statement.body) emitStatement(code, inner, exit);
      break;
    case "if":
      emitIf(code, statement, exit);
      break;
    case "while":
      emitWhile(code, statement);
      break;
    case "exit":
      for (let block = 0; block < (exit as Exit).contextBlocks; block++) code.add("RESTORE_CONTEXTS", start);
      code.jump("JUMP", start, (exit as Exit).label);
      break;
    case "changeContexts":
      emitChangeContexts(code, statement, exit);
      break;
    case "return":
      emitReturn(code, statement);
  }
}

function emitStep(code: Assembler, step: Assignment | Action): void {
  if (step.kind === "action") {
    const { action } = step;
    emitExpression(code, action);
    if (action.kind === "call" && code.checker.checkedCalls.get(action)?.signature?.returns !== "nothing")
      code.add("POP", step.start);
  } else if (step.target.kind === "element") {
    emitExpression(code, step.target.index);
    emitExpression(code, step.value);
    code.access("ARRAY_SET", step.target.array);
  } else {
    emitExpression(code, step.value);
    code.access("STORE", step.target);
  }
}

function emitArm(
  code: Assembler,
  { start, condition, body }: Arm | While,
  otherwise: Label,
  exit: Exit | undefined,
): void {
  code.add("DECISION", start);
  emitJump(code, condition, false, otherwise);
  code.add("TAKEN", start);
  emitStatement(code, body, exit);
}

function emitIf(code: Assembler, { arms, otherwise }: If, exit: Exit | undefined): void {
  const end: Label = [];
  for (const arm of arms) {
    const next: Label = [];
    emitArm(code, arm, next, exit);
    if (otherwise || arm !== arms.at(-1)) code.jump("JUMP", arm.start, end);
    code.place(next);
  }
  if (otherwise) emitStatement(code, otherwise, exit);
  code.place(end);
}

function emitWhile(code: Assembler, loop: While): void {
  const top = code.instructions.length;
  const label: Label = [];
  emitArm(code, loop, label, { label, contextBlocks: 0 });
  code.add("LOOP", loop.start, top);
  code.place(label);
}

function emitChangeContexts(code: Assembler, { start, changes, body }: ChangeContexts, exit: Exit | undefined): void {
  for (const { value } of changes) emitExpression(code, value);
  code.add("SAVE_CONTEXTS", start);
  for (const change of changes.toReversed()) code.accessContext("SET_CONTEXT", change.start);
  emitStatement(code, body, exit && { label: exit.label, contextBlocks: exit.contextBlocks + 1 });
  code.add("RESTORE_CONTEXTS", start);
}

function emitReturn(code: Assembler, { start, names }: Return): void {
  const { tables } = code;
  const outputs = names.map((name) => {
    const variable = code.checker.variableOf(name) as VariableSymbol;
    if (!variable.isOwn) {
      code.access("LOAD", name);
      code.add("STORE", name.start, tables.copyOf(variable));
    }
    return tables.output(
      name.start.key,
      name.start.text,
      variable.isOwn ? tables.variable(variable) : tables.copyOf(variable),
    );
  });
  code.add("RETURN", start, tables.returnList([...new Set(outputs)]));
}
