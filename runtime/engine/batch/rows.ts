import type { BatchOptions, Column, Columns, Inputs } from "../../api.js";
import { Failure } from "../../errors.js";
import type { Contexts } from "../../host.js";
import type { Input, ScalarInput } from "../../values/value.js";
import { isMissing } from "../memory/convert.js";
import { firstContexts, formatEffectiveDate } from "../settings.js";

function isColumn(value: unknown): value is Column {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

export function cellOf(column: Column, row: number): Input {
  const value = column[row];
  return Number.isNaN(value) && !Array.isArray(column) ? undefined : value;
}

/** The rows of a batch: its inputs and its contexts. */
export class Rows {
  readonly count: number;
  /** The contexts that all rows share. */
  readonly shared: Contexts;
  readonly hasDateColumn: boolean;
  private readonly contextColumns: [string, Column][] = [];

  constructor(
    readonly columns: Columns,
    options: BatchOptions,
  ) {
    const shared: Record<string, ScalarInput> = {};
    for (const [name, value] of Object.entries(options.contexts ?? {})) {
      if (isColumn(value)) this.contextColumns.push([name.toUpperCase(), value]);
      else shared[name.toUpperCase()] = value;
    }
    this.shared = firstContexts(shared, options.effectiveDate);
    this.hasDateColumn = this.contextColumns.some(([name]) => name === "EFFECTIVE_DATE");

    const all = [...Object.entries(columns), ...this.contextColumns];
    this.count = options.rows ?? all[0]?.[1]?.length ?? 0;
    for (const [name, column] of all) {
      if (!isColumn(column))
        throw new Failure("INVALID_INPUT", `column ${name} must be an array or a typed array`, name);
      if (column.length !== this.count) {
        throw new Failure(
          "INVALID_INPUT",
          `column ${name} has ${column.length} rows, but the batch has ${this.count}`,
          name,
        );
      }
    }
    if (!(Number.isInteger(this.count) && this.count >= 0))
      throw new Failure("INVALID_INPUT", `a batch cannot have ${this.count} rows`);
  }

  inputsAt(row: number): Inputs {
    // A copy has the keys already, so even `__proto__` is then set as an ordinary one.
    const inputs: Record<string, Input> = { ...this.columns } as Inputs;
    for (const name in inputs) inputs[name] = cellOf(this.columns[name], row);
    return inputs;
  }

  contextsAt(row: number): Contexts {
    if (this.contextColumns.length === 0) return this.shared;
    const contexts: Record<string, ScalarInput> = {};
    for (const name in this.shared) contexts[name] = this.shared[name];
    for (const [name, column] of this.contextColumns) {
      const value = cellOf(column, row) as ScalarInput;
      if (!isMissing(value)) contexts[name] = name === "EFFECTIVE_DATE" ? formatEffectiveDate(value) : value;
    }
    return contexts;
  }
}
