// Oracle's product functions in the command, and the sections of a data file that answer them.

import assert from "node:assert/strict";
import { test } from "uvu";
import { fastformula } from "../../support/command.js";

const run = (source, data, more = {}, args = []) =>
  fastformula(["run", "f.ff", "--data", "d.yaml", ...args], { "f.ff": source, "d.yaml": data, ...more });

test("RAISE_ERROR fails the run after its log, and a test can expect that", () => {
  const source = "a = ADD_RLOG(1, 2, 'checking')\na = RAISE_ERROR(1, 2, 'No hours')\nRETURN a";
  const { status, stdout, stderr } = run(source, "");
  assert.deepEqual([status, stdout], [1, ""]);
  assert.match(stderr, /^log: checking\nf\.ff:2:5 error: No hours \[RAISED_ERROR\]/);
  assert.equal(fastformula("test", { "f.ff": source, "f.test.yaml": "cases: [{ error: RAISED_ERROR }]" }).status, 0);
});

test("a stand-in outranks a product function, with any signature", () => {
  const source = `a = RAISE_ERROR(1, 2, 'x') b = GET_VALUE_SET('S', '') c = GET_PLAN_BALANCE('p', 2, more) d = more
    e = GET_DATE_DAY_OF_WEEK(5) + 1 RETURN a, b, c, d, e`;
  const data = `functions:
    RAISE_ERROR: ok
    GET_VALUE_SET: 12
    GET_PLAN_BALANCE: { returns: 2026-01-31, out: { 3: 7 } }
    GET_DATE_DAY_OF_WEEK: 2`;
  const { stdout, stderr } = run(source, data);
  assert.deepEqual([stdout, stderr], ["a = 'ok'\nb = 12\nc = 2026-01-31\nd = 7\ne = 3\n", ""]);
});

test("a value named as one of the later sections is still the formula's own", () => {
  const source = "INPUTS ARE plan_balances (number_text), value_sets\nx = plan_balances['A'] + value_sets RETURN x";
  assert.equal(run(source, "plan_balances: { A: 2 }\nvalue_sets: 3").stdout, "x = 5\n");
});

test("a rule parameter is the file's, or else its default with a note", () => {
  const source = `a = GET_RVALUE_NUMBER(1, 'DAILY_LIMIT', 8) b = GET_RVALUE_TEXT(1, 'CODE', 'X')
    c = GET_HDR_TEXT(1, 'RUN_TBB_LEVEL', 'DAY') d = GET_RATE('GBP', 'EUR', 'Spot', 1) RETURN a, b, c, d`;
  const { stdout, stderr } = run(source, "rule_parameters: { daily_limit: 7.5, CODE: 007, RUN_TB_LEVEL: TIMECARD }");
  assert.equal(stdout, "a = 7.5\nb = '007'\nc = 'DAY'\nd = 1\n");
  assert.match(stderr, /no rule parameter RUN_TB_LEVEL\n +hint: did you mean RUN_TBB_LEVEL\?/);
  assert.match(
    stderr,
    /defaults:\n +the rule parameter RUN_TBB_LEVEL = 'DAY'\n +GET_RATE\('GBP', 'EUR', 'Spot'\) = 1\n/,
  );
  assert.match(
    run(source, "rule_parameters: { DAILY_LIMIT: lots }").stderr,
    /d\.yaml:1:20: the rule parameter DAILY_LIMIT is a number/,
  );
});

const STEP = `INPUTS ARE grade (text), step
  rate = GET_VALUE_SET('XX_RATE', '|=P_GRADE=''' || grade || '''|P_STEP=' || TO_CHAR(step))
  RETURN rate`;
const ROWS = { "rows.csv": "grade,step\nG7,3\nG7,4\n007,1\n7,1\n" };

