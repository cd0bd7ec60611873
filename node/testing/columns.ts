// What each column of a table of cases stands for.

import type { Runner } from "../../authoring/run/runner.js";
import type { TableExpectation } from "../../authoring/testing/read-tests.js";
import { FileError, quote } from "../../authoring/text/errors.js";
import { nearest } from "../../compiler/index.js";
import type { Type } from "../../runtime/format/types.js";
import type { TableColumn } from "../files/column-block.js";
import { columnKey } from "../files/header.js";
import type { Table } from "../files/table.js";
import { type Binding, wantedValues } from "../table-run/bindings.js";

export interface CaseColumns {
  readonly given: readonly Binding[];
  readonly expected: readonly { readonly name: string; readonly type: Type; readonly column: TableColumn }[];
  readonly error: TableColumn | undefined;
  /** The first names the row. */
  readonly spare: readonly TableColumn[];
}

/** Every name that a column could have. */
export function possibleNames(runner: Runner): string[] {
  const given = wantedValues(runner).flatMap(({ name }) => [name, `input_${name}`]);
  const expected = runner.outputs.flatMap(({ name }) => [name, `expected_${name}`]);
  return [...given, ...expected, "output_error", "error"];
}

/** The headings that `run --input` writes have the meanings here that it gave them. */
export function readColumns(table: Table, { columns: headings }: TableExpectation, runner: Runner): CaseColumns {
  const names = possibleNames(runner);
  for (const [name, { text, place }] of headings) {
    if (!table.find(text)) throw new FileError(place, `${table.file} has no column ${quote(text)}`);
    if (names.some((each) => each.toUpperCase() === name)) continue;
    const meant = nearest(name, names);
    throw new FileError(
      place,
      `the formula has no input, item, context or output ${name}`,
      meant && `did you mean ${meant}?`,
    );
  }

  const free = new Set(table.columns);
  const take = (...candidates: string[]): TableColumn | undefined => {
    const renamed = candidates.flatMap((name) => headings.get(name.toUpperCase())?.text ?? []);
    const column = [...renamed, ...candidates].map((name) => table.find(name)).find((each) => each && free.has(each));
    if (column) free.delete(column);
    return column;
  };
  const wanted = wantedValues(runner);
  const isOwnName = (name: string): boolean => wanted.some((each) => each.name === name);
  const given = wanted.flatMap(({ role, name, type = "text" }) => {
    const column = isOwnName(`INPUT_${name}`) ? take(name) : take(`input_${name}`, name);
    return column ? [{ role, name, type, column }] : [];
  });
  const error = take("error");
  const expected = runner.outputs.flatMap(({ name, type }) => {
    const column = take(`expected_${name}`, columnKey(name) === "ERROR" ? "output_error" : name);
    return column ? [{ name, type, column }] : [];
  });

  const columns = { given, expected, error, spare: [...free] };
  checkHeadings(
    table,
    columns,
    [...wanted, ...runner.outputs].map(({ name }) => name),
  );
  if (expected.length > 0 || error) return columns;
  const hint = `name a column after an output: ${runner.outputs.map(({ name }) => name).join(", ")}`;
  throw new FileError({ file: table.file, line: table.headerLine }, "no column holds an expected result", hint);
}

/** A misspelt heading would take a default or go unchecked, and its rows could pass without testing what they say. */
function checkHeadings(table: Table, { given, expected, spare }: CaseColumns, names: readonly string[]): void {
  const bound = new Set([...given, ...expected].map(({ name }) => name.toUpperCase()));
  const unbound = names.filter((name) => !bound.has(name.toUpperCase()));
  for (const { heading } of spare) {
    const [, prefix = "", rest] = /^(EXPECTED_)?(.*)$/s.exec(columnKey(heading)) as RegExpExecArray;
    const meant = nearest(rest, unbound);
    if (!meant && !prefix) continue;
    const hint = meant
      ? `rename it ${prefix.toLowerCase()}${meant} if that is meant, or else something less like it`
      : undefined;
    const place = { file: table.file, line: table.headerLine, heading };
    throw new FileError(place, `the formula has no ${prefix ? "output" : "input, item or output"} of this name`, hint);
  }
}
