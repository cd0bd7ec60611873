// What the uses of formulas share: finding a definition and its formula, and running that for many rows.

import { CompileError, compile } from "../../compiler/compile.js";
import type { Batch, BatchOptions, Columns, Engine } from "../../runtime/api.js";
import type { FormulaVersions } from "../../runtime/format/formula.js";
import type { Answer, Host } from "../../runtime/host.js";
import { type Named, suggestFrom } from "../definitions/definitions.js";
import { STANDARD_TYPES } from "../definitions/formula-types.js";
import type { NameMap } from "../names.js";
import { WorkspaceError } from "../problems.js";
import type { Workspace } from "../workspace.js";

export interface Runner {
  readonly workspace: Workspace;
  readonly engine: Engine;
  readonly host: Host;
}

/** A set or a report. */
export interface Generating extends Named {
  readonly formula?: string;
  readonly generated?: string;
}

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

/** Waits only where the host may make it wait: for a database, or for a function of the user's. */
export function runRows(
  { engine, host }: Runner,
  formula: FormulaVersions,
  columns: Columns,
  options: BatchOptions,
): Answer<Batch> {
  const mayWait = host.items || formula.versions.some(({ bytecode }) => bytecode.calls.length > 0);
  return engine[mayWait ? "runBatchAsync" : "runBatch"](formula, columns, { ...options, host });
}

/** The options of a batch with a row for each assignment. */
export function forAssignments(ids: readonly string[], day: string): BatchOptions {
  return { rows: ids.length, effectiveDate: day, contexts: { ASSIGNMENT_ID: ids, DATE_EARNED: day } };
}
