import assert from "node:assert/strict";
import { test } from "uvu";
import { column, entry, pay, payValues, refusal, staff, workspaceOf } from "./support.js";

const GROSS = "balances: { Gross: { dimensions: [ASG_RUN, PER_RUN], add: [{ classification: Earnings }] } }\n";
const told = ({ messages }) => messages.map((each) => `${each.severity} ${each.assignment_id}: ${each.message}`);

test("elements run by priority, and each sees what the earlier ones fed", async () => {
  const workspace = workspaceOf(
    `${GROSS}elements:
      Last: { formula: TENTH }
      Levy: { priority: 20, classification: Earnings, formula: TENTH }
      Basic: { priority: 10, classification: Earnings }`,
    { tenth: "tenth = GROSS_ASG_RUN / 10 RETURN tenth" },
  );
  const run = await pay(workspace, staff(1), [
    entry(1, "Last"),
    entry(1, "Levy"),
    entry(1, "basic", { pay_value: 500 }),
  ]);
  assert.deepEqual(payValues(run), ["1 Basic 500", "1 Levy 50", "1 Last 55"]);
  assert.deepEqual(run.totals[1], { element: "Levy", results: 1, total: "50" });
});

test("a formula fires for each entry with its own inputs, while the item is their sum", async () => {
  const workspace = workspaceOf(
    `${GROSS}elements:
      Wages:
        classification: Earnings
        multiple_entries: true
        inputs: { Hours: { unit: hours, default: 8 }, Seen: { unit: character } }
        formula: WAGES
        results: { seen: { rule: direct, input: Seen } }`,
    {
      wages: `DEFAULT FOR WAGES_HOURS IS 0 INPUTS ARE hours wages = hours * 10
        seen = TO_TEXT(WAGES_HOURS) + ' ' + TO_TEXT(WAGES_COUNT) + ' ' + TO_TEXT(GROSS_ASG_RUN) RETURN wages, seen`,
    },
  );
  const entries = [
    entry(1, "Wages", { hours: 7.5, entry_id: "mon" }),
    entry(2, "Wages", { hours: 1 }),
    entry(1, "Wages"),
  ];
  const { results } = await pay(workspace, staff(1, 2), entries);
  assert.deepEqual(
    results.map(({ entry: id, pay_value, hours, seen }) => [id, pay_value, hours, seen]),
    [
      ["mon", "75", "7.5", "15.5 2 0"],
      ["2", "80", "8", "15.5 2 75"],
      ["1", "10", "1", "1 1 0"],
    ],
  );
});

test("a person's assignments run in turn, and a later one sees all of the earlier", async () => {
  const workspace = workspaceOf(
    `${GROSS}elements: { Look: { priority: 1, formula: LOOK }, Basic: { priority: 2, classification: Earnings } }`,
    { look: "seen = GROSS_PER_RUN RETURN seen" },
  );
  const entries = [1, 2, 3].flatMap((id) => [entry(id, "Look"), entry(id, "Basic", { pay_value: 10 ** id })]);
  const run = await pay(workspace, staff("1/7", "2/8", "3/7"), entries);
  assert.deepEqual(payValues(run), ["1 Look 0", "1 Basic 10", "3 Look 10", "3 Basic 1000", "2 Look 0", "2 Basic 100"]);
  assert.deepEqual(column(run, "gross_per_run"), ["1010", "1010", "100"]);
});

test("a recurring entry counts on the period's last day, and another in the period in which it starts", async () => {
  const workspace = workspaceOf(
    "elements: { Basic: {}, Tip: { recurring: false, multiple_entries: true }, Old: { to: 2025-01-31 } }",
  );
  const entries = [
    entry(1, "Basic", { pay_value: 1, effective_to: "2025-02-27" }),
    entry(1, "Basic", { pay_value: 2, effective_from: "2025-02-28" }),
    ...["01-31", "02-01", "02-28", "03-01"].map((day, index) =>
      entry(1, "Tip", { pay_value: 10 + index, effective_from: `2025-${day}` }),
    ),
    entry(1, "Old", { pay_value: 5 }),
  ];
  const run = await pay(workspace, staff(1), entries, { period: "2025-02" });
  assert.deepEqual(payValues(run), ["1 Basic 2", "1 Tip 11", "1 Tip 12"]);
  assert.deepEqual(told(run), [
    "warning 1: it ends on 2025-02-27, before the last paid day, and Basic is not prorated, so this entry is not processed",
    "warning 1: Old applies up to 2025-01-31, so this entry is not processed",
  ]);
});

