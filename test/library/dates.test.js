import assert from "node:assert/strict";
import { test } from "uvu";
import { EFFORT, seededRandom } from "../support/random.js";
import { assertValues, fails, on, overRows } from "./evaluate.js";

const HUGE = `1${"0".repeat(30)}`;

test("ADD_DAYS keeps a fraction to the nearest second, except in r11", () => {
  assertValues([
    [`ADD_DAYS(${on("2026-03-01")}, 1 / 24)`, "2026-03-01T01:00:00"],
    [`ADD_DAYS(${on("2026-03-01")}, -1 / 86400)`, "2026-02-28T23:59:59"],
    [`ADD_DAYS(${on("2026-03-01")}, 0.000005)`, "2026-03-01"],
    [`ADD_DAYS(${on("2026-03-01")}, 0.000006)`, "2026-03-01T00:00:01"],
  ]);
  const inRelease11 = [
    [`ADD_DAYS(${on("01-MAR-2026")}, 1.9)`, "2026-03-02"],
    [`ADD_DAYS(${on("01-MAR-2026")}, -1.9)`, "2026-02-28"],
  ];
  assertValues(inRelease11, { dialect: "r11" });
});

test("the calendar is Julian until October 1582, and ends at the years 1 and 9999", () => {
  assertValues([
    [`ADD_DAYS(${on("1582-10-04")}, 1)`, "1582-10-15"],
    [`LAST_DAY(${on("1500-02-01")})`, "1500-02-29"],
    [`ADD_DAYS(${on("9999-12-30 23:59:59")}, 1)`, "9999-12-31T23:59:59"],
    [`ADD_DAYS(${on("9999-12-31")}, 1)`, fails()],
    [`ADD_DAYS(${on("0001-01-01")}, -1 / 86400)`, fails()],
    [`ADD_DAYS(${on("2026-01-01")}, ${HUGE})`, fails()],
    [`ADD_MONTHS(${on("0001-02-01")}, -1)`, "0001-01-01"],
    [`ADD_MONTHS(${on("0001-01-31")}, -1)`, fails()],
    [`ADD_MONTHS(${on("9999-12-01")}, 1)`, fails()],
    [`ADD_YEARS(${on("2026-01-01")}, -${HUGE})`, fails()],
    [`NEXT_DAY(${on("9999-12-31")}, 1)`, fails()],
    [`ROUND(${on("9999-07-01")}, 'YYYY')`, fails()],
    [`TRUNC(${on("0001-01-01")}, 'IW')`, fails()],
  ]);
});

test("months and years drop their fractions and keep month ends", () => {
  assertValues([
    [`ADD_MONTHS(${on("2026-03-30")}, -1.9)`, "2026-02-28"],
    [`ADD_YEARS(${on("2024-02-29 08:00:00")}, 1.9)`, "2025-02-28T08:00:00"],
    [`MONTHS_BETWEEN(${on("2026-02-02")}, ${on("2026-01-01")})`, "1.03225806451612903225806451612903225806"],
    [`MONTHS_BETWEEN(${on("2026-01-16 12:00:00")}, ${on("2026-01-01")})`, "0.5"],
    [`MONTHS_BETWEEN(${on("2026-01-31")}, ${on("2026-02-01")})`, "-0.0322580645161290322580645161290322580645"],
    [`DAYS_BETWEEN(${on("2026-01-01")}, ${on("2026-01-02 06:00:00")})`, "-1.25"],
  ]);
});

test("NEXT_DAY and NEW_TIME refuse what they do not know", () => {
  const sunday = on("2026-01-04");
  assertValues([
    [`NEXT_DAY(${sunday}, 7)`, "2026-01-11"],
    [`NEXT_DAY(${sunday}, 6)`, "2026-01-10"],
    [`NEXT_DAY(${sunday}, 'thurs')`, "2026-01-08"],
    [`NEXT_DAY(${sunday}, 0)`, fails()],
    [`NEXT_DAY(${sunday}, 8)`, fails()],
    [`NEXT_DAY(${sunday}, 'MO')`, fails()],
    [`NEW_TIME(${sunday}, 'NST', 'gmt')`, "2026-01-04T03:30:00"],
    [`NEW_TIME(${sunday}, 'AST', 'PST')`, "2026-01-03T20:00:00"],
    [`NEW_TIME(${sunday}, 'BST', 'HDT')`, "2026-01-04T02:00:00"],
    [`NEW_TIME(${sunday}, 'GMT', 'CET')`, fails()],
    [`NEW_TIME(${sunday}, 'GMT+1', 'EST')`, fails()],
  ]);
});

