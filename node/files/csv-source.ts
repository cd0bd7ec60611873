import { isUtf8 } from "node:buffer";
import { readSync } from "node:fs";
import type { FileHandle } from "node:fs/promises";
import {
  createDecoder,
  type Encoding,
  evidentEncoding,
  LEGACY_NOTE,
  legacyEncoding,
} from "../../authoring/text/encoding.js";
import { FileError } from "../../authoring/text/errors.js";
import { CsvScanner } from "./csv-scanner.js";
import { findHeader, sampleRows } from "./header.js";
import type { LineStart, RecordBlock, RecordSource } from "./records.js";

/** Larger pieces would make strings and arrays that V8 maps afresh each time, at a page fault for every 4 KB. */
const PIECE_BYTES = 64 * 1024;
const SAMPLE_PIECE_BYTES = 16 * 1024;
const SEPARATORS = [",", ";", "\t", "|"];
const SEPARATOR_LINE = /^"?sep=([^\r\n"])"?[,;\t|]*(?=[\r\n]|$)/i;

interface TextFile {
  readonly handle: FileHandle;
  readonly name: string;
  readonly size: number;
  readonly encoding: Encoding;
  /** Past a UTF-8 byte-order mark. */
  readonly start: number;
  readonly isVerbatim: boolean;
}

/** With a `fixedSeparator`, the file is taken as it stands: nothing is trimmed, and no `sep=` line is looked for. */
export async function openCsv(
  handle: FileHandle,
  name: string,
  expected: readonly string[],
  fixedSeparator?: string,
): Promise<RecordSource> {
  const { size } = await handle.stat();
  const head = readAt(handle, 0, Buffer.allocUnsafe(1024));
  const evident = evidentEncoding(head, name);
  const { isValid, hasQuotes } = survey(handle);
  const isSound = isValid || evident?.startsWith("utf-16");
  const encoding = isSound ? (evident ?? "utf-8") : legacyEncoding(wholeCharacters(handle), name, evident);
  const file = {
    handle,
    name,
    size,
    encoding,
    start: evident === "utf-8" ? 3 : 0,
    isVerbatim: fixedSeparator !== undefined,
  };

  const stated = file.isVerbatim ? undefined : SEPARATOR_LINE.exec(createDecoder(encoding, name)(head))?.[1];
  if (stated && stated > "\x7f") throw new FileError({ file: name, line: 1 }, `${stated} cannot separate cells`);
  const separator = fixedSeparator ?? stated ?? (await chooseSeparator(file, expected));
  return {
    name,
    separator,
    mayHoldCommas: hasQuotes || separator !== ",",
    notes: encoding === "windows-1252" ? [LEGACY_NOTE] : [],
    isSeekable: !encoding.startsWith("utf-16"),
    blocks: (start) => scan(file, separator, PIECE_BYTES, stated !== undefined, start),
  };
}

/** Synchronous, since reading from the page cache takes less time than handing the work to another thread. */
function readAt({ fd }: FileHandle, position: number, buffer: Buffer): Buffer {
  return buffer.subarray(0, readSync(fd, buffer, 0, buffer.length, position));
}

/** One byte in the last row can show that a file is not UTF-8, so all of it is seen first. That takes no parsing. */
function survey(handle: FileHandle): { isValid: boolean; hasQuotes: boolean } {
  let isValid = true;
  let hasQuotes = false;
  for (const piece of wholeCharacters(handle)) {
    isValid &&= isUtf8(piece);
    hasQuotes ||= piece.includes(34);
  }
  return { isValid, hasQuotes };
}

/** The file in pieces that cut no character of UTF-8. */
function* wholeCharacters(handle: FileHandle): Iterable<Buffer> {
  const buffer = Buffer.allocUnsafe(16 * PIECE_BYTES);
  for (let position = 0; ; ) {
    let end = readAt(handle, position, buffer).length;
    if (end === 0) return;
    if (end === buffer.length) {
      do end--;
      while (end > buffer.length - 4 && (buffer[end] & 0xc0) === 0x80);
    }
    yield buffer.subarray(0, end);
    position += end;
  }
}

async function* scan(
  file: TextFile,
  separator: string,
  pieceBytes: number,
  stated = false,
  start: LineStart = { position: file.start, line: 1 },
): AsyncIterable<RecordBlock> {
  const scanner = new CsvScanner(file.name, separator, start.line, file.isVerbatim);
  const decode = file.encoding === "utf-8" ? undefined : createDecoder(file.encoding, file.name);
  let buffer = Buffer.allocUnsafe(pieceBytes);
  for (let { position } = start; ; ) {
    const raw = readAt(file.handle, position, buffer);
    let piece = decode ? Buffer.from(decode(raw)) : raw;
    // Taking out the words and leaving the line keeps the numbers of the rows.
    if (stated && position === file.start) piece = piece.subarray(SEPARATOR_LINE.exec(String(piece))?.[0].length);
    position += raw.length;
    // DOS tools end a file with Ctrl-Z.
    if (position === file.size && piece.at(-1) === 0x1a) piece = piece.subarray(0, -1);
    if (piece.length > 0 || raw.length === 0) yield scanner.scan(piece, Math.min(position / (file.size || 1), 1));
    if (raw.length === 0) return;
    // An unfinished record is scanned again with each piece, so a long one calls for longer pieces.
    if (scanner.pendingBytes > buffer.length) buffer = Buffer.allocUnsafe(2 * scanner.pendingBytes);
  }
}

/** The one whose header has the most expected names, then more than one column, then the most rows of its own width. */
async function chooseSeparator(file: TextFile, expected: readonly string[]): Promise<string> {
  let best = { separator: ",", score: [-1] };
  let refusal: FileError | undefined;
  const head = readAt(file.handle, 0, Buffer.allocUnsafe(PIECE_BYTES));
  for (const separator of SEPARATORS) {
    // One that does not occur gives a single column, which cannot beat a table with two of the expected names.
    if (best.score[0] > 1 && best.score[1] && !head.includes(separator)) continue;
    const rows = await sampleRows(scan(file, separator, SAMPLE_PIECE_BYTES)).catch((error) => {
      if (!(error instanceof FileError)) throw error;
      refusal ??= error;
      return undefined;
    });
    const header = rows && findHeader(rows, expected);
    if (!header) continue;
    const { matches, cells, above, below } = header;
    const fitting = below.filter((row) => row.cells.length === cells.length).length;
    // A last row that alone has this separator is no header.
    const isTable = cells.length > 1 && (fitting > 0 || above.length === 0);
    const score = [matches, Number(isTable), fitting, cells.length];
    const difference = score.map((part, index) => part - best.score[index]).find((part) => part !== 0) ?? 0;
    if (difference > 0) best = { separator, score };
  }
  // A file that one separator finds fault with is not to pass as a single column under another.
  if (refusal && !best.score[1]) throw refusal;
  return best.separator;
}
