import { Decimal } from "../../runtime/values/decimal.js";
import type { Place } from "../problems.js";
import type { Cell, Row } from "../sources.js";
import { emptyRow } from "../tables/cells.js";
import type { RowChunk } from "../tables/source.js";
import { gather, gatherCells, gatherDoubles, type List, range } from "./indexes.js";

/** Numbers may come as doubles, each standing for its shortest spelling, with `NaN` for an empty cell. */
export type Cells = readonly Cell[] | Float64Array;

/** Rows of a table, kept as columns. A run makes objects only of those that an item or a message needs, with `toRows`. */
export class ColumnTable {
  constructor(
    readonly file: string,
    readonly length: number,
    readonly columns: ReadonlyMap<string, Cells>,
    private readonly lines?: List,
  ) {}

  /** Of all the rows, or of those at these positions. */
  static of({ file, rows, lines }: RowChunk, positions: readonly number[] = [...rows.keys()]): ColumnTable {
    const columns = new Map<string, Cell[]>();
    for (const [index, position] of positions.entries()) {
      const row = rows[position];
      for (const name in row) {
        if (!row[name]) continue;
        if (!columns.has(name)) columns.set(name, new Array(positions.length).fill(null));
        (columns.get(name) as Cell[])[index] = row[name];
      }
    }
    return new ColumnTable(
      file,
      positions.length,
      columns,
      lines && Int32Array.from(positions, (position) => lines[position]),
    );
  }

  /** One after another. Each has its lines. */
  static join(file: string, tables: readonly ColumnTable[]): ColumnTable {
    const length = tables.reduce((sum, table) => sum + table.length, 0);
    const columns = new Map<string, Cells>();
    for (const name of new Set(tables.flatMap((table) => [...table.columns.keys()]))) {
      const pieces = tables.map((table) => table.columns.get(name) ?? table.texts(name));
      const areDoubles = pieces.every((piece) => piece instanceof Float64Array);
      columns.set(name, areDoubles ? fill(new Float64Array(length), pieces) : concatenated(pieces.map(asTexts)));
    }
    const lines = tables.map((table) => table.lines as Int32Array);
    return new ColumnTable(file, length, columns, fill(new Int32Array(length), lines));
  }

  slice(start: number, end: number): ColumnTable {
    if (start === 0 && end === this.length) return this;
    const cut = (cells: Cells) =>
      cells instanceof Float64Array ? cells.subarray(start, end) : cells.slice(start, end);
    const columns = new Map([...this.columns].map(([name, cells]) => [name, cut(cells)]));
    return new ColumnTable(this.file, end - start, columns, this.lines?.subarray(start, end));
  }

  gather(rows: List): ColumnTable {
    const columns = new Map([...this.columns.keys()].map((name) => [name, this.cellsAt(name, rows)]));
    return new ColumnTable(this.file, rows.length, columns, this.lines && gather(this.lines, rows));
  }

  /** Some cells of a column, which are empty if the table lacks it. */
  cellsAt(name: string, rows: List): Cells {
    const cells = this.columns.get(name) ?? [];
    return cells instanceof Float64Array ? gatherDoubles(cells, rows) : gatherCells(cells, rows);
  }

  /** A column of text or of dates, which is empty if the table lacks it. */
  texts(name: string): readonly Cell[] {
    return (this.columns.get(name) as readonly Cell[] | undefined) ?? new Array(this.length).fill(null);
  }

  place(index: number): Place {
    return { file: this.file, line: this.lines?.[index] };
  }

  row(index: number): Row {
    const row = emptyRow();
    for (const [name, cells] of this.columns) {
      const cell = cells[index];
      row[name] = typeof cell === "number" ? formatDouble(cell) : cell;
    }
    return row;
  }

  toRows(indexes: List = range(this.length)): RowChunk {
    const { file, lines } = this;
    const rows = Array.from(indexes, (index) => this.row(index));
    return { file, rows, lines: lines && Array.from(indexes, (index) => lines[index]) };
  }
}

function formatDouble(double: number): Cell {
  return Number.isNaN(double) ? null : String(Decimal.from(double));
}

function asTexts(cells: Cells): readonly Cell[] {
  return cells instanceof Float64Array ? Array.from(cells, formatDouble) : cells;
}

function fill<T extends Float64Array | Int32Array>(whole: T, pieces: readonly T[]): T {
  let at = 0;
  for (const piece of pieces) {
    whole.set(piece, at);
    at += piece.length;
  }
  return whole;
}

/** `concat` is many times as fast as `flat`, but takes only so many arguments. */
function concatenated(pieces: readonly (readonly Cell[])[]): Cell[] {
  return pieces.length < 20_000 ? ([] as Cell[]).concat(...pieces) : pieces.flat();
}
