import { zipSync } from "fflate";
import readXlsxFile from "read-excel-file/node";
import yauzl from "yauzl";
import type { Cell } from "../../authoring/text/cell-readers.js";
import { FileError, quote } from "../../authoring/text/errors.js";
import { FILE_LIMITS, spellBytes, spellCount } from "../../authoring/text/limits.js";
import { Decimal } from "../../runtime/values/decimal.js";
import { cellTooLong } from "./csv-scanner.js";
import { findHeader, sampleRows } from "./header.js";
import { RecordBlock, type RecordSource } from "./records.js";

const BLOCK_ROWS = 4096;
/** A byte of a cell can take this many in XML, as in `_x000D_`. */
const LONGEST_ESCAPE = 7;
/** Starts the text of an error cell. It is a noncharacter, so no real text starts with it. */
const ERROR_MARK = "\ufdd0";
const ERROR_CELL =
  /(<(?:\w+:)?c\s[^<>]*?\bt=)["']e["']([^<>]*>(?:<(?:\w+:)?f\b[^<>]*>(?:[^<]*<\/(?:\w+:)?f>)?)?<(?:\w+:)?v>)/g;
const UNCALCULATED_CELL = /<c (r="\w+")(?![^<>]*t="str")[^<>]*><f\b[^<>]*>(?:[^<]*<\/f>)?(?:<v ?\/>|<v><\/v>)?<\/c>/g;
const FILLED_CELL = /<(?:\w+:)?c\s[^<>]*?\br=["']([A-Z]+)(\d+)["'][^<>]*(?<!\/)>/g;
const ROW = /<(?:\w+:)?row\s[^<>]*?\br=["'](\d+)/g;

/** With no `sheet`, it is the only one with values, or the only one whose header has the most expected names. */
export async function openWorkbook(
  bytes: Buffer,
  file: string,
  expected: readonly string[],
  sheet?: string,
): Promise<RecordSource> {
  const sheets = await readSheets(bytes, file);
  const names = sheets.map(({ sheet }) => quote(sheet)).join(", ");
  const sources = sheets.map(({ sheet, data }) => sheetSource(sheets.length > 1 ? `${file} [${sheet}]` : file, data));
  if (sheet !== undefined) {
    const named = sheets.findIndex((each) => each.sheet.trim().toUpperCase() === sheet.trim().toUpperCase());
    const source = sources[named < 0 ? Number(sheet) - 1 : named];
    if (!source) throw new FileError({ file }, `there is no sheet ${quote(sheet)}`, `its sheets are ${names}`);
    return source;
  }
  const headers = await Promise.all(sources.map(async (each) => findHeader(await sampleRows(each.blocks()), expected)));
  const scores = headers.map((header) => header?.matches ?? -1);
  const best = Math.max(...scores);
  if (best >= 0 && scores.indexOf(best) !== scores.lastIndexOf(best)) {
    throw new FileError({ file }, "more than one sheet could be meant", `choose among ${names} with --sheet NAME`);
  }
  return sources[scores.indexOf(best)] ?? sheetSource(file, []);
}

async function readSheets(bytes: Buffer, file: string): Promise<{ sheet: string; data: unknown[][] }[]> {
  try {
    return await readXlsxFile(await repack(bytes, file));
  } catch (error) {
    if (error instanceof FileError) throw error;
    const reason = `this is not a workbook that can be read (${error instanceof Error ? error.message : error})`;
    throw new FileError({ file }, reason, "save it again as .xlsx or as CSV");
  }
}

/**
 * The library unpacks whatever it is given, fills every gap between cells, and reads `#N/A` or a formula that was never
 * calculated as an empty cell, which would then take a default. So it gets a copy that is measured, with those as text.
 */
async function repack(bytes: Buffer, file: string): Promise<Buffer> {
  const archive = await yauzl.fromBufferPromise(bytes);
  const entries: yauzl.Entry[] = [];
  for await (const entry of archive.eachEntry()) entries.push(entry);
  // yauzl stops an entry that runs past the size that it declares.
  if (entries.reduce((sum, entry) => sum + entry.uncompressedSize, 0) > FILE_LIMITS.workbookBytes) {
    const reason = `the workbook unpacks to more than the limit of ${spellBytes(FILE_LIMITS.workbookBytes)}`;
    throw new FileError({ file }, reason, "save the sheet as CSV, which may be of any size");
  }
  const parts: Record<string, Uint8Array> = {};
  let cells = 0;
  for (const entry of entries.filter(({ fileName }) => /\.(xml|rels)$/.test(fileName))) {
    const part = await unpack(await archive.openReadStreamPromise(entry), file);
    parts[entry.fileName] = part;
    if (!part.includes("sheetData")) continue;
    const xml = String(part);
    cells += extent(xml);
    if (cells > FILE_LIMITS.workbookCells) {
      const reason = `the workbook spreads over more than the limit of ${spellCount(FILE_LIMITS.workbookCells)} cells`;
      throw new FileError({ file }, reason, "delete stray cells far from the table, or save the sheet as CSV");
    }
    parts[entry.fileName] = Buffer.from(
      xml
        .replace(ERROR_CELL, `$1"str"$2${ERROR_MARK}`)
        .replace(UNCALCULATED_CELL, `<c $1 t="str"><v>${ERROR_MARK}#UNCALCULATED</v></c>`),
    );
  }
  const copy = zipSync(parts, { level: 0 });
  return Buffer.from(copy.buffer, copy.byteOffset, copy.length);
}

/** The library takes quadratic time over one long text, so one that no cell could hold stops the unpacking. */
async function unpack(stream: AsyncIterable<Buffer>, file: string): Promise<Buffer> {
  const pieces: Buffer[] = [];
  let sinceTag = 0;
  for await (const piece of stream) {
    const tag = piece.lastIndexOf("<");
    sinceTag = tag < 0 ? sinceTag + piece.length : piece.length - tag;
    if (sinceTag > LONGEST_ESCAPE * FILE_LIMITS.cellBytes) {
      throw new FileError({ file }, `a cell is over the limit of ${spellBytes(FILE_LIMITS.cellBytes)}`);
    }
    pieces.push(piece);
  }
  return Buffer.concat(pieces);
}

function extent(xml: string): number {
  let rows = 0;
  let columns = 1;
  for (const [, letters, row] of xml.matchAll(FILLED_CELL)) {
    let column = 0;
    for (const letter of letters) column = column * 26 + letter.charCodeAt(0) - 64;
    columns = Math.max(columns, column);
    rows = Math.max(rows, Number(row));
  }
  let cells = rows * columns;
  for (const [, row] of xml.matchAll(ROW)) cells = Math.max(cells, Number(row));
  return cells;
}

function sheetSource(name: string, rows: readonly unknown[][]): RecordSource {
  async function* blocks(): AsyncIterable<RecordBlock> {
    for (let start = 0; start < rows.length; start += BLOCK_ROWS) {
      const parsed = rows.slice(start, start + BLOCK_ROWS).map((row, index) =>
        row.map((value, column) => {
          if (typeof value === "string" && Buffer.byteLength(value) > FILE_LIMITS.cellBytes) {
            throw cellTooLong(name, start + index + 1, column + 1);
          }
          return toCell(value);
        }),
      );
      const lines = Int32Array.from(parsed, (_, index) => start + index + 1);
      yield new RecordBlock({ lines, parsed, progress: (start + parsed.length) / rows.length });
    }
  }
  return { name, mayHoldCommas: true, notes: [], blocks };
}

function toCell(value: unknown): Cell {
  if (value === null) return "";
  if (typeof value === "boolean") return value ? "TRUE" : "FALSE";
  if (typeof value === "string") return value.startsWith(ERROR_MARK) ? { kind: "error", text: value.slice(1) } : value;
  if (!(value instanceof Date)) return { kind: "number", text: shortestSpelling(Number(value)) };
  // A time is stored as a fraction of a day, which can fall just short of its second.
  const iso = new Date(Math.round(value.getTime() / 1000) * 1000).toJSON();
  if (iso === null) return { kind: "error", text: "#DATE" };
  return iso.startsWith("1899-12-3") ? iso.slice(11, 19) : iso.slice(0, 19).replace("T00:00:00", "");
}

function shortestSpelling(number: number): string {
  const text = String(number);
  return text.includes("e") && Math.abs(number) < 1e126 ? String(Decimal.from(text)) : text;
}
