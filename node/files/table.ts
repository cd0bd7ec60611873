// Rows of a CSV file or a workbook, streamed as chunks of typed columns:
//
//   file ─► RecordSource ─► RecordBlock ─► Table ─► ColumnBlock
//           encoding,       cells as       header,   values, and
//           separator       bytes          shape     bad cells

import { createReadStream } from "node:fs";
import { type FileHandle, open, stat } from "node:fs/promises";
import { setImmediate } from "node:timers/promises";
import { type Conventions, cellText, createReader } from "../../authoring/text/cell-readers.js";
import { explainSystemError, FileError, onFile, quote } from "../../authoring/text/errors.js";
import { formatPlace } from "../../hrms/problems.js";
import type { ScalarType } from "../../runtime/format/types.js";
import { ColumnBlock, type TableColumn, TextCache, type TypedColumn } from "./column-block.js";
import { openCsv } from "./csv-source.js";
import { columnKey, findHeader, type Header, sampleRows } from "./header.js";
import type { LineStart, RecordBlock, RecordSource } from "./records.js";
import { spool } from "./temporary.js";

export interface TableOptions extends Conventions {
  /** Names that columns may have. They pick out the header below a title, the separator and the sheet. */
  readonly expected?: readonly string[];
  /** A workbook's sheet, by name or by number from 1. */
  readonly sheet?: string;
  /** Whether a workbook's text keeps the spaces around it, as a quoted cell of CSV does. */
  readonly keepsSpaces?: boolean;
}

export interface ColumnRequest {
  readonly column: TableColumn;
  readonly type: ScalarType;
}

/** Opens a table, or standard input for `-`, for the length of some work. */
export async function withTable<T>(
  file: string,
  options: TableOptions,
  work: (table: Table) => Promise<T>,
): Promise<T> {
  const table = await openTable(file, options);
  try {
    return await work(table);
  } finally {
    await table.close();
  }
}

/** The caller must close it. */
export function openTable(file: string, options: TableOptions = {}): Promise<Table> {
  const name = file === "-" ? "standard input" : file;
  return onFile(name, async () => {
    const handle = await openSeekable(file);
    try {
      const source = await openSource(handle, name, options);
      const header = findHeader(await sampleRows(source.blocks()), options.expected ?? []);
      if (!header) throw new FileError({ file: source.name }, "it is empty", "its first row must name the columns");
      return new Table(handle, source, header, options);
    } catch (error) {
      await handle.close();
      throw error;
    }
  });
}

/** For delimited text with no header, whose separator is known. */
export async function withVerbatimRecords(
  file: string,
  separator: string,
  work: (source: RecordSource) => Promise<void>,
): Promise<void> {
  const name = file === "-" ? "standard input" : file;
  const handle = await onFile(name, () => openSeekable(file));
  try {
    await work(await onFile(name, () => openCsv(handle, name, [], separator)));
  } finally {
    await handle.close();
  }
}

/** A file is read more than once, which a pipe does not allow. */
async function openSeekable(file: string): Promise<FileHandle> {
  const isPipe = file === "-" || !(await stat(file)).isFile();
  return isPipe ? spool(file === "-" ? process.stdin : createReadStream(file)) : open(file);
}

async function openSource(handle: FileHandle, file: string, options: TableOptions): Promise<RecordSource> {
  const { expected = [], sheet } = options;
  const magic = (await handle.read(Buffer.alloc(4), 0, 4, 0)).buffer.toString("hex");
  if (magic === "d0cf11e0") {
    const hint = "save it as .xlsx with no password, or as CSV";
    throw new FileError({ file }, "this is an old .xls workbook, or one with a password", hint);
  }
  if (magic === "504b0304") {
    const { openWorkbook } = await import("./workbook.js");
    const bytes = Buffer.concat(await handle.createReadStream({ start: 0, autoClose: false }).toArray());
    return openWorkbook(bytes, file, options);
  }
  if (sheet !== undefined) throw new FileError({ file }, "this is not a workbook, so it has no sheets");
  return openCsv(handle, file, expected);
}

