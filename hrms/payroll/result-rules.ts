// What becomes of a formula's outputs: direct results, entries for later elements, and messages.

import type { Batch } from "../../runtime/api.js";
import type { Decimal } from "../../runtime/values/decimal.js";
import { Amounts } from "./amounts.js";
import type { Books } from "./books.js";
import { cellOf, type EntryList } from "./entry-list.js";
import type { Fired, Firing } from "./firing.js";
import { secondEntry } from "./intake.js";
import type { Flow, Step, Use } from "./steps.js";

/** One output of a batch. */
class Output {
  private readonly coefficients: Float64Array;
  private readonly scales: Int8Array;

  constructor(
    private readonly batch: Batch,
    private readonly index: number,
  ) {
    this.coefficients = new Float64Array(batch.length);
    this.scales = new Int8Array(batch.length);
    batch.readScaled(index, this.coefficients, this.scales);
  }

  isSet(row: number): boolean {
    return this.scales[row] >= 0 || (this.batch.value(row, this.index) ?? null) !== null;
  }

  /** Leaves the entry's value as it is where the formula gave none. A pay value in money is rounded. */
  store(row: number, list: EntryList, kind: "entered" | "results", input: number, entry: number): void {
    const values = list[kind][input];
    if (!(values instanceof Amounts && values.setScaled(entry, this.coefficients[row], this.scales[row]))) {
      const value = this.batch.value(row, this.index);
      if (value === undefined || value === null) return;
      if (values instanceof Amounts) values.set(entry, value as Decimal);
      else values[entry] = String(value);
    }
    const { payValue, element } = list.step;
    if (input === payValue && element.places !== undefined) (values as Amounts).round(entry, element.places);
  }
}

export async function applyRules(books: Books, firing: Firing, use: Use, list: EntryList, fired: Fired): Promise<void> {
  const { batch, entries } = fired;
  for (const [index, severity] of use.messages) {
    const formula = use.formula.name;
    const about = { severity, element: list.step.name, formula, file: firing.fileOf(formula) };
    const code = use.formula.outputs[index].name.toUpperCase();
    for (let row = 0; row < entries.length; row++) {
      const value = batch.value(row, index);
      const message = value ? String(value).trim() : "";
      if (message === "") continue;
      const line = severity === "fatal" ? await firing.returnLine(use, list, entries[row]) : undefined;
      books.attendance.tell(list.owners[entries[row]], { ...about, line, code, message });
    }
  }
  for (const [index, input] of use.direct) {
    const output = new Output(batch, index);
    for (let row = 0; row < entries.length; row++) output.store(row, list, "results", input, entries[row]);
  }
  for (const [step, flows] of use.indirect) makeEntries(books, use, list, fired, step, flows);
}

function makeEntries(
  books: Books,
  use: Use,
  source: EntryList,
  fired: Fired,
  step: Step,
  flows: readonly Flow[],
): void {
  const { attendance, plan } = books;
  const { batch, entries } = fired;
  const outputs = flows.map(([index]) => new Output(batch, index));
  const rules = plan.rules[step.index];
  const list = books.listOf(step, entries.length);
  const first = list.length;
  const about = { element: source.step.name, formula: use.formula.name };
  for (let row = 0; row < entries.length; row++) {
    let isSet = false;
    for (const output of outputs) isSet ||= output.isSet(row);
    if (!isSet) continue;
    const slot = source.owners[entries[row]];
    if (list.lasts[slot] >= 0 && !step.element.multiple_entries)
      attendance.tell(slot, { ...secondEntry(step.name), ...about });
    const entry = list.add(slot, -1);
    for (let flow = 0; flow < flows.length; flow++) {
      const input = flows[flow][1];
      outputs[flow].store(row, list, "entered", input, entry);
      const mistake = rules[input].checkBounds(list.entered[input], entry);
      if (!mistake) continue;
      const message = `${step.name}, ${step.inputs[input].name} ${cellOf(list.entered[input], entry)}: ${mistake}`;
      attendance.tell(slot, { severity: "error", ...about, code: "BAD_VALUE", message });
    }
  }
  list.fillDefaults(first);
}
