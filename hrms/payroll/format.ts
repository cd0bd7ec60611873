// What a run gives. As a folder it is four tables and a header, and the header's `format` is the version of them all.

import * as z from "zod/mini";
import { isProrated } from "../definitions/elements.js";
import { columnName } from "../names.js";
import { WorkspaceError } from "../problems.js";
import { day } from "../schema/parts.js";
import type { Columns, ColumnType } from "../sources.js";
import type { Model } from "../workspace/model.js";

export const RUN_FORMAT = 1;

export const RUN_FILES = {
  header: "run.json",
  results: "results.csv",
  balances: "balances.csv",
  messages: "messages.csv",
  /** Left out when it has no rows. */
  history: "history.csv",
} as const;

export interface PayrollPeriod {
  readonly name: string;
  /** Its place in the tax year, from 1. Only a run of the first release may have none. */
  readonly number: number | null;
  readonly start_date: string;
  readonly end_date: string;
  readonly date_paid: string;
}

export interface ElementTotal {
  readonly element: string;
  /** How many run results it has. */
  readonly results: number;
  /** The sum of their pay values. */
  readonly total: string;
}

/** The tables whose values a run keeps a digest of. */
export type RunTable = "results" | "balances" | "history";

/** For each column that has any values: their count and a hash of them, as `12:9f3a04bc`. */
export type Digest = Readonly<Record<string, string>>;

export interface RunTotals {
  /** Counts of assignments. */
  readonly paid: number;
  readonly failed: number;
  readonly balance_rows: number;
  /** In the order of processing. */
  readonly totals: readonly ElementTotal[];
  /** A run of the first release has none, and no history. */
  readonly digests?: Readonly<Record<RunTable, Digest>> & { readonly period?: string };
}

export interface RunHeader extends RunTotals {
  readonly format: number;
  readonly payroll: string;
  readonly period: PayrollPeriod;
  readonly set?: string;
  readonly supplementary?: boolean;
}

/** `fatal` comes from a result rule and `error` from a failure. Either leaves the person unpaid. */
export interface PayrollMessage {
  readonly severity: "information" | "warning" | "fatal" | "error";
  readonly assignment_id?: string;
  readonly person_id?: string;
  readonly element?: string;
  readonly formula?: string;
  /** The formula's file, or that of the row concerned. */
  readonly file?: string;
  readonly line?: number;
  readonly code: string;
  readonly message: string;
}

export function isFailure({ severity }: Pick<PayrollMessage, "severity">): boolean {
  return severity === "error" || severity === "fatal";
}

export const MESSAGE_COLUMNS = [
  ...(["severity", "assignment_id", "person_id", "element", "formula"] as const),
  ...(["file", "line", "code", "message"] as const),
];

/** The columns of input values follow these, and those of balances. */
export const RESULT_COLUMNS = ["assignment_id", "person_id", "element", "entry"];
export const BALANCE_COLUMNS = ["assignment_id", "person_id", "last_paid"];
/** These end the results of a workspace that prorates. */
export const STRETCH_COLUMNS = ["prorate_start", "prorate_end"];

export const HISTORY_LAYOUT: Columns = {
  columns: new Map([
    ["assignment_id", "text"],
    ["event", "text"],
    ["name", "text"],
    ["date", "date"],
    ["fingerprint", "number"],
    ["after", "date"],
    ["input", "text"],
    ["value", "text"],
  ]),
  required: ["assignment_id", "event"],
};

export function balanceHeading(balance: { name: string }, dimension: { name: string }): string {
  return `${columnName(balance.name)}_${columnName(dimension.name)}`;
}

/** An input value's column of the results, which gives way to their own. */
export function resultHeading(column: string): string {
  return RESULT_COLUMNS.includes(column) ? `input_${column}` : column;
}

/** What the table of results may hold, for a reader. */
export function resultsLayout({ elements, layouts }: Model): Columns {
  const columns = new Map<string, ColumnType>(RESULT_COLUMNS.map((name) => [name, "text"]));
  for (const column of elements.values().flatMap(({ byColumn }) => [...byColumn.keys()])) {
    columns.set(resultHeading(column), layouts.entries.columns.get(column) as ColumnType);
  }
  for (const column of elements.values().some(isProrated) ? STRETCH_COLUMNS : []) columns.set(column, "date");
  return { columns, required: RESULT_COLUMNS };
}

/** What the table of balances may hold, for a reader. */
export function balancesLayout({ balances }: Model): Columns {
  const columns = new Map<string, ColumnType>(BALANCE_COLUMNS.map((name) => [name, "text"]));
  columns.set("last_paid", "date");
  for (const balance of balances.values()) {
    for (const dimension of balance.dimensions.values()) columns.set(balanceHeading(balance, dimension), "number");
  }
  return { columns, required: BALANCE_COLUMNS };
}

const count = z.int().check(z.minimum(0));
const digest = z.record(z.string(), z.string().check(z.regex(/^\d+:[\da-f]{8}$/)));
const header = z.object({
  format: z.literal(RUN_FORMAT),
  payroll: z.string(),
  period: z.object({ name: z.string(), number: z.nullable(count), start_date: day, end_date: day, date_paid: day }),
  set: z.optional(z.string()),
  supplementary: z.optional(z.boolean()),
  paid: count,
  failed: count,
  balance_rows: count,
  totals: z.array(z.object({ element: z.string(), results: count, total: z.string() })),
  digests: z.optional(z.object({ results: digest, balances: digest, history: digest, period: z.optional(z.string()) })),
});

/** Throws a `WorkspaceError` that names `file`. */
export function checkHeader(content: unknown, file: string): RunHeader {
  const { data, error } = z.safeParse(header, content);
  if (data) return data;
  const { format } = Object(content);
  if (typeof format === "number" && format > RUN_FORMAT) {
    const message = `this run has format ${format}, and this release reads format ${RUN_FORMAT}`;
    throw new WorkspaceError([{ file, code: "UNKNOWN_FORMAT", message, hint: "upgrade fastformula" }]);
  }
  const key = error?.issues[0].path.join(".");
  const message = `this is not the header of a payroll run${key ? `: its ${key} is missing or wrong` : ""}`;
  throw new WorkspaceError([{ file, code: "BAD_FILE", message }]);
}