export class Table {
  /** As messages name it. */
  readonly file: string;
  /** Absent for a workbook. */
  readonly separator: string | undefined;
  readonly headerLine: number;
  /** All but the empty ones. */
  readonly columns: readonly TableColumn[];
  /** The most rows that the next chunk may have. It can be changed between chunks. */
  chunkRows = Number.POSITIVE_INFINITY;
  private readonly byKey = new Map<string, TableColumn>();
  /** Positions before the last heading that have none, and that were empty in the first rows. */
  private readonly gaps: number[] = [];
  private readonly fewestCells: number;
  private readonly mostCells: number;
  private emptyRows = 0;
  private typed: readonly TypedColumn[] = [];

  constructor(
    private readonly handle: FileHandle,
    private readonly source: RecordSource,
    private readonly header: Header,
    private readonly conventions: Conventions,
  ) {
    const { line, cells, below } = header;
    this.file = source.name;
    this.separator = source.separator;
    this.headerLine = line;
    this.fewestCells = cells.findLastIndex((cell) => cell.trim() !== "") + 1;
    // An empty cell too many can be what an unquoted comma pushed out, so it passes only if every row has one.
    this.mostCells = Math.max(cells.length, below.length > 0 ? Math.min(...below.map((row) => row.cells.length)) : 0);

    const columns: TableColumn[] = [];
    for (let position = 0; position < this.fewestCells; position++) {
      const column = { heading: cells[position].trim(), position };
      const twin = this.find(column.heading);
      if (twin) {
        const reason = `the heading ${quote(column.heading)} repeats that of column ${twin.position + 1}`;
        throw new FileError({ file: this.file, line, heading: String(position + 1) }, reason, "rename or remove one");
      }
      if (column.heading !== "") this.byKey.set(columnKey(column.heading), column);
      if (column.heading !== "" || below.some((row) => row.cells[position])) columns.push(column);
      else this.gaps.push(position);
    }
    this.columns = columns;
  }

  /** What was assumed or passed over so far, for the user to see. Each starts with the file. */
  get notes(): string[] {
    const notes = [...this.source.notes];
    const { above, line } = this.header;
    const rows = (count: number, kind: string): string => (count === 1 ? `1 ${kind} is` : `${count} ${kind}s are`);
    if (above.length > 0)
      notes.push(`the header is row ${line}, and ${rows(above.length, "row")} passed over above it`);
    if (this.emptyRows > 0) notes.push(`${rows(this.emptyRows, "empty row")} passed over`);
    return notes.map((note) => `${this.file}: ${note}`);
  }

  /** Of the columns read so far, those whose values may not be what the user sees. One for each column and cause. */
  get warnings(): string[] {
    return this.typed.flatMap(({ heading, warnings }) =>
      [...warnings].map(([text, line]) => `${formatPlace({ file: this.file, line, heading })}: this cell ${text}`),
    );
  }

  /** Whether `read` can start part of the way down. */
  get isSeekable(): boolean {
    return this.source.isSeekable === true;
  }

  /** The column with this name, whatever its case, spaces and punctuation. */
  find(name: string): TableColumn | undefined {
    return this.byKey.get(columnKey(name));
  }

  /** A column's first few cells. */
  sample({ position }: TableColumn): string[] {
    return this.header.below.map(({ cells }) => cells[position] ?? "");
  }

  /** Settles how each column spells its values, and throws if one stays ambiguous. Then gives the rows, in order. */
  async read(requests: readonly ColumnRequest[], start?: LineStart): Promise<AsyncIterable<ColumnBlock>> {
    const typed = requests.map(({ column, type }) => ({
      ...column,
      reader: createReader(type, this.conventions, this.separator),
      cache: type === "text" ? new TextCache() : undefined,
      warnings: new Map<string, number>(),
    }));
    this.typed = typed;
    await onFile(this.file, () => this.decide(typed));
    return this.chunks(typed, start);
  }

  close(): Promise<void> {
    return this.handle.close();
  }

