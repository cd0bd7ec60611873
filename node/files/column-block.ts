import { BadCell, type CellReader, type DateReader, NumberReader } from "../../authoring/text/cell-readers.js";
import { FileError } from "../../authoring/text/errors.js";
import { Decimal } from "../../runtime/values/decimal.js";
import type { Scalar } from "../../runtime/values/value.js";
import type { RecordBlock } from "./records.js";

export interface TableColumn {
  /** As typed. It is empty for a column that has values and no heading. */
  readonly heading: string;
  /** In the file, from 0. */
  readonly position: number;
}

/** A column that is being read with a type. */
export interface TypedColumn extends TableColumn {
  readonly reader: CellReader;
  /** Only a column of text has one. */
  readonly cache?: TextCache;
  /** Each warning that its cells have given, with the first row that gave it. */
  readonly warnings: Map<string, number>;
}

/**
 * Fit for `runBatch`. Numbers come as doubles, with `NaN` for a missing one, unless one has more than 15 digits: up to
 * there, a double's shortest spelling is the number that was typed.
 */
export type ColumnValues = Float64Array | readonly Scalar[];

const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Float64Array.from({ length: EXACT_DIGITS + 1 }, (_, exponent) => Number(`1e${exponent}`));

/** Some rows of a table, as columns. */
export class ColumnBlock {
  readonly length: number;
  /** One for each column asked for. An empty cell is missing, and so is a bad one. */
  readonly columns: readonly ColumnValues[];
  /** For each of `columns`, whether all its cells are spelled as we would write them. */
  readonly isPlain: boolean[];

  constructor(
    private readonly file: string,
    readonly block: RecordBlock,
    /** The record of the block that each row is. */
    readonly records: Int32Array,
    private readonly typed: readonly TypedColumn[],
    /** What is wrong with each row that has a bad cell or the wrong shape. Such a row must not be used. */
    readonly problems: Map<number, FileError[]>,
  ) {
    this.length = records.length;
    this.isPlain = typed.map(({ reader }) => reader.type === "text");
    const misshapen = new Set(problems.keys());
    this.columns = typed.map(({ reader, cache }, index) => {
      if (reader instanceof NumberReader) return this.readNumbers(index, reader, misshapen);
      return cache ? this.readTexts(index, cache, misshapen) : this.readDates(index, reader as DateReader, misshapen);
    });
  }

  /** How much of the file has been read, from 0 to 1. */
  get progress(): number {
    return this.block.progress;
  }

  /** The row's number as messages give it. */
  line(row: number): number {
    return this.block.lines[this.records[row]];
  }

  /** `index` counts among the columns that were asked for. */
  value(row: number, index: number): Scalar {
    return toScalar(this.columns[index][row]);
  }

  /** Any cell, as typed. */
  text(row: number, column: TableColumn): string {
    return this.block.text(this.records[row], column.position);
  }

  /** A cell of a column that was asked for, spelled so that it means the same in any file. */
  respelled(row: number, index: number): string {
    const { reader, position } = this.typed[index];
    return reader.normalise(this.block.cell(this.records[row], position));
  }

  hasDecimalComma(index: number): boolean {
    const { reader } = this.typed[index];
    return reader instanceof NumberReader && reader.mark === "comma";
  }

  addProblem(row: number, problem: FileError): void {
    this.problems.set(row, [...(this.problems.get(row) ?? []), problem]);
  }

  private readCell(row: number, index: number): Scalar {
    const { reader, heading, position, warnings } = this.typed[index];
    const cell = this.block.cell(this.records[row], position);
    const warning = typeof cell !== "string" && (cell.warning ?? (reader.type === "text" && cell.textWarning));
    if (warning && !warnings.has(warning)) warnings.set(warning, this.line(row));
    const value = reader.read(cell);
    if (!(value instanceof BadCell)) return value;
    const place = { file: this.file, line: this.line(row), heading };
    this.addProblem(row, new FileError(place, value.reason, value.hint));
    return null;
  }

  private readTexts(index: number, cache: TextCache, misshapen: ReadonlySet<number>): Scalar[] {
    const { block, records } = this;
    const { starts, firsts } = block;
    const { position } = this.typed[index];
    const values: Scalar[] = new Array(this.length).fill(null);
    for (let row = 0; row < this.length; row++) {
      if (misshapen.size > 0 && misshapen.has(row)) continue;
      const entry = firsts[records[row]] + position;
      if (entry + 1 >= firsts[records[row] + 1]) values[row] = this.readCell(row, index);
      else if (starts[entry] < starts[entry + 1] - 1) {
        values[row] = cache.read(block, records[row], position, starts[entry], starts[entry + 1] - 1) || null;
      }
    }
    return values;
  }

