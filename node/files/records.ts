import { isAscii } from "node:buffer";
import { type Cell, cellText } from "../../authoring/text/cell-readers.js";
import { unguard } from "./guard.js";

/** Where a table's records come from. It can be read from the top any number of times. */
export interface RecordSource {
  /** The file, and the sheet of a workbook, as messages name them. */
  readonly name: string;
  /** Absent for a workbook. */
  readonly separator?: string;
  /** False only when no cell of the whole file has one. */
  readonly mayHoldCommas: boolean;
  readonly notes: readonly string[];
  /** Whether its lines end in single bytes, so that reading can start at one of them. */
  readonly isSeekable?: boolean;
  blocks(start?: LineStart): AsyncIterable<RecordBlock>;
}

/** The first byte of a line that is outside any quotes, and that line's number. */
export interface LineStart {
  readonly position: number;
  readonly line: number;
}

export interface BlockLayout {
  /** The line of the file on which each record starts. */
  readonly lines: Int32Array;
  /** How much of the file has been read by the end of this block, from 0 to 1. */
  readonly progress: number;
  /** The cells of each record that is not plain. */
  readonly parsed: readonly (readonly Cell[] | undefined)[];
  /** Of every record of a sheet, where empty cells are not stored. */
  readonly width?: number;
  /** For a record whose quotes are wrong, the first cell concerned. */
  readonly misquoted?: ReadonlyMap<number, number>;
  readonly bytes?: Buffer;
  /** For each plain record, where each cell starts in `bytes`, and then where one more would. */
  readonly starts?: Int32Array;
  /** Where each record's entries begin in `starts`, and then where the last one's end. */
  readonly firsts?: Int32Array;
}

/** Some records of a file. A plain one stays as UTF-8 bytes, so that only the cells that are wanted become strings. */
export class RecordBlock {
  readonly length: number;
  readonly lines: Int32Array;
  readonly progress: number;
  readonly parsed: BlockLayout["parsed"];
  readonly misquoted: BlockLayout["misquoted"];
  readonly bytes: Buffer;
  readonly view: DataView;
  readonly starts: Int32Array;
  readonly firsts: Int32Array;
  private readonly fixedWidth: number | undefined;
  /** All of `bytes` if they are ASCII: slicing a string is several times as fast as decoding each cell. */
  private ascii: string | false | undefined;

  constructor(layout: BlockLayout) {
    this.length = layout.lines.length;
    this.lines = layout.lines;
    this.progress = layout.progress;
    this.parsed = layout.parsed;
    this.misquoted = layout.misquoted;
    this.bytes = layout.bytes ?? Buffer.alloc(0);
    this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset, this.bytes.length);
    this.starts = layout.starts ?? new Int32Array(0);
    this.firsts = layout.firsts ?? new Int32Array(this.length + 1);
    this.fixedWidth = layout.width;
    this.ascii = undefined;
  }

  width(record: number): number {
    const entries = this.firsts[record + 1] - this.firsts[record];
    return entries > 0 ? entries - 1 : (this.fixedWidth ?? this.parsed[record]?.length ?? 0);
  }

  /** Without its quotes, or else without the spaces around it. Past the record's end it is empty. */
  cell(record: number, column: number): Cell {
    const entry = this.firsts[record] + column;
    if (entry + 1 >= this.firsts[record + 1]) return this.parsed[record]?.[column] ?? "";
    const start = this.starts[entry];
    const end = this.starts[entry + 1] - 1;
    if (start === end) return "";
    if (start + 1 === end && this.bytes[start] > 32) return String.fromCharCode(this.bytes[start]);
    return unguard(this.bytes[start] === 34 ? this.decode(start + 1, end - 1) : this.decode(start, end).trim());
  }

  /** Whether a cell is this text. Most that are not are told from their first byte. */
  holds(record: number, column: number, text: string): boolean {
    const entry = this.firsts[record] + column;
    if (entry + 1 < this.firsts[record + 1]) {
      const first = this.bytes[this.starts[entry]];
      if (first > 39 && first < 128 && first !== text.charCodeAt(0)) return false;
    }
    return this.cell(record, column) === text;
  }

  /** The cells without their quotes, and with nothing else taken off. */
  verbatim(record: number): string[] {
    const { starts, firsts } = this;
    if (firsts[record] === firsts[record + 1]) return this.texts(record);
    const cells: string[] = [];
    for (let entry = firsts[record]; entry + 1 < firsts[record + 1]; entry++) {
      const quote = Number(this.bytes[starts[entry]] === 34);
      cells.push(this.decode(starts[entry] + quote, starts[entry + 1] - 1 - quote));
    }
    return cells;
  }

  texts(record: number): string[] {
    return Array.from({ length: this.width(record) }, (_, column) => this.text(record, column));
  }

  text(record: number, column: number): string {
    return cellText(this.cell(record, column));
  }

  isEmpty(record: number): boolean {
    const entry = this.firsts[record];
    if (this.firsts[record + 1] > entry && this.starts[entry + 1] > this.starts[entry] + 1) {
      const first = this.bytes[this.starts[entry]];
      if (first > 34 && first < 128) return false;
    }
    for (let column = 0; column < this.width(record); column++) if (this.text(record, column) !== "") return false;
    return true;
  }

  private decode(start: number, end: number): string {
    this.ascii ??= isAscii(this.bytes) && this.bytes.toString("latin1");
    return this.ascii === false ? this.bytes.toString("utf8", start, end) : this.ascii.slice(start, end);
  }
}
