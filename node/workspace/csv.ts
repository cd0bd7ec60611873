// HR rows in a folder with a file for each table.

import { existsSync, statSync } from "node:fs";
import { basename, extname, join, resolve } from "node:path";
import { columnName, nearMiss } from "../../hrms/names.js";
import { type Place, Problems } from "../../hrms/problems.js";
import type { Layout, Layouts, TableName } from "../../hrms/tables/layouts.js";
import { MemoryTables } from "../../hrms/tables/memory.js";
import type { AbsenceHandler, RowChunk } from "../../hrms/tables/source.js";
import { checkReferences } from "../../hrms/workspace/references.js";
import { checkOverlaps, checkRows } from "../../hrms/workspace/row-checks.js";
import { findFiles } from "../files/find.js";
import { checkAllowed, type FolderWorkspace, type LoadOptions, pathWithin, readOptions } from "./load.js";
import { gatherRows, readRows } from "./rows.js";

export const TABLE_FILE = /^(?!~\$).*\.(csv|tsv|xlsx)$/i;

export class CsvFolder {
  /** Each table that has a file, with its path from the workspace's folder. */
  readonly files = new Map<TableName, string>();

  constructor(
    private readonly workspace: FolderWorkspace,
    private readonly options: LoadOptions = {},
  ) {
    const { folder, model, sources } = workspace;
    const { settings } = model.definitions;
    const problems = new Problems();
    const data = resolve(folder, settings.data?.folder ?? "data");
    if (!existsSync(data) && settings.data?.folder) {
      problems.add(settings.at("data", "folder"), "FILE_NOT_FOUND", `there is no folder ${settings.data.folder}`);
    }
    for (const path of existsSync(data) ? findFiles(data, /^(?!~\$)/, { recursive: false }) : []) {
      const file = pathWithin(folder, path);
      if (sources.tables?.some((table) => resolve(folder, table.file) === path)) continue;
      const name = columnName(basename(path, extname(path))) as TableName;
      const meant = nearMiss(name, Object.keys(model.layouts));
      if (!TABLE_FILE.test(path)) {
        const table = tableNamed(name, model.layouts);
        const why = `the table ${table} is read from one .csv, .tsv or .xlsx file`;
        if (table && /\.(csv|tsv|txt|xls[xmb]?|ods)$/i.test(path))
          options.onNote?.(`${join(folder, file)}: this file is passed over; ${why}`);
      } else if (this.files.has(name))
        problems.add({ file }, "DUPLICATE_NAME", `${this.files.get(name)} already holds ${name}`);
      else if (Object.hasOwn(model.layouts, name)) this.files.set(name, file);
      else if (meant) problems.add({ file }, "UNKNOWN_KEY", `there is no table ${name}`, `did you mean ${meant}?`);
      else {
        const table = tableNamed(name, model.layouts);
        const passedOver = `${join(folder, file)}: there is no table ${name}, so this file is passed over`;
        if (table)
          (options.onWarning ?? options.onNote)?.(`${passedOver}; all the rows of ${table} must be in one file`);
        else options.onNote?.(passedOver);
      }
    }
    problems.throwAny();
  }

  /** The size of all its files. */
  get bytes(): number {
    return [...this.files.values()].reduce((sum, file) => sum + statSync(join(this.workspace.folder, file)).size, 0);
  }

  /** A table's rows in the file's order. Throws a `WorkspaceError` at the first chunk that has a mistake. */
  async *stream(table: Layout): AsyncGenerator<RowChunk> {
    const problems = new Problems();
    for await (const chunk of this.read(table, problems)) {
      problems.throwAny();
      yield chunk;
    }
    problems.throwAny();
  }

  async load(names?: Iterable<TableName>, onAbsent?: AbsenceHandler): Promise<MemoryTables> {
    return MemoryTables.of(await this.readWhole(names), onAbsent);
  }

  /** Reads these tables whole, and throws a `WorkspaceError` with all their mistakes, overlaps among them. */
  async readWhole(names: Iterable<TableName> = this.files.keys()): Promise<Map<TableName, RowChunk>> {
    const { folder, model } = this.workspace;
    const problems = new Problems();
    const contents = new Map<TableName, RowChunk>();
    for (const name of names) {
      const before = problems.list.length;
      const whole = await gatherRows(this.files.get(name) ?? name, this.read(model.layouts[name], problems));
      if (problems.list.length === before) checkOverlaps(model, model.layouts[name], whole, problems);
      contents.set(name, whole);
    }
    problems.throwAny();
    const { onNote } = this.options;
    const remark = ({ file, line }: Place, message: string) => onNote?.(`${join(folder, file)}:${line}: ${message}`);
    checkReferences(model, contents, problems, onNote && remark);
    problems.throwAny();
    return contents;
  }

  private async *read(table: Layout, problems: Problems): AsyncGenerator<RowChunk> {
    const { folder, model } = this.workspace;
    const file = this.files.get(table.name);
    if (file === undefined) return;
    checkAllowed(file, "table", this.options);
    const options = readOptions(model.definitions, this.options);
    for await (const chunk of readRows({ path: join(folder, file), file, layout: table, options }, problems)) {
      checkRows(model, table, chunk, problems);
      yield chunk;
    }
  }
}

/** The table that a file such as `entries-april` or `2026 entries` is named after. */
function tableNamed(name: string, layouts: Layouts): string | undefined {
  return Object.keys(layouts).find((table) => `_${name}_`.includes(`_${table}_`));
}
