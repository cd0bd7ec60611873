// Reads the files of an import into an `Export`. A file's first bytes tell its format, and its headings what it holds.

import { lstatSync, readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join, posix } from "node:path";
import { adviceOn, fieldsIn, headingKey, type Kind, KNOWN_HEADINGS } from "../../authoring/exchange/columns.js";
import { readDat } from "../../authoring/exchange/dat.js";
import type { Export, RawRow } from "../../authoring/exchange/export.js";
import { decodeExactly, decodeText } from "../../authoring/text/encoding.js";
import { FileError, note, onFile, plural, quote, RequestError, warning } from "../../authoring/text/errors.js";
import { FILE_LIMITS, formatBytes } from "../../authoring/text/limits.js";
import { formatCount } from "../../compiler/diagnostics/reporter.js";
import { nearest } from "../../compiler/index.js";
import { findFiles } from "../files/find.js";
import { formatOf } from "../files/formats.js";
import { withTable } from "../files/table.js";
import { Zip } from "../files/zip.js";

export interface ReadOptions {
  /** Each is `THEIR_HEADING=OURS`. */
  readonly map?: readonly string[];
  readonly sheet?: string;
}

/** Gives a text of the ClobFiles folder, by a bare name in any case. */
type ClobReader = (name: string) => Promise<Buffer | undefined>;

const LONGEST_CELL = 32_767;
const LOADED_KINDS: [RegExp, Kind][] = [
  [/^FastFormula$/i, "formulas"],
  [/^FastFormulaGlobal$/i, "globals"],
  [/^UserDefinedTable(Column|Row|ColumnInstance)?$/i, "user tables"],
];

export class ExportReader {
  private readonly renamed = new Map<string, string>();
  private readonly unmatched = new Set<string>();
  private readonly known = new Set(KNOWN_HEADINGS.map(headingKey));
  /** The headings of the file in hand, for a message. */
  private headings = new Set<string>();

  constructor(
    private readonly source: Export,
    private readonly options: ReadOptions,
  ) {
    for (const pair of options.map ?? []) {
      const [, theirs, ours] = /^(.+)=(.+)$/.exec(pair) ?? [];
      if (!ours)
        throw new RequestError(`--map ${pair} is not of the form HEADING=COLUMN`, "as in --map BODY=FORMULA_TEXT");
      if (!this.known.has(headingKey(ours))) {
        const meant = nearest(ours, KNOWN_HEADINGS);
        const hint = meant ? `did you mean ${meant}?` : "put your own heading first, as in --map BODY=FORMULA_TEXT";
        throw new RequestError(`an import reads no column ${ours}`, hint);
      }
      this.renamed.set(headingKey(theirs), headingKey(ours));
      this.unmatched.add(theirs);
    }
  }

  /** A folder stands for the loader files and exports in it. Throws a `FileError` for one that holds nothing to import. */
  async readAll(paths: readonly string[]): Promise<void> {
    for (const path of paths) {
      const files = findFiles(path, /\.(zip|dat|xml|csv|xlsx)$/i, { recursive: false });
      if (files.length === 0)
        throw new FileError({ file: path }, "this folder has no .zip, .dat, .xml, .csv or .xlsx file");
      for (const file of files) await onFile(file, () => this.read(file));
    }
    for (const heading of this.unmatched)
      this.source.notify(warning(`no file has the heading ${heading} that --map names`));
  }

  private async read(file: string): Promise<void> {
    this.headings = new Set();
    if (!statSync(file).isFile())
      throw new FileError({ file }, "import reads files, and this is not one", "save it first");
    if (/\.ff$/i.test(file)) {
      throw new FileError(
        { file },
        "a formula's own file needs no import",
        "copy it into the workspace's formulas folder",
      );
    }
    const format = formatOf(file);
    const reading =
      format === "zip"
        ? this.readZip(file)
        : format === "dat"
          ? this.readLooseDat(file)
          : format === "xml"
            ? this.readXml(file)
            : this.readTable(file);
    if (await reading) return;
    const seen = [...this.headings];
    if (seen.length === 0) {
      const hint = "it takes formulas, globals, user tables, items, functions, contexts, lookups and value sets";
      throw new FileError({ file }, "this file holds nothing that import takes", hint);
    }
    const list = `${seen.slice(0, 12).map(quote).join(", ")}${seen.length > 12 ? ", …" : ""}`;
    const hint = adviceOn(fieldsIn(new Set(seen.flatMap((heading) => this.keyOf(heading) ?? []))));
    throw new FileError({ file }, `its headings do not show what it holds: ${list}`, hint);
  }

  private keyOf(heading: string): string | undefined {
    const own = headingKey(heading);
    if (this.headings.size < 100) this.headings.add(heading);
    for (const each of this.unmatched) if (headingKey(each) === own) this.unmatched.delete(each);
    return this.renamed.get(own) ?? (this.known.has(own) ? own : undefined);
  }

