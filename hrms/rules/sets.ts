// Assignment sets, and the groups of assignments that reports and payment files go through, some thousands at a time.

import type { FormulaError } from "../../runtime/errors.js";
import type { AssignmentSet } from "../definitions/assignment-sets.js";
import { covers } from "../effective-dates.js";
import type { Workspace } from "../workspace/workspace.js";
import {
  type BatchRunner,
  type DatedOptions,
  dayOf,
  endGroup,
  findDefinition,
  forAssignments,
  formulaOf,
  type Group,
  inGroups,
  openSession,
  optionalColumn,
  runRows,
  type Session,
} from "./runner.js";

/** The ids of a set's assignments on the date, and those for which its formula failed. */
export async function selectAssignments(
  workspace: Workspace,
  name: string,
  options: DatedOptions,
): Promise<{ members: string[]; failures: AssignmentFailure[] }> {
  const set = findSet(workspace, name);
  const session = await openSession(workspace, options);
  const found = [];
  for await (const group of currentAssignments(session, dayOf(options.date)))
    found.push(await narrow(session, group, set));
  return { members: found.flatMap(({ members }) => members), failures: found.flatMap(({ failures }) => failures) };
}

export function findSet(workspace: Workspace, name: string): AssignmentSet {
  return findDefinition(workspace, workspace.model.sets, "assignment set", name);
}

/** For each assignment, whether it belongs on the day, or else why that cannot be told. */
export async function membersOf(
  runner: BatchRunner,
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

/** A formula failed for one assignment. */
export interface AssignmentFailure {
  readonly assignment: string;
  readonly error: FormulaError;
}

/** Those that exist on the day, in the order of their table. */
export async function* currentAssignments(session: Session, day: string): AsyncGenerator<Group> {
  for await (const { rows } of session.stream(session.workspace.model.layouts.assignments)) {
    const current = rows.filter((row) => covers({ from: row.effective_from, to: row.effective_to }, day));
    for (const ids of inGroups(current.map((row) => row.assignment_id as string))) {
      yield { ids, host: session.host, day, earned: day };
      endGroup(session);
    }
  }
}

/** The members of a set among a group, and those of whom it cannot be told. As in a payroll run, it is judged on the date earned. */
export async function narrow(
  session: Session,
  { ids, host, earned }: Group,
  set: AssignmentSet | undefined,
): Promise<{ members: readonly string[]; failures: AssignmentFailure[] }> {
  if (!set) return { members: ids, failures: [] };
  const answers = await membersOf({ ...session, host }, set, ids, earned);
  return {
    members: ids.filter((_, index) => answers[index] === true),
    failures: answers.flatMap((error, index) => (typeof error === "boolean" ? [] : { assignment: ids[index], error })),
  };
}
