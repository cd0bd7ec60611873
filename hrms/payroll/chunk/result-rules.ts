// What becomes of a formula's outputs: messages, direct results, and entries for later elements.

import type { Batch } from "../../../runtime/api.js";
import type { Decimal } from "../../../runtime/values/decimal.js";
import { Amounts } from "../../columns/amounts.js";
import { doubles, type Flag, filterEqual, gather, type List, newList, range } from "../../columns/indexes.js";
import type { FormulaBinding, LinkedElement } from "../plan/elements.js";
import type { Entry } from "./chunk.js";
import { cellOf, type EntryList, type Values } from "./entry-list.js";
import { secondEntry } from "./load-entries.js";
import type { ChunkState } from "./state.js";
import { outOfBounds } from "./validate.js";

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

  /** The rows of a batch that have a value for any of these. */
  static rowsWithAny(outputs: readonly Output[]): List {
    const { length } = outputs[0].batch;
    const isSet = newList<Flag>(length);
    for (const { batch, index, scales } of outputs) {
      for (let row = 0; row < length; row++)
        if (scales[row] >= 0 || (batch.value(row, index) ?? null) !== null) isSet[row] = 1;
    }
    return filterEqual(range(length), isSet, 1);
  }

  /** Leaves an entry's value as it is where the formula gave none. A pay value in money is rounded. */
  store(rows: List, entries: List<Entry>, { payValue, element }: LinkedElement, input: number, values: Values): void {
    const isNumber = values instanceof Amounts;
    const isUnset = newList<Flag>(rows.length);
    for (const at of isNumber ? values.setScaled(entries, this.coefficients, this.scales, rows) : range(rows.length)) {
      const value = this.batch.value(rows[at], this.index);
      if (value === undefined || value === null) isUnset[at] = 1;
      else if (isNumber) values.set(entries[at], value as Decimal);
      else values[entries[at]] = String(value);
    }
    if (isNumber && input === payValue && element.places !== undefined) {
      values.round(filterEqual(entries, isUnset, 0), element.places);
    }
  }
}

/** The batch has a row for each of the entries. `file` is the formula's. */
export function applyResultRules(
  state: ChunkState,
  binding: FormulaBinding,
  list: EntryList,
  entries: List<Entry>,
  batch: Batch,
  file?: string,
): void {
  const { actions } = state;
  const about = { element: list.linked.name, formula: binding.formula.name };
  const owners = list.ownersOf(entries);
  for (const [output, severity] of binding.messages) {
    const code = binding.formula.outputs[output].name.toUpperCase();
    for (const row of Output.rowsWithAny([new Output(batch, output)])) {
      const details = { ...about, file, code, message: String(batch.value(row, output)).trim() };
      if (details.message === "") continue;
      if (severity === "fatal") actions.fail(owners[row], { ...details, line: batch.returnLine(row) }, severity);
      else actions.report(owners[row], { severity, ...details });
    }
  }
  for (const [output, input] of binding.direct) {
    new Output(batch, output).store(range(entries.length), entries, list.linked, input, list.results[input]);
  }
  for (const [target, mappings] of binding.indirect) {
    const outputs = mappings.map(([output]) => new Output(batch, output));
    const rows = Output.rowsWithAny(outputs);
    const later = state.entryList(target);
    const first = later.length;
    const made = later.add(gather(owners, rows));
    for (const entry of later.surplus(made))
      actions.fail(later.owners[entry], { ...secondEntry(target.name), ...about });
    for (const [at, [, input]] of mappings.entries()) {
      const values = later.entered[input];
      outputs[at].store(rows, made, target, input, values);
      for (const [entry, mistake] of outOfBounds(target.inputs[input], values, made)) {
        const message = `${target.name}, ${target.inputs[input].name} ${cellOf(values, entry)}: ${mistake}`;
        actions.fail(later.owners[entry], { ...about, code: "BAD_VALUE", message });
      }
    }
    later.fillDefaults(first);
  }
}
