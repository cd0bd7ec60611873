// An .xlsx is a zip of XML parts that name each other through `.rels` files:
//
//   _rels/.rels ─► the workbook ─► its sheets, its shared strings, and its styles with their number formats
//
// The parts are read here, since libraries hide what decides a cell's value: its format, whether its formula was ever
// calculated, merged ranges, and the workbook's date system. Every part but the workbook and a sheet may be absent.

import { posix } from "node:path";
import querystring from "node:querystring";
import { FileError, quote } from "../../authoring/text/errors.js";
import { findHeader, SAMPLE_ROWS, sampleRows } from "./header.js";
import { RecordBlock, type RecordSource } from "./records.js";
import { appendRun, isTrue, Sheet, type SheetContext } from "./sheet.js";
import { classifyFormat, type NumberFormat } from "./sheet-values.js";
import type { TableOptions } from "./table.js";
import { parseXml, type XmlHandler } from "./xml.js";
import { Zip } from "./zip.js";

const BLOCK_ROWS = 4096;

interface SheetEntry {
  readonly name: string;
  readonly part: string;
  readonly isHidden: boolean;
}

export async function openWorkbook(bytes: Buffer, file: string, options: TableOptions): Promise<RecordSource> {
  const zip = await Zip.open(bytes, file, "workbook");
  const { sheets, context } = await readWorkbook(new Package(zip, file), options.keepsSpaces ?? false);
  const read = async ({ name, part }: SheetEntry, enoughRows?: number) => {
    const sheet = new Sheet(sheets.length > 1 ? `${file} [${name}]` : file, context, enoughRows);
    await parseXml(zip.read(part), file, sheet);
    return sheet;
  };
  const names = sheets.map(({ name }) => quote(name)).join(", ");
  const wanted = options.sheet?.trim().toUpperCase();
  if (wanted !== undefined || sheets.length === 1) {
    const entry = sheets.find(({ name }) => name.trim().toUpperCase() === wanted) ?? sheets[Number(wanted ?? 1) - 1];
    if (!entry)
      throw new FileError({ file }, `there is no sheet ${quote(`${options.sheet}`)}`, `its sheets are ${names}`);
    return sheetSource(await read(entry), []);
  }

  // The sheet meant is the one whose header has the most expected names, and a visible one before a hidden one.
  const candidates: { entry: SheetEntry; matches: number; rank: number }[] = [];
  for (const entry of sheets) {
    const sample = sheetSource(await read(entry, SAMPLE_ROWS), []);
    const matches = findHeader(await sampleRows(sample.blocks()), options.expected ?? [])?.matches;
    if (matches !== undefined) candidates.push({ entry, matches, rank: 2 * matches + Number(!entry.isHidden) });
  }
  const [best, ...others] = candidates.sort((left, right) => right.rank - left.rank);
  if (!best) return sheetSource(new Sheet(file, context), []);
  const hint = options.isInWorkspace ? "put the rows of the table on one sheet" : "choose with --sheet NAME";
  if (others[0]?.rank === best.rank) {
    const hint = options.isInWorkspace ? `keep only one of ${names}` : `choose among ${names} with --sheet NAME`;
    throw new FileError({ file }, "more than one sheet could be meant", hint);
  }
  const passedOver = others.filter(({ matches }) => matches > 0 || best.matches === 0);
  const notes = passedOver.map(({ entry }) => `the sheet ${quote(entry.name)} also fits, and is passed over; ${hint}`);
  return sheetSource(await read(best.entry), notes);
}

/** The names of the sheets that are not empty. */
export async function filledSheets(bytes: Buffer, file: string): Promise<string[]> {
  const zip = await Zip.open(bytes, file, "workbook");
  const { sheets, context } = await readWorkbook(new Package(zip, file), false);
  const names: string[] = [];
  for (const { name, part } of sheets) {
    const sheet = new Sheet(file, context, 1);
    await parseXml(zip.read(part), file, sheet);
    if (sheet.rows.length > 0) names.push(name);
  }
  return names;
}

