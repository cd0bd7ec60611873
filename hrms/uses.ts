// Validation, assignment sets, reports and payment files, as a program calls them. Each throws a `WorkspaceError` for a
// mistake in a definition or in the data, and a `CompileError` for one in a formula.

import type { Engine } from "../runtime/api.js";
import type { FormulaVersions } from "../runtime/format/formula.js";
import { type DateInput, FormulaDate } from "../runtime/values/date.js";
import { NameMap } from "./names.js";
import { ownEngine } from "./own-engine.js";
import type { PayrollRun } from "./payroll/run.js";
import { checkPaymentFile } from "./post-run/checks.js";
import { type PaymentSummary, writePayments } from "./post-run/payments.js";
import { type Page, paint } from "./post-run/report.js";
import { asStored, paidGroups, type StoredRun } from "./post-run/stored-run.js";
import { type AssignmentFailure, currentAssignments, narrow } from "./rules/groups.js";
import { endGroup, findDefinition, formulaOf, type Generating, type Setting } from "./rules/runner.js";
import { findSet } from "./rules/sets.js";
import { type Finding, validateEntries, validateTables } from "./rules/validation.js";
import type { Layout } from "./tables/layouts.js";
import { MemoryTables } from "./tables/memory.js";
import { givenRows } from "./workspace/given-rows.js";
import { type DataSource, hostOf } from "./workspace/host.js";
import type { Model } from "./workspace/model.js";
import type { HostOptions, Workspace } from "./workspace/workspace.js";

export interface UseOptions extends HostOptions {
  /** Left out, one is made and kept. */
  readonly engine?: Engine;
  /** From `connect`, in place of `data`, `functions` and `log`. */
  readonly connection?: DataSource;
}

export interface DatedOptions extends UseOptions {
  readonly date: DateInput;
}

export interface ReportOptions extends UseOptions {
  /** Prints for the assignments that exist on the day. */
  readonly date?: DateInput;
  /** In place of `date`: prints for those whom the run paid, and items show its balances and results. */
  readonly run?: PayrollRun | StoredRun;
  /** An assignment set, in place of the report's own. */
  readonly set?: string;
  /** Ids, in place of the report's own set. */
  readonly assignments?: readonly string[];
}

export interface ExportOptions extends UseOptions {
  readonly run: PayrollRun | StoredRun;
  /** Takes some whole records, and is waited for. Nothing that it was given may be used if the export fails. */
  write(records: string): unknown;
}

/** Checks every user table value and every element entry, each as of the date or of the nearest day that it covers. */
export async function* validate(workspace: Workspace, options: DatedOptions): AsyncGenerator<Finding> {
  const setting = await settingOf(workspace, options);
  const day = dayOf(options.date);
  yield* await validateTables(setting, day);
  for await (const chunk of setting.stream(workspace.model.layouts.entries)) {
    yield* await validateEntries(setting, chunk, day);
    endGroup(setting);
  }
}

/** The ids of a set's assignments on the date, and those for which its formula failed. */
export async function selectAssignments(
  workspace: Workspace,
  name: string,
  options: DatedOptions,
): Promise<{ members: string[]; failures: AssignmentFailure[] }> {
  const set = findSet(workspace, name);
  const setting = await settingOf(workspace, options);
  const found = [];
  for await (const group of currentAssignments(setting, dayOf(options.date)))
    found.push(await narrow(setting, group, set));
  return { members: found.flatMap(({ members }) => members), failures: found.flatMap(({ failures }) => failures) };
}

/** A page for each assignment. One whose formula fails has an `error`, and the rest go on. */
export async function* printReport(workspace: Workspace, name: string, options: ReportOptions): AsyncGenerator<Page> {
  const { date, run, assignments } = options;
  if ((date === undefined) === (run === undefined)) throw new TypeError("a report needs either date or run");
  const report = findDefinition(workspace, workspace.model.reports, "report", name);
  const setName = options.set ?? (assignments ? undefined : report.set);
  const set = setName === undefined ? undefined : findSet(workspace, setName);
  const formula = formulaOf(workspace, report) as FormulaVersions;
  const setting = await settingOf(workspace, options);
  const wanted = assignments && new Set(assignments.map(String));
  const groups = run
    ? paidGroups(setting, asStored(run), [formula, set && formulaOf(workspace, set)])
    : currentAssignments(setting, dayOf(date as DateInput));
  for await (const group of groups) {
    const ids = wanted ? group.ids.filter((id) => wanted.has(id)) : group.ids;
    yield* await paint(setting, formula, { ...group, ids }, set);
  }
}

/** Writes a payment file. Throws a `PaymentError`, which lists the records that could not be made. */
export async function exportPayments(
  workspace: Workspace,
  name: string,
  options: ExportOptions,
): Promise<PaymentSummary> {
  const file = findDefinition(workspace, workspace.model.paymentFiles, "payment file", name);
  checkPaymentFile(workspace, file);
  return writePayments(await settingOf(workspace, options), file, asStored(options.run), (records) =>
    options.write(records),
  );
}

/** The formula generated for a set, a report or a standard element, whether or not an edited one runs in its place. */
export function generatedFormula(workspace: Workspace, name: string): string {
  return findDefinition(workspace, generatorsIn(workspace.model), "generated formula for", name).generated as string;
}

export function generatorsIn({ elements, sets, reports }: Model): NameMap<Generating> {
  const all = new NameMap<Generating>();
  for (const each of [...elements.values(), ...sets.values(), ...reports.values()])
    if (each.generated) all.set(each.name, each);
  return all;
}

function dayOf(date: DateInput): string {
  if (date === undefined) throw new TypeError("the option date is missing");
  return String(FormulaDate.from(date)).slice(0, 10);
}

async function settingOf(workspace: Workspace, options: UseOptions): Promise<Setting> {
  const { engine = await ownEngine(), connection, data = {}, functions, log } = options;
  if (connection) return { ...connection, tables: connection.parts.tables, workspace, engine };
  const contents = givenRows(workspace.model, data);
  const parts = { tables: MemoryTables.of(contents), functions, log };
  const stream = ({ name }: Layout) => [contents.get(name) ?? { file: name, rows: [] }];
  return { workspace, engine, parts, tables: parts.tables, stream, host: hostOf(workspace, parts) };
}
