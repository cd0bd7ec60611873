// The reference's built-ins, from the manual's words. Each is given arguments that are not null, unless it is one of
// `TAKE_NULLS`. Dates lean on JavaScript's calendar, so the model stops short of the Julian years.

import * as model from "../support/oracle-number.js";

/** The reference has no ruling here. The ways of running a formula must still agree with each other. */
export class Unmodelled extends Error {}

export function fail(code) {
  throw Object.assign(new Error(code), { code });
}

const LONGEST_TEXT = 255;
const DAY = 86_400;

const whole = (value) => Number(model.trunc(value));
const letters = (text) => [...text];
const seconds = (date) => Date.parse(`${date}Z`) / 1000;
const partsOf = (date) => date.split(/\D/).map(Number);
const daysIn = (year, month) => new Date(Date.UTC(year, month, 0)).getUTCDate();

export function toText(characters) {
  if (characters.length > LONGEST_TEXT) fail("VALUE_OUT_OF_RANGE");
  return characters.join("") || null;
}

function toDate(time) {
  if (time >= seconds("9999-12-31T23:59:59") + 1 || time < seconds("0000-01-01T00:00:00")) fail("VALUE_OUT_OF_RANGE");
  if (time < seconds("1600-01-01T00:00:00")) throw new Unmodelled();
  return new Date(time * 1000).toISOString().slice(0, 19);
}

export function compare(type, left, right) {
  if (type === "number") return model.compare(left, right);
  return Buffer.compare(Buffer.from(left), Buffer.from(right));
}

export function isLike(text, pattern) {
  const parts = letters(pattern).map(
    (letter) => ({ "%": ".*", _: "." })[letter] ?? `\\u{${letter.codePointAt(0).toString(16)}}`,
  );
  return new RegExp(`^${parts.join("")}$`, "su").test(text);
}

function addMonths(date, count) {
  const [year, month, day, ...time] = partsOf(date);
  const months = year * 12 + month - 1 + count;
  const [newYear, newMonth] = [Math.floor(months / 12), (months % 12) + 1];
  if (newYear < 1 || newYear > 9999) fail("VALUE_OUT_OF_RANGE");
  if (newYear < 1600) throw new Unmodelled();
  const last = daysIn(newYear, newMonth);
  const newDay = day === daysIn(year, month) ? last : Math.min(day, last);
  return toDate(Date.UTC(newYear, newMonth - 1, newDay, ...time) / 1000);
}

function monthsBetween(...dates) {
  const [later, earlier] = dates.map((date) => {
    const [year, month, day, hour, minute, second] = partsOf(date);
    const intoMonth = day * DAY + hour * 3600 + minute * 60 + second;
    return { months: year * 12 + month, day, isLast: day === daysIn(year, month), intoMonth };
  });
  const months = later.months - earlier.months;
  if (later.day === earlier.day || (later.isLast && earlier.isLast)) return String(months);
  return model.divide(String(months * 31 * DAY + later.intoMonth - earlier.intoMonth), String(31 * DAY));
}

function numberToText(value) {
  const short = (plain) => plain.replace(/^(-?)0\./, "$1.");
  if (short(value).length <= 40) return short(value);
  const point = short(value).indexOf(".");
  if (point < 0 || point > 38 || /^-?0\.00000/.test(value)) throw new Unmodelled();
  return short(model.round(value, String(39 - point)));
}

function substring(text, start, length) {
  const all = letters(text);
  const from = whole(start) < 0 ? all.length + whole(start) : Math.max(whole(start), 1) - 1;
  const count = length === undefined ? all.length : Math.max(whole(length), 0);
  return from < 0 ? null : toText(all.slice(from, from + count));
}

const pad = (join) => (text, length, padding) => {
  if (whole(length) > LONGEST_TEXT) fail("VALUE_OUT_OF_RANGE");
  const kept = letters(text).slice(0, Math.max(whole(length), 0));
  const filler = letters(padding.repeat(LONGEST_TEXT)).slice(0, Math.max(whole(length) - kept.length, 0));
  return toText(join(kept, filler));
};

function translate(text, from, to) {
  const swapped = letters(text).map((letter) =>
    from.includes(letter) ? letters(to)[letters(from).indexOf(letter)] : letter,
  );
  return toText(swapped.filter((letter) => letter !== undefined));
}

const extreme = (sign) =>
  function (...values) {
    return values.reduce((best, value) => (compare(this.type, value, best) * sign > 0 ? value : best));
  };

export const TAKE_NULLS = ["ISNULL", "REPLACE"];

/** `this.type` is the type of the first argument. */
export const BUILTINS = {
  ABS: (value) => value.replace("-", ""),
  FLOOR: (value) => model.trunc(value),
  ROUND: model.round,
  ROUNDUP: model.roundUp,
  TRUNC(value, places) {
    return this.type === "date" ? `${value.slice(0, 10)}T00:00:00` : model.trunc(value, places);
  },
  MOD: model.mod,
  POWER(base, exponent) {
    if (!/^-?\d$/.test(exponent)) throw new Unmodelled();
    return model.power(base, Number(exponent));
  },
  GREATEST: extreme(1),
  LEAST: extreme(-1),

  LENGTH: (text) => String(letters(text).length),
  LENGTHB: (text) => String(Buffer.byteLength(text)),
  INSTR: (text, sought) => String(text.includes(sought) ? letters(text.slice(0, text.indexOf(sought))).length + 1 : 0),
  SUBSTR: substring,
  UPPER: (text) => text.toUpperCase(),
  LOWER: (text) => text.toLowerCase(),
  LTRIM: (text) => text.replace(/^ +/, "") || null,
  RTRIM: (text) => text.replace(/ +$/, "") || null,
  TRIM: (text) => text.replace(/^ +| +$/g, "") || null,
  LPAD: pad((kept, filler) => [...filler, ...kept]),
  RPAD: pad((kept, filler) => [...kept, ...filler]),
  REPLACE: (text, sought, other) => (text && sought ? toText(letters(text.split(sought).join(other ?? ""))) : text),
  TRANSLATE: translate,

  ADD_DAYS: (date, days) => toDate(seconds(date) + Number(model.round(model.multiply(days, String(DAY))))),
  ADD_MONTHS: (date, months) => addMonths(date, whole(months)),
  ADD_YEARS: (date, years) => addMonths(date, 12 * whole(years)),
  LAST_DAY: (date) => `${date.slice(0, 8)}${daysIn(...partsOf(date))}${date.slice(10)}`,
  DAYS_BETWEEN: (later, earlier) => model.divide(String(seconds(later) - seconds(earlier)), String(DAY)),
  MONTHS_BETWEEN: monthsBetween,

  ISNULL: (value) => (value === null ? "N" : "Y"),
  TO_TEXT(value) {
    return this.type === "date" ? value.replaceAll("-", "/").replace("T", " ") : numberToText(value);
  },
  TO_NUM: (text) =>
    /^ *[+-]?(\d+\.?\d*|\.\d+)(E[+-]?\d+)? *$/i.test(text) ? model.parse(text.trim()) : fail("INVALID_NUMBER"),
  TO_DATE(text) {
    if (!/^\d{4}\/\d\d\/\d\d \d\d:\d\d:\d\d$/.test(text)) throw new Unmodelled();
    return text.replaceAll("/", "-").replace(" ", "T");
  },
};
