// The guide's examples, read in place by line number. The expected results are the guide's, or worked by hand.

import assert from "node:assert/strict";
import { check, compile, createEngine } from "fastformula";
import { test } from "uvu";
import { readOutside } from "../support/outside-data.js";

const guide = readOutside("guide/fastformula-r11.txt").split("\n");
const engine = await createEngine();

/** Takes ranges such as `508-511 514`. What the guide leaves as dots becomes a statement. */
function printed(ranges) {
  const lines = ranges.split(" ").flatMap((range) => {
    const [first, last = first] = range.split("-").map(Number);
    return guide.slice(first - 1, last);
  });
  return lines.join("\n").replace(/THEN (\. \. \.|\.\.\.)/, "THEN held = 1");
}

function run(source, values, dialect) {
  const formula = compile(source, { infer: true, dialect });
  assert.equal(formula.dialect, "r11");
  const inputs = Object.fromEntries(formula.inputs.map(({ name }) => [name, values[name.toLowerCase()]]));
  const host = { item: (name) => values[name.toLowerCase()] };
  return Object.values(engine.run(formula, inputs, { host })).join("|");
}

const WAGE = { hours_worked: 8, hourly_rate: 7.5 };
const ACCOUNT = { acct_balance: 50, acct: "A1" };
const HALF_YEAR = { start_date: "2026-01-01", end_period_date: "2026-07-02" };
const TRAINEE = { salary: 100, age: 20 };

// biome-ignore format: a table
const EXAMPLES = [
  // lines, the names to return where it has no RETURN, inputs and items, outputs
  ["144-145", "", WAGE, "60"],
  ["160-162", "", WAGE, "60"],
  ["170", "", {}, ""],
  ["189", "bonus", { days_at_work: 100, bonus_rate: 2 }, "165"],
  ["199-201", "annual_bonus", { ...HALF_YEAR, salary_amount: 18300, bonus_percentage: 10 }, "1830"],
  ["218-221", "training_allowance", { age: 19 }, "30"],
  ["233-237", "x, mesg", { hours_worked: 2 }, "6|Warning: hourly rate defaulted"],
  ["241-243", "held", { ...HALF_YEAR, employee_status: "FULL TIME" }, "1"],
  ["245-247", "held", { stock_level: 10000, order_size: 1500 }, "1"],
  ["262-276", "", { ...ACCOUNT, debit_amt: 20 }, "30"],
  ["262-276", "", { ...ACCOUNT, debit_amt: 60 }, "Account No. A1 – Insufficient Funds|Account Balance is 50"],
  ["295-298", "", {}, ""],
  ["300-304", "", {}, ""],
  ["320", "", {}, ""],
  ["324-328", "x, mesg", WAGE, "60"],
  ["423-425", "", { annual_salary: 30000 }, "2500"],
  ["429-431", "bonus", { salary_annual_salary: 20001, bonus_rate: 0.1, sales_achieved: 70, sales_threshold: 20 }, "5"],
  ["440-442", "", { hours_worked: 8, standard_rate: 9 }, "72"],
  ["481-482", "", { salary_annual_salary: 1200 }, "100"],
  ["484-486", "", { annual_salary: 1200 }, "100"],
  ["489", "start_date", {}, "1992-01-12"],
  ["491", "start_date", {}, "1992-01-12"],
  ["494-495", "tax", { salary: 120, annualizing_factor: 12 }, "30"],
  ["497", "tax", { salary: 120, annualizing_factor: 12 }, "30"],
  ["500-506", "training_allowance", TRAINEE, "0"],
  ["508-511 514", "training_allowance", TRAINEE, "0"],
  ["528-533", "", { union_fees_paid: 10001 }, "yes"],
  ["559-573", "", { entry_value: "200001" }, "e|Too much money . . . try again!"],
  ["577-593", "", { entry_value: "9.99" }, "e|Error: Union A dues must be between\n$10.00 and $20.00."],
  ["577-593", "", { entry_value: "20" }, "s| "],
  ["734-740", "", { years_service: 7 }, "23"],
  ["750-756", "", { basic_hours: 41, hazard_limit: 40 }, "2.3"],
  ["809", "salary", { ...WAGE, minimum_wage: 70 }, "70"],
  ["827-828", "result_string", {}, "Pigs will fly"],
  ["868-874", "held", { tax_code: "GG" }, "Tax code is too short"],
  ["868-874", "held", { tax_code: "GG1" }, "1"],
  ["876", "held", { tax_code: "GG" }, "1"],
  ["975", "date_1", {}, "1989-01-12"],
  ["986-988", "mesg", {}, "Birthdate is: 21-JAN-1960"],
  ["986-991", "mesg", {}, "Birthdate is: 21-JAN-60"],
  ["986-994", "mesg", {}, "Birthdate is: 21 January   Nineteen Sixty"],
  ["1063-1067", "x", { hours_worked: 1 }, "3"],
  ["1075 1078", "", {}, ""],
  ["1085-1088", "", { wage_rate: 3, hours_worked: 4 }, "12"],
  ["1090-1091", "", { wage_wage_rate: 3, wage_hours_worked: 4 }, "12"],
  ["1096-1097", "wage", WAGE, "172"],
  ["1148-1151", "high_salary", { salary: 1 }, "Y"],
  ["1153-1159", "high_salary", { salary: 1 }, "N"],
  ["1163-1166", "", { grade_pay: 200, this_months_extra: 5 }, "15"],
  ["1182-1187", "held", { tax_band: 1999, salary: 8008 }, "1"],
  ["1199-1202", "x", { contribution_proportion: 0 }, "The contribution proportion is not valid."],
  ["1199-1202", "x", { contribution_proportion: 4, salary: 10 }, "2.5"],
];

