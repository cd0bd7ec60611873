// What runs have done with rows of the HR tables, which those tables cannot show, since no run writes to them.
//
//   event      about a row of        is kept
//   paid       entries, a one-off    through the runs of its period, and the first of the next reads it
//   adjusted   balance_adjustments   likewise
//   opened     balances              while the row is in the table
//   update     entries, recurring    until another sets the same input value
//   stop       entries, recurring    for good
//
// A row need have no id, so it is known by its assignment, its name, its date and a fingerprint of its values.

import type { CellWriter } from "../../columns/cell-writer.js";
import { type Cells, ColumnTable } from "../../columns/column-table.js";
import { type By, doubles, type Flag, type List, NONE, newColumn, newList } from "../../columns/indexes.js";
import type { Cell } from "../../sources.js";
import { hashText, hashValues, mix } from "../digest.js";
import type { Plan } from "../plan/plan.js";
import type { Assignment, AssignmentIndex, OwnedRows } from "./chunk.js";

export interface HistoryEvent {
  readonly event: "paid" | "adjusted" | "opened" | "update" | "stop";
  /** Of the element or the balance. */
  readonly name: string;
  readonly date: Cell;
  readonly fingerprint: number;
  /** A stop or an update holds in the periods that start after this day. */
  readonly after?: Cell;
  readonly input?: Cell;
  readonly value?: Cell;
}

const NO_EVENTS: readonly HistoryEvent[] = [];

/** Of each row's values in these columns. One that is empty adds nothing, so a new input value changes none. */
export function fingerprintsOf(table: ColumnTable, rows: List, columns: Iterable<string>): List {
  const sums = newList(rows.length);
  for (const column of columns) {
    if (!table.columns.has(column)) continue;
    const [key, hashes] = [hashText(column), hashValues(table.cellsAt(column, rows))];
    for (let at = 0; at < rows.length; at++) if (hashes[at] !== 0) sums[at] += mix(key, hashes[at]);
  }
  for (let at = 0; at < rows.length; at++) sums[at] = asFingerprint(sums[at]);
  return sums;
}

/** Eight digits, which a spreadsheet keeps as they are, and which are written and read the fastest. */
export function asFingerprint(hash: number): number {
  return (hash >>> 0) % 1e8;
}

export function eventsIn(table: ColumnTable, rows: readonly number[]): HistoryEvent[] {
  const [events, names, dates, fingerprints, afters, inputs, values] = EVENT_COLUMNS.map((name) =>
    table.columns.get(name),
  );
  return rows.map((row) => {
    const text = (cells: typeof events) => (cells?.[row] as Cell) ?? undefined;
    const event = text(events) as HistoryEvent["event"];
    const fingerprint = Number(fingerprints?.[row]);
    return {
      event,
      name: text(names) ?? "",
      date: text(dates),
      fingerprint,
      after: text(afters),
      input: text(inputs),
      value: text(values),
    };
  });
}

const EVENT_COLUMNS = ["event", "name", "date", "fingerprint", "after", "input", "value"] as const;

export function isChange({ event }: HistoryEvent): boolean {
  return event === "stop" || event === "update";
}

export class History {
  /** Whether the opening run is of this same period. */
  readonly isSamePeriod: boolean;
  /** Whether there is an opening run which kept a history. */
  readonly isKept: boolean;
  /** The stops and updates of each assignment that has any, oldest first. */
  readonly changes = new Map<Assignment, HistoryEvent[]>();
  /** The opening run's events that no row has yet been matched to. */
  private readonly unmatched: By<Assignment, HistoryEvent[] | undefined>;
  private readonly closing: By<Assignment, HistoryEvent[] | undefined>;
  private readonly closingIfPaid: By<Assignment, HistoryEvent[] | undefined>;
  /** An assignment's rows of the opening's table are linked, from its last back to `NONE`. */
  private readonly lastRows: By<Assignment, number>;
  private readonly earlier: List;

  constructor(
    private readonly plan: Plan,
    private readonly index: AssignmentIndex,
    private readonly opening: OwnedRows,
  ) {
    const { length } = index.all;
    const { table, owners } = opening;
    const header = plan.request.opening?.header;
    this.isSamePeriod = header?.period.end_date === plan.period.end_date;
    this.isKept = header?.digests !== undefined;
    [this.unmatched, this.closing, this.closingIfPaid] = [new Array(length), new Array(length), new Array(length)];
    this.lastRows = newColumn<Assignment, number>(length, NONE);
    this.earlier = newList(owners.length);
    const events = table.texts("event");
    for (let row = 0; row < owners.length; row++) {
      this.earlier[row] = this.lastRows[owners[row]];
      this.lastRows[owners[row]] = row;
      // Most are of entries that the last period paid, which are looked at only if those are still in the table.
      if (events[row] !== "paid" || this.isSamePeriod) this.carry(owners[row], eventsIn(table, [row])[0]);
    }
  }

  /** Those of the payroll that an assignment has left take the place of what it had here. */
  takeOver(assignment: Assignment, events: readonly HistoryEvent[], before: string): void {
    this.changes.delete(assignment);
    for (const event of events.filter(isChange)) this.carry(assignment, { ...event, after: before });
    this.unmatchedOf(assignment).push(...events.filter(({ event }) => event === "opened"));
  }

  /** Whether the opening run has the event. Each of its events answers once, since two rows may be alike. */
  match(assignment: Assignment, wanted: HistoryEvent): boolean {
    const events = this.unmatchedOf(assignment);
    const at = events.findIndex(
      (each) => each.event === wanted.event && each.fingerprint === wanted.fingerprint && this.isNamesake(each, wanted),
    );
    if (at >= 0) events.splice(at, 1);
    return at >= 0;
  }

