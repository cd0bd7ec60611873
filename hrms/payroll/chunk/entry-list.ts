import type { Column } from "../../../runtime/api.js";
import { Decimal } from "../../../runtime/values/decimal.js";
import { Amounts } from "../../columns/amounts.js";
import type { ColumnTable } from "../../columns/column-table.js";
import {
  type By,
  type Flag,
  filterEqual,
  gather,
  gatherCells,
  groupByKey,
  type List,
  lengthened,
  listOf,
  NONE,
  newColumn,
  range,
  where,
} from "../../columns/indexes.js";
import { covers } from "../../effective-dates.js";
import type { Cell, Row } from "../../sources.js";
import { emptyRow, toDecimal } from "../../tables/cells.js";
import type { LinkedElement } from "../plan/elements.js";
import type { Stretch } from "../timeline.js";
import type { Assignment, Entry } from "./chunk.js";
import type { Selection } from "./select-entries.js";

/** One input value of many entries. Dates are ISO strings. */
export type Values = Amounts<Entry> | Cell[];

/** The entries that one element has in a chunk, which become its run results. */
export class EntryList {
  length = 0;
  owners = newColumn<Entry, Assignment>(0, NONE);
  /** Its place among its assignment's entries, from 1. */
  ordinals = newColumn<Entry, number>(0, 0);
  /** Its row of `table`, or `NONE` if the run made it. */
  rows = newColumn<Entry, number>(0, 0);
  /** Each assignment's entries are linked, from its last one back to `NONE`. */
  readonly lasts: By<Assignment, Entry>;
  private earlier = newColumn<Entry, Entry>(0, NONE);
  /** By input value: as entered, and as the formula's direct results leave them. Items read the first. */
  readonly entered: readonly Values[];
  readonly results: readonly Values[];
  /** The days of each entry that is for only a part of the period. */
  readonly stretches = new Map<Entry, Stretch>();
  identities: Selection["identities"] = new Map();
  updates: Selection["updates"] = new Map();
  private readonly ids: readonly Cell[] | undefined;

  constructor(
    readonly linked: LinkedElement,
    readonly table: ColumnTable,
    assignments: number,
  ) {
    const blank = (input: number): Values => (linked.inputs[input].type === "number" ? new Amounts(0) : []);
    const set = new Set(linked.bindings.flatMap(({ direct }) => direct.map(([, input]) => input)));
    this.lasts = newColumn<Assignment, Entry>(assignments, NONE);
    this.entered = linked.inputs.map((_, input) => blank(input));
    this.results = this.entered.map((values, input) => (set.has(input) ? blank(input) : values));
    this.ids = table.columns.get("entry_id") as readonly Cell[] | undefined;
  }

  get all(): List<Entry> {
    return range(this.length);
  }

  ownersOf(entries: List<Entry>): List<Assignment> {
    return gather(this.owners, entries);
  }

  /** The entries whose assignments have a flag. */
  ownedBy(flags: By<Assignment, Flag>, entries: List<Entry>): List<Entry> {
    return filterEqual(entries, gather(flags, this.ownersOf(entries)), 1);
  }

  /** The first entries of those assignments, then their second entries, and so on. */
  byOrdinal(flags: By<Assignment, Flag>): List<Entry>[] {
    const entries = this.ownedBy(flags, this.all);
    return groupByKey(entries, gather(this.ordinals, entries)).slice(1);
  }

  /** Those among them that are one too many, since the element allows an assignment only one. */
  surplus(entries: List<Entry>): Iterable<Entry> {
    return this.linked.element.multiple_entries ? [] : where(entries, this.ordinals, 2);
  }

  /** Gives each assignment a new entry, which has no values yet. */
  add(assignments: List<Assignment>, rows?: List): List<Entry> {
    const first = this.length;
    this.length += assignments.length;
    if (this.length > this.owners.length) this.grow(Math.ceil(1.1 * this.length));
    const { owners, lasts, earlier, ordinals } = this;
    for (let at = 0, entry = first as Entry; at < assignments.length; at++, entry++) {
      const last = lasts[assignments[at]];
      owners[entry] = assignments[at];
      this.rows[entry] = rows ? rows[at] : NONE;
      earlier[entry] = last;
      ordinals[entry] = last === NONE ? 1 : ordinals[last] + 1;
      lasts[assignments[at]] = entry;
    }
    return range(this.length, first);
  }

