// What a chunk came to. Results are made an element at a time, and are written an assignment at a time.

import { Amounts } from "../../columns/amounts.js";
import { type CellWriter, RowCollector } from "../../columns/cell-writer.js";
import { asColumn, filterEqual, gather, gatherCells, type List, newList } from "../../columns/indexes.js";
import type { Cell } from "../../sources.js";
import { Digester, hashIds, hashValues, resultKeys } from "../digest.js";
import {
  type Digest,
  type ElementTotal,
  type PayrollMessage,
  type RunTable,
  type RunTotals,
  resultHeading,
  STRETCH_COLUMNS,
} from "../format.js";
import type { Plan } from "../plan/plan.js";
import type { Assignment, AssignmentIndex, Entry } from "./chunk.js";
import { type EntryList, presence, type Values } from "./entry-list.js";
import type { ChunkState } from "./state.js";

/** Some entries of one element that have run results. */
interface Results {
  readonly list: EntryList;
  readonly entries: List<Entry>;
}

export class ChunkResult {
  /** In the order of processing. */
  private readonly recorded: Results[] = [];

  constructor(readonly state: ChunkState) {}

  get messages(): PayrollMessage[] {
    return this.state.actions.messages;
  }

  /** An entry has a run result if it has a pay value, or any value at all where its element has formulas or feeds. */
  record(list: EntryList, entries: List<Entry>): void {
    const { linked, results } = list;
    const hasResult = presence(results[linked.payValue], entries);
    const mayLackPayValue = linked.bindings.length + linked.feeds.length > 0;
    for (const values of mayLackPayValue && filterEqual(entries, hasResult, 1) !== entries ? results : []) {
      const hasValue = presence(values, entries);
      for (let at = 0; at < entries.length; at++) if (hasValue[at]) hasResult[at] = 1;
    }
    this.recorded.push({ list, entries: filterEqual(entries, hasResult, 1) });
  }

  /** Call it once. The results of people who failed are left out. */
  write(writers: Readonly<Record<RunTable, CellWriter>>): RunTotals {
    const { actions, plan, index, lists, history } = this.state;
    const kept = this.recorded.map(({ list, entries }) => ({ list, entries: list.ownedBy(actions.active, entries) }));
    const rowWriters = lists.map((list) => list && new RowWriter(list, plan)) as RowWriter[];
    writeRows(sortByAssignment(kept, index.all.length), rowWriters, index, writers.results);
    const paid = actions.activeAssignments.length;
    const balances = this.state.balances.close(writers.balances, plan.period.end_date);
    const digests = {
      results: digestOf(kept, index),
      balances: new Digester().addTable(balances).digest,
      history: new Digester().addTable(history.close(writers.history, actions.active)).digest,
    };
    const failed = actions.dueAssignments.length - paid;
    return { paid, failed, balance_rows: balances.length, totals: kept.map(totalOf), digests };
  }
}

/** Writers that keep a run's tables in memory. */
export function collectorsFor(plan: Plan): Record<RunTable, RowCollector> {
  const { results, balances, history } = plan.headings;
  return {
    results: new RowCollector(results),
    balances: new RowCollector(balances),
    history: new RowCollector(history),
  };
}

/** As `Digester.addTable` would give for the rows, which are never all in columns. */
function digestOf(all: readonly Results[], index: AssignmentIndex): Digest {
  const digester = new Digester();
  const idHashes = asColumn<Assignment, number>(hashIds(gatherCells(index.ids, index.all)));
  for (const { list, entries } of all) {
    if (entries.length === 0) continue;
    const ids = gather(idHashes, list.ownersOf(entries));
    const elements = newList(entries.length).fill(hashValues([list.linked.name])[0]);
    const keys = resultKeys(ids, elements);
    digester.addColumn("assignment_id", ids, ids);
    digester.addColumn("element", ids, elements);
    for (const [input, values] of list.results.entries()) {
      const cells = values instanceof Amounts ? values.doubles(entries) : gatherCells(values, entries);
      digester.addValues(resultHeading(list.linked.inputs[input].column), keys, cells);
    }
    for (const [at, end] of list.stretches.size > 0 ? (["from", "to"] as const).entries() : []) {
      digester.addColumn(
        STRETCH_COLUMNS[at],
        keys,
        hashValues(Array.from(entries, (entry) => list.stretches.get(entry)?.[end])),
      );
    }
  }
  return digester.digest;
}

