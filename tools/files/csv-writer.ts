import { Decimal } from "../../runtime/values/decimal.js";
import { FormulaArray, type Value } from "../../runtime/values/value.js";
import { guard } from "./guard.js";
import type { RecordBlock } from "./records.js";

const COMMA = 44;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const NEEDS_QUOTES = /[",;|\t\r\n]|^\s|\s$/;
/** A sign, 16 digits, a point, a leading zero and a comma. */
const LONGEST_SCALED = 20;

/** Bytes that a cell can hold anywhere and still be copied as it is, and those that it can also start and end with. */
const INNER = 1;
const EDGE = 2;
const BYTE_CLASSES = Uint8Array.from({ length: 256 }, (_, byte) => {
  const character = String.fromCharCode(byte);
  if (byte < 32 || '",;|'.includes(character)) return 0;
  return byte > 127 || " '=+-@".includes(character) ? INNER : INNER | EDGE;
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

  get byteLength(): number {
    return this.end;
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

  empty(): void {
    this.reserve(1);
    this.bytes[this.end++] = COMMA;
  }

  text(text: string): void {
    if (this.plainText(text)) return;
    const safe = guard(text);
    this.raw(NEEDS_QUOTES.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe);
  }

  /** coefficient / 10^scale, for a safe integer and a scale up to 15, with no trailing zeros and no string made. */
  scaled(coefficient: number, scale: number): void {
    const magnitude = Math.abs(coefficient);
    if (magnitude > 0x7fffffff) {
      this.raw(String(Decimal.scaled(coefficient, scale)));
      return;
    }
    this.reserve(LONGEST_SCALED);
    const { bytes } = this;
    let start = this.end;
    if (coefficient < 0) bytes[start++] = MINUS;
    let rest = magnitude | 0;
    const digits =
      rest < 1e5 ? (rest < 100 ? (rest < 10 ? 1 : 2) : rest < 1e3 ? 3 : rest < 1e4 ? 4 : 5) : manyDigits(rest);
    let end = start + (scale > 0 ? Math.max(digits, scale + 1) + 1 : digits);
    let at = end;
    for (let place = 0; place < scale; place++) {
      const tens = (rest / 10) | 0;
      bytes[--at] = ZERO + rest - tens * 10;
      rest = tens;
    }
    if (scale > 0) {
      bytes[--at] = POINT;
      while (bytes[end - 1] === ZERO) end--;
      if (end - 1 === at) end--;
    }
    while (at > start) {
      const tens = (rest / 10) | 0;
      bytes[--at] = ZERO + rest - tens * 10;
      rest = tens;
    }
    bytes[end] = COMMA;
    this.end = end + 1;
  }

  /** Writes a cell of a file straight from its bytes. Gives false, and writes nothing, if it needs more care. */
  copy({ bytes: source, starts, firsts }: RecordBlock, record: number, position: number): boolean {
    const entry = firsts[record] + position;
    if (entry + 1 >= firsts[record + 1]) return false;
    let from = starts[entry];
    const to = starts[entry + 1] - 1;
    if (!hasSafeEnds(source, from, to)) return false;
    this.reserve(to - from + 1);
    const { bytes } = this;
    let at = this.end;
    let classes = INNER;
    for (; from < to; from++) {
      classes &= BYTE_CLASSES[source[from]];
      bytes[at++] = source[from];
    }
    if (classes === 0) return false;
    bytes[at] = COMMA;
    this.end = at + 1;
    return true;
  }

  /** As `copy`, for all of a record that has commas between its `width` cells. It takes half the time. */
  copyRecord(block: RecordBlock, record: number, width: number): boolean {
    const { bytes: source, starts, firsts } = block;
    const first = firsts[record];
    if (this.copying?.block !== block) {
      const isBare = !['"', ";", "|", "\t"].some((character) => source.includes(character.charCodeAt(0)));
      this.copying = { block, isBare, view: viewOf(source) };
    }
    if (!this.copying.isBare || firsts[record + 1] - first !== width + 1) return false;
    for (let entry = first; entry < first + width; entry++) {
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
    if (length === 0 || length > 64) return false;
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
    bytes[end + length] = COMMA;
    this.end = end + length + 1;
    return true;
  }

  private raw(text: string): void {
    this.reserve(3 * text.length + 1);
    this.end += this.bytes.write(text, this.end);
    this.bytes[this.end++] = COMMA;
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

function manyDigits(number: number): number {
  return number < 1e7 ? (number < 1e6 ? 6 : 7) : number < 1e8 ? 8 : number < 1e9 ? 9 : 10;
}
