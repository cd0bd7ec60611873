import type { FormulaError } from "../../runtime/errors.js";
import type { AssignmentSet } from "../definitions/assignment-sets.js";
import type { Workspace } from "../workspace/workspace.js";
import { findDefinition, forAssignments, formulaOf, optionalColumn, type Runner, runRows } from "./runner.js";

export function findSet(workspace: Workspace, name: string): AssignmentSet {
  return findDefinition(workspace, workspace.model.sets, "assignment set", name);
}

/** For each assignment, whether it belongs on the day, or else why that cannot be told. */
export async function membersOf(
  runner: Runner,
  set: AssignmentSet,
  ids: readonly string[],
  day: string,
): Promise<(boolean | FormulaError)[]> {
  const { include, exclude } = set;
  const formula = formulaOf(runner.workspace, set);
  if (!formula) return ids.map((id) => include.has(id) || (include.size === 0 && !exclude.has(id)));
  const batch = await runRows(runner, formula, {}, forAssignments(ids, day));
  const answers: (boolean | FormulaError)[] = optionalColumn(batch, "include_flag").map((flag) =>
    /^y/i.test(String(flag)),
  );
  for (const error of batch.errors) answers[error.row as number] = error;
  return answers.map((answer, index) => include.has(ids[index]) || (!exclude.has(ids[index]) && answer));
}
