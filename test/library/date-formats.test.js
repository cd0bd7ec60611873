import assert from "node:assert/strict";
import { test } from "uvu";
import { readDate } from "../../dist/compiler/parser/constants.js";
import { EFFORT, seededRandom } from "../support/random.js";
import { assertValues, fails, on, overRows } from "./evaluate.js";

function assertWrites(date, cases) {
  assertValues(cases.map(([model, text]) => [`TO_TEXT(${on(date)}, '${model}')`, text]));
}

/** The system date is 19 August 2026. */
function assertReads(cases, options) {
  assertValues(
    cases.map(([text, model, date]) => [`TO_DATE('${text}', '${model}')`, date]),
    options,
  );
}

test("each element has its width, which FM turns off and on again", () => {
  assertWrites("2027-05-02 00:07:09", [
    ["SYYYY SCC CC Q WW W IW DDD D SSSSS J", " 2027  21 21 2 18 1 17 122 1 00429 2461528"],
    ["Month|Day|RM|", "May      |Sunday   |V   |"],
    ["FMMonth|RM|DD|MI|FMMonth|DD", "May|V|2|7|May      |02"],
    ["HH HH12 HH24 AM", "12 12 00 AM"],
    ["DL", "Sunday, May 2, 2027"],
    ["DS TS", "5/2/2027 12:07:09 AM"],
    ["DD–MON–YYYY", "02-MAY-2027"],
    ['"Week–"IW" of "IYYY', "Week–17 of 2027"],
    ["FM", null],
  ]);
  assertWrites("0987-12-31 12:00:00", [
    ["YYYY Y,YYY CC", "0987 0,987 10"],
    ["FMYYYY Y,YYY SYYYY", "987 987 987"],
    ["HH pm a.d. rm", "12 pm a.d. xii "],
  ]);
});

test("suffixes follow the case of their element", () => {
  assertWrites("2027-05-22 00:11:40", [
    ["DDTH ddTH DDth", "22ND 22nd 22ND"],
    ["MMth MIth FMmmth", "05TH 11TH 5th"],
    ["DDSP DdSp ddsp", "TWENTY-TWO Twenty-Two twenty-two"],
    ["DDSPTH Ddthsp", "TWENTY-SECOND Twenty-Second"],
    ["HH24SPTH HHSPTH SSSPTH MMSPTH MISPTH", "ZEROETH TWELFTH FORTIETH FIFTH ELEVENTH"],
    ["Dsp HH24SP", "Seven ZERO"],
    ["Jsp", "Two Million Four Hundred Sixty-One Thousand Five Hundred Forty-Eight"],
    ["YYYYSP", "TWO THOUSAND TWENTY-SEVEN"],
  ]);
  assertWrites("2000-04-09", [["DDDSPTH YYYYSPTH DDSPTH", "ONE HUNDREDTH TWO THOUSANDTH NINTH"]]);
});

test("a year is spelled as it is said", () => {
  assertWrites("1968-01-21", [["DD Month Year", "21 January   Nineteen Sixty-Eight"]]);
  assertWrites("2005-01-01", [["SYEAR", " TWO THOUSAND FIVE"]]);
  assertWrites("2010-01-01", [["year", "twenty ten"]]);
});

test("a model with an unknown element is an error, and a result can be too long", () => {
  const models = ["DD of MM", "YYYY1", "MONTHTH", "HH:MI:SS.FF", "TZH", "YYYY年", "DL".repeat(29)];
  assertWrites("2027-05-02", [...models.map((model) => [model, fails("INVALID_FORMAT")]), ["JSP".repeat(5), fails()]]);
});

test("the default formats depend on the dialect", () => {
  const inRelease11 = [
    [`TO_TEXT(${on("2-may-2027")})`, "02-MAY-2027"],
    ["TO_DATE('2–May–2027')", "2027-05-02"],
    ["TO_DATE('2027-05-02')", fails()],
  ];
  assertValues(inRelease11, { dialect: "r11" });
  const spellings = {
    "2-may-2027": "2027-05-02",
    "2027/05/02": "2027-05-02",
    "2027/05/02 8:30:00": "2027-05-02T08:30:00",
    "2027-05-02 18:30:01": "2027-05-02T18:30:01",
    "2027-05-02T18:30:01.000Z": "2027-05-02T18:30:01",
    "02-MAY-27": fails(),
    "02/05/2027": fails(),
    "2027/05-02": fails(),
    "2027-02-29": fails(),
    "2027-05-02T": fails(),
    "2027-05-02 24:00:00": fails(),
  };
  assertValues(
    [
      [`TO_TEXT(${on("2027-05-02")})`, "2027/05/02 00:00:00"],
      ...Object.entries(spellings).map(([text, date]) => [`TO_DATE('${text}')`, date]),
    ],
    { dialect: "r12" },
  );
});

