import { toTestCase, withCase } from "../../model/test-case.js";
import type { Mapping } from "../../protocol.js";
import { formatYaml } from "../../yaml-edit.js";
import { request } from "../requests.js";
import type { Run } from "./execute.js";
import { fileStem, writeFormula } from "./formula-actions.js";
import { formulas, type OpenFormula } from "./formulas.js";
import { notify } from "./layout.js";
import { download, IS_PLAYGROUND, IS_WORKSPACE } from "./stored.js";

export function caseOf({ given, setup, outputs, error, table }: Run, name: string): Mapping {
  // A workspace says for itself which dialect a formula is in.
  const dialect = IS_WORKSPACE ? undefined : setup.checked.options.dialect;
  const plan = setup.simulation && "plan" in setup.simulation ? setup.simulation.plan : undefined;
  return toTestCase(name, { given, dialect, assignment: setup.assignment, outputs, error, plan, table });
}

export function testFileOf({ setup: { formula } }: Run): string {
  return `${IS_PLAYGROUND ? fileStem(formula) : formula.file.replace(/\.\w+$/, "")}.test.yaml`;
}

/** A test reads formulas from the disk, so it passes only if these are saved with it. */
export function unsavedIn({ sources }: Run): OpenFormula[] {
  return formulas.value.filter(({ file, isUnsaved }) => isUnsaved && sources.some((ran) => ran.formula.file === file));
}

/** Throws if it could not. */
export async function saveTest(run: Run, name: string): Promise<void> {
  const { formula } = run.setup;
  const [file, testCase] = [testFileOf(run), caseOf(run, name)];
  if (IS_PLAYGROUND) return download(file, formatYaml(withCase({}, `${fileStem(formula)}.ff`, testCase)));
  for (const unsaved of unsavedIn(run)) await writeFormula(unsaved);
  // Only a workspace finds a formula by its name.
  const subject = IS_WORKSPACE ? formula.name : formula.file.replace(/^.*\//, "");
  const saved = await request("save-test", { file, formula: subject, testCase });
  notify(`Added the case to ${saved.file}.`);
}
