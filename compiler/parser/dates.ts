import { FormulaDate } from "../../runtime/values/date.js";
import { TYPOGRAPHIC_DASH } from "../lexer/rules.js";

const MONTHS = ["JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"];
const DAY_FIRST = /^(\d\d?)-([A-Z]{3})-(\d{4})$/;
const YEAR_FIRST = /^(\d{4})([-/])(\d\d?)\2(\d\d?)(?:(?: +|T)(\d\d?):(\d\d)(?::(\d\d)(?:\.\d+)?)?Z?)?$/;
/** A document may break a line after a hyphen, as it may at a space. */
const WRAP = /(-)\n\s*/g;
const DASHES = new RegExp(TYPOGRAPHIC_DASH, "g");

export interface DateSpelling {
  readonly yearFirst: boolean;
  /** Absent if the calendar or the clock has no such moment. */
  readonly date?: FormulaDate;
}

/** Reads the text of a date constant, if it has one of the shapes of one. */
export function readDate(written: string): DateSpelling | undefined {
  const text = written.trim().replace(DASHES, "-").replace(WRAP, "$1").replace(/\s+/g, " ").toUpperCase();
  const dayFirst = DAY_FIRST.exec(text);
  if (dayFirst) return spelling(false, +dayFirst[3], MONTHS.indexOf(dayFirst[2]) + 1, +dayFirst[1]);
  const [, year, , month, day, hour = 0, minute = 0, second = 0] = YEAR_FIRST.exec(text) ?? [];
  return year === undefined ? undefined : spelling(true, +year, +month, +day, +hour, +minute, +second);
}

function spelling(yearFirst: boolean, ...parts: Parameters<typeof FormulaDate.of>): DateSpelling {
  try {
    return { yearFirst, date: FormulaDate.of(...parts) };
  } catch {
    return { yearFirst };
  }
}
