// The one way in which hrms/ runs a formula: for many rows at once, with `runRows`. The payroll, assignment sets,
// validation, reports and payment files all go through it, so they agree on when a run may wait and on what stops it.

import { CompileError, compile } from "../../compiler/compile.js";
import type { Batch, BatchOptions, Columns, Engine } from "../../runtime/api.js";
import { createEngine } from "../../runtime/engine/engine.js";
import { OVERLOADS } from "../../runtime/format/builtins/index.js";
import { decode } from "../../runtime/format/code.js";
import { allVersions, type Formula, type FormulaVersions } from "../../runtime/format/formula.js";
import type { Host } from "../../runtime/host.js";
import { type DateInput, FormulaDate } from "../../runtime/values/date.js";
import type { Value } from "../../runtime/values/value.js";
import { type Named, suggestFrom } from "../definitions/definitions.js";
import { STANDARD_TYPES } from "../definitions/formula-types.js";
import { NameMap } from "../names.js";
import { WorkspaceError } from "../problems.js";
import { FetchingTables, PausingTables, rowsOfKeys } from "../tables/fetching.js";
import type { Layout } from "../tables/layouts.js";
import { MemoryTables } from "../tables/memory.js";
import type { Tables } from "../tables/source.js";
import { givenRows } from "../workspace/given-rows.js";
import { type DataSource, hostOf } from "../workspace/host.js";
import type { Model } from "../workspace/model.js";
import type { HostOptions, Workspace } from "../workspace/workspace.js";

export interface BatchRunner {
  readonly workspace: Workspace;
  readonly engine: Engine;
  readonly host: Host;
  /** Those that the host reads. */
  readonly tables: Tables;
  readonly signal?: AbortSignal;
}

/** A runner that can also go through whole tables. */
export interface Session extends BatchRunner, DataSource {}

export interface UseOptions extends HostOptions {
  /** Left out, one is made and kept. */
  readonly engine?: Engine;
  /** From `connect`, in place of `data`, `functions` and `log`. */
  readonly connection?: DataSource;
}

export interface DatedOptions extends UseOptions {
  readonly date: DateInput;
}

/** Some assignments that a formula runs for in one batch, and the host that reads their data. */
export interface Group {
  readonly ids: readonly string[];
  readonly host: Host;
  /** The effective date, and the date earned. */
  readonly day: string;
  readonly earned: string;
}

/** A set or a report. */
export interface Generating extends Named {
  readonly formula?: string;
  readonly generated?: string;
}

const GROUP_SIZE = 2000;

const compiled = new WeakMap<Generating, FormulaVersions>();

let engine: Promise<Engine> | undefined;

/** For callers who bring none. There is only one, since each reserves gigabytes of address space. */
export function ownEngine(): Promise<Engine> {
  engine ??= createEngine();
  return engine;
}

export async function openSession(workspace: Workspace, options: UseOptions): Promise<Session> {
  const { engine = await ownEngine(), connection, data = {}, functions, log } = options;
  if (connection) return { ...connection, tables: connection.parts.tables, workspace, engine };
  const contents = givenRows(workspace.model, data);
  const parts = { tables: MemoryTables.of(contents), functions, log };
  const stream = ({ name }: Layout) => [contents.get(name) ?? { file: name, rows: [] }];
  return { workspace, engine, parts, tables: parts.tables, stream, host: hostOf(workspace, parts) };
}

/** The definition that a caller asks for by name. */
export function findDefinition<T extends { name: string }>(
  workspace: Workspace,
  map: NameMap<T>,
  kind: string,
  name: string,
): T {
  const found = map.get(name);
  if (found) return found;
  const { file } = workspace.model.definitions.settings.at();
  const hint = suggestFrom(map, name) ?? "the workspace defines none";
  throw new WorkspaceError([{ file, code: "UNKNOWN_NAME", message: `there is no ${kind} ${name}`, hint }]);
}

/** A formula that a definition names. The workspace would not have loaded without it. */
export function usedFormula(workspace: Workspace, name: string): FormulaVersions {
  return workspace.formula(name) as FormulaVersions;
}

