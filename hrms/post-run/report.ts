// Runs a QuickPaint formula for each assignment. Each text that it returns is a line.

import type { FormulaError } from "../../runtime/errors.js";
import type { FormulaVersions } from "../../runtime/format/formula.js";
import type { DateInput } from "../../runtime/values/date.js";
import type { AssignmentSet } from "../definitions/assignment-sets.js";
import type { PayrollRun } from "../payroll/run.js";
import {
  dayOf,
  findDefinition,
  forAssignments,
  formulaOf,
  type Group,
  openSession,
  runRows,
  type Session,
  type UseOptions,
} from "../rules/runner.js";
import { currentAssignments, findSet, narrow } from "../rules/sets.js";
import type { Workspace } from "../workspace/workspace.js";
import { asStored, checkUnedited, paidGroups, type RunReading, type StoredRun } from "./stored-run.js";

/** A report for one assignment. It has no lines if the report's formula failed, or the set's. */
export interface Page {
  readonly assignment: string;
  readonly lines: readonly string[];
  readonly error?: FormulaError;
}

export interface ReportOptions extends UseOptions, Pick<RunReading, "acceptEdits"> {
  /** Prints for the assignments that exist on the day. */
  readonly date?: DateInput;
  /** In place of `date`: prints for those whom the run paid, and items show its balances and results. */
  readonly run?: PayrollRun | StoredRun;
  /** An assignment set, in place of the report's own. */
  readonly set?: string;
  /** Ids, in place of the report's own set. */
  readonly assignments?: readonly string[];
}

/** A page for each assignment. One whose formula fails has an `error`, and the rest go on. */
export async function* printReport(workspace: Workspace, name: string, options: ReportOptions): AsyncGenerator<Page> {
  const { date, run, assignments } = options;
  if ((date === undefined) === (run === undefined)) throw new TypeError("a report needs either date or run");
  const report = findDefinition(workspace, workspace.model.reports, "report", name);
  const setName = options.set ?? (assignments ? undefined : report.set);
  const set = setName === undefined ? undefined : findSet(workspace, setName);
  const formula = formulaOf(workspace, report) as FormulaVersions;
  const session = await openSession(workspace, options);
  const wanted = assignments && new Set(assignments.map(String));
  if (run) await checkUnedited(workspace.model, asStored(run), options);
  const groups = run
    ? paidGroups(session, asStored(run), [formula, set && formulaOf(workspace, set)], options)
    : currentAssignments(session, dayOf(date));
  for await (const group of groups) {
    const ids = wanted ? group.ids.filter((id) => wanted.has(id)) : group.ids;
    yield* await paint(session, formula, { ...group, ids }, set);
  }
}

async function paint(
  session: Session,
  formula: FormulaVersions,
  group: Group,
  set: AssignmentSet | undefined,
): Promise<Page[]> {
  const { members, failures } = await narrow(session, group, set);
  const { host, day, earned } = group;
  const batch = await runRows({ ...session, host }, formula, {}, forAssignments(members, day, earned));
  const errors = new Map(batch.errors.map((error) => [error.row, error]));
  const pages = members.map((assignment, row): Page => {
    const error = errors.get(row);
    if (error) return { assignment, lines: [], error };
    return { assignment, lines: Object.values(batch.row(row)).map((line) => String(line ?? "")) };
  });
  return [...failures.map((failure) => ({ ...failure, lines: [] })), ...pages];
}
