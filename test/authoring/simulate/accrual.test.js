// Each expected figure is worked out beside it.

import assert from "node:assert/strict";
import { test } from "uvu";
import { fastformula } from "../../support/command.js";

const typed = (type, text) => `/* Formula Type: Global Absence${type} */\n${text}`;
const matrix = (text) => typed(" Accrual Matrix", text);
const factor = (type, value, name = "prorationFactor") => typed(type, `${name} = ${value} RETURN ${name}`);
const QUARTERS = "--from 2026-01-01 --to 2026-12-31 --frequency quarterly";

function simulate(formula, plan, range = QUARTERS, others = {}) {
  const files = { "main.ff": formula, "plan.yaml": `accrual_plan:\n  ${plan.replaceAll("\n", "\n  ")}`, ...others };
  const result = fastformula(`simulate main.ff --data plan.yaml --json ${range}`, files);
  const rows = result.status === 0 ? JSON.parse(result.stdout) : [];
  return { ...result, rows, column: (name) => rows.map((row) => row[name]).join(" ") || result.stderr };
}

test("with no accrual returned, the band's rate is shared equally among the periods that start in its term", () => {
  const idle = matrix("ceiling = 1000 RETURN ceiling");
  // 1 January 2026 and 31 December are both Thursdays, so 53 weeks start in it, and 52 in 2027.
  const { rows } = simulate(
    idle,
    "bands: [{ accrual: 26.5 }]\nround_to: 4",
    "--from 2026-01-01 --to 2027-01-07 --frequency weekly",
  );
  assert.deepEqual(
    [rows.length, rows[0].accrued, rows[52].carried_over, rows[53].accrued],
    [54, "0.5", "26.5", "0.5096"],
  );
});

test("the annual limit cuts before the ceiling, each times its own factor", () => {
  const { column } = simulate(
    matrix("accrual = 10 accrualCeiling = 50 RETURN accrual, accrualCeiling"),
    "bands: [{ ceiling: 60 }]\nformulas: { annual_limit_proration: HALF, ceiling_proration: QUARTER }\nabsences: [{ date: 2026-05-01, duration: 12 }]",
    QUARTERS,
    { "half.ff": factor("s Annual Accrual Limit Proration", 0.5), "quarter.ff": factor(" Ceiling Proration", 0.25) },
  );
  // The limit is 25 and the ceiling 15: 10, then 5 up to the ceiling, then 10 up to the limit, then nothing.
  assert.equal(column("capped"), "0 5 0 10");
  assert.equal(column("balance"), "10 3 13 13");
});

test("the partial period formula gives the amount on joining and on leaving, and nothing accrues outside", () => {
  const partial = typed(
    " Partial Period Accrual Rate",
    `INPUTS ARE IV_PLANENROLLMENTENDDATE (date), IV_ACCRUALPERIODENDDATE (date)
    accrual = 1 IF IV_PLANENROLLMENTENDDATE <= IV_ACCRUALPERIODENDDATE THEN accrual = -2 RETURN accrual`,
  );
  const plan =
    "enrollment_start: 2026-02-10\nenrollment_end: 2026-04-20\nformulas: { partial_period: PART, proration: DOUBLE }";
  const { column } = simulate(matrix("accrual = 3 RETURN accrual"), plan, "--from 2026-01-01 --to 2026-05-01", {
    "part.ff": partial,
    "double.ff": factor(" Proration", 2),
  });
  assert.equal(column("accrued"), "0 2 6 -4 0");
});

test("at a term's end rollover comes before carryover, and carried time that is not taken expires", () => {
  const plan = `term_start: 2020-04-01\nopening_balance: 20\ncarryover_months: 3\nbands: [{ accrual: 0, rollover: 8, carryover: 10 }]
formulas: { rollover_proration: HALF }\nabsences: [{ date: 2026-03-31, duration: 1 }, { date: 2026-06-30, duration: 4 }]`;
  const { column } = simulate(matrix("accrual = 1 RETURN accrual"), plan, QUARTERS, {
    "half.ff": factor(" Rollover Proration", 0.5, "rolloverProrationFactor"),
  });
  // 20 + 1 − 1 = 20, of which 4 roll over and 10 are carried. Of those 10, 4 are taken and 6 expire.
  assert.deepEqual(["rolled_over", "carried_over", "forfeited", "balance"].map(column), [
    "4 0 0 0",
    "10   ",
    "6 6 0 0",
    "10 1 2 3",
  ]);
});

test("a negative balance carries over at a limit of 0, but not where there is no carryover", () => {
  const last = (carryover) =>
    simulate(matrix("accrual = -1 RETURN accrual"), `bands: [{ carryover: ${carryover} }]`).rows[3].balance;
  assert.deepEqual([last(0), last("none")], ["-4", "0"]);
});

