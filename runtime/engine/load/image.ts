// Lays a lowered formula out as one block of the VM's memory:
//
//   ┌────────┬────────────┬──────────┬───────────────────────────────────┬────────────────────────┐
//   │ header │ operations │ template │ parameters, outputs, items, lists │ the words of constants │
//   └────────┴────────────┴──────────┴───────────────────────────────────┴────────────────────────┘
//
// The template is the first state of the cells below a frame. `vm/shared/records.ts` describes the records.

import { CELL_SIZE, Tag } from "../../../vm/shared/layout.js";
import { OPERATION_SIZE, Op, SETS_VARIABLE } from "../../../vm/shared/operations.js";
import { Header, ItemKind, Name } from "../../../vm/shared/records.js";
import type { Constant } from "../../format/formula.js";
import { isArrayType } from "../../format/types.js";
import { FixedSpace, lengthInCodePoints, writeBits, writeScalar } from "../memory/cells.js";
import type { VariableSlot } from "./frame.js";
import { hasList, isFetch, isJump } from "./lowered.js";
import type { Program } from "./program.js";

/** The most words that a wide number takes. */
const WIDE_WORDS = 8;
const CALL_STEPS = 40;
/** The output that holds the line of a `RETURN` has a name that no text has. */
const UNNAMED = -1;

export interface Image {
  readonly address: number;
  readonly entry: number;
  readonly template: number;
  readonly bytes: number;
}

/** The words of the records and lists, and where each starts among them. */
class Tables {
  readonly words: number[] = [];

  add(record: readonly number[]): number {
    const offset = 4 * this.words.length;
    for (const word of record) this.words.push(word);
    return offset;
  }
}

export function writeImage(program: Program): Image {
  const { machine, names, formula, ops, layout, rules } = program;
  const tables = new Tables();
  const parameters = tables.add(parametersOf(program));
  const outputs = tables.add(
    formula.outputs.flatMap(({ name, type }) => [names.numberOf(name.toUpperCase()), names.ofType(type)]),
  );
  tables.add([UNNAMED, Name.None]);
  const items = new Map(
    program.fetched.map((variableSlot) => [variableSlot, tables.add(itemRecord(program, variableSlot))]),
  );
  const lists = ops.map(({ op, nameSlot, list }) => (hasList(op) ? tables.add([nameSlot, ...list]) + 4 : 0));

  const lastingBytes = layout.lasting.length * CELL_SIZE;
  const constantWords = layout.lasting.reduce((sum, constant) => sum + wordsFor(constant), 0);
  const bytes = 4 * Header.End + ops.length * OPERATION_SIZE + lastingBytes + 4 * (tables.words.length + constantWords);
  const address = machine.allocate(bytes);
  const entry = address + 4 * Header.End;
  const template = entry + ops.length * OPERATION_SIZE;
  const base = template + lastingBytes;

  const { words } = machine;
  const set = (field: Header, value: number) => words.fill(value, (address >> 2) + field, (address >> 2) + field + 1);
  set(Header.Index, program.index);
  set(Header.Name, program.name);
  set(Header.Entry, entry);
  set(Header.Template, template);
  set(Header.LastingBytes, lastingBytes);
  set(Header.LocalBytes, layout.localCount * CELL_SIZE);
  set(Header.Parameters, base + parameters);
  set(Header.ParametersEnd, base + outputs);
  set(Header.Outputs, base + outputs);
  set(Header.CallSteps, CALL_STEPS + formula.bytecode.instructions.length);
  set(Header.LongestText, rules.longestText);
  set(Header.YearFirstDates, Number(rules.yearFirstDates));
  set(Header.AddDaysKeepsFraction, Number(rules.addDaysKeepsFraction));
  set(Header.IsNullAnswer, (rules.isNullAnswer ?? "Y").charCodeAt(0));
  words.set(tables.words, base >> 2);

  ops.forEach(({ op, detail, result, left, right, setsVariable, list, variableSlot }, index) => {
    const at = (entry + index * OPERATION_SIZE) >> 2;
    words[at] = op | (detail << 8) | (setsVariable ? SETS_VARIABLE : 0);
    if (isFetch(op)) words[at + 1] = base + (items.get(variableSlot as VariableSlot) as number);
    else words[at + 1] = isJump(op) ? entry + result * OPERATION_SIZE : result;
    words[at + 2] = hasList(op) ? base + lists[index] : left;
    words[at + 3] = hasList(op) ? list.length >> (op === Op.Return ? 1 : 0) : right;
  });
  writeConstants(program, template, new FixedSpace(machine, base + 4 * tables.words.length, address + bytes));
  return { address, entry, template, bytes };
}

function parametersOf({ formula, layout, names }: Program): number[] {
  return formula.bytecode.variables.flatMap(({ kind, name, type }, index) => {
    if (kind !== "input") return [];
    const variableSlot = layout.variables.get(index);
    const slots = variableSlot ? [variableSlot.slot, variableSlot.defaultSlot, variableSlot.wasDefaulted] : [0, 0, 0];
    return [names.numberOf(name.toUpperCase()), names.ofType(type), ...slots];
  });
}

function itemRecord({ names }: Program, variableSlot: VariableSlot): number[] {
  const { kind, contexts } = variableSlot.variable;
  const own = kind === "item" ? contexts : [];
  const dependsOn = own && [Name.EffectiveDate, ...own.map((context) => names.numberOf(context))];
  return [
    kind === "item" ? ItemKind.Item : kind === "global" ? ItemKind.Global : ItemKind.System,
    names.numberOf(variableSlot.key),
    variableSlot.slot,
    variableSlot.defaultSlot,
    variableSlot.wasDefaulted,
    variableSlot.elementDefaultSlot,
    dependsOn?.length ?? -1,
    ...(dependsOn ?? []),
  ];
}

function writeConstants({ machine, layout, rules }: Program, template: number, space: FixedSpace): void {
  layout.lasting.forEach((constant, index) => {
    const cell = template + (layout.lasting.length - 1 - index) * CELL_SIZE;
    machine.words[(cell >> 2) + 3] = 0;
    // A text that is too long stays unset, so that it fails only when it is used.
    const isTooLong = typeof constant?.value === "string" && lengthInCodePoints(constant.value) > rules.longestText;
    if (!constant || isTooLong) writeBits(machine.words, cell, 0, Tag.Unset);
    else if (isArrayType(constant.type)) writeBits(machine.words, cell, 0, Tag.Array);
    else writeScalar(machine, cell, constant.value, space);
  });
}

function wordsFor(constant: Constant | undefined): number {
  if (typeof constant?.value === "string") return constant.value.length;
  return constant?.type === "number" ? WIDE_WORDS : 0;
}
