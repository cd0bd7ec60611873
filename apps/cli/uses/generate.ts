import { existsSync } from "node:fs";
import { mkdir, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { writeSkeleton } from "../../../authoring/editor/skeleton.js";
import { requireContract } from "../../../authoring/project/contracts.js";
import { onFile } from "../../../authoring/text/errors.js";
import { columnName, itemName } from "../../../hrms/names.js";
import { generatedFormula, generatorsIn } from "../../../hrms/rules/runner.js";
import { standardOutput } from "../../../node/files/output.js";
import { ProjectReader } from "../../../node/project/workspaces.js";
import { FORMULAS_FOLDER, inFolder } from "../../../node/workspace/load.js";
import { CommandError } from "../exit.js";
import { printable, say, show } from "../terminal.js";
import { choose, splitWords, type Words } from "./shared.js";

export async function generate(words: Words, { save, type }: { save?: boolean; type?: string }): Promise<void> {
  if (type !== undefined) return generateSkeleton(words, type);
  const { workspace, name } = await choose(words, "generated formula", (model) => generatorsIn(model).values());
  const source = await inFolder(workspace.folder, async () => generatedFormula(workspace, name));
  if (!save) return standardOutput(source);

  const { sets, reports } = workspace.model;
  const original = sets.get(name) ?? reports.get(name);
  // An element's formula is edited itself. The others follow their definitions, so it is a copy that is edited.
  const stem = original ? `${columnName(name)}_copy` : columnName(name);
  const file = join(workspace.folder, FORMULAS_FOLDER, `${stem}.ff`);
  if (existsSync(file) || workspace.formulas.get(stem)) {
    throw new CommandError(`there is already a formula ${itemName(stem)}`, "leave out --save to print a fresh one");
  }
  await onFile(file, async () => {
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, source, { flag: "wx" });
  });
  const next = original
    ? `To run it in place of the generated formula, give ${original.name} the line formula: ${itemName(stem)}`
    : "It now runs in place of the generated formula.";
  say(printable(`Wrote ${file}. ${next}`));
}

/** It needs no workspace, but one's own types outrank Oracle's. */
async function generateSkeleton(words: Words, type: string): Promise<void> {
  const { folder, name } = splitWords(words);
  if (!existsSync(folder)) throw new CommandError(`there is no folder ${folder}`);
  const workspace = await new ProjectReader(show).workspaceAbove(folder);
  return standardOutput(writeSkeleton(requireContract(type, workspace?.catalog, name), name));
}
