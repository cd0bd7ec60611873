// What `check` finds in formulas on disk: each one's own diagnostics, and those that only the others can show.

import { dirname } from "node:path";
import { withChecksAcross } from "../../authoring/project/across.js";
import { mayCall, type SourceFormula } from "../../authoring/project/formula.js";
import type { Scenario } from "../../authoring/scenario/scenario.js";
import { FileError } from "../../authoring/text/errors.js";
import type { CompileOptions, Diagnostic } from "../../compiler/index.js";
import { FormulaLoader } from "./formula-files.js";
import { once, type ProjectReader, pathOf } from "./workspaces.js";

export interface CheckedFormula {
  readonly formula: SourceFormula;
  readonly diagnostics: readonly Diagnostic[];
}

/** `formulas` were compiled with `options`. A call of a formula that the scenario stands in for is not checked. */
export async function checkFormulas(
  reader: ProjectReader,
  formulas: readonly SourceFormula[],
  options: CompileOptions,
  scenario: Scenario,
): Promise<CheckedFormula[]> {
  const loader = new FormulaLoader(reader, options, formulas);
  const checked: CheckedFormula[] = [];
  const callers = new Map<string, SourceFormula[]>();
  for (const formula of formulas) {
    const { file, inspection } = formula;
    const workspace = await reader.workspaceAbove(file);
    const load = (files: readonly string[]) => files.flatMap((each) => ifReadable(() => loader.load(workspace, each)));
    const find = (name: string) => load(loader.filesNamed(name, formula, workspace));
    const diagnostics = withChecksAcross(formula, find, {
      namesakes: workspace ? find(inspection.name) : load(reader.folders.namesakes(inspection.name, file)),
      names: () => workspace?.formulaFiles.map(({ name }) => name) ?? reader.folders.names(dirname(file)),
      callers: () =>
        once(callers, workspace?.folder ?? dirname(file), () =>
          load(
            workspace?.formulaFiles.flatMap((each) => (mayCall(each.source) ? pathOf(workspace, each) : [])) ??
              reader.folders.callers(dirname(file)),
          ),
        ),
      isStandIn: (name) => scenario.formulas.has(name.toUpperCase()),
    });
    checked.push({ formula, diagnostics });
  }
  return checked;
}

/** A file that cannot be read is reported when it is checked itself. */
function ifReadable<T>(read: () => T): T[] {
  try {
    return [read()];
  } catch (error) {
    if (error instanceof FileError) return [];
    throw error;
  }
}