  /** As `add`, for a part of the period each. */
  addStretches(assignments: List<Assignment>, stretches: readonly Stretch[], rows?: List): void {
    for (const [at, entry] of [...this.add(assignments, rows)].entries()) this.stretches.set(entry, stretches[at]);
  }

  /** Gives entries the values that result rules set in earlier periods. */
  applyUpdates(): void {
    for (const entry of this.updates.size > 0 ? this.all : []) {
      for (const { input, value } of this.updates.get(this.rows[entry]) ?? []) {
        const values = this.entered[this.linked.inputs.findIndex(({ column }) => column === input)];
        if (values instanceof Amounts) values.set(entry, toDecimal(`${value}`, `the update of ${input}`));
        else if (values) values[entry] = value;
      }
    }
  }

  /** For the entries from this one on. */
  fillDefaults(first: number): void {
    for (const [input, { default: preset }] of this.linked.inputs.entries()) {
      const values = this.entered[input];
      if (preset && values instanceof Amounts) values.fillGaps(first, this.length, Decimal.from(preset));
      else if (preset) for (let entry = first; entry < this.length; entry++) (values as Cell[])[entry] ||= preset;
    }
  }

  /** Results start as what was entered. */
  startResults(entries: List<Entry>): void {
    for (const [input, results] of this.results.entries()) {
      const entered = this.entered[input];
      if (results === entered) continue;
      if (results instanceof Amounts) results.copy(entries, entered as Amounts<Entry>, entries);
      else for (const entry of entries) results[entry] = (entered as Cell[])[entry];
    }
  }

  /** Its `entry_id`, or else its ordinal. */
  idOf(entry: Entry): string | number {
    return (this.ids !== undefined && this.rows[entry] !== NONE && this.ids[this.rows[entry]]) || this.ordinals[entry];
  }

  idsOf(entries: List<Entry>): Column<string | number> {
    return this.ids ? Array.from(entries, (entry) => this.idOf(entry)) : (gather(this.ordinals, entries) as Int32Array);
  }

  /** Those in effect on a day of the period, or all. */
  entriesOf(assignment: Assignment, day?: string): Entry[] {
    const entries: Entry[] = [];
    for (let entry = this.lasts[assignment]; entry !== NONE; entry = this.earlier[entry]) entries.unshift(entry);
    return day ? entries.filter((entry) => covers(this.stretches.get(entry) ?? {}, day)) : entries;
  }

  /** As items read it. */
  rowOf(entry: Entry, assignment_id: string): Row {
    if (this.rows[entry] !== NONE) {
      const updates = this.updates.get(this.rows[entry]) ?? [];
      return Object.assign(
        this.table.row(this.rows[entry]),
        Object.fromEntries(updates.map(({ input, value }) => [input, value])),
      );
    }
    const row = Object.assign(emptyRow(), { assignment_id, element: this.linked.name });
    for (const [input, { column }] of this.linked.inputs.entries()) row[column] = cellOf(this.entered[input], entry);
    return row;
  }

  private grow(capacity: number): void {
    this.owners = lengthened(this.owners, capacity);
    this.ordinals = lengthened(this.ordinals, capacity);
    this.rows = lengthened(this.rows, capacity);
    this.earlier = lengthened(this.earlier, capacity);
    for (const values of new Set([...this.entered, ...this.results])) {
      if (values instanceof Amounts) values.grow(capacity);
      else {
        const { length } = values;
        values.length = capacity;
        values.fill(null, length);
      }
    }
  }
}

/** Whether each of the entries has a value. */
export function presence(values: Values, entries: List<Entry>): List<Flag> {
  return values instanceof Amounts
    ? values.presence(entries)
    : listOf(Array.from(entries, (entry) => (values[entry] ? 1 : 0)));
}

export function cellOf(values: Values, entry: Entry): Cell {
  return values instanceof Amounts ? values.get(entry)?.toString() : values[entry];
}

/** For a batch. */
export function columnOf(values: Values, entries: List<Entry>): Column {
  return values instanceof Amounts ? values.column(entries) : gatherCells(values, entries);
}
