// Sets a runner up for a formula on disk, with its workspace, if it has one, as the fallback host.

import type { LoadedFormula } from "../../authoring/project/formula.js";
import { Runner, type RunSetup } from "../../authoring/run/runner.js";
import { type CompileChoices, compileOptions } from "../../authoring/scenario/hints.js";
import { givenContext, type Scenario } from "../../authoring/scenario/scenario.js";
import { dayOf, toScalar } from "../../authoring/scenario/values.js";
import { CannotRun } from "../../authoring/text/errors.js";
import { DataError } from "../../runtime/errors.js";
import type { ScalarType } from "../../runtime/format/types.js";
import type { FolderWorkspace } from "../workspace/load.js";
import { type ChoiceOptions, chooseFormula } from "./choice.js";
import type { ProjectReader } from "./workspaces.js";

export interface FileRunner extends Runner {
  /** The same, compiled knowing that a table's columns give these names, with the types that their cells suggest. */
  withColumns(columns: ReadonlyMap<string, ScalarType | undefined>): Runner;
}

export async function openRunner(
  reader: ProjectReader,
  fileOrName: string,
  options: ChoiceOptions & CompileChoices & Pick<RunSetup, "log">,
  given: Scenario,
): Promise<FileRunner> {
  const scenario = await reader.withValueSets(given);
  const day = options.everyVersion ? undefined : dayOf(scenario);
  const { workspace, bundle, load } = await chooseFormula(reader, fileOrName, options, day);
  const loaded = load(compileOptions(options, scenario));
  for (const version of loaded.versions) version.compiled();
  const setup: RunSetup = {
    ...loaded,
    scenario,
    log: options.log,
    hasDates: Boolean(workspace ?? bundle),
    ...(workspace && (await workspaceSetup(reader, workspace, loaded.versions, scenario))),
  };
  const withColumns: FileRunner["withColumns"] = (columns) =>
    new Runner({ ...setup, ...load(compileOptions(options, scenario, columns)) });
  return Object.assign(new Runner(setup), { withColumns });
}

/** The workspace's host, and the scenario with the contexts that follow from its assignment. */
async function workspaceSetup(
  reader: ProjectReader,
  workspace: FolderWorkspace,
  formulas: readonly LoadedFormula[],
  scenario: Scenario,
): Promise<Pick<RunSetup, "fallbackHost" | "scenario">> {
  const { model } = workspace;
  // Where stand-ins give every item, there are no assignments to look one up in.
  const hasRows =
    model.definitions.settings.release_11 !== false || model.definitions.settings.data || model.elements.size > 0;
  const assignment = hasRows ? givenContext(scenario, "ASSIGNMENT_ID") : undefined;
  const definitions = workspace.createHost();
  const needsData = formulas.some(
    ({ inspection: { items, functions }, mayCall }) =>
      items.some(
        ({ name }) => !scenario.values.has(name) && !scenario.items.has(name) && !definitions.lacks?.("item", name),
      ) ||
      functions.some(({ name }) => !scenario.functions.has(name) && definitions.declares?.(name)) ||
      mayCall ||
      scenario.accrualPlan.has("FORMULAS"),
  );
  // Formulas that the scenario answers in full need no HR rows, no module and no database.
  if (!assignment && !needsData) return { fallbackHost: definitions, scenario };

  const { assignmentContexts } = await import("../../hrms/workspace/host.js");
  const { tables, host: fallbackHost } = await reader.connect(workspace);
  const id = assignment && toScalar(assignment, "text", assignment.name);
  const day = dayOf(scenario);
  if (!id || day === undefined) return { fallbackHost, scenario };
  try {
    const found = await assignmentContexts(workspace, tables, String(id), day);
    const added = Object.entries(found).map(([name, data]) => [name, { name, data, place: assignment.place }] as const);
    return { fallbackHost, scenario: { ...scenario, contexts: new Map([...added, ...scenario.contexts]) } };
  } catch (error) {
    // A database that only answers users' queries has no assignments to look in. Any item that needs one will say so.
    if (!(error instanceof DataError)) return { fallbackHost, scenario };
    throw new CannotRun(`${error.message} [${error.code}]`);
  }
}
