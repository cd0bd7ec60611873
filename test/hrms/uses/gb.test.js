import assert from "node:assert/strict";
import { check, compile } from "fastformula";
import { test } from "uvu";
import { engine, rows, workspaceOf } from "./support.js";

const DEFINITIONS = `
legislation: GB
balances:
  NIable Pay: { dimensions: [PER_PTD, PER_YTD] }
  Other Pay: { dimensions: [PER_PTD] }
tables:
  Car Benefit Rates:
    columns: { Percent: { type: number } }
    rows:
      - { row: petrol, to: 2024-04-05, values: { Percent: 25 } }
      - { row: petrol, from: 2024-04-06, values: { Percent: 26 } }
      - { row: electric, values: { Percent: 2 } }
  NI Rates:
    columns: { CI Rate: { type: number }, CO Rate: { type: number } }
    rows:
      - { row: main, to: 2012-04-05, values: { CI Rate: 12, CO Rate: 10.4 } }
      - { row: main, from: 2012-04-06, values: { CI Rate: 12, CO Rate: 10.6 } }
      - { row: salary related, values: { CI Rate: 13.8, CO Rate: 10.1 } }
      - { row: money purchase, values: { CI Rate: 13.8, CO Rate: 12.4 } }
  Bands:
    match: range
    columns: { Rate: { type: number }, Note: {} }
    rows:
      - { row: Nil, high: 0, values: { Rate: 0 } }
      - { row: Basic, low: 0.01, high: 37700, values: { Rate: 0.20, Note: most people } }
      - { row: Higher, low: 37700.01, to: 2023-04-05, values: { Rate: 0.45 } }
      - { row: Higher, low: 37800, from: 2023-04-06, values: { Rate: 0.40 } }
`;
const workspace = workspaceOf(DEFINITIONS);

const DATA = {
  people: rows("person_id,director_from\n1,2023-06-01\n2,"),
  assignments: rows(`assignment_id,person_id,type,effective_from,effective_to
    1,1
    2,1,,2023-05-01,2023-08-31
    3,1,Applicant
    4,2`),
  balances: rows(`assignment_id,balance,dimension,value
    1,NIable Pay,PER_PTD,1000.10
    2,NIable Pay,PER_PTD,200.25
    1,NIable Pay,PER_YTD,5000
    2,NIable Pay,PER_YTD,700.07
    4,NIable Pay,PER_YTD,9
    1,Other Pay,PER_PTD,3`),
  holidays: rows("holiday_date\n2023-04-07\n2023-04-10\n2023-12-25\n2023-12-26"),
  cars: rows(`assignment_id,car,band,list_price,annual_payment,effective_from,effective_to
    1,old,petrol,20000,600,2020-01-01,2023-06-30
    1,new,electric,45000,,2023-07-01
    4,only,petrol,36500,365
    2,odd,diesel,1000
    3,free,petrol`),
};

function value(expression, effectiveDate, { assignment = 1, data = DATA } = {}) {
  const formula = compile(`x = ${expression} RETURN x`, { catalog: workspace.catalog });
  const options = { host: workspace.createHost({ data }), effectiveDate, contexts: { ASSIGNMENT_ID: assignment } };
  return String(engine.run(formula, {}, options).x);
}

const on = (day) => `'${day}' (date)`;

test("there are sixteen, and only under GB legislation", () => {
  const names = `CLASS1A_YTD COUNT_ASSIGNMENTS DIRECTOR_WEEKS GET_BACS_PROCESS_DATE NI_ABLE_DIR_YTD NI_ABLE_PER_PTD
    NI_CO_RATE_FROM_CI_RATE PAYMENT_YTD PERIOD_TYPE_CHECK SESSION_DATE UK_TAX_YR_END UK_TAX_YR_START
    USER_RANGE_BY_LABEL USER_VALUE_BY_LABEL VALIDATE_BACS_DATE VALIDATE_USER_VALUE`;
  assert.deepEqual(Object.keys(workspace.catalog.functions), names.split(/\s+/));
  for (const yaml of ["", "legislation: US"]) {
    const [{ code }] = check("x = DIRECTOR_WEEKS() RETURN x", { catalog: workspaceOf(yaml).catalog });
    assert.equal(code, "UNKNOWN_FUNCTION");
  }
});

