// How a table's columns of items reach a batch. The engine reads a column itself, which is many times as fast as asking
// a host for each cell. It does that only for an item, and only in the contexts that the row started with. A column's
// value holds in any context, and may be a global's, so the host can read the columns too.

import type { BatchOptions, Column } from "../../runtime/api.js";
import type { Contexts, Host } from "../../runtime/host.js";
import type { Input } from "../../runtime/values/value.js";
import type { LoadedFormula } from "../project/formula.js";
import type { ScenarioHost } from "../scenario/scenario-host.js";

/** A context that no formula can name, by which the host knows whose item is asked for. */
const ROW = "#ROW";

export class BatchItems {
  /** One object for every batch, since the engine keeps its tables and lookups for as long as it is the same. */
  readonly host: Host;
  private columns: ReadonlyMap<string, Column> = new Map();
  private readonly constants;
  private readonly mayAskHost: boolean;

  /** `names` are those of the columns, in upper case. */
  constructor(
    private readonly scenarioHost: ScenarioHost,
    versions: readonly LoadedFormula[],
    names: readonly string[],
  ) {
    const hasGlobals = scenarioHost.vocabulary.inspections.some(({ globals }) =>
      globals.some(({ name }) => names.includes(name)),
    );
    const changesContexts = versions.some(
      ({ mayCall, inspection }) => mayCall || inspection.contexts.some(({ changed }) => changed),
    );
    this.mayAskHost = names.length > 0 && (hasGlobals || changesContexts);
    this.constants = scenarioHost.constantItems().filter(([name]) => !names.includes(name));
    const itemOf = (name: string, { [ROW]: row }: Contexts): Input => {
      const column = this.columns.get(name);
      return column && cellOf(column, Number(row));
    };
    const dependsOnlyOnDate = !hasGlobals && scenarioHost.hasDatedRules;
    this.host = Object.assign(scenarioHost.forRun(undefined, itemOf), { dependsOnlyOnDate });
  }

  /** Gives the next batch's `items`, and adds to its `contexts` what the host needs. */
  begin(columns: ReadonlyMap<string, Column>, rows: number, contexts: Map<string, unknown>): BatchOptions["items"] {
    this.columns = columns;
    // The user is told if an empty cell is read, and only the host can see that. It need see it only once.
    const direct = [...columns].filter(
      ([name, column]) => this.scenarioHost.missing.items.has(name) || !hasGap(column),
    );
    if (this.mayAskHost || direct.length < columns.size)
      contexts.set(
        ROW,
        Int32Array.from({ length: rows }, (_, row) => row),
      );
    return Object.fromEntries([...this.constants, ...direct]);
  }
}

function hasGap(column: Column): boolean {
  return (column as readonly Input[]).includes(Array.isArray(column) ? null : Number.NaN);
}

export function cellOf(column: Column, row: number): Input {
  return Number.isNaN(column[row]) ? null : column[row];
}
