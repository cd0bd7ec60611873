import assert from "node:assert/strict";
import { exportPayments, printReport, runPayroll } from "fastformula/hrms";
import { test } from "uvu";
import { gather, rows, workspaceOf } from "./support.js";

const PAYROLL = `legislation: GB
payrolls: { Monthly: { frequency: monthly, start: 2025-01-01, date_paid: 7 } }
elements:
  Pay: { priority: 1, multiple_entries: true, inputs: { Pay Value: { unit: number } } }
  Shift: { priority: 2, standard: hours times rate, multiple_entries: true }
balances:
  Net: { dimensions: [ASG_RUN, PER_RUN, ASG_YTD], add: [{ element: Pay }, { element: Shift }] }
  Yearly: { dimensions: [ASG_YTD] }
assignment_sets: { First: { include: [1] }, Large: { criteria: [{ item: net_asg_run, operator: '>', value: 100 }] } }
`;

const FILE = `payment_files:
  Bank:
    balance: Net
    width: 24
    line_end: crlf
    header: { formula: ends, fields: [{ text: H }, { name: day, width: 8 }, { name: title, width: 15 }] }
    payment:
      formula: line
      fields: [{ name: n, width: 2 }, { width: 1 }, { name: payee, width: 8, cut: true }, { name: amount, width: 7, decimals: 2 }]
    trailer: { formula: ends, fields: [{ text: T, width: 2 }, { name: count, width: 3 }, { name: total, width: 9, decimals: 2 }] }
`;

const FORMULAS = {
  ends: `INPUTS ARE payroll_name (text), period_name (text), date_paid (date), payment_count, payment_total
    day = TO_TEXT(date_paid, 'YYYYMMDD') title = payroll_name + ' ' + period_name count = payment_count total = payment_total
    RETURN day, title, count, total`,
  line: `DEFAULT FOR per_last_name IS ' ' INPUTS ARE payment_number, payment_amount
    n = payment_number payee = per_last_name amount = payment_amount
    IF per_last_name WAS DEFAULTED THEN error_message = 'no name'
    RETURN n, payee, amount, error_message`,
};

/** Each payee is a name and an amount. */
function dataOf(payees) {
  const ids = payees.map((_, index) => index + 1);
  return {
    people: ids.map((id) => ({ person_id: id, last_name: payees[id - 1][0] })),
    assignments: ids.map((id) => ({ assignment_id: id, person_id: id, payroll: "Monthly" })),
    entries: ids.map((id) => ({ assignment_id: id, element: "Pay", pay_value: payees[id - 1][1] })),
  };
}

async function exported(payees, { file = FILE, formulas, change = (run) => run, ...options } = {}) {
  const workspace = workspaceOf(PAYROLL + file, { ...FORMULAS, ...formulas });
  const data = dataOf(payees);
  const run = change(await runPayroll(workspace, { period: "2025-03", data, ...options }));
  const pieces = [];
  const summary = await exportPayments(workspace, "bank", { data, run, write: (piece) => pieces.push(piece) });
  return { text: pieces.join(""), pieces, summary: JSON.parse(JSON.stringify(summary)) };
}

async function refusals(...args) {
  const error = await exported(...args).then(
    () => assert.fail("it was exported"),
    (thrown) => thrown,
  );
  return error.problems?.map(({ code, message }) => `${code} ${message}`) ?? assert.fail(error);
}

test("a header, a record a payment, and a trailer with count and total, in fixed widths", async () => {
  const { text, summary } = await exported([
    ["Lund", "1234.5"],
    ["Nil", "0"],
    ["Featherstone", "0.07"],
    ["Owes", "-3.20"],
    ["Łęcka-ß", "99999.99"],
  ]);
  assert.deepEqual(text.split("\r\n"), [
    "H20250407Monthly 2025-03",
    "01 Lund    0123450      ",
    "02 Feathers0000007      ",
    "03 Lecka-ss9999999      ",
    "T 003010123456          ",
    "",
  ]);
  assert.deepEqual(summary, { count: 3, total: "101234.56", leftOut: [{ assignment: "4", amount: "-3.2" }] });
});

test("a run with nothing to pay has a header and a trailer", async () => {
  assert.equal((await exported([["Nil", 0]])).text, "H20250407Monthly 2025-03\r\nT 000000000000          \r\n");
});