test("a workspace's own function takes the place of ours", () => {
  const own = workspaceOf("legislation: gb\nfunctions: { director_weeks: { returns: text } }");
  const host = own.createHost({ functions: { director_weeks: () => "mine" } });
  const formula = compile("x = DIRECTOR_WEEKS() RETURN x", { catalog: own.catalog });
  assert.equal(engine.run(formula, {}, { host }).x, "mine");
});

test("the tax year turns between 5 and 6 April", () => {
  for (const [day, start, end] of [
    ["2023-04-05", "2022-04-06", "2023-04-05"],
    ["2023-04-06", "2023-04-06", "2024-04-05"],
    ["2024-02-29", "2023-04-06", "2024-04-05"],
    ["2024-04-05 23:59:59", "2023-04-06", "2024-04-05"],
  ]) {
    assert.deepEqual([value(`UK_TAX_YR_START(${on(day)})`), value(`UK_TAX_YR_END(${on(day)})`)], [start, end]);
    const date = day.slice(0, 10);
    assert.deepEqual([value("UK_TAX_YR_START()", date), value("UK_TAX_YR_END()", date)], [start, end]);
  }
  assert.equal(value("SESSION_DATE()", "2023-05-17"), "2023-05-17");
  assert.throws(() => value("UK_TAX_YR_START()"), /needs an effectiveDate/);
});

test("a director has 53 weeks less the week of appointment", () => {
  const weeks = (appointed, day) => {
    const data = { ...DATA, people: [{ person_id: 1, director_from: appointed }] };
    return value("DIRECTOR_WEEKS()", day, { data });
  };
  // Week 1 is 6 to 12 April. In 2023-24 week 52 is 28 March to 3 April, and week 53 is 4 and 5 April.
  for (const [appointed, expected] of [
    ["2019-11-11", "52"],
    ["2023-04-05", "52"],
    ["2023-04-06", "52"],
    ["2023-04-12", "52"],
    ["2023-04-13", "51"],
    ["2023-06-01", "44"],
    ["2024-03-27", "2"],
    ["2024-03-28", "1"],
    ["2024-04-04", "1"],
    ["2024-04-05", "1"],
    ["2024-04-06", "0"],
    [null, "0"],
  ]) {
    assert.equal(weeks(appointed, "2024-04-05"), expected, appointed);
  }
  assert.equal(weeks("2024-04-05", "2024-04-06"), "52");
});

test("Bacs works on weekdays that are not holidays", () => {
  // 7 and 10 April 2023 were Good Friday and Easter Monday.
  for (const [day, processed, latest] of [
    ["2023-04-28", "2023-04-27", "2023-04-28"],
    ["2023-04-24", "2023-04-21", "2023-04-24"],
    ["2023-04-11", "2023-04-06", "2023-04-11"],
    ["2023-12-27", "2023-12-22", "2023-12-27"],
    ["2023-04-30", "2023-04-28", "2023-04-28"],
    ["2023-04-10", "2023-04-06", "2023-04-06"],
  ]) {
    assert.equal(value(`GET_BACS_PROCESS_DATE(${on(day)})`), processed, day);
    assert.equal(value(`VALIDATE_BACS_DATE(${on(day)})`), latest, day);
  }
});

test("a car's benefit and payments accrue by the days on which it is available", () => {
  // 2023-24 has 366 days. 6 April to 30 June is 86 of them, and July to September 92.
  // (20,000 × 25% × 86 + 45,000 × 2% × 92) / 366 = 512,800 / 366 = 1401.0928…, and 600 × 86 / 366 = 140.9836…
  assert.deepEqual([value("CLASS1A_YTD()", "2023-09-30"), value("PAYMENT_YTD()", "2023-09-30")], ["1401.09", "140.98"]);
  // 5,000 / 366 = 13.6612…
  assert.equal(value("CLASS1A_YTD()", "2023-04-06"), "13.66");
  // A whole year gives the whole amount. The next has 365 days and a new rate: 36,500 × 26% / 365 = 26 a day.
  const only = { assignment: 4 };
  assert.deepEqual(
    [value("CLASS1A_YTD()", "2024-04-05", only), value("PAYMENT_YTD()", "2024-04-05", only)],
    ["9125", "365"],
  );
  assert.deepEqual(
    [value("CLASS1A_YTD()", "2024-04-15", only), value("PAYMENT_YTD()", "2024-04-15", only)],
    ["260", "10"],
  );
  assert.equal(value("CLASS1A_YTD()", "2019-12-31"), "0");
});

