// Whom a report or a payment file is about, some thousands at a time.

import type { FormulaError } from "../../runtime/errors.js";
import type { AssignmentSet } from "../definitions/assignment-sets.js";
import { covers } from "../effective-dates.js";
import { endGroup, type Group, inGroups, type Setting } from "./runner.js";
import { membersOf } from "./sets.js";

/** A formula failed for one assignment. */
export interface AssignmentFailure {
  readonly assignment: string;
  readonly error: FormulaError;
}

/** Those that exist on the day, in the order of their table. */
export async function* currentAssignments(setting: Setting, day: string): AsyncGenerator<Group> {
  for await (const { rows } of setting.stream(setting.workspace.model.layouts.assignments)) {
    const current = rows.filter((row) => covers({ from: row.effective_from, to: row.effective_to }, day));
    for (const ids of inGroups(current.map((row) => row.assignment_id as string))) {
      yield { ids, host: setting.host, day, earned: day };
      endGroup(setting);
    }
  }
}

/** The members of a set among a group, and those of whom it cannot be told. As in a payroll run, it is judged on the date earned. */
export async function narrow(
  setting: Setting,
  { ids, host, earned }: Group,
  set: AssignmentSet | undefined,
): Promise<{ members: readonly string[]; failures: AssignmentFailure[] }> {
  if (!set) return { members: ids, failures: [] };
  const answers = await membersOf({ ...setting, host }, set, ids, earned);
  return {
    members: ids.filter((_, index) => answers[index] === true),
    failures: answers.flatMap((error, index) => (typeof error === "boolean" ? [] : { assignment: ids[index], error })),
  };
}
