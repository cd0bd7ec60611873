// The tax year 2023-24 of examples/uk-payroll, by the command's own way, against a calculation in whole pence that
// shares nothing with the product. Everybody has the code 1257L and the category A.

import assert from "node:assert/strict";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { test } from "uvu";
import { fastformula, ROOT } from "../../support/command.js";
import { scratch } from "../../support/scratch.js";
import { csv, entry, runFolder, versions } from "./support.js";

function example(assignments, entries) {
  const folder = scratch();
  cpSync(`${ROOT}examples/uk-payroll`, folder, { recursive: true });
  const taxed = [...new Set(assignments.map((row) => row.assignment_id))].flatMap((id) => [
    entry(id, "PAYE", { tax_code: "1257L" }),
    entry(id, "National Insurance", { category: "A" }),
  ]);
  writeFileSync(join(folder, "data/assignments.csv"), csv(assignments));
  writeFileSync(join(folder, "data/entries.csv"), csv([...entries, ...taxed]));
  return folder;
}

const salary = (id, annual_salary, effective_from, effective_to) =>
  entry(id, "Salary", { annual_salary, effective_from, effective_to });

function addEntry(folder, row) {
  const file = join(folder, "data/entries.csv");
  writeFileSync(file, csv([...parse(readFileSync(file), { columns: true }), row]));
}

/** Tax to date. The free pay of 1257L is 1,048.26 a month, and nobody here reaches the additional rate. */
function taxToDate(pence, month) {
  const pounds = Math.max(0, Math.floor((pence - 104_826 * month) / 100));
  const limit = Math.floor((37_700 * month * 10_000) / 12);
  if (pounds <= Math.ceil(limit / 10_000)) return 20 * pounds;
  return Math.floor((Math.floor((7540 * month * 10_000) / 12) + ((pounds * 10_000 - limit) * 4) / 10) / 100);
}

/** The main rate is 12%, and 10% from 6 January. A part of a penny goes up from six tenths. */
function insurance(pence, month) {
  const share = (amount, percent) => Math.floor((Math.max(0, amount) * percent + 40) / 100);
  return share(Math.min(pence, 418_900) - 104_800, month < 10 ? 12 : 10) + share(pence - 418_900, 2);
}

const lengthOf = (month) => new Date(Date.UTC(2023, 3 + month, 0)).getUTCDate();
const part = (yearly, days, month) => Math.round((Math.round((100 * yearly) / 12) * days) / lengthOf(month));
const whole = (yearly) => Math.round((100 * yearly) / 12);

/** Gross pay by tax month. */
const STAFF = {
  starter: (month) => (month < 3 ? undefined : month === 3 ? part(30_000, 19, 3) : whole(30_000)),
  leaver: (month) => (month > 6 ? undefined : month === 6 ? part(41_000, 8, 6) : whole(41_000)),
  raised: (month) => (month === 7 ? part(48_000, 17, 7) + part(70_000, 14, 7) : whole(month < 7 ? 48_000 : 70_000)),
  mover: () => whole(27_500),
  corrected: (month) => whole(36_000) + (month === 5 ? 150_000 : 0),
};
const REPAID = { 2: 10_000, 3: 10_000, 4: 5000 };