test("returned adjustments and absences are posted on their days", () => {
  const { column, stderr } = simulate(
    matrix(`INPUTS ARE IV_ACCRUALPERIODSTARTDATE (date)
      accrual = 0 adjustmentValues[1] = 5 adjustmentDates[1] = ADD_MONTHS(IV_ACCRUALPERIODSTARTDATE, 4)
      absValues[7] = 1 absDates[7] = IV_ACCRUALPERIODSTARTDATE
      RETURN accrual, adjustmentValues, adjustmentDates, absValues, absDates`),
    "absences: [{ date: 2025-12-31, duration: 9 }]",
  );
  assert.equal(column("balance"), "-1 3 7 11");
  assert.match(
    stderr,
    /plan.yaml:2:\d+ note: the absence on 2025-12-31 is outside[\s\S]*5 is to be adjusted on 2027-02-01/,
  );
});

test("a formula is given the band's changes, the events' rates, the balance and shared storage", () => {
  const { stderr } = simulate(
    matrix(`DEFAULT FOR IV_BAND_CHG_DT1 IS '4712/12/31' (date) DEFAULT FOR IV_BAND_CHG_BEFVAL1 IS 0 DEFAULT FOR IV_BAND_CHG_AFTVAL1 IS 0
      INPUTS ARE IV_BAND_CHG_DT1 (date), IV_BAND_CHG_BEFVAL1, IV_BAND_CHG_AFTVAL1, IV_ACCRUAL_VALUES (number_number)
      CHANGE_CONTEXTS(EFFECTIVE_DATE = '2026/01/31' (date)) then_ = GET_PLAN_BALANCE('leave')
      l = ESS_LOG_WRITE(TO_CHAR(IV_BAND_CHG_DT1, 'MM-DD ') || TO_CHAR(IV_BAND_CHG_BEFVAL1) || '>' || TO_CHAR(IV_BAND_CHG_AFTVAL1)
        || ' ' || TO_CHAR(IV_ACCRUAL_VALUES[1]) || ' ' || TO_CHAR(GET_ACCRUAL_BALANCE()) || ' ' || TO_CHAR(then_) || ' ' || TO_CHAR(WSA_GET('N', 0)))
      accrual = 4 RETURN accrual`),
    "name: Leave\nbands: [{ to: 2026-02-14, accrual: 12 }, { accrual: 24 }]\nformulas: { event: EVENTS }\nabsences: [{ date: 2026-02-02, duration: 1 }]",
    "--from 2026-01-01 --to 2026-04-01 --frequency quarterly",
    {
      "events.ff": typed(
        " Accrual Event",
        "WSA_SET('N', WSA_GET('N', 0) + 1) IV_EVENT_DATES[1] = '2026/03/01' (date) RETURN IV_EVENT_DATES",
      ),
    },
  );
  assert.deepEqual(stderr.match(/^log: .*/gm), ["log: 02-15 12>24 24 0 0 1", "log: 12-31 0>0 24 3 4 2"]);
});

test("a ceiling formula can be the one that is simulated", () => {
  assert.equal(simulate(factor(" Ceiling", 7, "ceiling"), "bands: [{ accrual: 12 }]").column("balance"), "3 6 7 7");
});

test("each period runs the version of its own day", () => {
  const files = {
    "fastformula.yaml":
      "format: 1\nrelease_11: false\nformulas: { A: { versions: [{ file: main.ff, to: 2026-06-30 }, { file: b.ff, from: 2026-07-01 }] } }",
    "b.ff": matrix("accrual = 2 RETURN accrual"),
    "plan.yaml": "date: 2026-01-01",
  };
  assert.equal(simulate(matrix("accrual = 1 RETURN accrual"), "", QUARTERS, files).column("accrued"), "1 1 2 2");
});

test("an error names its period, and a mistake in the plan its line", () => {
  const one = matrix("accrual = 1 RETURN accrual");
  const failed = simulate(matrix("accrual = 1 / (1 - GET_PLAN_BALANCE('P')) RETURN accrual"), "");
  assert.equal(failed.status, 1);
  assert.match(failed.stderr, /main.ff:2:\d+ error: .*DIVIDE_BY_ZERO[\s\S]*at the period from 2026-04-01, MAIN failed/);
  assert.match(
    simulate(one, "formulas: { ceiling: C }", QUARTERS, { "c.ff": "x = 1 RETURN x" }).stderr,
    /2026-01-01, C returned no ceiling/,
  );
  const mistakes = {
    "band: []": /plan.yaml:2:3: .*did you mean bands/s,
    "bands: [{ service: 0..4 }]": /when service began/,
    "formulas: { ceiling: NOPE }": /there is no formula NOPE/,
    "absences: [{ date: 03/04/2026, duration: 1 }]": /could be/,
  };
  for (const [plan, message] of Object.entries(mistakes)) assert.match(simulate(one, plan).stderr, message);
  assert.match(simulate(one, "", "--from 2026-01-01 --to 2999-01-01").stderr, /the most is 5,000/);
  assert.match(simulate(one, "", "--from 2026-01-01").stderr, /an accrual needs --to/);
  assert.match(simulate("x = 1", "").stderr, /has no formula type/);
});

test("--project finds a plan's formulas in other folders", () => {
  const others = { "limits/cap.ff": factor(" Ceiling", 5, "ceiling") };
  const main = matrix("accrual = 2 RETURN accrual");
  assert.equal(
    simulate(main, "formulas: { ceiling: CAP }", `${QUARTERS} --project .`, others).column("balance"),
    "2 4 5 5",
  );
});

test.run();