/** The user's formula if they name one, and otherwise the generated one. */
export function formulaOf(workspace: Workspace, definition: Generating): FormulaVersions | undefined {
  const { name, at, formula, generated } = definition;
  if (formula) return usedFormula(workspace, formula);
  if (generated && !compiled.has(definition)) {
    const catalog = { ...workspace.catalog, formulaTypes: STANDARD_TYPES };
    try {
      compiled.set(definition, { name, versions: [compile(generated, { name, catalog })] });
    } catch (error) {
      if (!(error instanceof CompileError)) throw error;
      const errors = error.diagnostics.filter(({ severity }) => severity === "error");
      throw new WorkspaceError(
        errors.map(({ code, message, line, hint }) => ({
          ...at(),
          code,
          message: `line ${line} of the formula generated for ${name}: ${message}`,
          hint,
        })),
      );
    }
  }
  return compiled.get(definition);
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

/** Throws a `FormulaError` if the formula has no version on the day. */
export async function runRows(
  runner: BatchRunner,
  formula: Formula | FormulaVersions,
  columns: Columns,
  options: Pick<BatchOptions, "rows" | "effectiveDate" | "contexts" | "items" | "trace" | "storage">,
): Promise<Batch> {
  const { engine, host, tables, signal } = runner;
  const versions = allVersions(formula);
  const { rows, effectiveDate, items, trace, storage } = options;
  const isAlone = versions.every((version) => isSelfContained(version, items));
  const contexts = isAlone
    ? options.contexts
    : { ...(await impliedContexts(runner, versions, options)), ...options.contexts };
  const run = !isAlone && mayWait(runner, versions) ? "runBatchAsync" : "runBatch";
  const batch = await engine[run](formula, columns, {
    rows,
    effectiveDate,
    contexts,
    items,
    trace,
    storage,
    host,
    signal,
  });
  // Each row has met this as an error of its own, but it is no fault of theirs.
  if (tables instanceof PausingTables && tables.failure) throw tables.failure;
  return batch;
}

/** Whether it can ask its host for nothing but what depends on the date alone, and so needs no other context. */
export function isSelfContained(formula: Formula, given: BatchOptions["items"] = {}): boolean {
  const { items, callsOut } = needsOf(formula);
  return !callsOut && formula.bytecode.contexts.length === 0 && items.every((name) => name in given);
}

/** Being ready to wait is slower, and only a user's function or rows that are not at hand can make a run wait. */
function mayWait({ workspace, tables }: BatchRunner, versions: readonly Formula[]): boolean {
  const mayPause = tables instanceof PausingTables;
  return versions
    .map(needsOf)
    .some(({ items, callsOut }) =>
      callsOut ? mayPause || workspace.model.functions.size > 0 : mayPause && items.length > 0,
    );
}

/** What a formula may ask of its host, beyond what depends on the date alone. */
export interface FormulaNeeds {
  readonly items: readonly string[];
  /** Whether it calls a function or another formula, which may ask for anything. */
  readonly callsOut: boolean;
  /** Whether its results follow from its inputs and the date alone. */
  readonly isPure: boolean;
}

const needs = new WeakMap<Formula, FormulaNeeds>();

export function needsOf(formula: Formula): FormulaNeeds {
  if (!needs.has(formula)) {
    const { variables, calls, contexts } = formula.bytecode;
    const code = decode(formula.bytecode);
    const services = code.flatMap(({ op, a }) => (op === "BUILTIN" && OVERLOADS.get(a)?.service) || []);
    const items = variables.flatMap(({ kind, name }) => (kind === "item" ? name : []));
    needs.set(formula, {
      items,
      callsOut: calls.length > 0 || services.includes("execute"),
      isPure:
        items.length + calls.length + contexts.length === 0 && services.every((name) => /^(table|lookup)/.test(name)),
    });
  }
  return needs.get(formula) as FormulaNeeds;
}

/** Items and functions work these out for themselves, so they are only for the `GET_CONTEXT` of `fusion`. */
async function impliedContexts(
  { workspace, tables }: BatchRunner,
  versions: readonly Formula[],
  options: BatchOptions,
) {
  if (options.contexts?.PERSON_ID || !versions.some(({ dialect }) => dialect === "fusion")) return {};
  const { definitions, layouts } = workspace.model;
  const ids = options.contexts?.ASSIGNMENT_ID as readonly string[] | undefined;
  const assignments = ids && (await rowsOfKeys(tables, layouts.assignments, ids));
  return {
    BUSINESS_GROUP_ID: definitions.settings.business_group_id ?? 1,
    PERSON_ID: assignments?.map((rows) => rows[0]?.person_id),
  };
}

/** An output that a formula need not have. */
export function optionalColumn(batch: Batch, name: string): (Value | undefined)[] {
  try {
    return batch.column(name);
  } catch (error) {
    if (error instanceof RangeError) return new Array(batch.length).fill(undefined);
    throw error;
  }
}

export function dayOf(date: DateInput | undefined): string {
  if (date === undefined) throw new TypeError("the option date is missing");
  return String(FormulaDate.from(date)).slice(0, 10);
}

/** The options of a batch with a row for each assignment. */
export function forAssignments(ids: readonly string[], day: string, earned = day): BatchOptions {
  return { rows: ids.length, effectiveDate: day, contexts: { ASSIGNMENT_ID: ids, DATE_EARNED: earned } };
}

/** Lets go of the rows that were fetched for a group. */
export function endGroup({ tables }: BatchRunner): void {
  if (tables instanceof FetchingTables) tables.forget();
}

export function* inGroups<T>(all: readonly T[]): Generator<T[]> {
  for (let start = 0; start < all.length; start += GROUP_SIZE) yield all.slice(start, start + GROUP_SIZE);
}