function totalOf({ list: { linked, results }, entries }: Results): ElementTotal {
  const sum = new Amounts(1, "zero");
  const payValues = results[linked.payValue];
  if (payValues instanceof Amounts) sum.add(newList(entries.length), payValues, entries);
  return { element: linked.name, results: entries.length, total: `${sum.get(0)}` };
}

/** Each result is an element and an entry. An assignment's run from its start to that of the next. */
interface SortedResults {
  readonly starts: List;
  readonly elements: List;
  readonly entries: List<Entry>;
}

/** Sorting by counting keeps each assignment's results in the order of processing. */
function sortByAssignment(all: readonly Results[], assignments: number): SortedResults {
  const starts = newList(assignments + 2);
  for (const { list, entries } of all) countResults(list.ownersOf(entries), starts);
  for (let at = 2; at < starts.length; at++) starts[at] += starts[at - 1];
  const sorted = {
    starts,
    elements: newList(starts[assignments + 1]),
    entries: newList<Entry>(starts[assignments + 1]),
  };
  for (const results of all) placeResults(results, sorted);
  return sorted;
}

function countResults(owners: List<Assignment>, starts: List): void {
  for (let at = 0; at < owners.length; at++) starts[owners[at] + 2]++;
}

function placeResults(
  { list: { owners, linked }, entries: own }: Results,
  { starts, elements, entries }: SortedResults,
): void {
  for (let at = 0; at < own.length; at++) {
    const result = starts[owners[own[at]] + 1]++;
    elements[result] = linked.index;
    entries[result] = own[at];
  }
}

function writeRows(
  { starts, elements, entries }: SortedResults,
  writers: readonly RowWriter[],
  { ids, personIds }: AssignmentIndex,
  writer: CellWriter,
): void {
  for (let assignment = 0 as Assignment; assignment < ids.length; assignment++) {
    if (starts[assignment] === starts[assignment + 1]) continue;
    const start = writer.position;
    writer.text(ids[assignment]);
    writer.text(personIds[assignment] ?? "");
    const end = writer.position;
    for (let result = starts[assignment]; result < starts[assignment + 1]; result++) {
      if (result > starts[assignment]) writer.repeat(start, end);
      writers[elements[result]].write(entries[result], writer);
    }
  }
}

/** How one element's results are written. */
class RowWriter {
  /** Its input values in the order of the columns, each as numbers or as texts. */
  private readonly numbers: (Amounts<Entry> | null)[] = [];
  private readonly texts: (Cell[] | null)[] = [];
  /** How many empty cells stand before each, and after the last. */
  private readonly gaps: List;
  /** Where its name was first written. */
  private nameStart = 0;
  private nameEnd = 0;

  constructor(
    private readonly list: EntryList,
    { valueColumns: columns, prorates }: Plan,
  ) {
    const { inputs } = list.linked;
    this.gaps = newList(inputs.length + STRETCH_COLUMNS.length + 1);
    for (const name of columns) {
      const values: Values | undefined = list.results[inputs.findIndex(({ column }) => column === name)];
      if (!values) this.gaps[this.numbers.length]++;
      else {
        this.numbers.push(values instanceof Amounts ? values : null);
        this.texts.push(values instanceof Amounts ? null : values);
      }
    }
    if (list.stretches.size > 0) {
      for (const end of ["from", "to"] as const) {
        this.numbers.push(null);
        this.texts.push(Array.from(list.all, (entry) => list.stretches.get(entry)?.[end]));
      }
    } else if (prorates) this.gaps[this.numbers.length] += STRETCH_COLUMNS.length;
  }

  /** The rest of a row, after the assignment and the person. */
  write(entry: Entry, writer: CellWriter): void {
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
    writer.text(this.list.linked.name);
    this.nameEnd = writer.position;
  }
}
