import { Amounts } from "./amounts.js";
import type { Books } from "./books.js";
import { type EntryList, hasValue, type Values } from "./entry-list.js";
import type { CellWriter, PayrollMessage, Tally } from "./format.js";

/** What a part came to. */
export class Outcome {
  /** The run results in the order of processing: the step and the entry of each, and the slot's next one or 0. */
  private readonly steps: number[] = [0];
  private readonly entries: number[] = [0];
  private readonly nexts: number[] = [0];
  /** By slot. */
  private readonly firsts: Int32Array;
  private readonly lasts: Int32Array;

  constructor(readonly books: Books) {
    this.firsts = new Int32Array(books.part.roster.size);
    this.lasts = new Int32Array(books.part.roster.size);
  }

  get messages(): PayrollMessage[] {
    return this.books.attendance.messages;
  }

  /** An entry has a run result if it has a pay value, or any value at all where its element has formulas or feeds. */
  record({ step, owners, results }: EntryList, entries: readonly number[]): void {
    const { firsts, lasts, nexts } = this;
    const telling = step.uses.length + step.feeds.length > 0 ? results : [];
    const payValues = results[step.payValue];
    for (let index = 0; index < entries.length; index++) {
      const entry = entries[index];
      if (!hasValue(payValues, entry) && !hasAny(telling, entry)) continue;
      const slot = owners[entry];
      if (firsts[slot] === 0) firsts[slot] = nexts.length;
      else nexts[lasts[slot]] = nexts.length;
      lasts[slot] = nexts.length;
      this.steps.push(step.index);
      this.entries.push(entry);
      nexts.push(0);
    }
  }

  /** Call it once. */
  write(results: CellWriter, balances: CellWriter): Tally {
    const { attendance, ledger, plan } = this.books;
    const totals = this.writeResults(results);
    let [paid, failed] = [0, 0];
    for (let slot = 0; slot < attendance.due.length; slot++) {
      if (attendance.isPaid(slot)) paid++;
      else failed += attendance.due[slot];
    }
    return { paid, failed, balance_rows: ledger.close(balances, plan.period.end_date), totals };
  }

  private writeResults(writer: CellWriter): Tally["totals"] {
    const { attendance, lists, plan } = this.books;
    const { roster } = attendance;
    const counts = new Int32Array(lists.length);
    const sums = new Amounts(lists.length, "zero");
    const columns = lists.map((list) =>
      plan.valueColumns.map(
        (name) => list?.results[list.step.inputs.findIndex(({ column }) => column === name)] ?? null,
      ),
    );
    for (let slot = 0; slot < roster.size; slot++) {
      if (!attendance.isPaid(slot)) continue;
      for (let result = this.firsts[slot]; result !== 0; result = this.nexts[result]) {
        const step = this.steps[result];
        const entry = this.entries[result];
        const list = lists[step] as EntryList;
        const id = list.idOf(entry);
        writer.text(roster.ids[slot]);
        writer.value(roster.personId(slot));
        writer.text(list.step.name);
        if (typeof id === "number") writer.scaled(id, 0);
        else writer.text(id);
        writeValues(columns[step], entry, writer);
        counts[step]++;
        const payValues = columns[step][0];
        if (payValues instanceof Amounts) sums.add(step, payValues, entry);
      }
    }
    const totals = plan.steps.map(({ name, index }) => ({
      element: name,
      results: counts[index],
      total: `${sums.get(index)}`,
    }));
    return totals.filter(({ results }) => results > 0);
  }
}

function hasAny(all: readonly Values[], entry: number): boolean {
  for (const values of all) if (hasValue(values, entry)) return true;
  return false;
}

function writeValues(columns: readonly (Values | null)[], entry: number, writer: CellWriter): void {
  for (let column = 0; column < columns.length; column++) {
    const values = columns[column];
    if (values === null) writer.empty();
    else if (values instanceof Amounts) values.write(entry, writer);
    else writer.value(values[entry]);
  }
  writer.endRow();
}
