import { basename } from "node:path";
import { stem } from "../../../authoring/project/project.js";
import { parseDocument } from "../../../authoring/text/document.js";
import { FileError } from "../../../authoring/text/errors.js";
import { readHeading } from "../../../compiler/index.js";
import type { Named } from "../../../hrms/definitions/definitions.js";
import type { Element } from "../../../hrms/definitions/elements.js";
import type { FormulaFile } from "../../../hrms/definitions/formulas.js";
import { type DateRange, END_OF_TIME, START_OF_TIME } from "../../../hrms/effective-dates.js";
import { isStandInItem } from "../../../hrms/items/stand-ins.js";
import { itemName, type NameMap } from "../../../hrms/names.js";
import { WorkspaceError } from "../../../hrms/problems.js";
import { ownFormula } from "../../../hrms/workspace/formula-uses.js";
import { formulaFilesIn } from "../../../node/project/plain-folders.js";
import { CsvFolder } from "../../../node/workspace/csv.js";
import { type FolderWorkspace, pathWithin } from "../../../node/workspace/load.js";
import {
  type Answers,
  type DefinitionEntry,
  type FormulaEntry,
  type Items,
  mappingAt,
  Refusal,
  type Response,
  type Section,
  type WorkspaceView,
} from "../protocol.js";
import { revisionOf, type WorkspaceFiles } from "./files.js";

/** All that the page shows of a workspace. It has no HR rows. */
export async function readView(files: WorkspaceFiles): Promise<WorkspaceView> {
  if (!files.isWorkspace) return readPlainFolder(files);
  const notes: string[] = [];
  const workspace = await files.load((note) => notes.push(note));
  // Each is read again here, so that a revision is of the very text that its entries come from.
  const documents = workspace.sources.documents.map(({ file }) => {
    const text = files.read(file, "definitions") ?? "";
    return { file, revision: revisionOf(text), data: parseDocument(text, file).data };
  });
  const entriesOf = (section: Section): DefinitionEntry[] =>
    documents.flatMap(({ file, revision, data }) => {
      const entries = mappingAt(data, section);
      return Object.keys(entries).map((name) => ({ file, revision, name, content: mappingAt(entries, name) }));
    });
  return {
    name: workspace.model.definitions.settings.name ?? basename(files.folder),
    ratesSpan: ratesSpan(workspace),
    hasAssignments: hasAssignments(workspace),
    answers: answersOf(workspace),
    catalog: { ...workspace.catalog, items: undefined },
    itemsRevision: itemsOf(workspace).revision,
    formulas: workspace.formulaFiles.map((each) => entryOf(workspace, each)),
    globals: entriesOf("globals"),
    functions: entriesOf("functions"),
    notes,
  };
}

const knownItems = new WeakMap<FolderWorkspace, Response<"items">>();

export function itemsOf(workspace: FolderWorkspace): Response<"items"> {
  if (!knownItems.has(workspace)) {
    const items: Record<string, Items[string]> = {};
    for (const [name, item] of Object.entries(workspace.catalog.items ?? {})) {
      items[name] = { ...item, source: workspace.model.items.get(name)?.source ?? "" };
    }
    knownItems.set(workspace, { items, revision: revisionOf(JSON.stringify(items)) });
  }
  return knownItems.get(workspace) as Response<"items">;
}

function answersOf(workspace: FolderWorkspace): Answers {
  const { items, definitions } = workspace.model;
  const namesOf = (named: NameMap<Named>) => named.values().map(({ name }) => itemName(name));
  const host = workspace.createHost();
  return {
    item: [...items.values()]
      .flatMap((item) => (isStandInItem(item) ? [] : item.name))
      .concat(namesOf(definitions.globals)),
    table: namesOf(definitions.tables),
    lookup: namesOf(definitions.lookups),
    message: namesOf(definitions.messages),
    function: Object.keys(workspace.catalog.functions ?? {})
      .map(itemName)
      .filter((name) => host.declares?.(name)),
  };
}

function readPlainFolder(files: WorkspaceFiles): WorkspaceView {
  const notes: string[] = [];
  const paths = formulaFilesIn(files.folder).map((path) => pathWithin(files.folder, path));
  const formulas = paths.flatMap((file): FormulaEntry[] => {
    try {
      const source = files.read(file, "formula") ?? "";
      return [{ file, revision: revisionOf(source), source, options: { name: stem(file).toUpperCase(), infer: true } }];
    } catch (error) {
      if (!(error instanceof FileError || error instanceof Refusal)) throw error;
      notes.push(`Passed over ${error instanceof FileError ? `${file}: ${error.reason}` : error.message}`);
      return [];
    }
  });
  const nothing = {
    ratesSpan: {},
    hasAssignments: false,
    answers: {},
    catalog: {},
    itemsRevision: "",
    globals: [],
    functions: [],
  };
  return { ...nothing, name: basename(files.folder), formulas, notes };
}

function ratesSpan({ model }: FolderWorkspace): DateRange {
  const tables = model.userTables.values().map(({ columns }) => columns.values().flatMap(({ values }) => values));
  const filled = tables.filter((cells) => cells.length > 0);
  const starts = filled.map((cells) => cells.map(({ from }) => from ?? START_OF_TIME).sort()[0]);
  const ends = filled.flatMap((cells) =>
    cells
      .map(({ to }) => to ?? END_OF_TIME)
      .sort()
      .slice(-1),
  );
  return { from: starts.sort().at(-1), to: ends.sort()[0] };
}

function hasAssignments(workspace: FolderWorkspace): boolean {
  if ((workspace.model.definitions.settings.data?.source ?? "csv") !== "csv") return true;
  try {
    return new CsvFolder(workspace).files.has("assignments");
  } catch (error) {
    // The search for an assignment will say what is wrong with the folder.
    if (error instanceof WorkspaceError) return true;
    throw error;
  }
}

function isPaid({ model, formulas }: FolderWorkspace, { name }: FormulaFile): boolean {
  const namesIn = (element: Element) => [
    ownFormula(element, formulas),
    element.skip,
    element.proration_formula,
    ...(element.formula_by_status ?? []).map(([, each]) => each),
  ];
  return (
    model.payrolls.size > 0 &&
    model.elements
      .values()
      .flatMap(namesIn)
      .some((each) => itemName(each ?? "") === itemName(name))
  );
}

function entryOf(workspace: FolderWorkspace, version: FormulaFile): FormulaEntry {
  const { file, source } = version;
  const { catalog, type, ...options } = workspace.compileOptions(version);
  const items = catalog === workspace.catalog ? [] : Object.entries(catalog?.items ?? {});
  const own = items.filter(([name, item]) => item !== workspace.catalog.items?.[name]);
  // A type that comes from the formula's comment must follow edits to that comment.
  const isFromComment = itemName(type ?? "") === itemName(readHeading(source).type ?? "");
  return {
    file,
    revision: revisionOf(source),
    source,
    options: { ...options, name: version.name, type: isFromComment ? undefined : type },
    isPaid: isPaid(workspace, version),
    items: own.length > 0 ? Object.fromEntries(own) : undefined,
  };
}
