import type { Answer } from "../../runtime/host.js";
import { nearest } from "../../runtime/spelling.js";
import { FormulaDate } from "../../runtime/values/date.js";
import type { Input, ScalarInput } from "../../runtime/values/value.js";
import type { HostFunction } from "../definitions/functions.js";
import { globalValue, tableValue } from "../definitions/index.js";
import type { ItemContext } from "../items/context.js";
import { suggest } from "../names.js";
import type { Row } from "../sources.js";
import type { TableName } from "../tables/layouts.js";

/** A workspace's function is called with this as `this`. It reads data as of the run's date, and can change none. */
export interface FunctionScope {
  readonly effectiveDate: FormulaDate | undefined;
  /** A database item. From a database, this and `rows` are promises. */
  item(name: string): Answer<Input>;
  /** The rows in effect that have the key in the table's first column, or in the one named. */
  rows(table: TableName, key: ScalarInput, column?: string): Answer<readonly Row[]>;
  global(name: string): string | undefined;
  lookup(type: string, code: string): string;
  table(table: string, column: string, row: ScalarInput): string;
  /** Gives an OUT or IN OUT parameter its value. */
  setOut(parameter: string, value: Input): void;
}

/** What a module exports: each takes its contexts, then its parameters. */
export type Implementations = Readonly<Record<string, (this: FunctionScope, ...args: never[]) => Answer<Input>>>;

/** How a host waits for rows: `read` may be started several times. */
export type RowReader = <T>(context: ItemContext, read: (context: ItemContext) => T) => Answer<T>;

export function callFunction(
  declared: HostFunction,
  implementations: Implementations,
  args: Input[],
  context: ItemContext,
  readRows: RowReader,
): Answer<Input> {
  const { exported, contexts } = declared;
  const key = Object.hasOwn(implementations, exported)
    ? exported
    : Object.keys(implementations).find((candidate) => candidate.toUpperCase() === exported.toUpperCase());
  const implementation = key === undefined ? undefined : implementations[key];
  if (typeof implementation !== "function") {
    const near = nearest(exported, Object.keys(implementations));
    throw new Error(
      `the workspace's module exports no function ${exported}${near && near !== key ? `, only ${near}` : ""}`,
    );
  }
  const scope = createScope(declared, args, context, readRows);
  const call = (values: unknown[]) => Reflect.apply(implementation, scope, [...values, ...args]);
  const values = readRows(context, (current) =>
    contexts.map(({ name, type }) => (type === "date" ? FormulaDate.from(current.get(name)) : current.get(name))),
  );
  return Array.isArray(values) ? call(values) : values.then(call);
}

function createScope(
  { name, signature }: HostFunction,
  args: Input[],
  context: ItemContext,
  readRows: RowReader,
): FunctionScope {
  const { model, ruleDay: day } = context;
  return Object.freeze<FunctionScope>({
    effectiveDate: day ? FormulaDate.from(day) : undefined,
    item: (item) => readRows(context, (current) => current.item(item.toUpperCase())),
    rows(table, key, column) {
      if (!Object.hasOwn(model.layouts, table))
        throw new Error(`there is no table ${table}; ${suggest(table, Object.keys(model.layouts))}`);
      const layout = model.layouts[table];
      if (column && !layout.columns.has(column)) throw new Error(`${table} has no column ${column}`);
      return readRows(context, (current) => {
        const id = String(key ?? "");
        const rows = layout.from === layout.to ? current.past(layout, id, column) : current.current(layout, id, column);
        return Object.freeze(rows.map((row) => Object.freeze({ ...row })));
      });
    },
    global: (global) => globalValue(model, global, day),
    lookup: (type, code) => model.lookups.get(type, code),
    table: (table, column, row) => tableValue(model, table, column, String(row), day),
    setOut(parameter, value) {
      const index =
        signature.parameters?.findIndex((each) => each.name?.toUpperCase() === parameter.toUpperCase()) ?? -1;
      if (!signature.parameters?.[index]?.mode?.includes("out"))
        throw new Error(`${name} has no OUT parameter ${parameter}`);
      if (index < args.length) args[index] = value;
    },
  });
}