  private readDates(index: number, reader: DateReader, misshapen: ReadonlySet<number>): Scalar[] {
    const { bytes, starts, firsts } = this.block;
    const { position } = this.typed[index];
    const values: Scalar[] = new Array(this.length).fill(null);
    let isPlain = misshapen.size === 0;
    for (let row = 0; row < this.length; row++) {
      if (misshapen.size > 0 && misshapen.has(row)) continue;
      const entry = firsts[this.records[row]] + position;
      const isBytes = entry + 1 < firsts[this.records[row] + 1];
      if (isBytes && starts[entry] === starts[entry + 1] - 1) continue;
      const date = isBytes ? reader.readIso(bytes, starts[entry], starts[entry + 1] - 1) : undefined;
      if (!date) isPlain = false;
      values[row] = date ?? this.readCell(row, index);
    }
    this.isPlain[index] = isPlain;
    return values;
  }

  private readNumbers(index: number, reader: NumberReader, misshapen: ReadonlySet<number>): ColumnValues {
    const values = new Float64Array(this.length);
    const mark = reader.mark === "point" ? 46 : reader.mark === "comma" ? 44 : -1;
    const others = readPlainNumbers(this.block, this.records, this.typed[index].position, mark, values);
    this.isPlain[index] = others.length === 0 && reader.mark !== "comma";
    for (const row of misshapen) values[row] = Number.NaN;
    const long = new Map<number, Scalar>();
    for (const row of others) {
      const value = misshapen.has(row) ? null : (this.readCell(row, index) as Decimal | null);
      if (value && (value.scale > EXACT_DIGITS || Math.abs(Number(value.coefficient)) >= 1e15)) long.set(row, value);
      else if (value) values[row] = value.toNumber();
    }
    return long.size === 0 ? values : Array.from(values, (value, row) => long.get(row) ?? toScalar(value));
  }
}

function toScalar(value: Scalar | number): Scalar {
  if (typeof value !== "number") return value;
  return Number.isNaN(value) ? null : Decimal.from(value);
}

/** Fills in the cells that are spelled like `-1234.50`, straight from their bytes, and gives the rows that are not. */
function readPlainNumbers(
  { bytes, starts, firsts }: RecordBlock,
  records: Int32Array,
  position: number,
  mark: number,
  values: Float64Array,
): number[] {
  const others: number[] = [];
  for (let row = 0; row < records.length; row++) {
    const entry = firsts[records[row]] + position;
    values[row] = Number.NaN;
    if (entry + 1 >= firsts[records[row] + 1]) {
      others.push(row);
      continue;
    }
    let at = starts[entry];
    let end = starts[entry + 1] - 1;
    if (bytes[at] === 34) {
      at++;
      end--;
    }
    if (at === end) continue;
    const isNegative = bytes[at] === 45;
    if (isNegative) at++;
    const start = at;
    let coefficient = 0;
    let point = -1;
    for (; at < end; at++) {
      const byte = bytes[at];
      if (byte >= 48 && byte <= 57) coefficient = coefficient * 10 + (byte - 48);
      else if (byte === mark && point < 0) point = at;
      else break;
    }
    const digits = end - start - (point < 0 ? 0 : 1);
    if (at < end || digits === 0 || digits > EXACT_DIGITS) others.push(row);
    else values[row] = (isNegative ? 0 - coefficient : coefficient) / POWERS_OF_TEN[point < 0 ? 0 : end - point - 1];
  }
  return others;
}

const RECENT_BITS = 10;
/** A text's length, and then its bytes four at a time. */
const KEY_WORDS = 8;
const LONGEST_RECENT_TEXT = 4 * (KEY_WORDS - 1);
/** V8 keeps a slice of this length as a view, which would keep its whole block alive. */
const SHORTEST_VIEW = 13;

/** Most columns repeat a few texts, and one string for each is quicker to make and to compare. */
export class TextCache {
  /** By a hash of their bytes. */
  private readonly recent = new Array<string>(1 << RECENT_BITS).fill("");
  private readonly keys = new Int32Array(KEY_WORDS << RECENT_BITS);

  /** A cell that is not empty, and whose bytes lie between these places. */
  read(block: RecordBlock, record: number, column: number, start: number, end: number): string {
    const { view } = block;
    const { keys } = this;
    const length = end - start;
    if (length > LONGEST_RECENT_TEXT || end < 4) return block.cell(record, column) as string;
    // The last word may overlap the one before it. A short text's is rid of the bytes that are not its own.
    const last = view.getInt32(end - 4, true) >> (length < 4 ? 32 - 8 * length : 0);
    const first = length > 4 ? view.getInt32(start, true) : 0;
    const slot = Math.imul(Math.imul(first, 31) + last + length, 0x9e3779b1) >>> (32 - RECENT_BITS);
    const key = slot * KEY_WORDS;
    let difference = (keys[key] ^ length) | (keys[key + 1] ^ last);
    for (let at = start, word = key + 2; at + 4 < end; at += 4) difference |= keys[word++] ^ view.getInt32(at, true);
    if (difference !== 0) {
      keys[key] = length;
      keys[key + 1] = last;
      for (let at = start, word = key + 2; at + 4 < end; at += 4) keys[word++] = view.getInt32(at, true);
      const text = block.cell(record, column) as string;
      const isView = length >= SHORTEST_VIEW && text.length === length;
      this.recent[slot] = isView ? block.bytes.toString("latin1", start, end) : text;
    }
    return this.recent[slot];
  }
}
