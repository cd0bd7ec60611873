// Dates as people and spreadsheets spell them.

import { FormulaDate } from "../../runtime/values/date.js";

export type DateOrder = "dmy" | "mdy";

/** What a spelling means in each order that it fits. One that names its month or starts with its year fits both. */
export type DateReadings = { readonly [order in DateOrder]?: FormulaDate };

const MONTHS = "january february march april may june july august september october november december".split(" ");
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /;
const TIME = /(?:t|,? |:)(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?(?:([ap])\.?m\.?)? ?(?:z|utc|\+00:?00)?$/;
/** As SQL Developer exports a timestamp: `25-MAR-24 08.30.00.000000000 AM`. */
const DOTTED_TIME = / (\d\d?)\.(\d\d)\.(\d\d)(?:[.,]\d+)?(?: ([ap])m)?$/;
const YEAR_FIRST = /^(\d{4})(?:([-/.])(\d\d?)\2(\d\d?)|(\d\d)(\d\d))$/;
const NUMERIC = /^(\d\d?)([-/]|\. ?)(\d\d?)\2(\d{4}|\d\d)$/;
const DAY_MONTH = /^(\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?([a-z]{3,9})\.?,?[-/ ]?(\d{4}|\d\d)$/;
const MONTH_DAY = /^([a-z]{3,9})\.?[-/ ](\d\d?)(?:st|nd|rd|th)?(?:, ?|[-/ ])(\d{4}|\d\d)$/;
const LONGEST_SPELLING = 80;

/** `thisYear` settles the century of a two-digit year. */
export function readDate(spelling: string, thisYear: number): DateReadings {
  if (spelling.length > LONGEST_SPELLING) return {};
  const text = spelling
    .trim()
    .toLowerCase()
    .replace(/\s+/g, " ")
    .replace(/[‐-―−]/g, "-")
    .replace(WEEKDAY, "");
  const time = TIME.exec(text) ?? DOTTED_TIME.exec(text);
  const day = time ? text.slice(0, time.index) : text;
  const [, hour = "0", minute = "0", second = "0", half] = time ?? [];
  if (half && (+hour < 1 || +hour > 12)) return {};
  const hours = half ? (+hour % 12) + (half === "p" ? 12 : 0) : +hour;

  const on = (year: string, month: number, dayOfMonth: string): FormulaDate | undefined => {
    try {
      const fullYear = year.length === 2 ? roundedYear(+year, thisYear) : +year;
      return FormulaDate.of(fullYear, month, +dayOfMonth, hours, +minute, +second);
    } catch {
      return undefined;
    }
  };
  const either = (date: FormulaDate | undefined): DateReadings => ({ dmy: date, mdy: date });

  let parts = YEAR_FIRST.exec(day);
  if (parts) return either(on(parts[1], +(parts[3] ?? parts[5]), parts[4] ?? parts[6]));
  parts = NUMERIC.exec(day);
  if (parts) return { dmy: on(parts[4], +parts[3], parts[1]), mdy: on(parts[4], +parts[1], parts[3]) };
  parts = DAY_MONTH.exec(day);
  if (parts) return either(on(parts[3], monthNumber(parts[2]), parts[1]));
  parts = MONTH_DAY.exec(day);
  return parts ? either(on(parts[3], monthNumber(parts[1]), parts[2])) : {};
}

function monthNumber(name: string): number {
  return MONTHS.findIndex((month) => month.startsWith(name)) + 1;
}

/** Oracle's `RR`. */
function roundedYear(twoDigits: number, thisYear: number): number {
  const century = Math.floor((thisYear + 50) / 100) * 100;
  return century + twoDigits - (twoDigits < 50 ? 0 : 100);
}