test("a car with no rate or no price is an error", () => {
  assert.throws(() => value("CLASS1A_YTD()", "2023-06-01", { assignment: 2 }), /no Percent for 'diesel'/);
  assert.throws(() => value("CLASS1A_YTD()", "2023-06-01", { assignment: 3 }), {
    code: "NULL_DATA_FOUND",
    message: /the car free of assignment 3 has no list_price/,
  });
});

test("assignments are counted on the day, without applications", () => {
  const counts = ["2023-04-30", "2023-05-01", "2023-09-01"].map((day) => value("COUNT_ASSIGNMENTS()", day));
  assert.deepEqual(counts, ["1", "2", "1"]);
});

test("NIable pay is summed over the person's assignments", () => {
  assert.equal(value("NI_ABLE_PER_PTD()", "2023-06-30"), "1200.35");
  assert.equal(value("NI_ABLE_PER_PTD('Other Pay')", "2023-06-30"), "3");
  assert.equal(value("NI_ABLE_DIR_YTD()", "2023-06-30"), "5700.07");
  assert.equal(value("NI_ABLE_DIR_YTD()", "2023-05-31"), "0");
  assert.equal(value("NI_ABLE_DIR_YTD()", "2023-06-30", { assignment: 4 }), "0");
  assert.throws(() => value("NI_ABLE_DIR_YTD('Other Pay')", "2023-06-30"), /Other Pay needs the dimension PER_YTD/);
  assert.throws(() => value("NI_ABLE_PER_PTD('Othr Pay')", "2023-06-30"), /did you mean Other Pay/);
});

test("the contracted-out rate is that of the day, and is never a guess", () => {
  assert.equal(value("NI_CO_RATE_FROM_CI_RATE(12.0)", "2012-04-05"), "10.4");
  assert.equal(value("NI_CO_RATE_FROM_CI_RATE(12)", "2012-04-06"), "10.6");
  assert.throws(() => value("NI_CO_RATE_FROM_CI_RATE(11)", "2012-04-06"), { code: "NO_DATA_FOUND" });
  assert.throws(() => value("NI_CO_RATE_FROM_CI_RATE(13.8)", "2012-04-06"), { code: "TOO_MANY_ROWS" });
});

test("a user table's rows are found by their labels", () => {
  const higher = (day) =>
    ["USER_RANGE_BY_LABEL('Bands', 'higher')", "USER_VALUE_BY_LABEL('bands', 'rate', 'Higher')"].map((call) =>
      value(call, day),
    );
  assert.deepEqual(higher("2023-04-05"), ["37700.01", "0.45"]);
  assert.deepEqual(higher("2023-04-06"), ["37800", "0.4"]);
  for (const [call, message] of [
    ["USER_RANGE_BY_LABEL('Bands', 'Nil')", /has no lower bound/],
    ["USER_RANGE_BY_LABEL('Band', 'Nil')", /did you mean Bands/],
    ["USER_VALUE_BY_LABEL('Bands', 'Note', 'Higher')", /no value in a row labelled 'Higher'/],
    ["USER_VALUE_BY_LABEL('Bands', 'Rates', 'Higher')", /did you mean Rate/],
  ]) {
    assert.throws(() => value(call, "2023-04-06"), { code: "NO_DATA_FOUND", message });
  }
});

test("a value is looked for in a column as of the day, and as its type", () => {
  const has = (column, text, day = "2023-04-06") => value(`VALIDATE_USER_VALUE('Bands', '${column}', '${text}')`, day);
  assert.deepEqual([has("Rate", ".20"), has("Rate", "0.45"), has("Rate", "0.45", "2023-04-05")], ["Y", "N", "Y"]);
  assert.deepEqual([has("Rate", "much"), has("Note", "most people"), has("Note", "Most People")], ["N", "Y", "N"]);
});

test("period types go by our names and by Oracle's, and a null gives a null", () => {
  const types = ["monthly", "Calendar Month", "two-weekly", "Lunar Month", "Week", "Quarter", ""];
  assert.deepEqual(
    types.map((type) => value(`PERIOD_TYPE_CHECK('${type}')`)),
    ["Y", "Y", "Y", "Y", "Y", "N", "null"],
  );
});

test.run();
