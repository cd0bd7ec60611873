import { Decimal } from "../../runtime/values/decimal.js";
import type { Value } from "../../runtime/values/value.js";
import type { CellWriter } from "./format.js";

/** Keyed by column. Numbers and dates are spelled as in a file, and an empty cell is left out. */
export type PlainRow = Readonly<Record<string, string>>;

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