  /** Whether a stop or an update is of a recurring entry. An element's only entry may have been edited since. */
  isOfEntry(event: HistoryEvent, entry: Omit<HistoryEvent, "event">): boolean {
    const isOnly = !this.plan.model.elements.get(entry.name)?.multiple_entries;
    return (isOnly || event.fingerprint === entry.fingerprint) && this.isNamesake(event, entry);
  }

  forget(assignment: Assignment, changes: readonly HistoryEvent[]): void {
    this.changes.set(assignment, this.changes.get(assignment)?.filter((each) => !changes.includes(each)) ?? []);
  }

  /** Of the same date and name. A name that the workspace has lost since is taken to have been changed to this one. */
  private isNamesake(event: HistoryEvent, { name, date, fingerprint }: Omit<HistoryEvent, "event">): boolean {
    if ((event.date ?? "") !== (date ?? "")) return false;
    const { elements, balances } = this.plan.model;
    const definitions = event.event === "opened" || event.event === "adjusted" ? balances : elements;
    const defined = definitions.get(event.name);
    return defined ? defined.name === name : event.fingerprint === fingerprint;
  }

  /** When all the rows have been matched, those events of a kind whose rows have since been changed or removed. */
  lost(assignment: Assignment, kind: HistoryEvent["event"]): readonly HistoryEvent[] {
    if (this.lastRows[assignment] === NONE) return NO_EVENTS;
    return this.unmatchedOf(assignment).filter(({ event }) => event === kind);
  }

  /** The lost event of a row that this new one seems to be, with another date or other values. */
  earlierFormOf(assignment: Assignment, { event, name, date, fingerprint }: HistoryEvent): HistoryEvent | undefined {
    return this.lost(assignment, event).find(
      (each) => each.name === name && ((each.date ?? "") === (date ?? "") || each.fingerprint === fingerprint),
    );
  }

  add(assignment: Assignment, event: HistoryEvent): void {
    append(this.closing, assignment, event);
  }

  /** The event is forgotten if the run does not pay the assignment. */
  addIfPaid(assignment: Assignment, event: HistoryEvent): void {
    append(this.closingIfPaid, assignment, event);
  }

  /** Writes the events that later runs need, in the order of the assignments, and gives them as a table. */
  close(writer: CellWriter, paid: By<Assignment, Flag>): ColumnTable {
    const { index, closing, closingIfPaid, changes } = this;
    const ids: string[] = [];
    const all: HistoryEvent[] = [];
    const take = (assignment: Assignment, events: readonly HistoryEvent[] | undefined) => {
      for (let at = 0; events !== undefined && at < events.length; at++)
        ids[all.push(events[at]) - 1] = index.ids[assignment];
    };
    for (let assignment = 0 as Assignment; assignment < closing.length; assignment++) {
      if (changes.size > 0) take(assignment, changes.get(assignment));
      take(assignment, closing[assignment]);
      if (paid[assignment]) take(assignment, closingIfPaid[assignment]);
    }
    writeEvents(ids, all, writer);
    return tableOf(ids, all);
  }

  private carry(assignment: Assignment, event: HistoryEvent): void {
    if (!isChange(event)) {
      if (this.isSamePeriod && event.event !== "opened") this.add(assignment, event);
      return;
    }
    const holds = `${event.after}` < this.plan.period.start_date;
    const isReplaced = (older: HistoryEvent) =>
      holds &&
      older.event === "update" &&
      (event.event === "stop" || older.input === event.input) &&
      this.isOfEntry(older, event);
    this.changes.set(assignment, [
      ...(this.changes.get(assignment) ?? []).filter((older) => !isReplaced(older)),
      event,
    ]);
  }

  private unmatchedOf(assignment: Assignment): HistoryEvent[] {
    if (!this.unmatched[assignment]) {
      const rows: number[] = [];
      for (let row = this.lastRows[assignment]; row !== NONE; row = this.earlier[row]) rows.unshift(row);
      this.unmatched[assignment] = eventsIn(this.opening.table, rows);
    }
    return this.unmatched[assignment] as HistoryEvent[];
  }
}

function append(lists: By<Assignment, HistoryEvent[] | undefined>, assignment: Assignment, event: HistoryEvent): void {
  if (!lists[assignment]?.push(event)) lists[assignment] = [event];
}

function writeEvents(ids: readonly string[], events: readonly HistoryEvent[], writer: CellWriter): void {
  for (let row = 0; row < events.length; row++) {
    const { event, name, date, fingerprint, after, input, value } = events[row];
    writer.text(ids[row]);
    writer.text(event);
    writer.text(name);
    writer.text(date ?? "");
    writer.scaled(fingerprint, 0);
    if (!after) writer.empty(3);
    else for (const cell of [after, input, value]) writer.text(cell ?? "");
    writer.endRow();
  }
}

function tableOf(ids: readonly string[], events: readonly HistoryEvent[]): ColumnTable {
  const fingerprints = doubles(events.length);
  for (let row = 0; row < events.length; row++) fingerprints[row] = events[row].fingerprint;
  const columns = new Map<string, Cells>([
    ["assignment_id", ids],
    ["event", events.map(({ event }) => event)],
    ["name", events.map(({ name }) => name)],
    ["date", events.map(({ date }) => date)],
    ["fingerprint", fingerprints],
  ]);
  for (const name of events.some(isChange) ? (["after", "input", "value"] as const) : [])
    columns.set(
      name,
      events.map((event) => event[name]),
    );
  return new ColumnTable("", events.length, columns);
}
