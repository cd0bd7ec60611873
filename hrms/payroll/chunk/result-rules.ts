// What becomes of a formula's outputs: direct results, entries for later elements, and messages.

import type { Batch } from "../../../runtime/api.js";
import type { Decimal } from "../../../runtime/values/decimal.js";
import { Amounts } from "../../columns/amounts.js";
import { type Indexes, marked, pick, range } from "../../columns/indexes.js";
import { doubles, zeros } from "../../columns/slab.js";
import type { FormulaBinding, LinkedElement, ResultMapping } from "../plan/elements.js";
import { cellOf, type EntryList, type Values } from "./entry-list.js";
import type { Fired, FormulaRunner } from "./formula-runner.js";
import { secondEntry } from "./load-entries.js";
import type { ChunkState } from "./state.js";

/** One output of a batch. */
class Output {
  private readonly coefficients: Float64Array;
  private readonly scales: Int8Array;

  constructor(
    private readonly batch: Batch,
    private readonly index: number,
  ) {
    this.coefficients = doubles(batch.length);
    this.scales = new Int8Array(batch.length);
    batch.readScaled(index, this.coefficients, this.scales);
  }

  /** Marks with 1 the rows that have a value. */
  mark(marks: Indexes): Indexes {
    const { batch, index, scales } = this;
    for (let row = 0; row < marks.length; row++) {
      if (scales[row] >= 0 || (batch.value(row, index) ?? null) !== null) marks[row] = 1;
    }
    return marks;
  }

  /** Leaves an entry's value as it is where the formula gave none. A pay value in money is rounded. */
  store(rows: Indexes, entries: Indexes, { payValue, element }: LinkedElement, input: number, values: Values): void {
    const isNumber = values instanceof Amounts;
    const unset = zeros(rows.length);
    for (const at of isNumber ? values.setScaled(entries, this.coefficients, this.scales, rows) : rows.keys()) {
      const value = this.batch.value(rows[at], this.index);
      if (value === undefined || value === null) unset[at] = 1;
      else if (isNumber) values.set(entries[at], value as Decimal);
      else values[entries[at]] = String(value);
    }
    if (isNumber && input === payValue && element.places !== undefined)
      values.round(marked(entries, unset, 0), element.places);
  }
}

export async function applyRules(
  books: ChunkState,
  firing: FormulaRunner,
  use: FormulaBinding,
  list: EntryList,
  fired: Fired,
): Promise<void> {
  const { batch, entries } = fired;
  const rows = range(entries.length);
  for (const [index, severity] of use.messages) {
    const formula = use.formula.name;
    const about = { severity, element: list.step.name, formula, file: firing.fileOf(formula) };
    const code = use.formula.outputs[index].name.toUpperCase();
    for (const row of marked(rows, new Output(batch, index).mark(zeros(rows.length)), 1)) {
      const message = String(batch.value(row, index)).trim();
      if (message === "") continue;
      const line = severity === "fatal" ? await firing.returnLine(use, list, entries[row]) : undefined;
      books.attendance.tell(list.owners[entries[row]], { ...about, line, code, message });
    }
  }
  for (const [index, input] of use.direct)
    new Output(batch, index).store(rows, entries, list.step, input, list.results[input]);
  const about = { element: list.step.name, formula: use.formula.name };
  for (const [step, flows] of use.indirect) makeEntries(books, batch, pick(list.owners, entries), step, flows, about);
}

function makeEntries(
  books: ChunkState,
  batch: Batch,
  slots: Indexes,
  step: LinkedElement,
  flows: readonly ResultMapping[],
  about: { element: string; formula: string },
): void {
  const { attendance, plan } = books;
  const outputs = flows.map(([index]) => new Output(batch, index));
  const isSet = zeros(batch.length);
  for (const output of outputs) output.mark(isSet);
  const rows = marked(range(batch.length), isSet, 1);
  const list = books.listOf(step);
  const first = list.length;
  const entries = list.add(pick(slots, rows));
  for (const entry of step.element.multiple_entries ? [] : marked(entries, pick(list.numbers, entries), 2)) {
    attendance.tell(list.owners[entry], { ...secondEntry(step.name), ...about });
  }
  for (const [flow, [, input]] of flows.entries()) {
    const values = list.entered[input];
    outputs[flow].store(rows, entries, step, input, values);
    for (const [entry, mistake] of plan.rules[step.index][input].outOfBounds(values, entries)) {
      const message = `${step.name}, ${step.inputs[input].name} ${cellOf(values, entry)}: ${mistake}`;
      attendance.tell(list.owners[entry], { severity: "error", ...about, code: "BAD_VALUE", message });
    }
  }
  list.fillDefaults(first);
}
