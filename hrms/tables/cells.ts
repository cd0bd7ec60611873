import { DataError } from "../../runtime/errors.js";
import { FormulaDate } from "../../runtime/values/date.js";
import { Decimal } from "../../runtime/values/decimal.js";
import type { Cell, ColumnType } from "../sources.js";

const FLAGS = new Map<string, boolean>([
  ...["y", "yes", "t", "true", "1"].map((word) => [word, true] as const),
  ...["n", "no", "f", "false", "0"].map((word) => [word, false] as const),
]);

const EXPECTED = { number: "a number", date: "a date such as 2026-01-31", flag: "yes or no" };

/** Rows inherit nothing, so `constructor` is an ordinary column. With no prototype at all, V8 would make them slow. */
const NOTHING = Object.freeze(Object.create(null));

export function emptyRow(): Record<string, Cell> {
  return Object.create(NOTHING);
}

/** The plain spelling of a value. `where` names it in the `DataError` of one that is not of the type. */
export function plain(text: string, type: ColumnType, where: string): string {
  if (type === "text") return text;
  try {
    if (type === "number") return String(Decimal.from(text));
    if (type === "date") return String(FormulaDate.from(text));
  } catch {
    throw badValue(text, type, where);
  }
  const flag = FLAGS.get(text.trim().toLowerCase());
  if (flag === undefined) throw badValue(text, type, where);
  return flag ? "Yes" : "No";
}

export function isYes(cell: Cell, where: string): boolean {
  return Boolean(cell) && plain(cell as string, "flag", where) === "Yes";
}

export function toDecimal(text: string, where: string): Decimal {
  try {
    return Decimal.from(text);
  } catch {
    throw badValue(text, "number", where);
  }
}

function badValue(text: string, type: keyof typeof EXPECTED, where: string): DataError {
  const message = `${where}: expected ${EXPECTED[type]}, but found ${JSON.stringify(text.slice(0, 60))}`;
  return new DataError(type === "number" ? "INVALID_NUMBER" : "VALUE_OUT_OF_RANGE", message);
}
