import type { ScalarType } from "../../runtime/format/types.js";
import { Decimal } from "../../runtime/values/decimal.js";
import { checkVersions, covers, type DateRange, needDay, noVersion, overlap } from "../effective-dates.js";
import { columnName, NameMap } from "../names.js";
import { formatPlace, type Place, type Problems } from "../problems.js";
import type { Columns, Row, TableFile } from "../sources.js";
import { emptyRow, toDecimal } from "../tables/cells.js";
import { type Definition, define, type Named, refer, suggestFrom, within } from "./definitions.js";
import { notFound } from "./texts.js";
import { typed } from "./values.js";

type TableDefinition = Definition<"tables">;

/** One version of one cell. */
export interface UserValue extends DateRange {
  /** The value that its row matches, or the label of its range. */
  readonly row?: string;
  /** Both are included, and one that is absent leaves that end open. */
  readonly low?: Decimal;
  readonly high?: Decimal;
  readonly value: string;
  readonly place: () => Place;
}

export interface UserColumn extends Named {
  readonly type?: ScalarType;
  readonly validation?: string;
  readonly values: UserValue[];
  /** By the row's value or label, in upper case. */
  readonly byRow: Map<string, UserValue[]>;
}

/** What a user table's file may hold. */
export function userTableColumns({ match, columns }: TableDefinition): Columns {
  const types = new Map<string, ScalarType>([["row", "text"]]);
  if (match === "range") types.set("low", "number").set("high", "number");
  types.set("effective_from", "date").set("effective_to", "date");
  for (const [name, { type = "text" }] of columns) types.set(columnName(name), type);
  const keys = match === "range" ? ["low", "high"] : ["row"];
  return { columns: types, required: [...keys, ...columns.map(([name]) => columnName(name))] };
}

export class UserTable {
  readonly name: string;
  readonly isRange: boolean;
  readonly columns = new NameMap<UserColumn>();

  constructor(definition: TableDefinition, files: readonly TableFile[], problems: Problems) {
    this.name = definition.name;
    this.isRange = definition.match === "range";
    const headings = new Set(userTableColumns({ ...definition, columns: [] }).columns.keys());
    for (const column of within(definition, ["columns"], definition.columns)) {
      const heading = columnName(column.name);
      if (headings.has(heading)) {
        problems.add(
          column.at(),
          "DUPLICATE_NAME",
          `the table ${this.name} already has a column ${heading}`,
          "rename it",
        );
      } else define(this.columns, { ...column, values: [], byRow: new Map() }, problems);
      headings.add(heading);
    }
    for (const [row, place] of [...this.listedRows(definition, problems), ...fileRows(definition, files, problems)]) {
      this.addRow(row, place, problems);
    }
    const reported = new Set<() => Place>();
    for (const column of this.columns.values()) this.checkOverlaps(column, reported, problems);
  }

  /** `GET_TABLE_VALUE`. Fails with `NO_DATA_FOUND`, and says what there is. */
  value(heading: string, row: string, day: string | undefined): string {
    const column = this.columns.get(heading);
    if (!column)
      throw notFound(`the table ${this.name} has no column '${heading}'`, suggestFrom(this.columns, heading));
    const matches = this.isRange
      ? this.inRange(column, row)
      : (column.byRow.get(row) ?? column.byRow.get(row.toUpperCase()));
    for (const match of matches ?? []) {
      if ((!match.from && !match.to) || covers(match, day ?? needDay(day, `the table ${this.name}`)))
        return match.value;
    }
    if (matches?.length) throw noVersion(this.describeCell(column, row), day, matches);
    throw notFound(`the table ${this.name} has no ${column.name} for '${row}'`);
  }

  private inRange({ values }: UserColumn, row: string): UserValue[] {
    const number = toDecimal(row, `the row of the range table ${this.name}`);
    return values.filter(({ low, high }) => (!low || low.compare(number) <= 0) && (!high || high.compare(number) >= 0));
  }