test("a value set answers by its parameters, from cases or from a table", () => {
  const cases = `value_sets:
    xx_rate:
      - { parameters: { P_GRADE: G7, P_STEP: 3.0 }, value: 31.50 }
      - { parameters: { P_GRADE: 007 }, value: bond }`;
  const table = { ...ROWS, "rates.csv": "Grade;P_STEP;Rate\nG7;3.0;31.50\nG7;3;second\n007;1;bond\n" };
  for (const data of [cases, "value_sets: { XX_RATE: { table: rates.csv, column: Rate } }"]) {
    const { status, stdout, stderr } = run(STEP, data, table, ["--input", "rows.csv"]);
    assert.equal(stdout, "grade,step,rate,error\nG7,3,31.50,\nG7,4,,\n007,1,bond,\n7,1,,\n");
    assert.match(stderr, /the value set XX_RATE has no row for P_GRADE 'G7', P_STEP '4', so it gave null/);
    assert.equal(status, 0);
  }
});

test("what is missing of a value set is named, and never taken for no row", () => {
  const failing = (data, csv) => run(STEP, data, { "rates.csv": csv ?? "" }, ["grade=G7", "step=3"]);
  const hint = /value_sets:\n +XX_RATE: \[\{ parameters: \{ P_GRADE: G7, P_STEP: 3 \}, value: … \}\]/;
  assert.match(failing("").stderr, hint);
  assert.match(failing("value_sets:\n  XX_RATE:").stderr, hint);
  const data = "value_sets: { XX_RATE: { table: rates.csv } }";
  for (const [csv, words] of [
    ["grade,step,rate\nG7,3,1\n", /no column value for the values of XX_RATE/],
    ["grade,value\nG7,1\n", /no column for the parameter P_STEP/],
    ["grade,step,value\nG7,3,1\nG8,3,1,5\n", /rates\.csv.*3/],
  ]) {
    const { status, stderr } = failing(data, csv);
    assert.match(stderr, words);
    assert.equal(status, 2);
  }
});

test("a plan's balance follows the date", () => {
  const source = "days = GET_PLAN_BALANCE('Vacation') RETURN days";
  const data = "plan_balances:\n  vacation: [{ from: 2026-02-01, value: 4.5 }, { value: 2 }]";
  assert.equal(run(source, data, {}, ["--date", "2026-01-31"]).stdout, "days = 2\n");
  assert.equal(run(source, data, {}, ["--date", "2026-02-01"]).stdout, "days = 4.5\n");
  assert.match(run(source, "").stderr, /NO_RESULT[\s\S]*plan_balances:\n +Vacation: …/);
});

test("a function that needs data shows its stand-in, and its OUT arguments need no guess", () => {
  const source = "found = GET_BAL_HDR_VAL('Vacation', a, b, used, c, d)\nRETURN used";
  assert.match(run(source, "").stderr, /GET_BAL_HDR_VAL: \{ returns: …, out: \{ 2: …, 3: …, 4: …, 5: …, 6: … \} \}/);
  assert.equal(run(source, "functions: { GET_BAL_HDR_VAL: { returns: 1, out: { 4: 3 } } }").stdout, "used = 3\n");
  assert.match(
    run("x = GET_PLAN_BALANCE(1, 2) RETURN x", "").stderr,
    /as Oracle has it: GET_PLAN_BALANCE\(plan: text\)/,
  );
  const message = "x = GET_OUTPUT_MSG1('HXT', 'OVER', 'N', '3') RETURN x";
  assert.equal(run(message, "messages: { HXT: { OVER: '{N} over' } }").stdout, "x = '3 over'\n");
  assert.match(run(message, "").stderr, /NO_DATA_FOUND[\s\S]*messages:\n +HXT:\n +OVER: …/);
});

const PLAN = {
  "f.ff": `INPUTS ARE months
    e = SET_NUMBER('left', months) e = GET_ACCRUAL_BAND(3) e = LOOP_CONTROL('PERIOD')
    total = GET_NUMBER('total') RETURN total`,
  "period.ff": `total = 0
    IF ISNULL(GET_NUMBER('total')) = 'N' THEN total = GET_NUMBER('total')
    e = SET_NUMBER('total', total + ASG_FTE * GET_NUMBER('ANNUAL_RATE') / 12)
    e = SET_NUMBER('left', GET_NUMBER('left') - 1)
    continue_processing_flag = 'Y'
    IF GET_NUMBER('left') = 0 THEN continue_processing_flag = 'N'
    RETURN continue_processing_flag`,
  "d.yaml": "functions:\n  GET_ACCRUAL_BAND: { returns: 0, sets: { ANNUAL_RATE: 24 } }",
  "rows.csv": "months,asg_fte\n3,1\n2,\n5,0.5\n",
};