  private async decide(typed: readonly TypedColumn[]): Promise<void> {
    // With no comma in any cell no number is ambiguous, and its reader can decide as the rows go by.
    let open = typed.filter(
      ({ reader }) => !reader.isDecided && (reader.type !== "number" || this.source.mayHoldCommas),
    );
    const doubts = new Map<TypedColumn, FileError>();
    for await (const block of open.length > 0 ? this.source.blocks() : []) {
      const { bytes, starts, firsts } = block;
      for (const column of open) {
        for (let record = 0; record < block.length && !column.reader.isDecided; record++) {
          const entry = firsts[record] + column.position;
          const isBytes = entry + 1 < firsts[record + 1];
          if (isBytes && !column.reader.mayTell(bytes, starts[entry], starts[entry + 1] - 1)) continue;
          const cell = block.cell(record, column.position);
          const line = block.lines[record];
          const isTyped = typeof cell === "string" || !(cell.number || cell.fault);
          if (!isTyped || line <= this.headerLine || this.misshapen(block, record)) continue;
          const doubt = column.reader.observe(cellText(cell));
          if (!doubt || doubts.has(column)) continue;
          const reason = `${doubt.reason}, and no other value in the column settles which`;
          doubts.set(column, new FileError({ file: this.file, line, heading: column.heading }, reason, doubt.hint));
        }
      }
      open = open.filter(({ reader }) => !reader.isDecided);
      if (open.length === 0) return;
    }
    for (const [{ reader }, doubt] of doubts) if (!reader.isDecided) throw doubt;
  }

  private async *chunks(typed: readonly TypedColumn[], start?: LineStart): AsyncIterable<ColumnBlock> {
    this.emptyRows = 0;
    try {
      for await (const block of this.source.blocks(start)) {
        for (let record = 0; record < block.length; ) {
          const records = new Int32Array(Math.min(block.length - record, this.chunkRows));
          const problems = new Map<number, FileError[]>();
          let count = 0;
          for (; record < block.length && count < records.length; record++) {
            if (block.lines[record] <= this.headerLine) continue;
            if (block.isEmpty(record)) {
              this.emptyRows++;
              continue;
            }
            const problem = this.misshapen(block, record);
            if (problem) problems.set(count, [problem]);
            records[count++] = record;
          }
          if (count > 0) yield new ColumnBlock(this.file, block, records.subarray(0, count), typed, problems);
          // Nothing else here waits, and signals are handled only when something does.
          await setImmediate();
        }
      }
    } catch (error) {
      throw explainSystemError(this.file, error);
    }
  }

  private misshapen(block: RecordBlock, record: number): FileError | undefined {
    const width = block.width(record);
    const misquoted = block.misquoted?.get(record);
    if (misquoted !== undefined) {
      return this.problem(
        block,
        record,
        misquoted,
        "there is text after the closing quote",
        'write a quote inside a cell as ""',
      );
    }
    if (width < this.fewestCells || width > this.mostCells) {
      const reason = `the row has ${width} ${width === 1 ? "cell" : "cells"}, and the header has ${this.fewestCells}`;
      const hint = width > this.mostCells ? "put quotes round a value that holds the separator" : undefined;
      return this.problem(block, record, Math.min(width, this.fewestCells), reason, hint);
    }
    if (this.repeatsHeader(block, record)) {
      return this.problem(block, record, this.columns[0].position, "this row repeats the header", "delete it");
    }
    if (width === this.fewestCells && this.gaps.length === 0) return undefined;
    const beyond = Array.from({ length: width - this.fewestCells }, (_, index) => this.fewestCells + index);
    const stray = [...this.gaps, ...beyond].find((position) => block.text(record, position) !== "");
    if (stray === undefined) return undefined;
    return this.problem(block, record, stray, `${quote(block.texts(record)[stray])} stands under no heading`);
  }

  /** Paged reports and joined files do. With one column, the heading could well be a value too. */
  private repeatsHeader(block: RecordBlock, record: number): boolean {
    const { cells } = this.header;
    for (let position = this.fewestCells - 1; position >= 0; position--) {
      if (!block.holds(record, position, cells[position])) return false;
    }
    return this.columns.length > 1;
  }

  private problem(block: RecordBlock, record: number, position: number, reason: string, hint?: string): FileError {
    const column = this.header.cells[position]?.trim() || String(position + 1);
    return new FileError({ file: this.file, line: block.lines[record], heading: column }, reason, hint);
  }
}