test("nothing is rounded, cut or guessed, and every record that cannot be made is told of", async () => {
  const payees = [
    ["Fine", 1],
    ["Rich", 100000],
    ["Fine", "1.005"],
    [null, 1],
    ["李", 1],
    ["A\nB", 1],
  ];
  assert.deepEqual(await refusals(payees), [
    "BAD_FIELD assignment 2: amount is 100000, which needs more than its 7 digits",
    "BAD_FIELD assignment 3: amount is 1.005, and its field has 2 decimal places",
    "REFUSED assignment 4: no name",
    'BAD_FIELD assignment 5: payee has "李", and a payment file holds only printable ASCII',
    'BAD_FIELD assignment 6: payee has "\\n", and a payment file holds only printable ASCII',
  ]);
  const uncut = { file: FILE.replace(", cut: true", "") };
  assert.ok(await exported([["Eighteen", 1]], uncut));
  assert.match((await refusals([["Seventeen", 1]], uncut))[0], /payee has 9 characters, and its field has 8/);
  const line = `INPUTS ARE payment_amount n = payment_amount - 2 amount = 12 / (payment_amount - 3)
    IF payment_amount < 4 THEN payee = 'x' RETURN n, payee, amount`;
  const [signed, failed, unset] = await refusals(
    [
      ["a", 1],
      ["b", 3],
      ["c", 4],
    ],
    { formulas: { line } },
  );
  assert.match(signed, /assignment 1: n is -1, and a field has no sign/);
  assert.match(failed, /^DIVIDE_BY_ZERO assignment 2: LINE:1:/);
  assert.match(unset, /assignment 3: payee has no value/);
});

test("a large run is written in pieces, numbered throughout, and its formulas can keep a hash total", async () => {
  const file = `payment_files: { Bank: { balance: Net,
    payment: { formula: line, fields: [{ name: n, width: 4 }] },
    trailer: { formula: ends, fields: [{ name: hash, width: 9 }, { name: payment_total, width: 6, decimals: 2 }] } } }`;
  const formulas = {
    line: "INPUTS ARE payment_number n = payment_number WSA_SET('hash', WSA_GET('hash', 0) + n) RETURN n",
    ends: "INPUTS ARE payment_total hash = WSA_GET('hash', 0) RETURN hash, payment_total",
  };
  const { text, pieces } = await exported(new Array(4500).fill(["a", "0.1"]), { file, formulas });
  const numbers = Array.from({ length: 4500 }, (_, index) => String(index + 1).padStart(4, "0"));
  // 4,500 × 4,501 / 2, and 4,500 × 0.10.
  assert.deepEqual(text.split("\n"), [...numbers, "010127250045000", ""]);
  assert.ok(pieces.length > 2);
});

test("only those whom this run paid are paid, and a run that has been altered is refused", async () => {
  const payees = [
    ["One", 1],
    ["Two", 2],
  ];
  const workspace = workspaceOf(PAYROLL);
  const opening = await runPayroll(workspace, { period: "2025-03", data: dataOf(payees), set: "First" });
  assert.equal((await exported(payees, { set: "First" })).summary.total, "1");
  assert.equal((await exported(payees, { opening, remaining: true })).summary.total, "2");
  const change = (run) => ({ ...run, balances: run.balances.slice(1) });
  assert.match((await refusals(payees, { change }))[0], /the run paid 2 assignments, and this has balances for 1/);
});

test("a payment file may be CSV, in which nothing is padded and nothing can be run", async () => {
  const file = `payment_files: { Bank: { balance: Net, format: csv, line_end: crlf,
    payment: { formula: line, fields: [{ name: payee, heading: "Name, in full" }, { text: GBP }, { name: amount, decimals: 2, heading: Amount }] },
    trailer: { formula: ends, fields: [{ text: END }, { name: count }] } } }`;
  const { text } = await exported(
    [
      ['Zoë "Z", Jr', 1200],
      ["Li", "0.05"],
    ],
    { file },
  );
  assert.equal(text, '"Name, in full",,Amount\r\n"Zoë ""Z"", Jr",GBP,1200.00\r\nLi,GBP,0.05\r\nEND,2\r\n');
  assert.deepEqual(
    await refusals(
      [
        ["=1+1", 1],
        ["Li", "0.005"],
      ],
      { file },
    ),
    [
      "BAD_FIELD assignment 1: payee starts with =, which a spreadsheet would take for a formula",
      "BAD_FIELD assignment 2: amount is 0.005, and its field has 2 decimal places",
    ],
  );
});