  private async readXml(file: string): Promise<boolean> {
    const tables = await (await import("./xml-rows.js")).readXmlTables(file, (heading) => this.keyOf(heading));
    const unknown = tables.filter((table) => !this.source.add(table));
    if (unknown.length === tables.length) return false;
    for (const { rows } of unknown) {
      this.source.warn(
        { file, line: rows[0].line },
        `passed over ${plural(rows.length, "row")} whose columns do not show what they hold`,
      );
    }
    return true;
  }

  private async readZip(file: string): Promise<boolean> {
    const bytes = readWhole(file);
    const zip = await Zip.open(bytes, file, /\.xlsx$/i.test(file) ? "workbook" : "zip");
    if (zip.has("[Content_Types].xml") || zip.has("xl/workbook.xml")) return this.readWorkbook(file, bytes);
    const unused = new Set(zip.names.filter((name) => !/(^|\/)(__MACOSX\/|\.)/.test(name)));
    const unpack = async (name: string): Promise<Buffer> => {
      const pieces: Buffer[] = [];
      for await (const piece of zip.read(name)) pieces.push(piece);
      for (const each of unused.has(name) ? [name] : unused)
        if (each.toLowerCase() === name.toLowerCase()) unused.delete(each);
      return Buffer.concat(pieces);
    };
    let found = false;
    for (const name of [...unused].filter((each) => /\.dat$/i.test(each))) {
      // The folder that holds the files is often zipped with them.
      const clobs = posix.join(posix.dirname(name), "ClobFiles");
      const readClob: ClobReader = async (clob) =>
        zip.has(`${clobs}/${clob}`) ? unpack(`${clobs}/${clob}`) : undefined;
      if (await this.readDat(`${file}/${name}`, await unpack(name), readClob)) found = true;
    }
    const packed = [...unused].find((name) => /\.(zip|xml|csv|xlsx)$/i.test(name));
    if (!found && packed)
      throw new FileError(
        { file },
        `this zip is not the loader's, and holds ${packed}`,
        "unpack it, and import what it holds",
      );
    const [first] = unused;
    if (found && first)
      this.source.notify(
        note(`${file}: passed over ${plural(unused.size, "file")} that no line names, such as ${first}`),
      );
    return found;
  }

  private readLooseDat(file: string): Promise<boolean> {
    const named = (folder: string) =>
      new Map(readdirSync(folder).map((name) => [name.toLowerCase(), join(folder, name)]));
    const folder = named(dirname(file)).get("clobfiles");
    const clobs = folder && statSync(folder).isDirectory() ? named(folder) : undefined;
    return this.readDat(file, readWhole(file), async (name) => {
      const path = clobs?.get(name.toLowerCase());
      return path && lstatSync(path).isFile() ? readWhole(path) : undefined;
    });
  }

  private async readDat(file: string, bytes: Buffer, readClob: ClobReader): Promise<boolean> {
    const { source } = this;
    const text = decodeText(bytes, file, (reason) => source.notify(note(reason)));
    const tables = new Map<readonly string[], { kind: Kind; rows: RawRow[] }>();
    const others = new Map<string, number>();
    let hasLines = false;
    for (const record of readDat(text, file, (error) => source.refuse(error.place, error.reason, error.hint))) {
      const { line, instruction, discriminator, attributes, values } = record;
      const kind = LOADED_KINDS.find(([name]) => name.test(discriminator))?.[1];
      hasLines ||= kind !== undefined;
      if (!kind) others.set(discriminator, (others.get(discriminator) ?? 0) + 1);
      else if (instruction === "DELETE")
        source.warn({ file, line }, "an import deletes nothing, so this line is passed over");
      else {
        const cells = Object.fromEntries(attributes.map((name, at) => [headingKey(name), values[at]]));
        if (kind === "formulas" && !(await this.addText(cells, { file, line }, readClob))) continue;
        if (!tables.get(attributes)?.rows.push({ line, cells }))
          tables.set(attributes, { kind, rows: [{ line, cells }] });
      }
    }
    for (const [attributes, { kind, rows }] of tables) {
      source.add(
        {
          file,
          keys: new Set([...attributes.map(headingKey), ...(kind === "formulas" ? ["FORMULATEXT"] : [])]),
          rows,
          isLoaded: true,
        },
        kind,
      );
    }
    for (const [name, count] of others) source.notify(note(`${file}: passed over ${plural(count, `${name} line`)}`));
    return hasLines;
  }

