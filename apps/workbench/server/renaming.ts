// Renames and deletes formulas, with the definitions and tests that name them. All the changes are worked out first, and
// tried on a copy of the workspace in memory, so that a refusal leaves every file as it was.

import { posix } from "node:path";
import { isList, isMapping } from "../../../authoring/scenario/scenario.js";
import { type Data, parseDocument } from "../../../authoring/text/document.js";
import { FileError } from "../../../authoring/text/errors.js";
import { readHeading } from "../../../compiler/index.js";
import { columnName, itemName } from "../../../hrms/names.js";
import type { WorkspaceSources } from "../../../hrms/sources.js";
import { createWorkspace } from "../../../hrms/workspace/workspace.js";
import { type FolderWorkspace, toDocument } from "../../../node/workspace/load.js";
import { type Mapping, mappingAt, Refusal, type Request } from "../protocol.js";
import { isSame, rewriteYaml } from "../yaml-edit.js";
import { type Kind, revisionOf, type WorkspaceFiles } from "./files.js";
import { readView } from "./view.js";

interface Rewrite {
  readonly file: string;
  readonly kind: Kind;
  readonly text: string;
  readonly revision: string;
}

/** The keys of a definition or a test whose values name formulas. */
const NAMING_KEYS = ["formula", "skip", "validation", "formula_by_status", "proration_formula"];
/** What stands under these is the user's own data, whatever its keys. */
const DATA_KEYS = ["rows", "lookups", "messages", "globals", "expect"];
const TESTS = "test or table of cases";

/** Gives the new path of each formula's file that moved. */
export async function renameFormula(
  files: WorkspaceFiles,
  { from, to, edits }: Request<"rename-formula">,
): Promise<Record<string, string>> {
  const isIt = (name: string) => itemName(name) === itemName(from);
  const workspace = files.isWorkspace ? await files.load() : undefined;
  const owner = workspace?.model.elements
    .values()
    .find(({ name, formula, standard }) => standard && !formula && isIt(name));
  if (owner) throw new Refusal(422, `the element ${owner.name} uses ${from} because it has the element's own name`);

  /** A file that is named after the formula, such as bonus.ff or bonus.test.csv, follows it. */
  const renamed = (file: string) =>
    file.replace(/([^/.]+)((?:\.[^/.]+)+)$/, (whole, stem, endings) =>
      isIt(stem) ? (stem === stem.toUpperCase() ? itemName(to) : columnName(to)) + endings : whole,
    );
  const moves = (paths: readonly string[], kind: Kind) =>
    paths.map((file) => ({ file, target: renamed(file), kind })).filter(({ file, target }) => file !== target);
  const { formulas } = await readView(files);
  const own = formulas.filter(({ source, options }) => isIt((!workspace && readHeading(source).name) || options.name));
  const formulaMoves = moves(
    own.map(({ file }) => file),
    "formula",
  );
  // A workspace finds a test's formula by name, and a plain folder only beside the test.
  const isOwnTest = (file: string) =>
    workspace || formulaMoves.some((each) => posix.dirname(each.file) === posix.dirname(file));
  const allMoves = [...formulaMoves, ...moves(files.list(TESTS).filter(isOwnTest), TESTS)];

  const change = (data: Data, base: string, key = ""): Data => {
    if (DATA_KEYS.includes(key)) return data;
    if (isList(data)) return data.map((each) => change(each, base, key));
    if (isMapping(data)) {
      const entries = Object.entries(data).map(([name, value]) => [
        key === "formulas" && isIt(name) ? to : name,
        change(value, base, key === "formula_by_status" ? key : name),
      ]);
      return Object.fromEntries(entries);
    }
    if (typeof data !== "string" || ![...NAMING_KEYS, "file", "table"].includes(key)) return data;
    if (allMoves.some(({ file }) => file === posix.join(base, data))) return renamed(data);
    return NAMING_KEYS.includes(key) && isIt(data) ? to : data;
  };
  const definitions = rewrites(files, documentsOf(workspace), "definitions", (data) => change(data, ""));
  const tests = rewrites(files, files.list("test"), "test", (data, file) => change(data, posix.dirname(file)));
  const texts = edits.map(({ file, source, revision }): Rewrite => ({ file, kind: "formula", text: source, revision }));

  const moved = new Map(formulaMoves.map(({ file, target }) => [file, target]));
  if (workspace) {
    const after = workspace.sources.formulas?.map(({ file, source }) => ({
      file: moved.get(file) ?? file,
      source: edits.find((each) => each.file === file)?.source ?? source,
    }));
    tryOut(workspace, definitions, after);
  }
  for (const { file, target, kind } of allMoves) {
    files.expectWritable(file, kind);
    if (files.exists(target, kind)) throw new Refusal(422, `${file} cannot become ${target}, which already exists`);
  }
  await writeAll(files, [...texts, ...definitions, ...tests]);
  for (const { file, target, kind } of allMoves) await files.move(file, target, kind);
  return Object.fromEntries(moved);
}

