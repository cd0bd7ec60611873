// What the uses of formulas share: finding a definition and its formula, and running that for many rows.

import { CompileError, compile } from "../../compiler/compile.js";
import type { Batch, BatchOptions, Columns, Engine } from "../../runtime/api.js";
import type { FormulaVersions } from "../../runtime/format/formula.js";
import type { Host } from "../../runtime/host.js";
import type { Value } from "../../runtime/values/value.js";
import { type Named, suggestFrom } from "../definitions/definitions.js";
import { STANDARD_TYPES } from "../definitions/formula-types.js";
import type { NameMap } from "../names.js";
import { WorkspaceError } from "../problems.js";
import { FetchingTables, rowsOfKeys } from "../tables/fetching.js";
import type { Tables } from "../tables/source.js";
import type { DataSource } from "../workspace/host.js";
import type { Workspace } from "../workspace/workspace.js";

export interface Runner {
  readonly workspace: Workspace;
  readonly engine: Engine;
  readonly host: Host;
  /** Those that the host reads. Only formulas about assignments need them. */
  readonly tables?: Tables;
}

export interface Setting extends Runner, DataSource {}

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

/** Throws a `FormulaError` if the formula has no version on the day. */
export async function runRows(
  runner: Runner,
  formula: FormulaVersions,
  columns: Columns,
  options: BatchOptions,
): Promise<Batch> {
  const { engine, host, tables } = runner;
  // Only a database or a function of the user's can make a run wait, and being ready to wait is slower.
  const mayWait = host.items || formula.versions.some(({ bytecode }) => bytecode.calls.length > 0);
  const contexts = { ...(await impliedContexts(runner, formula, options)), ...options.contexts };
  const batch = await engine[mayWait ? "runBatchAsync" : "runBatch"](formula, columns, { ...options, contexts, host });
  // Each row has met this as an error of its own, but it is no fault of theirs.
  if (tables instanceof FetchingTables && tables.failure) throw tables.failure;
  return batch;
}

/** Items and functions work these out for themselves, so they are only for the `GET_CONTEXT` of `fusion`. */
async function impliedContexts({ workspace, tables }: Runner, { versions }: FormulaVersions, options: BatchOptions) {
  if (!versions.some(({ dialect }) => dialect === "fusion")) return {};
  const { definitions, layouts } = workspace.model;
  const ids = options.contexts?.ASSIGNMENT_ID as readonly string[] | undefined;
  const assignments = ids && tables && (await rowsOfKeys(tables, layouts.assignments, ids));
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

/** The options of a batch with a row for each assignment. */
export function forAssignments(ids: readonly string[], day: string, earned = day): BatchOptions {
  return { rows: ids.length, effectiveDate: day, contexts: { ASSIGNMENT_ID: ids, DATE_EARNED: earned } };
}

/** Lets go of the rows that were fetched for a group. */
export function endGroup({ tables }: Runner): void {
  if (tables instanceof FetchingTables) tables.forget();
}

export function* inGroups<T>(all: readonly T[]): Generator<T[]> {
  for (let start = 0; start < all.length; start += GROUP_SIZE) yield all.slice(start, start + GROUP_SIZE);
}
