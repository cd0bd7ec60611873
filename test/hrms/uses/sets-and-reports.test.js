import assert from "node:assert/strict";
import { generatedFormula, printReport, selectAssignments } from "fastformula/hrms";
import { test } from "uvu";
import { engine, gather, rows, workspaceOf } from "./support.js";

const data = {
  people: rows(`person_id,first_name,last_name,date_of_birth
    1,Ada,O'Neil,1984-03-19
    2,Bo,Okafor,2001-09-02
    3,Cy,Lund`),
  assignments: rows(`assignment_id,person_id,grade,salary,hours,effective_from,effective_to
    1,1,A,30000,40
    2,2,B,20000.5,20000.5
    3,3,,,10
    4,1,A,10000,,,2024-12-31
    4,1,B,50000,,2025-01-01,2025-12-31`),
};
const options = { engine, data, date: "2025-06-30" };

async function members(set, { yaml = "", formulas, ...others } = {}) {
  const workspace = workspaceOf(`assignment_sets: { S: ${set} }\n${yaml}`, formulas);
  const { members, failures } = await selectAssignments(workspace, "s", { ...options, ...others });
  return [...members, ...failures.map(({ assignment, error }) => `${assignment}:${error.code}`)].join(" ");
}

const meeting = (criteria, others) => members(`{ criteria: [${criteria}] }`, others);

test("each operator selects as SQL would, where an empty item meets no comparison", async () => {
  for (const [criterion, expected] of [
    ["item: asg_grade, value: B", "2 4"],
    ["item: asg_grade, operator: <>, value: B", "1"],
    ["item: asg_salary, operator: <, value: 30000", "2"],
    ["item: asg_salary, operator: <=, value: 30000", "1 2"],
    ["item: asg_salary, operator: '>', value: 30000", "4"],
    ["item: asg_salary, operator: '>=', value: -1", "1 2 4"],
    ["item: per_last_name, operator: like, value: O%", "1 2 4"],
    ["item: per_last_name, operator: not like, value: O_N%", "2 3"],
    ["item: per_date_of_birth, operator: <, value: 2001-09-02", "1 4"],
    ["item: asg_grade, operator: is empty", "3"],
    ["item: asg_hours, operator: is not empty", "1 2 3"],
    ["item: asg_salary, other_item: asg_hours", "2"],
    ["item: asg_salary, operator: '>', other_item: top", "4"],
  ]) {
    const yaml = "globals: { TOP: { type: number, value: 40000 } }";
    assert.equal(await meeting(`{ ${criterion} }`, { yaml }), expected, criterion);
  }
});

const MIXED = `{ item: asg_grade, value: A }, { join: or, item: asg_grade, value: B },
  { item: asg_salary, operator: '>', value: 40000 }`;

test("AND binds before OR, and an edited copy can move the brackets", async () => {
  assert.equal(await meeting(MIXED), "1 4");
  const source = generatedFormula(workspaceOf(`assignment_sets: { S: { criteria: [${MIXED}] } }`), "S");
  const copy = source.replace("IF (", "IF ((").replace("'B')", "'B'))");
  assert.equal(await members(`{ criteria: [${MIXED}], formula: copy }`, { formulas: { copy } }), "4");
});

test("a set has those who exist on the day, as they are on it", async () => {
  const onDay = (date) => meeting("{ item: asg_grade, value: A }", { date });
  assert.deepEqual([await onDay("2024-12-31"), await onDay("2025-01-01")], ["1 4", "1"]);
  assert.equal(await members("{ exclude: [2] }", { date: "2026-01-01" }), "1 3");
});

test("lists overrule criteria, and a failure is neither in nor out", async () => {
  assert.equal(await members("{ include: [3, 2] }"), "2 3");
  assert.equal(await members("{ criteria: [{ item: asg_grade, value: B }], include: [3], exclude: [4] }"), "2 3");
  const f =
    "DEFAULT FOR asg_hours IS 0 include_flag = 'no' IF 40 / asg_hours = 1 THEN include_flag = 'yes' RETURN include_flag";
  assert.equal(await members("{ formula: f }", { formulas: { f } }), "1 4:DIVIDE_BY_ZERO");
  assert.equal(await members("{ formula: f, exclude: [4] }", { formulas: { f } }), "1");
});

test("a user's text stays text in a generated formula", async () => {
  assert.equal(await meeting(`{ item: per_last_name, value: "O'Neil" }`), "1 4");
  assert.equal(await meeting(`{ item: per_last_name, value: "x' OR 'a' = 'a" }`), "");
  const line = "*/ it's ’odd’ /* ' + asg_grade + ' #";
  assert.deepEqual(await lines(JSON.stringify(line), { name: "'a */ b'" }), [[line], [line], [line], [line]]);
});

async function lines(layout, { name = "R", yaml = "", ...others } = {}) {
  const workspace = workspaceOf(`reports: { ${name}: { layout: ${layout} } }\n${yaml}`);
  const pages = await gather(printReport(workspace, name.replaceAll("'", ""), { ...options, ...others }));
  return pages.map((page) => page.lines);
}