test("a leaver is paid for their last period, as at their last day, and other payrolls are left alone", async () => {
  const workspace = workspaceOf(
    `payrolls: { Monthly: { frequency: monthly, start: 2025-01-01 }, Weekly: { frequency: weekly, start: 2025-01-06 } }
elements: { Basic: { formula: DAYS } }`,
    { days: "days = TO_NUM(TO_TEXT(LEAST(ASG_DATE_TO, '31-JAN-2025' (date)), 'DD')) RETURN days" },
  );
  const assignments = [
    { effective_to: "2025-01-10" },
    { effective_to: "2024-12-31" },
    { effective_from: "2025-02-01" },
    { payroll: "Weekly" },
    { payroll: "Monthy" },
    { payroll: "MONTHLY" },
  ].map((row, index) => ({ ...staff(index + 1)[0], ...row }));
  const entries = assignments.map((row) => entry(row.assignment_id, "Basic", { effective_to: row.effective_to }));
  const run = await pay(workspace, assignments, [...entries, entry(9, "Basic")]);
  assert.deepEqual(payValues(run), ["1 Basic 10", "6 Basic 31"]);
  assert.deepEqual(told(run), [
    "information 3: the assignment is not in effect in the period, so this entry is not processed",
    "error 5: the workspace has no payroll Monthy; did you mean Monthly?",
    "error 9: the table assignments has no such assignment, so this entry is not processed",
  ]);
});

test("one day in the period is enough to be paid, at either end of it", async () => {
  const [leaver, starter] = staff(1, 2);
  const assignments = [
    { ...leaver, effective_to: "2025-01-01" },
    { ...starter, effective_from: "2025-01-31" },
  ];
  const entries = [
    entry(1, "Basic", { pay_value: 1, effective_to: "2025-01-01" }),
    entry(2, "Basic", { pay_value: 2, effective_from: "2025-01-31" }),
  ];
  assert.deepEqual(payValues(await pay(workspaceOf("elements: { Basic: {} }"), assignments, entries)), [
    "1 Basic 1",
    "2 Basic 2",
  ]);
});

test("an entry that no payroll will process is warned of, and a leaver's that was left open is noted", async () => {
  const workspace = workspaceOf("elements: { Basic: {}, Tip: { recurring: false } }");
  const [left, unplaced] = staff(1, 2);
  const assignments = [
    { ...left, effective_to: "2024-12-31" },
    { ...unplaced, payroll: null },
  ];
  const entries = [entry(1, "Basic"), entry(1, "Tip", { effective_from: "2025-01-09" }), entry(2, "Basic")];
  assert.deepEqual(told(await pay(workspace, assignments, entries)), [
    "information 1: the assignment is not in effect in the period, so this entry is not processed",
    "warning 1: the assignment is not in effect in the period, so this entry is not processed",
    "warning 2: the assignment has no payroll, so this entry is not processed",
  ]);
});

test("an element has up to 15 input values, and each reaches its formula", async () => {
  const names = Array.from({ length: 16 }, (_, index) => `v${index}`);
  const withInputs = (some) =>
    workspaceOf(
      `elements: { Basic: { formula: SUM, inputs: { ${some.map((name) => `${name}: { unit: integer, default: 1 }`)} } } }`,
      {
        sum: `INPUTS ARE ${some} x = ${some.join(" + ")} RETURN x`,
      },
    );
  const run = await pay(withInputs(names.slice(1)), staff(1, 2), [
    entry(1, "Basic", { v15: 100 }),
    entry(2, "Basic", { v3: 0.5 }),
  ]);
  assert.deepEqual([payValues(run), told(run)], [["1 Basic 114"], ["error 2: v3 0.5: expected a whole number"]]);
  assert.match(await refusal(() => withInputs(names)), /the most is 15/);
});