test("a year with a starter, a leaver, a raise, a move, a loan and a correction", async () => {
  const folder = example(
    [
      ...versions("starter", "2023-06-12.. Monthly"),
      ...versions("leaver", "..2023-09-08 Monthly", "2023-09-09.. Monthly Terminated"),
      ...versions("raised", ".. Monthly"),
      ...versions("mover", "..2023-11-30 Monthly", "2023-12-01.. Branch"),
      ...versions("corrected", ".. Monthly"),
    ],
    [
      salary("starter", 30_000),
      salary("leaver", 41_000),
      salary("raised", 48_000, "", "2023-10-17"),
      salary("raised", 70_000, "2023-10-18"),
      salary("mover", 27_500),
      salary("corrected", 36_000),
      entry("corrected", "Loan", { effective_from: "2023-05-01", amount: 250, rate: 100 }),
    ],
  );
  writeFileSync(
    join(folder, "definitions/branch.yaml"),
    "payrolls: { Branch: { frequency: monthly, start: 2023-12-01, pay_day: 25 } }",
  );
  const openings = {};
  const years = Object.fromEntries(Object.keys(STAFF).map((id) => [id, { gross: 0, tax: 0 }]));
  for (let month = 1; month <= 12; month++) {
    const period = new Date(Date.UTC(2023, 2 + month, 1)).toISOString().slice(0, 7);
    const paid = {};
    const run = async (payroll, options) => {
      const { output, files } = await runFolder(folder, { payroll, period, opening: openings[payroll], ...options });
      assert.doesNotMatch(files["messages.csv"], /^(warning|error|fatal)/m);
      openings[payroll] = output;
      for (const row of parse(files["balances.csv"], { columns: true }).filter((each) => each.net_pay_asg_run)) {
        const pence = ["gross_pay", "tax_paid", "ni_paid", "net_pay"].map((name) =>
          Math.round(100 * row[`${name}_asg_run`]),
        );
        paid[row.assignment_id] = pence.map((value, at) => value + (paid[row.assignment_id]?.[at] ?? 0));
      }
    };
    if (month >= 9) await run("Branch", month === 9 ? { opening: openings.Monthly } : {});
    await run("Monthly");
    if (month === 5) {
      addEntry(folder, entry("corrected", "Bonus", { effective_from: "2023-08-20", amount: 1500 }));
      await run("Monthly", { supplementary: true });
    }
    const expected = {};
    for (const [id, year] of Object.entries(years)) {
      const gross = STAFF[id](month);
      if (gross === undefined) continue;
      year.gross += gross;
      const tax = taxToDate(year.gross, month) - year.tax;
      year.tax += tax;
      const loan = (id === "corrected" && REPAID[month]) || 0;
      expected[id] = [gross, tax, insurance(gross, month), gross - tax - insurance(gross, month) - loan];
    }
    assert.deepEqual(paid, expected, period);
  }
});

test("a forgotten bonus of 500 pays 340.00, the payment file holds only that, and May's tax is still 390.40", () => {
  const folder = example(versions(1, ".. Monthly"), [salary(1, 36_000)]);
  const command = (line) => {
    const result = fastformula(line, folder);
    assert.equal(result.status, 0, result.stderr);
    return result;
  };
  assert.equal(
    command("payroll --period 2023-04 --output april").stderr,
    "1 assignment paid. The results are in april.\n",
  );
  addEntry(folder, entry(1, "Bonus", { effective_from: "2023-04-20", amount: 500 }));
  command("payroll --period 2023-04 --opening april --supplementary --output extra");
  assert.match(command("export --run extra").stdout, /^END00000010000000034000 /m);
  assert.match(command("payroll --period 2023-05 --opening extra --output may").stdout, /^PAYE +1 +390\.40$/m);

  const replaced = command(
    "payroll --period 2023-05 --opening extra --output may --replace --set editors_and_designers",
  );
  assert.match(replaced.stderr, /^warning: may now holds only the set .* dropped everybody else's results/m);
});

test("the example warns of pay with no PAYE entry", async () => {
  const folder = example(versions(1, ".. Monthly"), []);
  writeFileSync(join(folder, "data/entries.csv"), csv([salary(1, 36_000)]));
  assert.match((await runFolder(folder, { period: "2023-04" })).files["messages.csv"], /^warning,1,.*UNTAXED/m);
});

test("check warns of an element that feeds nothing for a typo, and of one that feeds too late", () => {
  const folder = example(versions(1, ".. Monthly"), []);
  assert.equal(fastformula("check . --deny-warnings", folder).status, 0);
  const elements =
    "Commission: { classification: Earning, priority: 1 }, Back Pay: { classification: Earnings }, Memo: { classification: Notes }";
  writeFileSync(join(folder, "definitions/new.yaml"), `elements: { ${elements} }`);
  const { status, stdout } = fastformula("check . --json", folder);
  assert.deepEqual(
    [status, JSON.parse(stdout).map(({ severity, code }) => `${severity} ${code}`)],
    [0, ["warning FEEDS_NOTHING", "warning FEEDS_TOO_LATE"]],
  );
  assert.equal(fastformula("check . --deny-warnings", folder).status, 1);
});

test.run();