function sheetSource({ name, rows, width, hiddenRows }: Sheet, notes: string[]): RecordSource {
  async function* blocks(): AsyncIterable<RecordBlock> {
    for (let start = 0; start < rows.length; start += BLOCK_ROWS) {
      const parsed = Array.from(rows.slice(start, start + BLOCK_ROWS), (cells) => cells ?? []);
      const lines = Int32Array.from(parsed, (_, index) => start + index + 1);
      yield new RecordBlock({ lines, parsed, width, progress: (start + parsed.length) / rows.length });
    }
  }
  if (hiddenRows > 0) notes.push(`${hiddenRows === 1 ? "1 hidden row is" : `${hiddenRows} hidden rows are`} read too`);
  return { name, mayHoldCommas: true, notes, blocks };
}

/** The parts of a workbook, and the relationships by which one finds another (ECMA-376 part 2). */
class Package {
  constructor(
    readonly zip: Zip,
    readonly file: string,
  ) {}

  async parse(part: string | undefined, handler: XmlHandler): Promise<void> {
    if (part !== undefined && this.zip.has(part)) await parseXml(this.zip.read(part), this.file, handler);
  }

  /** A relationship's kind is the last word of its type, which is all that the strict and the usual form share. */
  async relationshipsOf(part: string): Promise<{ id?: string; kind: string; part: string }[]> {
    const folder = posix.dirname(part);
    const found: { id?: string; kind: string; part: string }[] = [];
    await this.parse(posix.join(folder, "_rels", `${posix.basename(part)}.rels`), {
      open: (name, { Id: id, Type: type = "", Target: target = "" }) => {
        const path = posix.resolve("/", folder, target.replaceAll("\\", "/")).slice(1);
        const part = this.zip.has(path) ? path : querystring.unescape(path);
        if (name === "Relationship") found.push({ id, kind: posix.basename(type), part });
      },
    });
    return found;
  }
}

async function readWorkbook(
  parts: Package,
  keepsSpaces: boolean,
): Promise<{ sheets: SheetEntry[]; context: SheetContext }> {
  const main =
    (await parts.relationshipsOf("")).find(({ kind }) => kind === "officeDocument")?.part ?? "xl/workbook.xml";
  const related = await parts.relationshipsOf(main);
  const partOf = (kind: string) => related.find((each) => each.kind === kind)?.part ?? `xl/${kind}.xml`;
  const sheets: SheetEntry[] = [];
  let is1904 = false;
  let needsCalculation = false;
  await parts.parse(main.endsWith(".bin") ? undefined : main, {
    open(name, attributes, parent) {
      if (name === "workbookPr" && parent === "workbook") is1904 = isTrue(attributes.date1904);
      if (name === "calcPr")
        needsCalculation = isTrue(attributes.fullCalcOnLoad) || !isTrue(attributes.calcCompleted ?? "1");
      if (name !== "sheet" || parent !== "sheets") return;
      const id = Object.entries(attributes).find(([key]) => key.endsWith(":id"))?.[1];
      const { kind = "worksheet", part = `xl/worksheets/sheet${attributes.sheetId}.xml` } =
        related.find((each) => each.id === id) ?? {};
      const isHidden = (attributes.state ?? "visible") !== "visible";
      if (kind === "worksheet") sheets.push({ name: attributes.name ?? "", part, isHidden });
    },
  });
  if (sheets.length === 0) {
    throw new FileError({ file: parts.file }, "this is not a workbook that can be read", "save it as .xlsx or as CSV");
  }
  const strings = await readStrings(parts, partOf("sharedStrings"));
  const formats = await readFormats(parts, partOf("styles"));
  return { sheets, context: { strings, formats, is1904, needsCalculation, keepsSpaces } };
}

async function readStrings(parts: Package, part: string): Promise<string[]> {
  const strings: string[] = [];
  let string = "";
  await parts.parse(part, {
    close(name, text, parent) {
      string = appendRun(string, name, text, parent);
      if (name !== "si") return;
      strings.push(string);
      string = "";
    },
  });
  return strings;
}

/** Named styles and conditional formats have elements of the same names, under other parents. */
async function readFormats(parts: Package, part: string): Promise<NumberFormat[]> {
  const codes = new Map<number, string | undefined>();
  const ids: number[] = [];
  await parts.parse(part, {
    open(name, { numFmtId = "0", formatCode }, parent) {
      if (name === "numFmt" && parent === "numFmts") codes.set(Number(numFmtId), formatCode);
      if (name === "xf" && parent === "cellXfs") ids.push(Number(numFmtId));
    },
  });
  return ids.map((id) => classifyFormat(id, codes.get(id)));
}
