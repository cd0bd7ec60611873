import type { Column } from "../../runtime/api.js";
import { emptyRow } from "../data/cells.js";
import type { Cell, Row } from "../sources.js";
import { Amounts } from "./amounts.js";
import type { Frame } from "./frame.js";
import type { Step } from "./steps.js";

/** One input value of many entries. Dates are ISO strings. */
export type Values = Amounts | Cell[];

/** The entries that one element has in a part, which become its run results. */
export class EntryList {
  length = 0;
  /** By entry: the slot of its assignment, and its place among that assignment's, from 1. */
  readonly owners: number[] = [];
  readonly numbers: number[] = [];
  /** By entry: its row of the frame, or -1 if the run made it. */
  readonly rows: number[] = [];
  /** By entry: the assignment's entry before it, or -1. */
  readonly earlier: number[] = [];
  /** By slot: its last entry, or -1. */
  readonly lasts: Int32Array;
  /** By input value: as entered, and as the formula's direct results leave them. Items read the first. */
  readonly entered: readonly Values[];
  readonly results: readonly Values[];

  constructor(
    readonly step: Step,
    readonly frame: Frame,
    slots: number,
    private capacity: number,
  ) {
    const blank = (input: number): Values =>
      step.inputs[input].type === "number" ? new Amounts(capacity) : new Array(capacity).fill(null);
    const set = new Set(step.uses.flatMap(({ direct }) => direct.map(([, input]) => input)));
    this.lasts = new Int32Array(slots).fill(-1);
    this.entered = step.inputs.map((_, input) => blank(input));
    this.results = this.entered.map((values, input) => (set.has(input) ? blank(input) : values));
  }

  /** Gives the index of a new entry, with no values yet. */
  add(slot: number, row: number): number {
    if (this.length === this.capacity) this.grow();
    const last = this.lasts[slot];
    this.owners.push(slot);
    this.numbers.push(last < 0 ? 1 : this.numbers[last] + 1);
    this.rows.push(row);
    this.earlier.push(last);
    this.lasts[slot] = this.length;
    return this.length++;
  }

  /** For the entries from this one on. */
  fillDefaults(first: number): void {
    for (const [input, { default: preset }] of this.step.inputs.entries()) {
      if (!preset) continue;
      const values = this.entered[input];
      const amount = values instanceof Amounts ? Amounts.of(preset) : undefined;
      for (let entry = first; entry < this.length; entry++) {
        if (!(values instanceof Amounts)) values[entry] ||= preset;
        else if (!values.has(entry)) values.copy(entry, amount as Amounts, 0);
      }
    }
  }

  /** Results start as what was entered. */
  startResults(entries: readonly number[]): void {
    for (const [input, results] of this.results.entries()) {
      const entered = this.entered[input];
      if (results === entered) continue;
      if (results instanceof Amounts) for (const entry of entries) results.copy(entry, entered as Amounts, entry);
      else for (const entry of entries) results[entry] = (entered as Cell[])[entry];
    }
  }

  /** Its `entry_id`, or else its place among the assignment's entries of the element. */
  idOf(entry: number): string | number {
    const row = this.rows[entry];
    return (row >= 0 && this.frame.columns.get("entry_id")?.[row]) || this.numbers[entry];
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

  private grow(): void {
    this.capacity = 2 * this.capacity + 16;
    for (const values of new Set([...this.entered, ...this.results])) {
      if (values instanceof Amounts) values.grow(this.capacity);
      else while (values.length < this.capacity) values.push(null);
    }
  }
}

export function hasValue(values: Values, entry: number): boolean {
  return values instanceof Amounts ? values.has(entry) : Boolean(values[entry]);
}

export function cellOf(values: Values, entry: number): Cell {
  return values instanceof Amounts ? values.get(entry)?.toString() : values[entry];
}

/** For a batch. A negative entry gives a missing value. */
export function columnOf(values: Values, entries: readonly number[]): Column {
  return values instanceof Amounts
    ? values.column(entries)
    : entries.map((entry) => (entry < 0 ? null : values[entry]));
}