test("TRUNC takes every spelling of every unit", () => {
  // A Thursday, in a year that began on a Friday.
  const starts = {
    "CC SCC": "2001-01-01",
    "SYYYY YYYY YEAR SYEAR YYY YY Y RR RRRR": "2027-01-01",
    "IYYY IYY IY I": "2027-01-04",
    Q: "2027-07-01",
    "MONTH MON MM RM": "2027-09-01",
    WW: "2027-09-17",
    IW: "2027-09-20",
    W: "2027-09-22",
    "DAY DY D": "2027-09-19",
    "DDD DD J": "2027-09-23",
    "HH HH12 HH24": "2027-09-23T17:00:00",
    MI: "2027-09-23T17:41:00",
    "SS DD-MM WEEK AM": fails("INVALID_FORMAT"),
  };
  assertValues(
    Object.entries(starts).flatMap(([units, start]) =>
      units.split(" ").map((unit) => [`TRUNC(${on("2027-09-23 17:41:09")}, '${unit}')`, start]),
    ),
  );
});

test("ROUND turns at the middle of each unit", () => {
  const turns = [
    ["CC", "2051-01-01", "2001-01-01", "2101-01-01"],
    ["YYYY", "2027-07-01", "2027-01-01", "2028-01-01"],
    ["IYYY", "2027-07-01", "2027-01-04", "2028-01-03"],
    ["Q", "2027-11-16", "2027-10-01", "2028-01-01"],
    ["MM", "2027-02-16", "2027-02-01", "2027-03-01"],
    ["IW", "2027-09-23 12:00:00", "2027-09-20", "2027-09-27"],
    ["DAY", "2027-09-22 12:00:00", "2027-09-19", "2027-09-26"],
    ["DD", "2027-09-22 12:00:00", "2027-09-22", "2027-09-23"],
    ["HH", "2027-09-22 23:30:00", "2027-09-22T23:00:00", "2027-09-23"],
    ["MI", "2027-09-22 08:00:30", "2027-09-22T08:00:00", "2027-09-22T08:01:00"],
  ];
  assertValues([
    ...turns.flatMap(([unit, middle, down, up]) => [
      [`ROUND(ADD_DAYS(${on(middle)}, -1 / 86400), '${unit}')`, down],
      [`ROUND(${on(middle)}, '${unit}')`, up],
    ]),
    [`TRUNC(${on("2000-12-31")}, 'CC')`, "1901-01-01"],
    [`TRUNC(${on("2027-01-02")}, 'IYYY')`, "2025-12-29"],
  ]);
});

test("ADD_MONTHS agrees with JavaScript's calendar", () => {
  const random = seededRandom(33);
  const iso = (...parts) => new Date(Date.UTC(...parts)).toISOString().slice(0, 10);
  const length = (year, month) => new Date(Date.UTC(year, month + 1, 0)).getUTCDate();
  const rows = Array.from({ length: 3000 * EFFORT }, () => {
    const [year, month, months] = [random.integer(1700, 9000), random.integer(0, 11), random.integer(-1200, 1200)];
    const day = Math.min(random.integer(25, 31), length(year, month));
    const last = length(year, month + months);
    const expected = iso(year, month + months, day === length(year, month) ? last : Math.min(day, last));
    return { start: iso(year, month, day), months, expected };
  });
  const column = (name) => rows.map((row) => row[name]);
  const addMonths = overRows("start (date), months", "ADD_MONTHS(start, months)");
  assert.deepEqual(addMonths({ start: column("start"), months: column("months") }), column("expected"));
});

test.run();
