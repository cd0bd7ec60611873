import { basename } from "node:path";
import { parseDocument } from "../../../authoring/text/document.js";
import { readHeading } from "../../../compiler/index.js";
import type { FormulaFile } from "../../../hrms/definitions/formulas.js";
import { itemName } from "../../../hrms/names.js";
import type { FolderWorkspace } from "../../../node/workspace/load.js";
import { type DefinitionEntry, type FormulaEntry, mappingAt, type Section, type WorkspaceView } from "../protocol.js";
import { revisionOf, type WorkspaceFiles } from "./files.js";

/** All that the page shows of a workspace. It has no HR rows. */
export async function readView(files: WorkspaceFiles): Promise<WorkspaceView> {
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
    catalog: workspace.catalog,
    items: workspace.items(),
    formulas: workspace.formulas.values().flatMap(({ versions }) => versions.map((each) => entryOf(workspace, each))),
    globals: entriesOf("globals"),
    functions: entriesOf("functions"),
    notes,
  };
}

function entryOf(workspace: FolderWorkspace, version: FormulaFile): FormulaEntry {
  const { file, source } = version;
  const { catalog, type, ...options } = workspace.compileOptions(version);
  const own = Object.entries(catalog?.items ?? {}).filter(([name, item]) => item !== workspace.catalog.items?.[name]);
  // A type that comes from the formula's comment must follow edits to that comment.
  const isFromComment = itemName(type ?? "") === itemName(readHeading(source).type ?? "");
  return {
    file,
    revision: revisionOf(source),
    source,
    options: { ...options, name: version.name, type: isFromComment ? undefined : type },
    items: own.length > 0 ? Object.fromEntries(own) : undefined,
  };
}