test("a skip flag that begins with y or Y skips the entry", async () => {
  const workspace = workspaceOf(
    "elements: { Fee: { multiple_entries: true, inputs: { Flag: { unit: character } }, skip: SKIP } }",
    {
      skip: "INPUTS ARE flag (text) skip_flag = flag RETURN skip_flag",
    },
  );
  const entries = ["y", "Yes", "no", "ay", "N"].map((flag, index) => entry(1, "Fee", { flag, pay_value: index }));
  assert.deepEqual(payValues(await pay(workspace, staff(1), entries)), ["1 Fee 2", "1 Fee 3", "1 Fee 4"]);
});

test("an assignment's status chooses the formula, and an entered pay value takes its place", async () => {
  const workspace = workspaceOf("elements: { Basic: { formula: FULL, formula_by_status: { On Leave: HALF } } }", {
    full: "x = 100 RETURN x",
    half: "x = 50 RETURN x",
  });
  const assignments = staff(1, 2, 3, 4).map((row, index) => ({ ...row, status: ["Active", "on leave"][index] }));
  const entries = [entry(1, "Basic"), entry(2, "Basic"), entry(3, "Basic"), entry(4, "Basic", { pay_value: 7 })];
  assert.deepEqual(payValues(await pay(workspace, assignments, entries)), [
    "1 Basic 100",
    "2 Basic 50",
    "3 Basic 100",
    "4 Basic 7",
  ]);
});

const INDIRECT = (target) =>
  workspaceOf(
    `elements:
      Overtime:
        priority: 1
        inputs: { Hours: { unit: hours } }
        formula: OVERTIME
        results: { extra: { rule: indirect, element: Wages, input: Hours }, why: { rule: indirect, element: Wages, input: Why } }
      Wages:
        priority: 2
        multiple_entries: ${target.isMultiple}
        inputs: { Hours: { unit: hours, max: 20 }, Why: { unit: character }, Rate: { unit: money, default: 10 } }
        formula: WAGES
      Count: { priority: 3, formula: COUNTING, standard_link: true }`,
    {
      overtime: "INPUTS ARE hours IF hours > 0 THEN (extra = hours * 1.5 why = 'late') RETURN extra, why",
      wages: "INPUTS ARE hours, rate wages = hours * rate RETURN wages",
      counting: `${target.first ?? ""} DEFAULT FOR WAGES_HOURS_ENTRY_VALUE IS -1 ${target.read ?? "x = WAGES_HOURS_ENTRY_VALUE"} RETURN x`,
    },
  );

for (const [way, read] of [
  ["as a column", undefined],
  ["from the host", "CHANGE_CONTEXTS(PAYROLL_ID = 1) (x = WAGES_HOURS_ENTRY_VALUE)"],
]) {
  test(`indirect results make an entry of a later element, and count in its summed item ${way}`, async () => {
    const entries = [
      entry(1, "Overtime", { hours: 2 }),
      entry(1, "Wages", { hours: 8 }),
      entry(2, "Overtime", { hours: 0 }),
    ];
    const run = await pay(INDIRECT({ isMultiple: true, read }), staff(1, 2), entries);
    const paid = payValues(run).filter((line) => !line.includes("Overtime"));
    assert.deepEqual(paid, ["1 Wages 80", "1 Wages 30", "1 Count 11", "2 Count -1"]);
    assert.equal(run.results[2].why, "late");
  });
}

test("an indirect result fails its person if it is out of bounds, or a second entry where one is allowed", async () => {
  const entries = [
    entry(1, "Overtime", { hours: 2 }),
    entry(1, "Wages", { hours: 8 }),
    entry(2, "Overtime", { hours: 14 }),
  ];
  assert.deepEqual(told(await pay(INDIRECT({ isMultiple: false }), staff(1, 2), entries)), [
    "error 1: this is a second entry of Wages in the period, and it does not allow multiple entries",
    "error 2: Wages, Hours 21: the most allowed is 20",
  ]);
});

