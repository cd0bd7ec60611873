// What a number in a workbook means. A workbook stores dates, times, durations and percentages as plain numbers, and
// only a cell's number format tells them apart (ECMA-376 part 1, 18.8.30 and 18.8.31).

import type { Cell } from "../../authoring/text/cell-readers.js";
import { quote } from "../../authoring/text/errors.js";
import { Decimal } from "../../runtime/values/decimal.js";

export type NumberFormat = "number" | "percent" | "zeros" | "date" | "time" | "duration";

/** The formats that a workbook gives by id alone, in ranges. Those from 27 on, 45 to 47 aside, are Asian. */
const BUILT_IN_FORMATS: readonly [first: number, last: number, NumberFormat][] = [
  [9, 10, "percent"],
  [18, 21, "time"],
  [14, 22, "date"],
  [32, 33, "time"],
  [27, 36, "date"],
  [46, 46, "duration"],
  [45, 47, "time"],
  [50, 58, "date"],
  [67, 68, "percent"],
  [79, 79, "duration"],
  [71, 81, "date"],
];

/** Quoted text, an escaped, padding or filling character, and a colour, condition or locale in brackets. */
const DECORATION = /"[^"]*"|[\\_*].|\[(?!(?:h+|m+|s+)\])[^\]]*\]/g;

export function classifyFormat(id: number, code: string | undefined): NumberFormat {
  if (code === undefined) return BUILT_IN_FORMATS.find(([first, last]) => first <= id && id <= last)?.[2] ?? "number";
  const sections = code.toLowerCase().replace(DECORATION, "").split(";");
  const letters = sections.find((section) => section.trim() !== "") ?? "";
  if (/\[[hms]/.test(letters)) return "duration";
  if (letters.includes("%")) return "percent";
  if (/^0[0 -]*0$/.test(letters)) return "zeros";
  if (/[0#?]|general/.test(letters.replace(/s[.,]0+/, "s"))) return "number";
  if (/[dy]|mmm/.test(letters)) return "date";
  return /[hs]/.test(letters) ? "time" : letters.includes("m") ? "date" : "number";
}

const DAY = 86_400;
/** As days from 1970, the day before serial 1 in each of the two date systems. */
const EPOCH_1900 = -25_569;
const EPOCH_1904 = -24_107;
/** Excel counts a 29 February 1900, which never was, so the days before it are one off. */
const FALSE_LEAP_DAY = 60;
const STORED_NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

const PERCENT = "is shown as a percentage, and is read as the fraction that the workbook stores: 6% is 0.06";
const ZEROS = "may be shown with leading zeros, which the workbook does not store; to keep them, make the cells text";
const LOST_DIGITS =
  "is stored as a number, of which a workbook keeps 15 digits; make the cells text, and type it again";

/** The cell that a stored number is, in this format. */
export function numberCell(stored: string, format: NumberFormat, is1904: boolean): Cell {
  const number = Number(stored);
  if (!STORED_NUMBER.test(stored) || !(Math.abs(number) < 1e126)) {
    return { text: stored, fault: `the workbook has ${quote(stored)} here, in place of a number` };
  }
  if (format === "duration") return durationCell(Math.round(number * DAY));
  if (format === "date" || format === "time") return dateCell(number, format, is1904);
  // Programs other than spreadsheets write long ids in full, and a double would change them.
  const isWhole = /^-?[1-9]\d*$/.test(stored);
  const text = isWhole ? stored : String(Decimal.from(number));
  if (format === "percent") return { text, number: text, warning: PERCENT };
  if (format === "zeros") return { text, number: text, textWarning: ZEROS };
  return !isWhole && Math.abs(number) >= 1e15
    ? { text, number: text, textWarning: LOST_DIGITS }
    : { text, number: text };
}

/** A cell of type `d` has an ISO date and no zone. One with an offset is left for the reader of dates to refuse. */
export function isoCell(stored: string, format: NumberFormat, is1904: boolean): Cell {
  const [, day, time = "00:00:00"] = /^(\d{4}-\d\d-\d\d)?T?(\d\d:\d\d(?::\d\d(?:\.\d+)?)?)?Z?$/.exec(stored) ?? [];
  const seconds = Math.round(Date.parse(`${day ?? "1970-01-01"}T${time}Z`) / 1000);
  // Date.parse takes 30 February for a day in March.
  if (!day || Number.isNaN(seconds) || !new Date(`${day}T00:00Z`).toJSON().startsWith(day)) return stored;
  const elapsed = seconds - DAY * (is1904 ? EPOCH_1904 : EPOCH_1900);
  if (format === "duration") return durationCell(elapsed);
  return format === "time" && elapsed >= 0 && elapsed < 2 * DAY ? isoText(seconds).slice(11) : formatDate(seconds);
}

/** As text it is `37:30`, and as a number 37.5 hours. */
function durationCell(seconds: number): Cell {
  const [sign, length] = [seconds < 0 ? "-" : "", Math.abs(seconds)];
  const rest = isoText(length % 3600)
    .slice(13)
    .replace(/(?<=:\d\d):00$/, "");
  // Decimal.from rounds to Oracle's precision, so 7:20 is what a formula gets from 22 / 3.
  const hours = Decimal.from(`${sign}${(BigInt(length) * 10n ** 60n) / 3600n}e-60`);
  return { text: `${sign}${Math.floor(length / 3600)}${rest}`, number: String(hours) };
}

function dateCell(serial: number, format: "date" | "time", is1904: boolean): Cell {
  // A time is stored as a fraction of a day, which can fall just short of its second.
  const seconds = Math.round(serial * DAY);
  const days = Math.floor(seconds / DAY);
  if (days === 0 && (format === "time" || (!is1904 && seconds > 0))) return isoText(seconds).slice(11);
  const epoch = is1904 ? EPOCH_1904 : EPOCH_1900 + Number(days > 0 && days < FALSE_LEAP_DAY);
  const text = Math.abs(days) < 3e6 ? formatDate(seconds + epoch * DAY) : "";
  const isDay = /^\d{4}-/.test(text) && (is1904 || (days !== 0 && days !== FALSE_LEAP_DAY));
  return isDay ? text : { text: String(serial), fault: `this cell is formatted as a date, but ${serial} is no day` };
}

function formatDate(seconds: number): string {
  return isoText(seconds).replace("T00:00:00", "");
}

function isoText(seconds: number): string {
  return new Date(seconds * 1000).toJSON().slice(0, -".000Z".length);
}
