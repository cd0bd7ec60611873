// Splits UTF-8 bytes into records. Those that are plain (no cell has a doubled quote, a line break, or space outside
// its quotes) are only measured here. csv-parse reads the rest, a block's worth at a time.

import { FileError } from "../../authoring/text/errors.js";
import { FILE_LIMITS, formatBytes } from "../../authoring/text/limits.js";
import { formatCount } from "../../compiler/diagnostics/reporter.js";
import { unguard } from "./guard.js";
import { RecordBlock } from "./records.js";

const TAB = 9;
const LF = 10;
const CR = 13;
const SPACE = 32;
const QUOTE = 34;

export class CsvScanner {
  /** The start of a record that the last piece did not finish. */
  private rest: Buffer = Buffer.alloc(0);
  private starts = new Int32Array(0);
  private firsts = new Int32Array(0);
  private lines = new Int32Array(0);

  constructor(
    private readonly file: string,
    private readonly separator: string,
    private line = 1,
    /** Whether cells keep the spaces around them, and their guards. */
    private readonly isVerbatim = false,
  ) {}

  get pendingBytes(): number {
    return this.rest.length;
  }

  /** The records that this piece completes. An empty piece ends the file. */
  async scan(piece: Buffer, progress: number): Promise<RecordBlock> {
    const { layout, hard, misquoted } = this.measure(piece);
    const parsed = hard.size > 0 ? await this.parse(hard, misquoted) : [];
    // A spread that adds keys makes V8 a new hidden class each time, which cost a long run a tenth of its time.
    return new RecordBlock(
      Object.assign(layout, { progress, parsed, misquoted: misquoted.size > 0 ? misquoted : undefined }),
    );
  }

  /** Finds where the plain records' cells lie. `hard` has the bytes of the others, by record. */
  private measure(piece: Buffer) {
    const isLast = piece.length === 0;
    const unfinished = isLast && this.rest.length > 0;
    const bytes = Buffer.concat([this.rest, unfinished ? Buffer.of(LF) : piece]);
    if (this.starts.length < 2 * bytes.length + 2) {
      this.starts = new Int32Array(3 * bytes.length + 2);
      this.firsts = new Int32Array(this.starts.length);
      this.lines = new Int32Array(this.starts.length);
    }
    const { starts, firsts, lines } = this;
    const separator = this.separator.charCodeAt(0);
    // Scanning stops at the last line end, so the loop over a cell needs no other bound. A final CR may be half of one.
    const limit = Math.max(bytes.lastIndexOf(LF), bytes.subarray(0, -1).lastIndexOf(CR)) + 1;
    const hard = new Map<number, Buffer>();
    const misquoted = new Map<number, number>();
    let count = 0;
    let entry = 0;
    let at = 0;
    let recordStart = 0;

    records: while (at < limit) {
      let breaks = 0;
      let isPlain = true;
      let byte = 0;
      do {
        const cellStart = at;
        starts[entry++] = at;
        byte = bytes[at];
        if (byte <= QUOTE) {
          while ((byte === SPACE || byte === TAB) && byte !== separator) byte = bytes[++at];
          if (byte === QUOTE) {
            const close = closingQuote(bytes, at, limit);
            if (close < 0) {
              if (isLast) throw this.unclosed(this.line + breaks, entry - firsts[count]);
              break records;
            }
            const inner = countBreaks(bytes, at, close);
            if (at > cellStart || inner > 0 || bytes.indexOf(QUOTE, at + 1) < close) isPlain = false;
            at = close + 1;
            for (byte = bytes[at]; (byte === SPACE || byte === TAB) && byte !== separator; byte = bytes[++at]) {
              isPlain = false;
            }
            if (byte !== separator && byte !== LF && byte !== CR) {
              // A stray quote has swallowed the rows down to the next one, so nothing after it can be trusted.
              if (inner > 0) throw this.unclosed(this.line + breaks, entry - firsts[count]);
              if (!misquoted.has(count)) misquoted.set(count, entry - firsts[count] - 1);
            }
            breaks += inner;
          }
        }
        while (byte !== separator && (byte > CR || (byte !== LF && byte !== CR))) byte = bytes[++at];
        at++;
      } while (byte === separator);

      starts[entry++] = at;
      if (at - recordStart > FILE_LIMITS.columns) this.checkSize(starts.subarray(firsts[count], entry));
      if (!isPlain || (misquoted.size > 0 && misquoted.has(count))) {
        entry = firsts[count];
        hard.set(count, bytes.subarray(recordStart, at - 1));
      }
      if (byte === CR && bytes[at] === LF) at++;
      lines[count++] = this.line;
      firsts[count] = entry;
      this.line += breaks + 1;
      recordStart = at;
    }

    this.rest = bytes.subarray(recordStart);
    if (this.rest.length > FILE_LIMITS.rowBytes + 1) throw this.rowTooLong();
    const layout = {
      bytes,
      lines: lines.slice(0, count),
      starts: starts.slice(0, firsts[count]),
      firsts: firsts.slice(0, count + 1),
    };
    return { layout, hard, misquoted };
  }

