import { Amounts } from "../../columns/amounts.js";
import { type Indexes, marked, pick, range } from "../../columns/indexes.js";
import { zeros } from "../../columns/slab.js";
import type { Cell } from "../../sources.js";
import type { CellWriter, ElementTotal, PayrollMessage, RunTotals } from "../format.js";
import { type EntryList, presence, type Values } from "./entry-list.js";
import type { ChunkState } from "./state.js";

/** How one element's results are written. */
class RowWriter {
  /** Its input values in the order of the columns, each as numbers or as texts. */
  private readonly numbers: (Amounts | null)[] = [];
  private readonly texts: (Cell[] | null)[] = [];
  /** How many empty cells stand before each, and after the last. */
  private readonly gaps: Indexes;
  /** Where its name was first written. */
  private nameStart = 0;
  private nameEnd = 0;

  constructor(
    private readonly list: EntryList,
    columns: readonly string[],
  ) {
    const { inputs } = list.step;
    this.gaps = zeros(inputs.length + 1);
    for (const name of columns) {
      const values: Values | undefined = list.results[inputs.findIndex(({ column }) => column === name)];
      if (!values) this.gaps[this.numbers.length]++;
      else {
        this.numbers.push(values instanceof Amounts ? values : null);
        this.texts.push(values instanceof Amounts ? null : values);
      }
    }
  }

  /** The rest of a row, after the assignment and the person. */
  write(entry: number, writer: CellWriter): void {
    const { numbers, texts, gaps } = this;
    if (this.nameEnd === 0) this.writeName(writer);
    else writer.repeat(this.nameStart, this.nameEnd);
    const id = this.list.idOf(entry);
    if (typeof id === "number") writer.scaled(id, 0);
    else writer.text(id);
    for (let column = 0; column < numbers.length; column++) {
      const amounts = numbers[column];
      if (gaps[column] > 0) writer.empty(gaps[column]);
      if (amounts !== null) amounts.write(entry, writer);
      else writer.text((texts[column] as Cell[])[entry] ?? "");
    }
    writer.empty(gaps[numbers.length]);
    writer.endRow();
  }

  private writeName(writer: CellWriter): void {
    this.nameStart = writer.position;
    writer.text(this.list.step.name);
    this.nameEnd = writer.position;
  }
}

/** What a part came to. */
export class ChunkResult {
  /** The entries that have run results, in the order of processing. */
  private readonly recorded: { readonly list: EntryList; readonly entries: Indexes }[] = [];

  constructor(readonly books: ChunkState) {}

  get messages(): PayrollMessage[] {
    return this.books.attendance.messages;
  }

  /** An entry has a run result if it has a pay value, or any value at all where its element has formulas or feeds. */
  record(list: EntryList, entries: Indexes): void {
    const { step, results } = list;
    const marks = presence(results[step.payValue], entries);
    for (const values of step.uses.length + step.feeds.length > 0 && marks.includes(0) ? results : []) {
      markAlso(marks, presence(values, entries));
    }
    this.recorded.push({ list, entries: marked(entries, marks, 1) });
  }

  /** Call it once. */
  write(results: CellWriter, balances: CellWriter): RunTotals {
    const { attendance, ledger, plan } = this.books;
    const totals = this.writeResults(results);
    const count = (marks: Indexes) => marked(marks, marks, 1).length;
    const paid = count(attendance.paid);
    const balance_rows = ledger.close(balances, plan.period.end_date);
    return { paid, failed: count(attendance.due) - paid, balance_rows, totals };
  }

  private writeResults(writer: CellWriter): ElementTotal[] {
    const { attendance, lists, plan } = this.books;
    const { ids, personIds } = attendance.roster;
    const counts = zeros(lists.length);
    const sums = new Amounts(lists.length, "zero");
    const starts = zeros(ids.length + 2);
    const paid = this.recorded.map(({ list, entries: all }) => {
      const { index, payValue } = list.step;
      const entries = marked(all, pick(attendance.paid, pick(list.owners, all)), 1);
      const payValues = list.results[payValue];
      counts[index] += entries.length;
      if (payValues instanceof Amounts) sums.add(zeros(entries.length).fill(index), payValues, entries);
      const slots = pick(list.owners, entries);
      countSlots(slots, starts);
      return { index, entries, slots };
    });
    // Sorting by counting keeps each assignment's results in the order of processing.
    const total = accumulate(starts);
    const [steps, entries] = [zeros(total), zeros(total)];
    for (const group of paid) place(group.index, group.entries, group.slots, starts, steps, entries);
    const writers: RowWriter[] = new Array(lists.length).fill(null);
    for (const list of lists) if (list) writers[list.step.index] = new RowWriter(list, plan.valueColumns);
    writeRows(writers, starts, steps, entries, ids, personIds, writer);
    return [...range(lists.length)]
      .filter((index) => counts[index] > 0)
      .map((index) => ({ element: plan.steps[index].name, results: counts[index], total: `${sums.get(index)}` }));
  }
}

function markAlso(marks: Indexes, more: Indexes): void {
  for (let at = 0; at < marks.length; at++) marks[at] |= more[at];
}

function countSlots(slots: Indexes, starts: Indexes): void {
  for (let at = 0; at < slots.length; at++) starts[slots[at] + 2]++;
}

function accumulate(starts: Indexes): number {
  for (let at = 2; at < starts.length; at++) starts[at] += starts[at - 1];
  return starts[starts.length - 1];
}

/** When all are placed, a slot's results run from its start to that of the next. */
function place(step: number, own: Indexes, slots: Indexes, starts: Indexes, steps: Indexes, entries: Indexes): void {
  for (let at = 0; at < own.length; at++) {
    const result = starts[slots[at] + 1]++;
    steps[result] = step;
    entries[result] = own[at];
  }
}

function writeRows(
  writers: readonly RowWriter[],
  starts: Indexes,
  steps: Indexes,
  entries: Indexes,
  ids: readonly string[],
  personIds: readonly Cell[],
  writer: CellWriter,
): void {
  for (let slot = 0; slot < ids.length; slot++) {
    if (starts[slot] === starts[slot + 1]) continue;
    const start = writer.position;
    writer.text(ids[slot]);
    writer.text(personIds[slot] ?? "");
    const end = writer.position;
    for (let result = starts[slot]; result < starts[slot + 1]; result++) {
      if (result > starts[slot]) writer.repeat(start, end);
      writers[steps[result]].write(entries[result], writer);
    }
  }
}
