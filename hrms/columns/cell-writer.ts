import { Decimal } from "../../runtime/values/decimal.js";
import type { Value } from "../../runtime/values/value.js";

/** Takes a table a cell at a time. */
export interface CellWriter {
  /** Where the next cell will go. */
  readonly position: number;
  /** Writes again the cells between two positions, which are in one row and do not end it. */
  repeat(start: number, end: number): void;
  /** One cell, or so many. */
  empty(count?: number): void;
  text(text: string): void;
  /** coefficient / 10^scale */
  scaled(coefficient: number, scale: number): void;
  value(value: Value | undefined): void;
  endRow(): void;
}

/** Keyed by column. Numbers and dates are spelled as in a file, and an empty cell is left out. */
export type PlainRow = Readonly<Record<string, string>>;

/** Keeps the table in memory. */
export class RowCollector implements CellWriter {
  readonly rows: PlainRow[] = [];
  private readonly cells: (string | undefined)[] = [];

  constructor(private readonly headings: readonly string[]) {}

  get position(): number {
    return this.cells.length;
  }

  repeat(start: number, end: number): void {
    this.cells.push(...this.cells.slice(start, end));
  }

  empty(count = 1): void {
    this.cells.length += count;
  }

  text(text: string): void {
    this.cells.push(text);
  }

  scaled(coefficient: number, scale: number): void {
    this.value(Decimal.scaled(coefficient, scale));
  }

  value(value: Value | undefined): void {
    this.cells.push(value?.toString());
  }

  endRow(): void {
    const cells = this.cells.slice(-this.headings.length);
    this.rows.push(Object.fromEntries(cells.flatMap((cell, index) => (cell ? [[this.headings[index], cell]] : []))));
  }
}
