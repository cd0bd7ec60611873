// Runs a QuickPaint formula for each assignment. Each text that it returns is a line.

import type { FormulaError } from "../../runtime/errors.js";
import type { FormulaVersions } from "../../runtime/format/formula.js";
import type { AssignmentSet } from "../definitions/assignment-sets.js";
import { narrow } from "../rules/groups.js";
import { forAssignments, type Group, runRows, type Setting } from "../rules/runner.js";

/** A report for one assignment. It has no lines if the report's formula failed, or the set's. */
export interface Page {
  readonly assignment: string;
  readonly lines: readonly string[];
  readonly error?: FormulaError;
}

export async function paint(
  setting: Setting,
  formula: FormulaVersions,
  group: Group,
  set: AssignmentSet | undefined,
): Promise<Page[]> {
  const { members, failures } = await narrow(setting, group, set);
  const { host, day, earned } = group;
  const batch = await runRows({ ...setting, host }, formula, {}, forAssignments(members, day, earned));
  const errors = new Map(batch.errors.map((error) => [error.row, error]));
  const pages = members.map((assignment, row): Page => {
    const error = errors.get(row);
    if (error) return { assignment, lines: [], error };
    return { assignment, lines: Object.values(batch.row(row)).map((line) => String(line ?? "")) };
  });
  return [...failures.map((failure) => ({ ...failure, lines: [] })), ...pages];
}
