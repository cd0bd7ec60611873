// Holds what a simulation gave against what its case expects.

import { nearest } from "../../compiler/index.js";
import { FormulaDate } from "../../runtime/values/date.js";
import { Decimal } from "../../runtime/values/decimal.js";
import { FormulaArray, type Value } from "../../runtime/values/value.js";
import type { DocumentNode } from "../scenario/document-node.js";
import { isList, type Named } from "../scenario/scenario.js";
import { formatConstant, guessType, toValue } from "../scenario/values.js";
import type { SimulatedTable } from "../simulate/simulation.js";
import { FileError } from "../text/errors.js";
import { compare, type Mismatch } from "./compare.js";

/** Every row in order, or else some rows by their first cells. A row names only the columns that it checks. */
export type ExpectedRows = readonly (readonly Named[])[] | ReadonlyMap<DocumentNode, readonly Named[]>;

export function readExpectedRows(part: DocumentNode): ExpectedRows {
  const cellsOf = (row: DocumentNode): Named[] => {
    if (row.entries().length > 0) return row.entries();
    throw row.mistake("this row expects nothing", "name a column, as in { balance: 12.5 }");
  };
  if (isList(part.data)) return part.elements().map(cellsOf);
  if (part.entries().length === 0) throw part.mistake("this case expects nothing", "list the rows that it gives");
  return new Map(part.entries().map((row) => [row, cellsOf(row)]));
}

export function compareRows(expected: ExpectedRows, { columns, rows }: SimulatedTable): Mismatch[] {
  const compareRow = (given: readonly Named[], cells: readonly Value[], index: string): Mismatch[] =>
    given.flatMap((each) => {
      const column = columns.findIndex((name) => name.toUpperCase() === each.name.toUpperCase());
      if (column < 0) {
        const meant = nearest(each.name, columns);
        const hint = meant ? `did you mean ${meant}?` : `it has ${columns.join(", ")}`;
        throw new FileError(each.place(), `the simulation has no column ${each.name}`, hint);
      }
      const [name, actual] = [columns[column], cells[column]];
      const value = each.data === "" ? null : toValue(each, typeOf(actual) ?? guessType(each.data) ?? "text", name);
      return compare([{ name, value, place: each.place }], { [name]: actual }).map((found) => ({ ...found, index }));
    });
  if (!Array.isArray(expected)) {
    return [...(expected as Map<DocumentNode, Named[]>)].flatMap(([{ name, place }, given]) => {
      const row = rows.find(({ cells }) => String(cells[0]) === name);
      if (row) return compareRow(given, row.cells, name);
      return { name: columns[0], expected: name, actual: "no such row", place: place() };
    });
  }
  if (expected.length !== rows.length)
    return [{ name: "rows", expected: `${expected.length}`, actual: `${rows.length}` }];
  return rows.flatMap(({ cells }, row) => compareRow(expected[row], cells, `${columns[0]} ${cells[0] ?? row + 1}`));
}

function typeOf(value: Value): "number" | "date" | "text" | undefined {
  if (value === null || value instanceof FormulaArray) return undefined;
  return value instanceof Decimal ? "number" : value instanceof FormulaDate ? "date" : "text";
}

/** Loader files by name, line by line. */
export function compareFiles(expected: ReadonlyMap<string, string>, actual: ReadonlyMap<string, string>): Mismatch[] {
  return [...new Set([...expected.keys(), ...actual.keys()])].flatMap((name) => {
    const [wanted, written] = [expected, actual].map((files) => files.get(name)?.replace(/\n+$/, "").split("\n"));
    if (!wanted || !written)
      return { name, expected: wanted ? "a file" : "no file", actual: written ? "a file" : "no file" };
    return Array.from({ length: Math.max(wanted.length, written.length) }, (_, at) => {
      const [left, right] = [wanted[at], written[at]].map((line) =>
        line === undefined ? "no line" : formatConstant(line),
      );
      return left === right ? [] : [{ name, index: `line ${at + 1}`, expected: left, actual: right }];
    }).flat();
  });
}
