import { existsSync, readdirSync, statSync } from "node:fs";
import { join, posix, relative, sep } from "node:path";
import { parseDocument } from "../../authoring/text/document.js";
import { type Definitions, readDefinitions } from "../../hrms/definitions/definitions.js";
import { userTableColumns } from "../../hrms/definitions/user-tables.js";
import { ITEM_LIST_COLUMNS } from "../../hrms/items/stand-ins.js";
import { Problems, WorkspaceError } from "../../hrms/problems.js";
import type { Document, TableFile } from "../../hrms/sources.js";
import { Workspace } from "../../hrms/workspace/workspace.js";
import { FORMULA_FILE, findFiles } from "../files/find.js";
import { readText } from "../files/text.js";
import { findWorkspace, ROOT_FILE } from "./find.js";
import { indexItemList } from "./item-index.js";
import { addFileError, gatherRows, type ReadOptions, readRows } from "./rows.js";

export const DEFINITIONS_FOLDER = "definitions";
export const FORMULAS_FOLDER = "formulas";

/** Test cases may stand beside definitions. */
export const DEFINITIONS_FILE = /(?<!\.test)\.ya?ml$/i;

export interface LoadOptions {
  /** Hears what was assumed or passed over in a file, such as an unknown column. */
  readonly onNote?: (note: string) => void;
  /** @internal Hears of values that may not be what the user sees. Left out, they go to `onNote`. */
  readonly onWarning?: (warning: string) => void;
  /** @internal Why a file may not be read, if it may not. Such a formula is passed over; any other is a mistake. */
  readonly objection?: (file: string, kind: "definitions" | "formula" | "table" | "module") => string | undefined;
}

export interface FolderWorkspace extends Workspace {
  /** Every `file` of the workspace and of its problems is a path from here. */
  readonly folder: string;
}

/** Reads the workspace at or above a path, without its HR rows or its module. Throws a `WorkspaceError`. */
export async function loadWorkspace(path: string, options: LoadOptions = {}): Promise<FolderWorkspace> {
  const folder = existsSync(path) ? findWorkspace(path) : undefined;
  if (folder === undefined) {
    const message = existsSync(path)
      ? `there is no ${ROOT_FILE} here or in a folder above`
      : "there is no such file or folder";
    throw new WorkspaceError([
      { file: path, code: "NO_WORKSPACE", message, hint: "fastformula init makes a workspace" },
    ]);
  }
  return inFolder(folder, async () => {
    const problems = new Problems();
    const read = <T>(file: string, make: (text: string) => T): T[] => {
      try {
        return [make(readText(join(folder, file)))];
      } catch (error) {
        addFileError(error, file, problems);
        return [];
      }
    };
    const documents = [ROOT_FILE, ...filesIn(folder, DEFINITIONS_FOLDER, DEFINITIONS_FILE)].flatMap((file) => {
      checkAllowed(file, "definitions", options);
      return read(file, (text) => toDocument(text, file));
    });
    problems.throwAny();
    const definitions = readDefinitions(documents);
    const formulas = formulaFiles(folder, definitions).flatMap((file) => {
      const objection = options.objection?.(file, "formula");
      if (objection) options.onNote?.(`${file} is passed over: ${objection}`);
      return objection ? [] : read(file, (source) => ({ file, source }));
    });
    for (const { file } of definitions.tables.values()) if (file) checkAllowed(file, "table", options);
    for (const { name } of definitions.itemLists) checkAllowed(name, "table", options);
    const tables = await readTables(folder, definitions, readOptions(definitions, options), problems);
    problems.throwAny();
    return Object.assign(new Workspace({ documents, formulas, tables }, definitions), { folder });
  });
}

/** As `inFolder`, for the functions to which a program hands a workspace. */
export function inWorkspace<T>(workspace: FolderWorkspace, work: () => Promise<T>): Promise<T> {
  if (typeof workspace?.folder === "string") return inFolder(workspace.folder, work);
  return Promise.reject(new TypeError("the workspace must be what await loadWorkspace(folder) gives"));
}

/** Tells a `WorkspaceError` that the work throws which folder its files are in. */
export async function inFolder<T>(folder: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof WorkspaceError ? new WorkspaceError(error.problems, folder) : error;
  }
}

export function checkAllowed(file: string, kind: "definitions" | "table" | "module", options: LoadOptions): void {
  const message = options.objection?.(file, kind);
  if (message) throw new WorkspaceError([{ file, code: "FILE_REFUSED", message }]);
}

export function readOptions({ settings: { data } }: Definitions, { onNote, onWarning }: LoadOptions): ReadOptions {
  return { decimal: data?.decimal, dateOrder: data?.date_order, onNote, onWarning };
}

export function toDocument(text: string, file: string): Document {
  const { data, locate } = parseDocument(text, file);
  return { file, content: data, locate: locate as Document["locate"] };
}

/** A path as the workspace spells it. */
export function pathWithin(folder: string, path: string): string {
  return relative(folder, path).replaceAll(sep, "/");
}

export function filesIn(folder: string, subfolder: string, names: RegExp): string[] {
  const path = join(folder, subfolder);
  return existsSync(path) ? findFiles(path, names).map((file) => pathWithin(folder, file)) : [];
}

/** Those of the formulas folder, the `.ff` files anywhere else but in another workspace, and those that are named. */
export function formulaFiles(folder: string, { formulas }: Definitions): string[] {
  const walk = (subfolder: string): string[] => {
    const entries = readdirSync(join(folder, subfolder), { withFileTypes: true });
    if (subfolder !== "" && entries.some(({ name }) => name === ROOT_FILE)) return [];
    return entries
      .filter(({ name }) => !name.startsWith(".") && name !== "node_modules")
      .flatMap((entry) => {
        const file = posix.join(subfolder, entry.name);
        if (entry.isDirectory()) return walk(file);
        return (file.startsWith(`${FORMULAS_FOLDER}/`) ? FORMULA_FILE : /\.ff$/i).test(file) ? [file] : [];
      });
  };
  const named = formulas
    .values()
    .flatMap(({ file, versions = [] }) => [file ?? [], versions.map((each) => each.file)].flat());
  const files = new Set([...walk(""), ...named.map((file) => file.replace(/^\.\//, ""))]);
  return [...files].filter((file) => statSync(join(folder, file), { throwIfNoEntry: false })?.isFile()).sort();
}

/** Those of user tables, and the item lists. */
async function readTables(
  folder: string,
  definitions: Definitions,
  options: ReadOptions,
  problems: Problems,
): Promise<TableFile[]> {
  const tables: TableFile[] = [];
  for (const definition of definitions.tables.values()) {
    const { file, at } = definition;
    if (file === undefined || !existsSync(join(folder, file))) continue;
    if (tables.some((table) => table.file === file))
      problems.add(at("file"), "DUPLICATE_NAME", `${file} belongs to another table`);
    const source = { path: join(folder, file), file, layout: userTableColumns(definition), options };
    tables.push(await gatherRows(file, readRows(source, problems)));
  }
  for (const { name: file } of definitions.itemLists.filter(({ name }) => existsSync(join(folder, name)))) {
    const source = { path: join(folder, file), file, layout: ITEM_LIST_COLUMNS, options };
    tables.push(indexItemList(source.path, file) ?? (await gatherRows(file, readRows(source, problems))));
  }
  return tables;
}