test("messages inform and warn, and a fatal one leaves the person unpaid", async () => {
  const workspace = workspaceOf(
    `elements:
      Basic:
        inputs: { Level: { unit: integer } }
        formula: TELL
        results: { a: { rule: information }, b: { rule: warning }, c: { rule: fatal }, level2: { rule: ignore } }`,
    {
      tell: `INPUTS ARE level
        basic = 5 level2 = level
        IF level = 1 THEN a = 'one' IF level = 2 THEN b = 'two' IF level = 3 THEN c = 'three'
        RETURN basic, a, b, c, level2`,
    },
  );
  const run = await pay(
    workspace,
    staff(0, 1, 2, 3),
    [0, 1, 2, 3].map((level) => entry(level, "Basic", { level })),
  );
  assert.deepEqual(told(run), ["information 1: one", "warning 2: two", "fatal 3: three"]);
  assert.equal(run.messages[2].line, 4);
  assert.deepEqual([payValues(run), run.paid, run.failed], [["0 Basic 5", "1 Basic 5", "2 Basic 5"], 3, 1]);
});

test("a failure is the one that the formula as written gives, and only where the item is read", async () => {
  const workspace = workspaceOf(
    `globals: { LATER: { type: number, value: 1, from: 2030-01-01 } }
elements: { Basic: { inputs: { Way: { unit: integer } }, formula: READ }, Other: { inputs: { Sum: { unit: money } } } }`,
    {
      read: "INPUTS ARE way\nx = 1\nIF way = 1 THEN x = OTHER_SUM\nIF way = 2 THEN x = LATER\nIF way = 3 THEN x = ASG_HOURS\nRETURN x",
    },
  );
  const run = await pay(
    workspace,
    staff(0, 1, 2, 3),
    [0, 1, 2, 3].map((way) => entry(way, "Basic", { way })),
  );
  assert.deepEqual(payValues(run), ["0 Basic 1"]);
  assert.deepEqual(
    run.messages.map(({ assignment_id, element, formula, line, code }) => [
      assignment_id,
      element,
      formula,
      line,
      code,
    ]),
    [
      ["1", "Basic", "READ", 3, "NO_DATA_FOUND"],
      ["2", "Basic", "READ", 4, "NO_DATA_FOUND"],
      ["3", "Basic", "READ", 5, "NULL_DATA_FOUND"],
    ],
  );
});

test("a formula has the contexts of its entry", async () => {
  const names =
    "BUSINESS_GROUP_ID ELEMENT_TYPE_ID ELEMENT_LINK_ID ELEMENT_ENTRY_ID PAYROLL_ID PAYROLL_ACTION_ID PERSON_ID ASSIGNMENT_ID";
  const workspace = workspaceOf(
    `business_group_id: 81
functions: { SEE: { returns: number, contexts: [${names.split(" ")}, DATE_EARNED, EFFECTIVE_DATE] } }
payrolls: { Monthly: { frequency: monthly, start: 2025-01-01, date_paid: 3 } }
elements: { First: {}, Second: { formula: LOOK } }`,
    { look: "x = SEE() RETURN x" },
  );
  const seen = [];
  const functions = { SEE: async (...contexts) => seen.push(contexts.join(" ")) };
  await pay(workspace, staff("5/6"), [entry(5, "Second", { entry_id: 77 })], { functions });
  assert.deepEqual(seen, ["81 2 2 77 1 20250131 6 5 2025-01-31 2025-02-03"]);
});

test("rules are those of pay day, and rows are those of the period's last day", async () => {
  const versions = (key, old, fresh) => `[{ ${key}: ${old}, to: 2025-01-31 }, { ${key}: ${fresh}, from: 2025-02-01 }]`;
  const read =
    "RATE + TO_NUM(GET_TABLE_VALUE('T', 'C', 'R')) + TO_NUM(GET_TABLE_VALUE('T', 'C', UPPER('r'))) + ASG_SALARY";
  const workspace = workspaceOf(
    `payrolls: { Monthly: { frequency: monthly, start: 2025-01-01, date_paid: 3 } }
globals: { RATE: { type: number, versions: ${versions("value", 1, 2)} } }
formulas: { BASIC: { versions: ${versions("file", "old.ff", "new.ff")} } }
tables: { T: { columns: { C: {} }, rows: [{ row: R, to: 2025-01-31, values: { C: 10 } }, { row: R, from: 2025-02-01, values: { C: 20 } }] } }
elements: { Basic: { formula: BASIC } }`,
    { old: "x = 0 RETURN x", new: `x = ${read} RETURN x` },
  );
  const [own] = staff(1);
  const assignments = [
    { ...own, salary: 100, effective_to: "2025-01-31" },
    { ...own, salary: 200, effective_from: "2025-02-01" },
  ];
  assert.deepEqual(payValues(await pay(workspace, assignments, [entry(1, "Basic")])), ["1 Basic 142"]);
});

