import type { Column } from "../../../runtime/api.js";
import { Decimal } from "../../../runtime/values/decimal.js";
import { Amounts } from "../../columns/amounts.js";
import type { ColumnTable } from "../../columns/column-table.js";
import { type Indexes, lengthened, pickCells } from "../../columns/indexes.js";
import { zeros } from "../../columns/slab.js";
import type { Cell, Row } from "../../sources.js";
import { emptyRow } from "../../tables/cells.js";
import type { LinkedElement } from "../plan/elements.js";

/** One input value of many entries. Dates are ISO strings. */
export type Values = Amounts | Cell[];

/** The entries that one element has in a part, which become its run results. */
export class EntryList {
  length = 0;
  /** By entry: the slot of its assignment, and its place among that assignment's, from 1. */
  owners: Indexes = new Int32Array(0);
  numbers: Indexes = this.owners;
  /** By entry: its row of the frame, or -1 if the run made it. */
  rows: Indexes = this.owners;
  /** By entry: the assignment's entry before it, or -1. */
  earlier: Indexes = this.owners;
  /** By slot: its last entry, or -1. */
  readonly lasts: Indexes;
  /** By input value: as entered, and as the formula's direct results leave them. Items read the first. */
  readonly entered: readonly Values[];
  readonly results: readonly Values[];
  /** By row of the frame. */
  readonly ids: readonly Cell[] | undefined;

  constructor(
    readonly step: LinkedElement,
    readonly frame: ColumnTable,
    slots: number,
  ) {
    const blank = (input: number): Values => (step.inputs[input].type === "number" ? new Amounts(0) : []);
    const set = new Set(step.uses.flatMap(({ direct }) => direct.map(([, input]) => input)));
    this.lasts = zeros(slots).fill(-1);
    this.entered = step.inputs.map((_, input) => blank(input));
    this.results = this.entered.map((values, input) => (set.has(input) ? blank(input) : values));
    this.ids = frame.columns.get("entry_id") as readonly Cell[] | undefined;
  }

  /** Gives the indexes of the new entries, which have no values yet. */
  add(slots: Indexes, rows?: Indexes): Indexes {
    const first = this.length;
    if (first + slots.length > this.owners.length) this.grow(Math.ceil(1.1 * (first + slots.length)));
    this.length += slots.length;
    this.owners.set(slots, first);
    if (rows) this.rows.set(rows, first);
    else this.rows.fill(-1, first, this.length);
    return link(slots, first, this.lasts, this.earlier, this.numbers);
  }

  /** For the entries from this one on. */
  fillDefaults(first: number): void {
    for (const [input, { default: preset }] of this.step.inputs.entries()) {
      const values = this.entered[input];
      if (preset && values instanceof Amounts) values.fillGaps(first, this.length, Decimal.from(preset));
      else if (preset) fillGaps(values as Cell[], first, this.length, preset);
    }
  }

  /** Results start as what was entered. */
  startResults(entries: Indexes): void {
    for (const [input, results] of this.results.entries()) {
      const entered = this.entered[input];
      if (results === entered) continue;
      if (results instanceof Amounts) results.copy(entries, entered as Amounts, entries);
      else for (const entry of entries) results[entry] = (entered as Cell[])[entry];
    }
  }

  /** Its `entry_id`, or else its place among the assignment's entries of the element. */
  idOf(entry: number): string | number {
    return (this.ids !== undefined && this.rows[entry] >= 0 && this.ids[this.rows[entry]]) || this.numbers[entry];
  }

  /** An assignment's entries, as items read them. */
  rowsOf(slot: number, assignment: string): Row[] {
    const rows: Row[] = [];
    for (let entry = this.lasts[slot]; entry >= 0; entry = this.earlier[entry]) {
      rows.push(this.rows[entry] < 0 ? this.madeRow(entry, assignment) : this.frame.row(this.rows[entry]));
    }
    return rows.reverse();
  }

  private madeRow(entry: number, assignment_id: string): Row {
    const row = Object.assign(emptyRow(), { assignment_id, element: this.step.name });
    for (const [input, { column }] of this.step.inputs.entries()) row[column] = cellOf(this.entered[input], entry);
    return row;
  }

  private grow(capacity: number): void {
    for (const key of ["owners", "numbers", "rows", "earlier"] as const) this[key] = lengthened(this[key], capacity);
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

function link(slots: Indexes, first: number, lasts: Indexes, earlier: Indexes, numbers: Indexes): Indexes {
  const entries = zeros(slots.length);
  for (let at = 0; at < slots.length; at++) {
    const last = lasts[slots[at]];
    const entry = first + at;
    earlier[entry] = last;
    numbers[entry] = last < 0 ? 1 : numbers[last] + 1;
    lasts[slots[at]] = entry;
    entries[at] = entry;
  }
  return entries;
}

function fillGaps(cells: Cell[], start: number, end: number, filler: string): void {
  for (let index = start; index < end; index++) cells[index] ||= filler;
}

/** 1 for each entry that has a value. */
export function presence(values: Values, entries: Indexes): Indexes {
  return values instanceof Amounts ? values.presence(entries) : entries.map((entry) => (values[entry] ? 1 : 0));
}

export function cellOf(values: Values, entry: number): Cell {
  return values instanceof Amounts ? values.get(entry)?.toString() : values[entry];
}

/** For a batch. A negative entry gives a missing value. */
export function columnOf(values: Values, entries: Indexes): Column {
  return values instanceof Amounts ? values.column(entries) : pickCells(values, entries);
}