test("a payment goes to the account in force on pay day, or to a leaver's last", async () => {
  const file =
    "payment_files: { Bank: { balance: Net, format: csv, payment: { formula: line, fields: [{ name: payee }] } } }";
  const workspace = workspaceOf(PAYROLL + file, FORMULAS);
  const data = {
    assignments: rows(
      "assignment_id,person_id,payroll,effective_to\n1,1,Monthly,\n2,2,Monthly,2025-03-10\n3,3,Monthly,",
    ),
    entries: rows("assignment_id,element,pay_value\n1,Pay,1\n2,Pay,1\n3,Pay,1"),
    people: rows(`person_id,last_name,effective_from,effective_to,last_process_date
      1,Old,,2025-04-06
      1,New,2025-04-07,2025-04-07
      1,Later,2025-04-08,
      2,Old,,2025-03-20
      2,New,2025-03-21,
      3,Last,,2025-03-10,2025-03-10`),
  };
  let text = "";
  const run = await runPayroll(workspace, { period: "2025-03", data });
  await exportPayments(workspace, "Bank", { run, data, write: (records) => (text += records) });
  assert.equal(text, "New\nNew\nLast\n");
});

test("fields are checked against their formulas before anything runs", async () => {
  const told = async (formulas, file) => (await refusals([["a", 1]], { formulas, file })).join("\n");
  assert.match(await told({}, FILE.replace("name: payee", "name: payer")), /LINE does not return payer/);
  assert.match(await told({}, FILE.replace("8, cut: true", "8, decimals: 2")), /payee is text, so it has no decimals/);
  assert.match(await told({}, FILE.replace("n, width: 2", "n, width: 2, cut: true")), /never cut/);
  assert.match(
    await told({ ends: FORMULAS.ends.replace("TO_TEXT(date_paid, 'YYYYMMDD')", "date_paid") }),
    /day must be text/,
  );
  for (const ends of [
    FORMULAS.ends.replace("= payment_total", "= net_asg_run"),
    FORMULAS.ends.replaceAll("payment_total", "payment_amount"),
  ]) {
    assert.match(await told({ ends }), /a header is about no one assignment or payment/);
  }
});

test("mistakes in a payment file's definition are refused at load", () => {
  for (const [right, wrong, message] of [
    ["width: 24", "width: 23", /the header record's fields take 24 characters, and the width is 23/],
    ["balance: Net", "balance: Yearly", /needs the dimension ASG_RUN/],
    ["balance: Net", "balance: Nett", /did you mean Net/],
    ["formula: line", "formula: lines", /did you mean LINE/],
    ["{ width: 1 }", "{ name: n }", /needs a width/],
    ["{ width: 1 }", "{ name: n, text: x }", /not both/],
    ["{ width: 1 }", "{ text: £ }", /only printable ASCII/],
    ["{ width: 1 }", "{ text: ab, width: 1 }", /2 characters, and its width is 1/],
    ["7, decimals: 2", "7, decimals: 8", /decimals must be/],
  ]) {
    assert.throws(() => workspaceOf(PAYROLL + FILE.replace(right, wrong), FORMULAS), message);
  }
});

test("a report of a run shows its results and balances, and a leaver as they were", async () => {
  const layout = `{asg_grade} {shift_count} {shift_hours} {shift_pay_value} {net_asg_run} {net_per_run} {pay_proc_period_name} {session_date}`;
  const workspace = workspaceOf(`${PAYROLL}reports: { Slip: { layout: "${layout}" }, Year: { formula: year } }`, {
    year: "line = TO_TEXT(UK_TAX_YR_START(), 'YYYY') RETURN line",
  });
  const data = {
    assignments: rows(`assignment_id,person_id,payroll,grade,effective_from,effective_to
      1,1,Monthly,old,,2025-03-31
      1,1,Monthly,new,2025-04-01
      2,1,Monthly,left,,2025-03-14
      3,2,Monthly,later,2025-04-01`),
    entries: rows("assignment_id,element,hours,rate,pay_value\n1,Shift,7.5,12.5\n1,Shift,2,20\n2,Pay,,,50"),
  };
  const run = await runPayroll(workspace, { period: "2025-03", data });
  const print = async (name, options) =>
    (await gather(printReport(workspace, name, { data, run, ...options }))).map(
      ({ lines, error }) => `${error ?? lines}`,
    );
  const first = "old 2 9.5 133.75 133.75 183.75 2025-03 07-APR-2025";
  assert.deepEqual(await print("Slip"), [first, "left 0   50 183.75 2025-03 07-APR-2025"]);
  assert.deepEqual(await print("Slip", { set: "Large" }), [first]);
  // March is paid on 7 April, which is in the next tax year.
  assert.deepEqual(await print("Year"), ["2025", "2025"]);
  await assert.rejects(
    print("Slip", { run: { ...run, results: run.results.toReversed().slice(1), digests: undefined } }),
    /not the run's 3 results/,
  );
});

test.run();
