// Which columns of a table give which inputs, items and contexts.

import type { Runner } from "../../authoring/run/runner.js";
import { guessScalarType } from "../../authoring/scenario/values.js";
import { agreedType } from "../../authoring/scenario/vocabulary.js";
import { FileError, type Notify, RequestError, warning } from "../../authoring/text/errors.js";
import { nearest } from "../../compiler/index.js";
import type { Inputs } from "../../runtime/api.js";
import type { ScalarType, Type } from "../../runtime/format/types.js";
import type { TableColumn } from "../files/column-block.js";
import { columnKey } from "../files/header.js";
import type { Table } from "../files/table.js";
import type { FileRunner } from "../project/open-runner.js";

export interface Binding {
  readonly role: "input" | "item" | "context";
  /** In upper case. */
  readonly name: string;
  readonly type: Type;
  readonly column: TableColumn;
}

/** All that a column could give. A type is absent where the formulas do not settle it. */
export function wantedValues({ host }: Runner): (Omit<Binding, "column" | "type"> & { type?: Type })[] {
  const { inputs, items } = host.vocabulary;
  return [
    ...[...inputs].map(([name, { type }]) => ({ role: "input", name, type }) as const),
    ...[...items].map(
      ([name, uses]) => ({ role: "item", name, type: agreedType(uses.map(({ type }) => type)) }) as const,
    ),
    ...[...host.contextTypes].map(([name, type]) => ({ role: "context", name, type }) as const),
  ];
}

/** A column can settle a type that the formula leaves open, and show that a supposed OUT argument is an item. */
export function informedBy(table: Table, runner: FileRunner): Runner {
  const open = runner.host.vocabulary.inspections.flatMap(({ items, contexts, functions }) => [
    ...[...items, ...contexts].filter(({ typeAssumed }) => typeAssumed).map(({ name }) => name),
    ...functions.filter(({ inferred }) => inferred).flatMap(({ mightSet }) => mightSet),
  ]);
  const columns = new Map<string, ScalarType | undefined>();
  for (const name of open) {
    const column = table.find(name);
    if (column) columns.set(name, guessScalarType(table.sample(column)));
  }
  return columns.size === 0 ? runner : runner.withColumns(columns);
}

export function bindColumns(table: Table, runner: Runner, constants: readonly string[]): Binding[] {
  const bindings = wantedValues(runner).flatMap(({ role, name, type = "text" }) => {
    const column = table.find(name);
    return column ? [{ role, name, type, column }] : [];
  });
  for (const name of constants) {
    if (bindings.some((binding) => binding.name === name.toUpperCase())) {
      throw new RequestError(`${name} is given both in the command and as a column of ${table.file}`, "leave one out");
    }
  }
  return bindings;
}

/** As `Salary` and `Annual Salary (GBP)` each do with `annual_salary`. */
function sharesAllWords(left: string, right: string): boolean {
  const [fewer, more] = [left.split("_"), right.split("_")].sort((a, b) => a.length - b.length);
  return fewer.every((word) => more.includes(word));
}

/** An input that nothing gives is refused, or warned of if it has a default. A heading that is nearly an item's is too. */
export function checkCoverage(
  table: Table,
  runner: Runner,
  bindings: readonly Binding[],
  constants: Inputs,
  notify: Notify,
): void {
  const spare = table.columns.filter((column) => column.heading && !bindings.some((each) => each.column === column));
  const keys = spare.map(({ heading }) => columnKey(heading));
  const isMeant = (name: string, key: string | undefined): string | undefined =>
    key && `is the column ${table.find(key)?.heading} meant? If so, rename it ${name}`;
  const misspelt = (name: string): string | undefined => isMeant(name, nearest(columnKey(name), keys));
  const nearMatch = (name: string): string | undefined =>
    misspelt(name) ??
    isMeant(
      name,
      keys.find((key) => sharesAllWords(key, columnKey(name))),
    );
  const headings = table.columns.map(({ heading }) => heading).filter(Boolean);
  const listed = `its columns are ${headings.slice(0, 12).join(", ")}${headings.length > 12 ? ", …" : ""}`;
  const place = { file: table.file, line: table.headerLine };
  const refusals: FileError[] = [];
  for (const { name, hasDefault } of runner.formula.compiled().inputs) {
    if (table.find(name) || constants[name] !== null) continue;
    const reason = `there is no column for the input ${name}`;
    if (hasDefault) notify(warning(`${table.file}: ${reason}, so every row takes its default`, nearMatch(name)));
    else
      refusals.push(
        new FileError(place, reason, nearMatch(name) ?? `add one, or give ${name}=… for every row; ${listed}`),
      );
    runner.host.missing.inputs.delete(name.toUpperCase());
  }
  if (refusals.length > 0) throw new AggregateError(refusals);
  for (const name of runner.host.vocabulary.items.keys()) {
    const hint = table.find(name) ? undefined : misspelt(name);
    if (hint) notify(warning(`${table.file}: there is no column for the item ${name}`, hint));
  }
}
