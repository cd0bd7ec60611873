// What becomes of a formula's outputs: messages, direct results, entries for later elements, and changes to
// recurring entries.

import type { Batch } from "../../../runtime/api.js";
import type { Decimal } from "../../../runtime/values/decimal.js";
import { Amounts, shareOf } from "../../columns/amounts.js";
import { doubles, type Flag, filterEqual, gather, type List, newList, range } from "../../columns/indexes.js";
import { checkInputValue } from "../../rules/validation.js";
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
  storeDirect(binding, list, entries, batch, list.results);
  for (const change of binding.changes) changeEntries(state, change, list, entries, batch, about);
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
      const isShared = list.stretches.size > 0 && values instanceof Amounts && target.proratedInputs.includes(input);
      for (let row = 0; isShared && row < rows.length; row++) {
        state.prorator.prorate(list, entries[rows[row]], { linked: target, input, values, entry: made[row] });
      }
      for (const [entry, mistake] of outOfBounds(target.inputs[input], values, made)) {
        const message = `${target.name}, ${target.inputs[input].name} ${cellOf(values, entry)}: ${mistake}`;
        actions.fail(later.owners[entry], { ...about, code: "BAD_VALUE", message });
      }
    }
    later.fillDefaults(first);
  }
}

export function storeDirect(
  binding: FormulaBinding,
  list: EntryList,
  entries: List<Entry>,
  batch: Batch,
  values: readonly Values[],
): void {
  for (const [output, input] of binding.direct) {
    new Output(batch, output).store(range(entries.length), entries, list.linked, input, values[input]);
  }
}

/** Notes a stop or an update in the history. It is of the entry that fired, or of the assignment's in another element. */
function changeEntries(
  { actions, history, lists, plan }: ChunkState,
  { output, target, input }: FormulaBinding["changes"][number],
  list: EntryList,
  entries: List<Entry>,
  batch: Batch,
  about: { element: string; formula: string },
): void {
  const changed = lists[target.index];
  const definition = input === undefined ? undefined : target.inputs[input];
  const places = input === target.payValue ? target.element.places : undefined;
  for (const row of changed ? Output.rowsWithAny([new Output(batch, output)]) : []) {
    const owner = list.owners[entries[row]];
    const result = batch.value(row, output);
    const value = String(places === undefined ? result : shareOf(result as Decimal, 1, 1, places));
    if (!definition && /^(n|0$)/i.test(value)) continue;
    const mistake = definition && checkInputValue(definition, value);
    if (mistake)
      actions.fail(owner, {
        ...about,
        code: "BAD_VALUE",
        message: `${target.name}, ${definition.name} ${value}: ${mistake}`,
      });
    const own = changed === list ? [entries[row]] : (changed?.entriesOf(owner) ?? []);
    for (const identity of new Set(own.flatMap((entry) => changed?.identities.get(changed.rows[entry]) ?? []))) {
      const update = definition && { event: "update" as const, input: definition.column, value };
      history.addIfPaid(owner, { event: "stop", ...identity, after: plan.period.end_date, ...update });
    }
  }
}
