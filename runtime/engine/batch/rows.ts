import type { BatchOptions, Column, Columns, Inputs } from "../../api.js";
import { Failure } from "../../errors.js";
import type { Contexts } from "../../host.js";
import type { Input, ScalarInput } from "../../values/value.js";
import { firstContexts, formatEffectiveDate, isContextValue } from "../contexts.js";
import { asRecord, elementOf, isTypedArray } from "../given.js";
import { asKey, contextKey, type Key, setKey } from "../keys.js";
import { isMissing } from "../memory/convert.js";

export function isColumn(value: unknown): value is Column {
  return Array.isArray(value) || isTypedArray(value);
}

/** From a column, or one value for all rows. A typed array's `NaN` is an empty item. */
export function itemAt(given: ScalarInput | Column, row: number): Input {
  if (Array.isArray(given)) return given[row];
  return isTypedArray(given) ? (elementOf<Input>(given, row) ?? null) : (given as ScalarInput);
}

function entriesOf<T>(given: Readonly<Record<string, T>> | undefined): [string, T][] {
  const record = asRecord(given ?? {}, (value) => isColumn(value) || isContextValue(value));
  return Object.entries(record).map(([name, value]) => [asKey(name.toUpperCase()), value]);
}

/** The rows of a batch: their inputs, their contexts, and the items that the caller gave. */
export class Rows {
  readonly count: number;
  readonly columns: Columns;
  /** The contexts that all rows share. */
  readonly shared: Contexts;
  /** Those, and a stand-in for each that is a column. */
  readonly allContexts: Contexts;
  readonly hasDateColumn: boolean;
  /** By their names in upper case. */
  readonly items: ReadonlyMap<string, ScalarInput | Column> | undefined;
  private readonly sharedContexts: { readonly key: Key; readonly value: ScalarInput }[];
  private readonly contextColumns: { readonly key: Key; readonly column: Column }[];

  /** `count` is given where the columns were made from objects. */
  constructor(columns: Columns, options: BatchOptions, count?: number) {
    this.columns = asRecord(columns, isColumn);
    const shared: Record<string, ScalarInput> = {};
    const contextColumns: [string, Column][] = [];
    for (const [name, value] of entriesOf(options.contexts)) {
      if (isColumn(value)) contextColumns.push([name, value]);
      else shared[name] = value;
    }
    this.shared = firstContexts(shared, options.effectiveDate);
    this.sharedContexts = Object.entries(this.shared).map(([name, value]) => ({ key: contextKey(name), value }));
    this.contextColumns = contextColumns.map(([name, column]) => ({ key: contextKey(name), column }));
    this.allContexts = { ...Object.fromEntries(contextColumns.map(([name]) => [name, null])), ...this.shared };
    this.hasDateColumn = contextColumns.some(([name]) => name === "EFFECTIVE_DATE");
    const items = entriesOf(options.items);
    this.items = items.length > 0 ? new Map(items) : undefined;
    if (this.items && this.items.size < items.length)
      throw new Failure("INVALID_INPUT", "an item is given twice, in different letter cases");

    const itemColumns = items.filter((item): item is [string, Column] => isColumn(item[1]));
    const all = [...Object.entries(this.columns), ...contextColumns, ...itemColumns];
    this.count = options.rows ?? count ?? all[0]?.[1]?.length ?? 0;
    if (count !== undefined && count !== this.count)
      throw new Failure("INVALID_INPUT", `the option rows is ${this.count}, but the array has ${count}`);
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
    for (const name in inputs) inputs[name] = elementOf(this.columns[name], row);
    return inputs;
  }

  contextsAt(row: number): Contexts {
    const { sharedContexts, contextColumns } = this;
    if (contextColumns.length === 0) return this.shared;
    const contexts: Record<string, ScalarInput> = {};
    for (let index = 0; index < sharedContexts.length; index++)
      setKey(contexts, sharedContexts[index].key, sharedContexts[index].value);
    for (let index = 0; index < contextColumns.length; index++) {
      const { key, column } = contextColumns[index];
      const value = elementOf(column, row) as ScalarInput;
      if (!isMissing(value)) setKey(contexts, key, key.name === "EFFECTIVE_DATE" ? formatEffectiveDate(value) : value);
    }
    return contexts;
  }
}
