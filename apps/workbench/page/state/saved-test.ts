import { toTestCase, withCase } from "../../model/test-case.js";
import { type Mapping, mappingAt } from "../../protocol.js";
import { formatYaml } from "../../yaml-edit.js";
import { request } from "../requests.js";
import type { Run } from "./execute.js";
import { fileStem, writeFormula } from "./formula-actions.js";
import { formulas, type OpenFormula } from "./formulas.js";
import { notify } from "./layout.js";
import { download, IS_PLAYGROUND, IS_WORKSPACE } from "./stored.js";

/** In the page a value set's table is a path from the folder, and in a test it is one from the test's file. */
function withPathsFrom(file: string, given: Mapping): Mapping {
  const sets = Object.entries(mappingAt(given, "value_sets")).map(([name, set]) => {
    const { table } = mappingAt(set);
    return [name, table ? { ...mappingAt(set), table: "../".repeat(file.split("/").length - 1) + table } : set];
  });
  return sets.length > 0 ? { ...given, value_sets: Object.fromEntries(sets) } : given;
}

export function caseOf({ given: own, setup, outputs, error, table }: Run, name: string): Mapping {
  const given = withPathsFrom(setup.formula.file, own);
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