test("the examples run as printed", () => {
  for (const [lines, names, values, expected] of EXAMPLES) {
    for (const dialect of [undefined, "r11"]) {
      assert.equal(run(`${printed(lines)}\n${names && `RETURN ${names}`}`, values, dialect), expected, lines);
    }
  }
});

test("the calls give what the guide says, but for DAYS_BETWEEN", () => {
  const results = { 890: "17", 895: "35", 905: "2.34", 906: "2.35", 907: "2.35", 917: "2.35", 918: "2.34" };
  for (const [line, expected] of Object.entries({ ...results, 924: "2.34", 930: "1991-01-05", 951: "-6" })) {
    assert.equal(run(`x = ${printed(line).split(" returns")[0]} RETURN x`, {}), expected, line);
  }
});

test("the examples of failure fail", () => {
  assert.throws(() => run(printed("1182-1187"), { tax_band: 2000 }), { code: "UNINITIALIZED_VARIABLE" });
  assert.throws(() => run(printed("1191"), { salary: 1, contribution_proportion: 0 }), { code: "DIVIDE_BY_ZERO" });
  assert.throws(() => run(printed("971-973"), {}), { code: "INVALID_FORMAT" });
});

test("each misprint is one error, and what remains is right", () => {
  const misprints = [
    ["249-250", "UNCLOSED_BRACKET", (text) => text.replace("=> 60", "=> 60)")],
    ["606-620", "UNCLOSED_TEXT", (text) => text.replace("Period", "Period’")],
    ["644-665", "UNCLOSED_TEXT", (text) => text.replace("*/‘", "*/,")],
    ["779-781", "SYNTAX_ERROR", (text) => text.replace("(date)", "(date),")],
    ["1141-1142 1145-1146", "SYNTAX_ERROR", (text) => `${text} x = 1`],
  ];
  const errors = (source) =>
    check(source, { infer: true }).flatMap(({ severity, code }) => (severity === "error" ? [code] : []));
  for (const [lines, code, mend] of misprints) {
    assert.deepEqual([errors(printed(lines)), errors(mend(printed(lines)))], [[code], []], lines);
  }
});

test.run();
