import { Decimal } from "../../runtime/values/decimal.js";
import type { Value } from "../../runtime/values/value.js";
import type { CellWriter } from "./format.js";

/** Keyed by column. Numbers and dates are spelled as in a file, and an empty cell is left out. */
export type PlainRow = Readonly<Record<string, string>>;

export class RowCollector implements CellWriter {
  readonly rows: PlainRow[] = [];
  private cells: (string | undefined)[] = [];

  constructor(private readonly headings: readonly string[]) {}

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
    this.rows.push(
      Object.fromEntries(this.cells.flatMap((cell, index) => (cell ? [[this.headings[index], cell]] : []))),
    );
    this.cells = [];
  }
}