test("with no format, later dialects read just what the compiler reads as a date constant", () => {
  const random = seededRandom(38);
  const spellings = ["2-May-2027", "2027/05/02 8:30:00", "2027-05-02T18:30:01.000Z", "2027-5-2 23:59"];
  const subject = Array.from({ length: 4000 * EFFORT }, () => {
    const characters = [...random.pick(spellings)];
    for (let edits = random.integer(0, 2); edits > 0; edits--) {
      const added = random.chance(0.7) ? [random.pick("0139 -–/:.TtZz")] : [];
      characters.splice(random.integer(0, characters.length), random.integer(0, 1), ...added);
    }
    return characters.join("");
  });
  for (const [row, date] of overRows("subject (text)", "TO_DATE(subject)")({ subject }).entries()) {
    assert.deepEqual(date, readDate(subject[row])?.date?.toString() ?? fails(), subject[row]);
  }
});

test("without FX, TO_DATE forgives what Oracle forgives", () => {
  assertReads([
    [" 2 /5 / 2027 ", "DD-MM-YYYY", "2027-05-02"],
    ["2 5 2027", "DD-MM-YYYY", "2027-05-02"],
    ["02052027", "DD-MM-YYYY", "2027-05-02"],
    ["2may2027", "DD-MON-YYYY", "2027-05-02"],
    ["2-September-2027", "DD-MM-YYYY", "2027-09-02"],
    ["2-September-2027", "DD-MON-YY", "2027-09-02"],
    ["2-sep-1927", "DD-MONTH-RR", "1927-09-02"],
    ["2027-05-02", "YYYY-MM-DD HH24:MI:SS", "2027-05-02"],
    ["2027-05-02 9", "YYYY-MM-DD HH:MI AM", "2027-05-02T09:00:00"],
    ["2027-05-02", 'YYYY-MM-DD"T"HH24', "2027-05-02"],
    ["2 OF viii, 2,027 AD", 'DD "of" RM, Y,YYY BC', "2027-08-02"],
  ]);
});

test("YY and RR take four digits, with or without a separator after them", () => {
  assertReads([
    ["19261018", "YYMMDD", "1926-10-18"],
    ["261018", "YYMMDD", "2026-10-18"],
    ["192610", "RRMM", "1926-10-01"],
    ["19261018", "RR-MM-DD", "1926-10-18"],
    ["19261018 09:30", "YYMMDD HH24:MI", "1926-10-18T09:30:00"],
    ["19261018093000", "RRMMDDHH24MISS", "1926-10-18T09:30:00"],
    ["261018093000", "RRMMDDHH24MISS", "2026-10-18T09:30:00"],
    ["18101926", "DDMMYY", "1926-10-18"],
    ["181019260930", "DDMMYYHH24MI", "1926-10-18T09:30:00"],
  ]);
  assertValues([["TO_DATE('19261018', 'FXYYMMDD')", fails()]]);
});

test("a day that the calendar skips is 15 October 1582", () => {
  assertReads(
    [4, 5, 14, 15, 16].map((day) => [
      `1582-10-${day}`,
      "YYYY-MM-DD",
      `1582-10-${day === 4 ? "04" : Math.max(day, 15)}`,
    ]),
  );
  assertValues([["ADD_MONTHS('10-SEP-1582' (date), 1)", "1582-10-15"]]);
});

test("a Julian day before the year 1 can be spelled, and has no month or year", () => {
  const early = "TO_DATE('1721423', 'J')";
  assertValues([
    [`TO_TEXT(${early}, 'JSP')`, "ONE MILLION SEVEN HUNDRED TWENTY-ONE THOUSAND FOUR HUNDRED TWENTY-THREE"],
    [`TO_TEXT(TO_DATE('21', 'J'), 'fmJth "pounds"')`, "21st pounds"],
    [`ADD_DAYS(${early}, 1)`, "0001-01-01"],
    ...["TO_TEXT(@)", "TO_TEXT(@, 'J YYYY')", "ADD_MONTHS(@, 24)", "TRUNC(@, 'CC')", "MONTHS_BETWEEN(@, SYSDATE)"].map(
      (use) => [use.replace("@", early), fails()],
    ),
  ]);
});