  /** Puts a formula's text in the place of its file's name. Gives false if it cannot. */
  private async addText(cells: Record<string, string>, place: { file: string; line: number }, readClob: ClobReader) {
    const name = (cells.FORMULATEXT ?? cells.COMMENTS)?.trim();
    if (!name || name === "#NULL") return true;
    const bytes = /[/\\]/.test(name) ? undefined : await readClob(name);
    if (!bytes) {
      const hint = "FormulaText is the bare name of a file in the folder ClobFiles, beside this one";
      return this.source.refuse(place, `there is no file ${quote(name)} in ClobFiles`, hint);
    }
    try {
      cells.FORMULATEXT = decodeExactly(bytes, name, (reason) => this.source.notify(note(reason)));
      // A blank would carry the earlier version's text on.
      if (cells.FORMULATEXT.trim() === "") cells.FORMULATEXT = "#NULL";
      return true;
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      return this.source.refuse(place, error.message, error.hint);
    }
  }

  private async readWorkbook(file: string, bytes: Buffer): Promise<boolean> {
    const { sheet } = this.options;
    if (sheet !== undefined) return this.readTable(file, sheet);
    const names = await (await import("../files/workbook.js")).filledSheets(bytes, file);
    const unknown: string[] = [];
    for (const name of names) if (!(await this.readTable(file, name))) unknown.push(name);
    if (unknown.length === names.length) return false;
    for (const name of unknown)
      this.source.notify(
        note(`${file}: passed over the sheet ${quote(name)}, whose headings do not show what it holds`),
      );
    return true;
  }

  private readTable(file: string, sheet?: string): Promise<boolean> {
    const { source } = this;
    const own = (this.options.map ?? []).map((pair) => pair.slice(0, pair.lastIndexOf("=")));
    const expected = [...KNOWN_HEADINGS, ...this.known, ...own];
    return withTable(file, { expected, sheet, keepsSpaces: true }, async (table) => {
      // Read as a table, its DELETE lines and its other components would pass for rows.
      if (table.find("METADATA")) {
        const hint = "a loader file is plain text that starts with METADATA|, or with SET or COMMENT lines";
        throw new FileError(
          { file: table.file, line: table.headerLine },
          "this looks like a loader file in another form",
          hint,
        );
      }
      const columns = table.columns.flatMap((column) => {
        const key = this.keyOf(column.heading);
        return key ? { ...column, key } : [];
      });
      // A heading that --map names outranks one that had that meaning already.
      columns.sort(
        (left, right) =>
          Number(this.renamed.has(headingKey(left.heading))) - Number(this.renamed.has(headingKey(right.heading))),
      );
      const keys = new Set(columns.map(({ key }) => key));
      const kind = source.add({ file: table.file, keys, rows: [] });
      if (!kind) return false;
      // These files have a line for each row, and two stray quotes would make one cell of all between them.
      const isListed = table.separator === "|" && (kind === "lookups" || kind === "value sets");
      const rows: RawRow[] = [];
      for await (const chunk of await table.read(columns.map((column) => ({ column, type: "text" })))) {
        for (let row = 0; row < chunk.length; row++) {
          const [problem] = chunk.problems.get(row) ?? [];
          const cells: Record<string, string> = {};
          for (const column of columns) cells[column.key] = chunk.text(row, column);
          if (problem) source.refuse(problem.place, problem.reason, problem.hint);
          else if (isListed && table.columns.some((column) => /[\r\n].*\|/.test(chunk.text(row, column)))) {
            const reason = "a quote opens on this line and closes on a later one, so none of those lines is imported";
            source.refuse(
              { file: table.file, line: chunk.line(row) },
              reason,
              'put the cell in quotes, and write its own as ""',
            );
          } else rows.push({ line: chunk.line(row), cells });
        }
      }
      for (const { line, cells } of rows.filter(({ cells }) => isCutShort(cells.FORMULATEXT, sheet !== undefined))) {
        const reason = `this formula's text is ${formatCount(cells.FORMULATEXT?.length ?? 0)} characters, the most that a workbook's cell holds, so it may be cut short`;
        source.warn({ file: table.file, line }, reason, "export it as XML, or as CSV that no spreadsheet has saved");
      }
      if (rows.length === 0) source.warn({ file: table.file }, "no row was taken from below its headings");
      for (const text of table.warnings) source.notify(warning(text));
      for (const text of table.notes) source.notify(note(text));
      source.add({ file: table.file, keys, rows });
      return true;
    });
  }
}

/** A spreadsheet counts a line break as one character, and may save it as two. */
function isCutShort(text = "", isWorkbook = false): boolean {
  if (text.length < LONGEST_CELL - 1) return false;
  const lengths = [text.length, text.replaceAll("\r\n", "\n").length];
  return lengths.some((length) => length === LONGEST_CELL || (isWorkbook && length === LONGEST_CELL - 1));
}

function readWhole(file: string): Buffer {
  if (statSync(file).size <= FILE_LIMITS.zipBytes) return readFileSync(file);
  throw new FileError(
    { file },
    `the file is larger than the limit of ${formatBytes(FILE_LIMITS.zipBytes)}`,
    "split it",
  );
}