test("a formula reads the balances of its person's other assignments, and nobody else's", async () => {
  const workspace = workspaceOf(
    `${GROSS}elements: { Basic: { priority: 1, classification: Earnings }, Look: { priority: 2, inputs: { Whose: { unit: integer } }, formula: LOOK } }`,
    { look: "INPUTS ARE whose CHANGE_CONTEXTS(ASSIGNMENT_ID = whose) (x = GROSS_ASG_RUN) RETURN x" },
  );
  const entries = [entry(1, "Basic", { pay_value: 9 }), entry(2, "Look", { whose: 1 }), entry(3, "Look", { whose: 1 })];
  const run = await pay(workspace, staff("1/1", "2/1", "3/3"), entries);
  assert.deepEqual(payValues(run), ["1 Basic 9", "2 Look 9"]);
  assert.match(told(run)[0], /^error 3: .*cannot read the balances of another person/);
});

test("a pay value in money is rounded to the currency's places, and any other keeps its digits", async () => {
  const workspace = workspaceOf(
    `elements:
      Pounds: { formula: THIRD, inputs: { Sum: { unit: money } } }
      Yen: { formula: THIRD, inputs: { Sum: { unit: money } }, output_currency: JPY }
      Days: { formula: THIRD, inputs: { Sum: { unit: number }, Pay Value: { unit: number } } }
balances: { All: { dimensions: [ASG_RUN], add: [{ element: Days }, { element: Pounds }] } }`,
    { third: "INPUTS ARE sum x = sum / 3 RETURN x" },
  );
  const entries = [
    ...["Pounds", "Yen", "Days"].map((name) => entry(1, name, { sum: 2 })),
    entry(2, "Pounds", { sum: "-0.015" }),
  ];
  const run = await pay(workspace, staff(1, 2), entries);
  assert.deepEqual(payValues(run), ["1 Pounds 0.67", "1 Yen 1", `1 Days 0.${"6".repeat(39)}7`, "2 Pounds -0.01"]);
  assert.equal(column(run, "all_asg_run")[0], `1.33${"6".repeat(35)}7`);
});

test("standard elements bring their input values and formulas, until a file takes a formula's place", async () => {
  const definitions = `${GROSS}elements:
    Flat: { priority: 1, classification: Earnings, standard: flat amount }
    By Hour: { priority: 2, classification: Earnings, standard: hours times rate }
    Share: { priority: 3, standard: percentage, percentage_of: GROSS_ASG_RUN }`;
  const entries = [
    entry(1, "Flat", { amount: 100 }),
    entry(1, "By Hour", { hours: 2.5, rate: 10.01 }),
    entry(1, "Share", { percentage: 10 }),
  ];
  const workspace = workspaceOf(definitions);
  assert.deepEqual(payValues(await pay(workspace, staff(1), entries)), [
    "1 Flat 100",
    "1 By Hour 25.03",
    "1 Share 12.5",
  ]);
  const by_hour = workspace.model.elements.get("By Hour").generated.replace("hours * rate", "2 * hours * rate");
  assert.equal(payValues(await pay(workspaceOf(definitions, { by_hour }), staff(1), entries))[1], "1 By Hour 50.05");
});

const CHECK = `INPUTS ARE entry_value (text) formula_status = 's'
  IF entry_value = '13' THEN (formula_status = 'e' formula_message = 'unlucky')
  IF entry_value = '7' THEN formula_message = 'lucky'
  RETURN formula_status, formula_message`;