test("TO_DATE forgives no more than that", () => {
  const mismatches = [
    ["2027-05", "YYYY-MM-DD"],
    ["2027-05-02 10:00", "YYYY-MM-DD"],
    ["2027-05-02.", "YYYY-MM-DD"],
    ["2027-05-02", "YYYYMMDD"],
    ["2027052", "YYYY-MM-DD"],
    ["2027--05-02", "YYYY-MM-DD"],
    ["02-05-2027", "DD-MON-YYYY"],
    ["02-SEPT-2027", "DD-MON-YYYY"],
    ["2027-05-02T10", "YYYY-MM-DD HH24"],
    ["2 in 5", 'DD "of" MM'],
    [" ", "HH24"],
  ];
  const impossible = [
    ["2027-02-29", "YYYY-MM-DD"],
    ["2027-13-01", "YYYY-MM-DD"],
    ["0000-01-01", "YYYY-MM-DD"],
    ["-2027", "SYYYY"],
    ["2027 BC", "YYYY AD"],
    ["2027 366", "YYYY DDD"],
    ["2027 0", "YYYY DDD"],
    ["0", "J"],
    ["5373485", "J"],
    ["24", "HH24"],
    ["13", "HH"],
    ["0", "HH"],
    ["13 PM", "HH AM"],
    ["60", "MI"],
    ["60", "SS"],
    ["86400", "SSSSS"],
    ["Mon 2027-05-02", "DY YYYY-MM-DD"],
    ["2027 122 06", "YYYY DDD MM"],
    ["2461528 2026", "J YYYY"],
    ["3600 02", "SSSSS HH24"],
  ];
  assertReads([...mismatches, ...impossible].map((each) => [...each, fails()]));
  const models = ["YYYY RR", "MM MON", "HH24 AM", "SYYYY AD", "YEAR", "IW", "Q", "CC", "DDTH"];
  assertReads(models.map((model) => ["1", model, fails("INVALID_FORMAT")]));
});

test("FX wants the text exactly, and is a toggle", () => {
  assertReads([
    ["02-may-2027", "FXDD-MON-YYYY", "2027-05-02"],
    ["2-MAY-2027", "FXDD-MON-YYYY", fails()],
    ["2-MAY-2027", "FXFMDD-MON-YYYY", "2027-05-02"],
    ["02/MAY/2027", "FXDD-MON-YYYY", fails()],
    [" 02-MAY-2027", "FXDD-MON-YYYY", fails()],
    ["02-MAY-2027 ", "FXDD-MON-YYYY", fails()],
    ["02-JUNE-2027", "FXDD-MON-YYYY", fails()],
    ["02-JUN-2027", "FXDD-MONTH-YYYY", fails()],
    ["02-MAY-2027", "FXDD-MON-YYYY HH24", fails()],
    ["02-5/ 2027", "FXDD-FXMM-YYYY", "2027-05-02"],
  ]);
});

test("what is left out comes from the system date", () => {
  assertReads([
    ["12:30", "HH:MI", "2026-08-01T12:30:00"],
    ["12:30 a.m.", "HH:MI A.M.", "2026-08-01T00:30:00"],
    ["1999", "YYYY", "1999-08-01"],
    ["60", "DDD", "2026-03-01"],
    ["89", "YYYY", "0089-08-01"],
    ["89", "YY", "2089-08-01"],
    ["9", "Y", "2029-08-01"],
    ["189", "YYY", "2189-08-01"],
    ["49", "RR", "2049-08-01"],
    ["50", "RRRR", "1950-08-01"],
    ["500102", "RRMMDD", "1950-01-02"],
    ["500102", "RR-MM-DD", "1950-01-02"],
  ]);
  const lateInACentury = [
    ["49", "RR", "2049-03-01"],
    ["50", "RR", "1950-03-01"],
    ["49", "YY", "1949-03-01"],
  ];
  assertReads(lateInACentury, { systemDate: "1998-03-09" });
});

test("formatting and then parsing gives the date back", () => {
  const random = seededRandom(35);
  const days = [
    ["YYYY", "MM", "DD"],
    ["SYYYY", "Month", "DD", "Day"],
    ["Y,YYY", "RM", "DD", "a.d."],
    ["YYYY", "mon", "DD", "Dy"],
    ["YYYY", "DDD", "D"],
    ["J"],
  ];
  const times = [["HH24", "MI", "SS"], ["HH", "MI", "SS", "AM"], ["SSSSS"], ["TS"]];
  const columns = { elapsed: [], model: [] };
  for (let count = 0; count < 4000 * EFFORT; count++) {
    const elements = [...random.pick(days), ...random.pick(times)].map((element) => [random.fraction(), element]);
    const shuffled = elements.sort(([a], [b]) => a - b).map(([, element]) => element);
    columns.model.push(random.pick(["", "FM"]) + shuffled.join(random.pick([" ", "/", ", ", ":", '"#"'])));
    columns.elapsed.push(random.integer(0, 3652060) * 86400 + random.integer(0, 86399));
  }
  const date = `ADD_DAYS(${on("0001-01-01")}, elapsed / 86400)`;
  const gaps = overRows("elapsed, model (text)", `DAYS_BETWEEN(TO_DATE(TO_TEXT(${date}, model), model), ${date})`);
  for (const [row, gap] of gaps(columns).entries())
    assert.equal(gap, "0", `${columns.model[row]} ${columns.elapsed[row]}`);
});

test.run();
