// Which test files some paths stand for, and which formula each case is for.

import { existsSync, statSync } from "node:fs";
import { basename, dirname, isAbsolute, join, resolve } from "node:path";
import { stem } from "../../authoring/project/project.js";
import { type PlacedText, readTests, type TestCase } from "../../authoring/testing/read-tests.js";
import { parseDocument } from "../../authoring/text/document.js";
import { FileError } from "../../authoring/text/errors.js";
import { FORMULA_FILE, findFiles } from "../files/find.js";
import { columnKey } from "../files/header.js";
import { readText } from "../files/text.js";
import { clash } from "../project/formula-files.js";
import type { PlainFolders } from "../project/plain-folders.js";
import { findWorkspace, ROOT_FILE } from "../workspace/find.js";

export const TEST_FILE = /\.test\.(ya?ml|json|csv|tsv|xlsx)$/i;
const TABLE_FILE = /\.(csv|tsv|xlsx)$/i;

export interface TestFile {
  readonly file: string;
  /** Or why they cannot be read. */
  readonly cases: readonly TestCase[] | FileError;
}

/** Each comes once. A table that a case names is run as that case alone. */
export function findTests(paths: readonly string[]): TestFile[] {
  const files = new Map(paths.flatMap(testFilesAt).map((file) => [resolve(file), file]));
  const all = [...files.values()].map((file) => ({ file, cases: readCases(file) }));
  const named = all
    .filter(({ file }) => !TABLE_FILE.test(file))
    .flatMap(({ cases }) => (cases instanceof FileError ? [] : cases))
    .flatMap(({ expects }) => (expects.kind === "table" ? [resolve(pathFrom(expects.table))] : []));
  return all.filter(({ file }) => !named.includes(resolve(file)));
}

function testFilesAt(path: string): string[] {
  // Excel keeps such a file beside a workbook that is open.
  const under = (folder: string): string[] =>
    findFiles(folder, TEST_FILE).filter((file) => !basename(file).startsWith("~$"));
  if (basename(path) === ROOT_FILE && existsSync(path)) return under(dirname(path));
  const found = under(path);
  if (!FORMULA_FILE.test(path) || found[0] !== path) return found;
  const workspace = findWorkspace(path);
  const near = workspace === undefined ? findFiles(dirname(path), TEST_FILE, { recursive: false }) : under(workspace);
  return near.filter((file) => subjectOf(file) === columnKey(stem(path)));
}

function readCases(file: string): TestFile["cases"] {
  if (TABLE_FILE.test(file)) {
    const table = { text: basename(file), place: { file } };
    return [
      {
        name: table.text,
        place: { file },
        given: [],
        expects: { kind: "table", table, columns: new Map(), options: {} },
      },
    ];
  }
  try {
    return readTests(parseDocument(readText(file), file));
  } catch (error) {
    if (error instanceof FileError) return error;
    throw error;
  }
}

function subjectOf(testFile: string): string {
  return columnKey(stem(testFile).replace(/\.test$/i, ""));
}

/** A path in a test file starts from that file's folder. */
export function pathFrom({ text, place }: PlacedText): string {
  return isAbsolute(text) ? text : join(dirname(place.file), text);
}

/** A file, or else a name for the workspace to find. */
export function formulaOf({ formula, place }: TestCase, folders: PlainFolders): string {
  const path = formula && pathFrom(formula);
  if (path && statSync(path, { throwIfNoEntry: false })?.isFile()) return path;
  const name = formula?.text ?? stem(place.file).replace(/\.test$/i, "");
  const beside = findFiles(dirname(place.file), FORMULA_FILE, { recursive: false }).filter(
    (file) => columnKey(stem(file)) === columnKey(name),
  );
  if (beside.length > 0) return beside.find((file) => /\.ff$/i.test(file)) ?? beside[0];
  if (findWorkspace(place.file) !== undefined) return name;
  const named = folders.find(name, dirname(place.file));
  if (named.length > 1) throw clash(name, named);
  if (named.length > 0 && !FORMULA_FILE.test(name)) return named[0];
  if (formula) throw new FileError(formula.place, `there is no formula file ${path}`);
  const hint = TABLE_FILE.test(place.file) ? "name the table after its formula" : "say which with formula: FILE";
  throw new FileError({ file: place.file }, `there is no formula ${name}.ff beside this file`, hint);
}