test("LOOP_CONTROL runs the formula beside it, and each row has named values of its own", () => {
  const once = fastformula("run f.ff --dialect r12 --data d.yaml months=3 asg_fte=1 --trace", PLAN);
  assert.match(once.stdout, /\n {4}PERIOD +period\.ff[\s\S]*\ntotal = 6\n$/);
  const { status, stdout, stderr } = fastformula("run f.ff --dialect r12 --data d.yaml --input rows.csv", PLAN);
  assert.match(
    stdout,
    /^months,asg_fte,total,error\n3,1,6,\n2,,,"NULL_DATA_FOUND: PERIOD:3:.*, called from F:2:\d+"\n5,0.5,5,\n$/,
  );
  assert.match(stderr, /^period\.ff:3:\d+ error: rows\.csv, row 3/m);
  assert.equal(status, 1);
  const bare = fastformula("run f.ff --dialect r12 months=3 asg_fte=1", PLAN);
  assert.match(bare.stderr, /GET_ACCRUAL_BAND: \{ returns: …, sets: \{ ANNUAL_RATE: …, UPPER_LIMIT/);
});

test("a template has the sections that the formula asks of, and a blank one gives nothing", () => {
  const source = `${STEP.replace("RETURN", "l = ADD_LOG(1, 'x') n = GET_RVALUE_NUMBER(1, 'LIMIT', 8) RETURN n,")}`;
  const { stdout: template } = fastformula("inspect f.ff --template", { "f.ff": source });
  assert.match(template, /value_sets:\n +XX_RATE:.*\n\nrule_parameters:\n +LIMIT: +# number\n$/);
  assert.match(run(source, template, {}, ["grade=A", "step=1"]).stderr, /LIMIT = 8[\s\S]*NO_RESULT/);
});

test("a template has a blank for each message that a time rule asks for", () => {
  const { stdout } = fastformula("inspect f.ff --template", {
    "f.ff": "m = GET_OUTPUT_MSG('HXT', 'TOO_LONG') RETURN m",
  });
  assert.match(stdout, /^messages:\n {2}HXT:\n {4}TOO_LONG:$/m);
});

test("a value that was never stored gives its default with a note", () => {
  const { stdout, stderr } = run(
    "a = SET_WRK_NUM(1, 'TOTAL', 0, 5) b = GET_WRK_NUM(1, 'TOTAL', 0, 9) c = GET_WRK_NUM(1, 'TOTL', 0, 9) RETURN b, c",
    "",
  );
  assert.equal(stdout, "b = 5\nc = 9\n");
  assert.match(stderr, /defaults:\n +GET_WRK_NUM\(1, 'TOTL', 0\) = 9\n$/);
});

test("each row has its own stored values in a formula whose name only the run shows", () => {
  const files = {
    "count.ff": "x = SET_WRK_NUM(1, 'N', 0, GET_WRK_NUM(1, 'N', 0, 0) + 1) n = GET_WRK_NUM(1, 'N', 0, 0) RETURN n",
    "rows.csv": "rule\ncount\ncount\ncount\n",
  };
  const source = "INPUTS ARE rule (text) CALL_FORMULA(rule, n < 'n' DEFAULT 0) RETURN n";
  const { status, stdout } = run(source, "", files, ["--input", "rows.csv"]);
  assert.deepEqual([status, stdout.trim().split(/\r?\n/).slice(1)], [0, ["count,1,", "count,1,", "count,1,"]]);
});

test("an OUT argument that a stand-in leaves out keeps the value that the formula gave it", () => {
  const source =
    "INPUTS ARE a\nused = 0 b = 2\nfound = GET_BAL_HDR_VAL('Vacation', a, b, used, c, d)\nRETURN a, b, used";
  const given = (standIn) => run(source, `a: 1\nfunctions: { GET_BAL_HDR_VAL: ${standIn} }`).stdout.replace(/ +/g, "");
  assert.equal(given("0"), "a=1\nb=2\nused=0\n");
  assert.equal(given("{ returns: 1, out: { 4: 3 } }"), "a=1\nb=2\nused=3\n");
  assert.match(run(source, "a: 1").stderr, /NO_RESULT/);
});

test.run();