test("an entry that validation refuses leaves its person unpaid, however often its value has been seen", async () => {
  const workspace = workspaceOf(
    "elements: { Basic: { inputs: { Pay Value: { unit: money, min: 0, validation: CHECK } } } }",
    { check: CHECK },
  );
  const ids = Array.from({ length: 6000 }, (_, index) => index);
  const run = await pay(
    workspace,
    staff(...ids),
    ids.map((id) => entry(id, "Basic", { pay_value: [5, 7, 13, -1][id % 4] })),
  );
  assert.deepEqual([run.paid, run.failed, run.messages.length], [3000, 3000, 4500]);
  assert.deepEqual(told(run).slice(-3), [
    "information 5997: Pay Value 7: lucky",
    "error 5998: Pay Value 13: unlucky",
    "error 5999: Pay Value -1: the least allowed is 0",
  ]);
  assert.deepEqual([run.messages.at(-1).file, run.messages.at(-1).line], ["entries", 6000]);
});

test("a user table's value that validation refuses stops the run", async () => {
  const workspace = workspaceOf(
    "tables: { T: { columns: { C: { validation: CHECK } }, rows: [{ row: R, values: { C: 13 } }] } }",
    { check: CHECK },
  );
  assert.match(await refusal(() => pay(workspace, staff(1), [])), /T, row R, C 13: unlucky/);
});

const MISTAKES = [
  ["A: { formula: F }", "INPUTS ARE hours x = hours RETURN x", /A has no input value hours, for the input hours of F/],
  [
    "A: { formula: F, inputs: { N: { unit: date } } }",
    "INPUTS ARE n x = n RETURN x",
    /type number, but N of A has the type date/,
  ],
  [
    "A: { formula: F, inputs: { N: { unit: money } } }, B: { formula: F }",
    "INPUTS ARE n x = n RETURN x",
    /B has no input value n/,
  ],
  ["A: { skip: F }", "INPUTS ARE n skip_flag = TO_TEXT(n) RETURN skip_flag", /A has no input value n/],
  ["A: { formula: F }", "x = 1 y = 2 RETURN x, y", /A has no rule for the result x of F/],
  ["A: { formula: F, results: { z: { rule: ignore } } }", "x = 1 RETURN x", /no formula of A returns z/],
  [
    "B: { priority: 1 }, A: { priority: 2, formula: F, results: { x: { rule: indirect, element: B } } }",
    "x = 1 RETURN x",
    /must go to a later element/,
  ],
  ["A: { formula: F, results: { x: { rule: indirect } } }", "x = 1 RETURN x", /needs the element/],
  ["A: { formula: F, results: { x: { rule: direct } } }", "x = 'a' RETURN x", /has the type text, but Pay Value/],
  ["A: { formula: F }", "a = 1 pay_value = 2 RETURN a, pay_value", /two results of F set Pay Value/],
  ["A: { formula: G }", "x = 1 RETURN x", /there is no formula G/],
  [
    "A: { formula: F }",
    "/* Formula Type: QuickPaint */ x = 'a' RETURN x",
    /needs a formula of the type Oracle Payroll/,
  ],
  ["A: { standard: percentage }", "RETURN", /percentage_of/],
];

for (const [elements, f, expected] of MISTAKES) {
  test(`a run is refused: ${expected.source}`, async () => {
    assert.match(await refusal(() => pay(workspaceOf(`elements: { ${elements} }`, { f }), staff(1), [])), expected);
  });
}

test("a feed must name something, and feed a balance once", async () => {
  const refused = (feeds) =>
    refusal(() =>
      pay(
        workspaceOf(
          `elements: { A: { classification: Earnings } }\nbalances: { B: { dimensions: [ASG_RUN], add: [${feeds}] } }`,
        ),
        staff(1),
        [],
      ),
    );
  assert.match(
    await refused("{ classification: Earning }"),
    /no element has the classification Earning.*\n.*did you mean Earnings/,
  );
  assert.match(await refused("{ classification: Earnings }, { element: A }"), /already feeds B/);
  assert.match(await refused("{ element: A, input: Hours }"), /A has no input value Hours/);
  assert.match(await refused("{}"), /either element or classification/);
});

test.run();