for (const yaml of ["", "dialect: r11", "dialect: fusion"]) {
  test(`a layout's fields keep their columns, filled or empty (${yaml || "any dialect"})`, async () => {
    const layout = `"{per_last_name:5}|{asg_salary:99,990.00}|{per_date_of_birth:DD/MM/YY}|\\n\\n{{{ asg grade }}} {asg_salary} {per_date_of_birth}"`;
    const expected = [
      ["O'Nei| 30,000.00|19/03/84|", "", "{A} 30000 19-MAR-1984"],
      ["Okafo| 20,000.50|02/09/01|", "", "{B} 20000.5 02-SEP-2001"],
      ["Lund |          |        |", "", "{}  "],
    ];
    const assignments = ["1", "2", "3"];
    assert.deepEqual(await lines(layout, { yaml, assignments }), expected);
    const copy = generatedFormula(workspaceOf(`reports: { R: { layout: ${layout} } }\n${yaml}`), "R");
    const workspace = workspaceOf(`reports: { R: { formula: copy } }\n${yaml}`, { copy });
    const pages = await gather(printReport(workspace, "R", { ...options, assignments }));
    assert.deepEqual(
      pages.map((page) => page.lines),
      expected,
    );
  });
}

test("a field with a question mark takes its line away when it is empty or zero", async () => {
  const yaml = "globals: { NIL: { type: number, value: 0 } }";
  const found = await lines('"a\\n{asg_grade?}\\n{asg_salary?:99999} {asg_hours?}\\n{nil?}\\nz"', { yaml });
  assert.deepEqual(
    [found[0], found[2], found[3]],
    [
      ["a", "A", " 30000 40", "z"],
      ["a", "z"],
      ["a", "B", "z"],
    ],
  );
});

test("a report of more than a hundred lines keeps their order", async () => {
  const numbers = Array.from({ length: 120 }, (_, index) => String(index));
  assert.deepEqual((await lines(JSON.stringify(numbers.join("\n"))))[0], numbers);
});

test("a report is for its own set unless given another, and goes on past a failure", async () => {
  const workspace = workspaceOf(
    "reports: { R: { layout: unused, formula: f, set: Two } }\nassignment_sets: { Two: { include: [2] }, Rest: { exclude: [2] } }",
    { f: "DEFAULT FOR asg_hours IS 0 a = 'Days' b = TO_TEXT(ROUND(80 / asg_hours)) RETURN b, a" },
  );
  const print = async (others) =>
    (await gather(printReport(workspace, "R", { ...options, ...others }))).map(
      ({ assignment, lines, error }) => `${assignment}: ${error?.code ?? lines}`,
    );
  assert.deepEqual(await print({}), ["2: 0,Days"]);
  assert.deepEqual(await print({ set: "rest" }), ["1: 2,Days", "3: 8,Days", "4: DIVIDE_BY_ZERO"]);
  assert.deepEqual(await print({ assignments: [3] }), ["3: 8,Days"]);
  await assert.rejects(print({ set: "Rst" }), /did you mean Rest/);
  await assert.rejects(print({ date: undefined }), /either date or run/);
});

test("mistakes in criteria and layouts are refused at load", () => {
  const criterion = (text) => `assignment_sets: { S: { criteria: [{ ${text} }] } }`;
  const layout = (text) => `reports: { R: { layout: "${text}" } }`;
  for (const [yaml, message] of [
    [criterion("item: asg_salry, value: 1"), /did you mean ASG_SALARY/],
    [criterion("item: asg_salary, value: lots"), /expected a number/],
    [criterion("item: per_date_of_birth, value: 01/02/2003"), /expected a date/],
    [criterion("item: asg_salary"), /needs either value or other_item/],
    [criterion("item: asg_salary, operator: like, value: 1"), /like compares text/],
    [criterion("item: asg_salary, other_item: asg_grade"), /cannot be compared/],
    [criterion("item: asg_salary, operator: is empty, value: 1"), /takes no value/],
    ["assignment_sets: { S: { include: [1], exclude: [1] } }", /includes and excludes 1/],
    ["assignment_sets: { S: {} }", /needs criteria/],
    ["assignment_sets: { S: { include: [1] } }\nreports: { S: { layout: x } }", /S is already defined/],
    ["reports: { R: {} }", /needs layout or formula/],
    ["reports: { R: { layout: x, set: S } }", /there is no assignment set S/],
    [layout("{asg_grade"), /has no partner/],
    [layout("{asg_grade:wide}"), /must be a width/],
    [layout("{asg_salary:#,##0}"), /the format of ASG_SALARY/],
    [layout("{per_date_of_birth:990}"), /the format of PER_DATE_OF_BIRTH/],
    [layout("{nothing_known}"), /no database item or global nothing_known/],
  ]) {
    assert.throws(() => workspaceOf(yaml), { name: "WorkspaceError", message }, yaml);
  }
});

test.run();
