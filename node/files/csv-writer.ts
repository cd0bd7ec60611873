import { Decimal } from "../../runtime/values/decimal.js";
import { FormulaArray, type Value } from "../../runtime/values/value.js";
import { SCALED_BYTES, writeScaled } from "./digits.js";
import { guard } from "./guard.js";
import type { RecordBlock } from "./records.js";

const QUOTE = 34;
const COMMA = 44;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const NEEDS_QUOTES = /[",;|\t\r\n]|^\s|\s$/;

/** Where a byte can stand in a cell that is copied: between quotes, inside a bare cell, and at either end of one. */
const QUOTABLE = 1;
const INNER = 2;
const EDGE = 4;
const BYTE_CLASSES = Uint8Array.from({ length: 256 }, (_, byte) => {
  const character = String.fromCharCode(byte);
  if (byte < 32 || byte === QUOTE) return 0;
  if (",;|".includes(character)) return QUOTABLE;
  return QUOTABLE | INNER | (byte > 127 || " '=+-@".includes(character) ? 0 : EDGE);
});

/**
 * Builds CSV in memory, a cell at a time: UTF-8, commas and `\n`. A spreadsheet runs none of it as a formula, and
 * reading it gives the same values back. Call `take` every few thousand rows.
 */
export class CsvWriter {
  private bytes = Buffer.allocUnsafe(1 << 16);
  private view = viewOf(this.bytes);
  private copying: { readonly block: RecordBlock; readonly isBare: boolean; readonly view: DataView } | undefined;
  /** Each cell is followed by a comma, and the last one of a row is overwritten. */
  private end = 0;

  get position(): number {
    return this.end;
  }

  /** Writes again the cells between two positions since the last `take`. They must not end a row. */
  repeat(start: number, end: number): void {
    this.reserve(end - start + 4);
    const { view } = this;
    const shift = this.end - start;
    for (let from = start; from < end; from += 4) view.setInt32(from + shift, view.getInt32(from, true), true);
    this.end = end + shift;
  }

  row(values: readonly (Value | undefined)[]): void {
    for (const value of values) this.value(value);
    this.endRow();
  }

  /** An array is written as JSON. */
  value(value: Value | undefined): void {
    if (value === null || value === undefined) this.empty();
    else if (typeof value === "string") this.text(value);
    else if (value instanceof FormulaArray) this.text(JSON.stringify(value));
    else if (value instanceof Decimal && typeof value.coefficient === "number" && value.scale <= 15) {
      this.scaled(value.coefficient, value.scale);
    } else this.raw(String(value));
  }

  empty(count = 1): void {
    this.reserve(count + 4);
    const { view, end } = this;
    for (let at = end; at < end + count; at += 4) view.setInt32(at, COMMA * 0x01010101);
    this.end = end + count;
  }

  text(text: string): void {
    if (text === "") this.empty();
    else if (!this.plainText(text)) this.carefulText(text);
  }

  private carefulText(text: string): void {
    const safe = guard(text);
    this.raw(NEEDS_QUOTES.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe);
  }

  /** coefficient / 10^scale, for a safe integer and a scale up to 15, with no trailing zeros. */
  scaled(coefficient: number, scale: number): void {
    this.reserve(SCALED_BYTES + 1);
    const end = writeScaled(this.view, this.end, coefficient, scale);
    if (end < 0) this.raw(String(Decimal.scaled(coefficient, scale)));
    else this.endCell(end);
  }

  /** Writes a cell of a file straight from its bytes. Gives false, and writes nothing, if it needs more care. */
  copy({ bytes: source, starts, firsts }: RecordBlock, record: number, position: number): boolean {
    const entry = firsts[record] + position;
    if (entry + 1 >= firsts[record + 1]) return false;
    const quotes = source[starts[entry]] === QUOTE ? 1 : 0;
    const from = starts[entry] + quotes;
    const to = starts[entry + 1] - 1 - quotes;
    if (!hasSafeEnds(source, from, to)) return false;
    this.reserve(to - from + 3);
    const { bytes } = this;
    let at = this.end;
    let all = INNER | QUOTABLE;
    for (let index = from; index < to; index++) {
      all &= BYTE_CLASSES[source[index]];
      bytes[at++] = source[index];
    }
    if (all === 0) return false;
    if (all === QUOTABLE) {
      at = this.end;
      bytes[at++] = QUOTE;
      for (let index = from; index < to; index++) bytes[at++] = source[index];
      bytes[at++] = QUOTE;
    }
    this.endCell(at);
    return true;
  }

  /** As `copy`, for a cell like `-1234,50` in a column with a decimal comma, which becomes a point. */
  copyWithPoint({ bytes: source, starts, firsts }: RecordBlock, record: number, position: number): boolean {
    const entry = firsts[record] + position;
    if (entry + 1 >= firsts[record + 1]) return false;
    const to = starts[entry + 1] - 1;
    let from = starts[entry];
    this.reserve(to - from + 1);
    const { bytes } = this;
    let at = this.end;
    if (source[from] === MINUS && from + 1 < to) bytes[at++] = source[from++];
    let hasPoint = false;
    for (let index = from; index < to; index++) {
      const byte = source[index];
      if (byte >= ZERO && byte <= ZERO + 9) bytes[at++] = byte;
      else if (byte !== COMMA || hasPoint || index === from || index === to - 1) return false;
      else {
        bytes[at++] = POINT;
        hasPoint = true;
      }
    }
    this.endCell(at);
    return true;
  }

  /**
   * As `copy`, for all of a record that has commas between its `width` cells. It takes half the time. `texts` are the
   * positions of the cells that are not known to be plain numbers or dates, which need no guard.
   */
  copyRecord(block: RecordBlock, record: number, width: number, texts: readonly number[]): boolean {
    const { bytes: source, starts, firsts } = block;
    const first = firsts[record];
    if (this.copying?.block !== block) {
      const isBare = !['"', ";", "|", "\t"].some((character) => source.includes(character.charCodeAt(0)));
      this.copying = { block, isBare, view: viewOf(source) };
    }
    if (!this.copying.isBare || firsts[record + 1] - first !== width + 1) return false;
    for (let index = 0; index < texts.length; index++) {
      const entry = first + texts[index];
      if (!hasSafeEnds(source, starts[entry], starts[entry + 1] - 1)) return false;
    }
    let from = starts[first];
    const to = starts[first + width];
    this.reserve(to - from);
    const { view } = this.copying;
    let at = this.end;
    for (; from + 4 <= to; from += 4, at += 4) this.view.setInt32(at, view.getInt32(from, true), true);
    while (from < to) this.bytes[at++] = source[from++];
    this.bytes[at - 1] = COMMA;
    this.end = at;
    return true;
  }

  endRow(): void {
    this.bytes[this.end - 1] = 10;
  }

  /** The rows since the last call. They are overwritten by the next cell, so write or copy them first. */
  take(): Buffer {
    const taken = this.bytes.subarray(0, this.end);
    this.end = 0;
    return taken;
  }

  /** Ids and names are mostly short ASCII that needs no care, which a loop copies several times as fast as `write`. */
  private plainText(text: string): boolean {
    const { length } = text;
    if (length > 64) return false;
    this.reserve(length + 1);
    const { bytes, end } = this;
    let classes = INNER;
    for (let index = 0; index < length; index++) {
      const code = text.charCodeAt(index);
      if (code > 127) return false;
      classes &= BYTE_CLASSES[code];
      bytes[end + index] = code;
    }
    if (classes === 0 || !(BYTE_CLASSES[bytes[end]] & BYTE_CLASSES[bytes[end + length - 1]] & EDGE)) return false;
    this.endCell(end + length);
    return true;
  }

  private raw(text: string): void {
    this.reserve(3 * text.length + 1);
    this.endCell(this.end + this.bytes.write(text, this.end));
  }

  private endCell(end: number): void {
    this.bytes[end] = COMMA;
    this.end = end + 1;
  }

  private reserve(count: number): void {
    if (this.end + count <= this.bytes.length) return;
    const larger = Buffer.allocUnsafe(2 * (this.end + count));
    this.bytes.copy(larger, 0, 0, this.end);
    this.bytes = larger;
    this.view = viewOf(larger);
  }
}

/** Whether a cell needs no trimming and no guard. */
function hasSafeEnds(bytes: Buffer, start: number, end: number): boolean {
  if (start === end || BYTE_CLASSES[bytes[start]] & BYTE_CLASSES[bytes[end - 1]] & EDGE) return true;
  if (bytes[start] !== MINUS || end - start < 2) return false;
  for (let at = start + 1; at < end; at++) {
    if (!(bytes[at] >= ZERO && bytes[at] <= ZERO + 9) && !(bytes[at] === POINT && at > start + 1)) return false;
  }
  return true;
}

function viewOf(bytes: Buffer): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}
