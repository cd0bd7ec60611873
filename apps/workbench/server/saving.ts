// A change is first made to a copy of the workspace in memory, so that no save leaves one that cannot be loaded.

import { parseDocument } from "../../../authoring/text/document.js";
import { createWorkspace } from "../../../hrms/workspace/workspace.js";
import { DEFINITIONS_FOLDER, type FolderWorkspace, toDocument } from "../../../node/workspace/load.js";
import { withCase } from "../model/test-case.js";
import { mappingAt, Refusal, type Request, type Response, type Section } from "../protocol.js";
import { rewriteYaml } from "../yaml-edit.js";
import { revisionOf, type WorkspaceFiles } from "./files.js";

export async function saveFormula(files: WorkspaceFiles, request: Request<"save-formula">): Promise<void> {
  const { file, source, revision } = request;
  files.expect(file, "formula", revision);
  if (!files.isWorkspace) return files.write(file, "formula", source, revision);
  const { sources } = await files.load();
  const others = sources.formulas?.filter((each) => each.file !== file) ?? [];
  // Other endings are formulas only where the workspace takes them for such.
  if (others.length === sources.formulas?.length && !file.endsWith(".ff")) {
    throw new Refusal(403, `${file}: it is not a formula of the workspace, and a new one must end in .ff`);
  }
  createWorkspace({ ...sources, formulas: [...others, { file, source }] });
  await files.write(file, "formula", source, revision);
}

export async function saveDefinition(files: WorkspaceFiles, request: Request<"save-definition">): Promise<void> {
  const { section, name, content, replaces } = request;
  const workspace = await files.load();
  const file = replaces?.file ?? homeOf(workspace, section);
  const before = replaces ? files.expect(file, "definitions", replaces.revision) : files.read(file, "definitions");
  const after = rewriteYaml(before ?? "", file, (data) => {
    const { [replaces?.name ?? ""]: _, ...others } = mappingAt(data, section);
    if (Object.hasOwn(others, name)) throw new Refusal(422, `${name} is already defined in ${file}`);
    return { ...mappingAt(data), [section]: { ...others, [name]: content } };
  });
  const documents = [...workspace.sources.documents];
  const index = documents.findIndex((each) => each.file === file);
  documents[index < 0 ? documents.length : index] = toDocument(after, file);
  createWorkspace({ ...workspace.sources, documents });
  await files.write(file, "definitions", after, before === undefined ? undefined : revisionOf(before));
}

/** A new definition joins the last of its kind. */
function homeOf({ model }: FolderWorkspace, section: Section): string {
  return model.definitions[section].values().at(-1)?.at().file ?? `${DEFINITIONS_FOLDER}/${section}.yaml`;
}

export async function saveTest(files: WorkspaceFiles, request: Request<"save-test">): Promise<Response<"save-test">> {
  const { file, formula, testCase } = request;
  const before = files.read(file, "test");
  const earlier = mappingAt(parseDocument(before ?? "", file).data);
  // What a file gives to all its cases was no part of this run, and could change its results.
  if (["data", "given", "assignment", "dialect"].some((key) => earlier[key])) {
    return saveTest(files, { ...request, file: file.replace(/\.test\.\w+$/i, ".saved$&") });
  }
  const after = rewriteYaml(before ?? "", file, () => withCase(earlier, formula, testCase));
  await files.write(file, "test", after, before === undefined ? undefined : revisionOf(before));
  return { file };
}