/** One version's file, and its entry under `formulas`. It is refused while another definition needs the formula. */
export async function deleteFormula(
  files: WorkspaceFiles,
  { file, revision }: Request<"delete-formula">,
): Promise<void> {
  files.expect(file, "formula", revision);
  files.expectWritable(file, "formula");
  if (files.isWorkspace) {
    const workspace = await files.load();
    const definitions = rewrites(files, documentsOf(workspace), "definitions", (data) => withoutFile(data, file));
    tryOut(
      workspace,
      definitions,
      workspace.sources.formulas?.filter((each) => each.file !== file),
    );
    await writeAll(files, definitions);
  }
  await files.remove(file, "formula", revision);
}

function withoutFile(document: Mapping, file: string): Mapping {
  const namesIt = (entry: Data) => posix.normalize(String(mappingAt(entry).file)) === file;
  const entries = Object.entries(mappingAt(document, "formulas")).flatMap(([name, entry]): [string, Data][] => {
    const { versions = null } = mappingAt(entry);
    if (!isList(versions)) return namesIt(entry) ? [] : [[name, entry]];
    const others = versions.filter((each) => !namesIt(each));
    return others.length > 0 ? [[name, { ...mappingAt(entry), versions: others }]] : [];
  });
  return document.formulas ? { ...document, formulas: Object.fromEntries(entries) } : document;
}

function documentsOf(workspace: FolderWorkspace | undefined): string[] {
  return workspace?.sources.documents.map(({ file }) => file ?? "") ?? [];
}

/** Those of the YAML files that the change alters. One that cannot be read is already broken, and is left alone. */
function rewrites(
  files: WorkspaceFiles,
  paths: readonly string[],
  kind: Kind,
  change: (data: Mapping, file: string) => Data,
): Rewrite[] {
  return paths.flatMap((file) => {
    let text: string;
    let before: Mapping;
    try {
      text = files.read(file, kind) ?? "";
      before = mappingAt(parseDocument(text, file).data);
    } catch (error) {
      if (error instanceof FileError || error instanceof Refusal) return [];
      throw error;
    }
    const after = mappingAt(change(before, file));
    return isSame(before, after)
      ? []
      : [{ file, kind, text: rewriteYaml(text, file, () => after), revision: revisionOf(text) }];
  });
}

/** Throws a `WorkspaceError` if the workspace would no longer load. */
function tryOut(
  { sources }: FolderWorkspace,
  changed: readonly Rewrite[],
  formulas: WorkspaceSources["formulas"],
): void {
  const documents = sources.documents.map((document) => {
    const rewrite = changed.find(({ file }) => file === document.file);
    return rewrite ? toDocument(rewrite.text, rewrite.file) : document;
  });
  createWorkspace({ ...sources, documents, formulas });
}

async function writeAll(files: WorkspaceFiles, all: readonly Rewrite[]): Promise<void> {
  for (const { file, kind, revision } of all) {
    files.expect(file, kind, revision);
    files.expectWritable(file, kind);
  }
  for (const { file, kind, text, revision } of all) await files.write(file, kind, text, revision);
}