  private describeCell(column: UserColumn, row: string): string {
    return `${column.name} for '${row}' in the table ${this.name}`;
  }

  private listedRows({ rows = [], at }: TableDefinition, problems: Problems): [Row, () => Place][] {
    return rows.map(({ row, low, high, from, to, values }, index) => {
      const cells = Object.assign(emptyRow(), { row, effective_from: from, effective_to: to });
      if (this.isRange) Object.assign(cells, { low, high });
      else if (low || high) problems.add(at("rows", index), "BAD_VALUE", "low and high need a table with match: range");
      for (const [name, value] of values) {
        const column = refer(this.columns, name, "column", at("rows", index, "values", name), problems);
        if (column) cells[columnName(column.name)] = value;
      }
      return [cells, () => at("rows", index)];
    });
  }

  private addRow(cells: Row, place: () => Place, problems: Problems): void {
    const read = (heading: string, type: ScalarType) => {
      const text = Object.hasOwn(cells, heading) ? cells[heading] : undefined;
      return text ? typed(text, type, heading, place, problems) : undefined;
    };
    const row = read("row", "text");
    const [from, to] = ["effective_from", "effective_to"].map((heading) => read(heading, "date")?.slice(0, 10));
    const bounds = this.isRange ? [read("low", "number"), read("high", "number")] : [];
    const [low, high] = bounds.map((bound) => (bound === undefined ? undefined : Decimal.from(bound)));
    if (this.isRange ? !cells.low && !cells.high : !row) {
      problems.add(
        place(),
        "MISSING_KEY",
        `a row of the table ${this.name} needs ${this.isRange ? "low or high" : "row"}`,
      );
    } else if (low && high && low.compare(high) > 0) {
      problems.add(place(), "BAD_VALUE", `the range ends at ${high}, below its start at ${low}`);
    }
    for (const { name, type = "text", values, byRow } of this.columns.values()) {
      const value = read(columnName(name), type);
      if (value === undefined) continue;
      const version = { row, low, high, from, to, value, place };
      const key = row?.toUpperCase() ?? `${low ?? ""} to ${high ?? ""}`;
      values.push(version);
      if (!byRow.get(key)?.push(version)) byRow.set(key, [version]);
    }
  }

  /** `reported` holds the rows that have been refused, since each column would find the same ranges again. */
  private checkOverlaps(column: UserColumn, reported: Set<() => Place>, problems: Problems): void {
    for (const [key, versions] of column.byRow) {
      const before = problems.list.length;
      checkVersions(versions, this.describeCell(column, versions[0].row ?? key), ({ place }) => place(), problems);
      if (problems.list.length > before) for (const { place } of versions) reported.add(place);
    }
    if (!this.isRange) return;
    let open: UserValue[] = [];
    for (const range of column.values.toSorted(byLow)) {
      open = open.filter(({ high }) => !high || !range.low || high.compare(range.low) >= 0);
      const other = open.find((earlier) => overlap(earlier, range));
      if (!other) open.push(range);
      else if (!reported.has(range.place)) {
        reported.add(range.place);
        const message = `this range of the table ${this.name} overlaps the one at ${formatPlace(other.place())}`;
        problems.add(range.place(), "OVERLAP", message, "a range includes both its low and its high");
      }
    }
  }
}

function byLow(left: UserValue, right: UserValue): number {
  return left.low && right.low ? left.low.compare(right.low) : Number(Boolean(left.low)) - Number(Boolean(right.low));
}

function fileRows(
  { file, at }: TableDefinition,
  files: readonly TableFile[],
  problems: Problems,
): [Row, () => Place][] {
  if (file === undefined) return [];
  const found = files.find((candidate) => candidate.file === file);
  if (!found) problems.add(at("file"), "FILE_NOT_FOUND", `there is no file ${file}`);
  return found?.rows.map((row, index) => [row, () => ({ file, line: found.lines?.[index] })]) ?? [];
}