  private async parse(hard: ReadonlyMap<number, Buffer>, misquoted: ReadonlyMap<number, number>): Promise<string[][]> {
    const parsed: string[][] = [];
    const sound = [...hard].filter(([record]) => !misquoted.has(record));
    for (const [record, bytes] of hard) if (misquoted.has(record)) parsed[record] = String(bytes).split(this.separator);
    if (sound.length === 0) return parsed;

    const { parse } = await import("csv-parse/sync");
    const lineEnd = Buffer.of(LF);
    const records: string[][] = parse(Buffer.concat(sound.flatMap(([, bytes]) => [bytes, lineEnd])), {
      delimiter: this.separator,
      record_delimiter: "\n",
      relax_column_count: true,
      relax_quotes: true,
      trim: !this.isVerbatim,
    });
    for (const [index, [record]] of sound.entries())
      parsed[record] = this.isVerbatim ? records[index] : records[index].map(unguard);
    return parsed;
  }

  private checkSize(starts: Int32Array): void {
    const { file, line } = this;
    const width = starts.length - 1;
    if (width > FILE_LIMITS.columns) {
      throw new FileError({ file, line }, `this row is over the limit of ${formatCount(FILE_LIMITS.columns)} columns`);
    }
    for (let column = 1; column <= width; column++) {
      if (starts[column] - starts[column - 1] - 1 > FILE_LIMITS.cellBytes) throw cellTooLong(file, line, column);
    }
    if (starts[width] - starts[0] - 1 > FILE_LIMITS.rowBytes) throw this.rowTooLong();
  }

  private rowTooLong(): FileError {
    const limits = `${formatBytes(FILE_LIMITS.rowBytes)}, or ${formatBytes(FILE_LIMITS.cellBytes)} for one cell`;
    const place = { file: this.file, line: this.line };
    return new FileError(place, `this row is over the limit of ${limits}`, "look for a quote that is never closed");
  }

  private unclosed(line: number, column: number): FileError {
    const place = { file: this.file, line, heading: String(column) };
    return new FileError(place, "the quote that opens this cell is never closed", 'write a quote inside a cell as ""');
  }
}

export function cellTooLong(file: string, line: number, column: number): FileError {
  const reason = `this cell is over the limit of ${formatBytes(FILE_LIMITS.cellBytes)}`;
  return new FileError({ file, line, heading: String(column) }, reason);
}

function closingQuote(bytes: Buffer, open: number, limit: number): number {
  for (let at = open + 1; at < limit; at++) {
    if (bytes[at] !== QUOTE) continue;
    if (bytes[at + 1] !== QUOTE) return at;
    at++;
  }
  return -1;
}

function countBreaks(bytes: Buffer, start: number, end: number): number {
  let count = 0;
  for (let at = start; at < end; at++) if (bytes[at] === LF || (bytes[at] === CR && bytes[at + 1] !== LF)) count++;
  return count;
}
