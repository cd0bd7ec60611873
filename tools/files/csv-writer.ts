import { Decimal } from "../../runtime/values/decimal.js";
import { FormulaArray, type Value } from "../../runtime/values/value.js";
import { guard } from "./guard.js";
import type { RecordBlock } from "./records.js";

const COMMA = 44;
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
    const safe = guard(text);
    this.raw(NEEDS_QUOTES.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe);
  }

  /** coefficient / 10^scale, for a safe integer and a scale up to 15, with no trailing zeros and no string made. */
  scaled(coefficient: number, scale: number): void {
    this.reserve(LONGEST_SCALED);
    const { bytes } = this;
    let at = this.end;
    if (coefficient < 0) bytes[at++] = 45;
    const magnitude = Math.abs(coefficient);
    if (magnitude > 0x7fffffff) {
      this.raw(String(Decimal.scaled(coefficient, scale)));
      return;
    }
    let rest = magnitude | 0;
    for (; scale > 0 && rest % 10 === 0; scale--) rest = (rest / 10) | 0;
    let digits = 1;
    for (let bound = 10; digits < 10 && rest >= bound; bound *= 10) digits++;
    const start = at;
    at += scale > 0 ? Math.max(digits, scale + 1) + 1 : digits;
    bytes[at] = COMMA;
    this.end = at + 1;
    const point = scale > 0 ? at - scale - 1 : -1;
    while (at > start) {
      if (--at === point) bytes[at--] = 46;
      const tens = (rest / 10) | 0;
      bytes[at] = 48 + rest - tens * 10;
      rest = tens;
    }
  }

  /** Writes a cell of a file straight from its bytes. Gives false, and writes nothing, if it needs more care. */
  copy({ bytes: source, starts, firsts }: RecordBlock, record: number, position: number): boolean {
    const entry = firsts[record] + position;
    if (entry + 1 >= firsts[record + 1]) return false;
    let from = starts[entry];
    const to = starts[entry + 1] - 1;
    if (from < to && !(BYTE_CLASSES[source[from]] & BYTE_CLASSES[source[to - 1]] & EDGE)) return false;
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

  endRow(): void {
    this.bytes[this.end - 1] = 10;
  }

  /** The rows since the last call. They are overwritten by the next cell, so write or copy them first. */
  take(): Buffer {
    const taken = this.bytes.subarray(0, this.end);
    this.end = 0;
    return taken;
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
  }
}
