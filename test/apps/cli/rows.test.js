import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { fastformula, MAIN } from "../../support/command.js";
import { scratch } from "../../support/scratch.js";
import { workbook } from "../../support/workbook.js";

const PAY = "DEFAULT FOR hours IS 1\nINPUTS ARE rate, hours\npay = rate / hours\nRETURN pay";
const runRows = (rows, more = "", formula = PAY) =>
  fastformula(`run f.ff --input in.csv ${more}`.trim(), { "f.ff": formula, "in.csv": rows });

test("the input's columns are kept, then come the outputs and the error", () => {
  const { status, stdout, stderr } = runRows('id,Rate,note,hours\n007,1.50,"a, b",\n8,-1,=1+1,3\n');
  assert.deepEqual([status, stderr], [0, ""]);
  assert.equal(stdout, `id,Rate,note,hours,pay,error\n007,1.50,"a, b",,1.5,\n8,-1,'=1+1,3,-0.${"3".repeat(40)},\n`);
});

test("a row that fails leaves the others intact, and is exit 1", () => {
  const { status, stdout, stderr } = runRows("rate,hours\nx,1\n6,2\n1\n5,0\n8,2\n");
  const lines = stdout.split("\n");
  assert.deepEqual([status, lines[2], lines[5]], [1, "6,2,3,", "8,2,4,"]);
  assert.match(lines[1], /^x,1,,"in\.csv, row 2, column rate: /);
  assert.match(lines[3], /^1,,,"in\.csv, row 4, column hours: /);
  assert.match(lines[4], /^5,0,,"?DIVIDE_BY_ZERO: F:3:/);
  assert.match(stderr, /in\.csv, row 5: .*3 of 5 rows failed/s);
});

test("each failed row's hint is for the table's cell that it lacked", () => {
  const formula = "INPUTS ARE grade (text)\nrate = GET_TABLE_VALUE('Pay', 'Rate', grade)\nRETURN rate";
  const { stderr } = runRows("grade\nA\nB\nC\nD\n", "", formula);
  assert.deepEqual(stderr.match(/\w(?=: …)/g), ["A", "B", "C", "D"]);
});

test("a column that clashes is renamed, so results can be run again", () => {
  const first = runRows("rate,hours,Pay,error\n6,2,old,e\n").stdout;
  assert.equal(first, "rate,hours,input_Pay,input_error,pay,error\n6,2,old,e,3,\n");
  assert.match(
    runRows(first).stdout,
    /^rate,hours,input_Pay,input_error,input_input_pay,input_input_error,pay,error\n/,
  );
});

test("an input with no column is refused, or warned of if it has a default", () => {
  const refused = runRows("rates,hours\n1,1\n");
  assert.deepEqual([refused.status, refused.stdout], [2, ""]);
  assert.match(refused.stderr, /no column for the input rate\n.*column rates/);
  const warned = runRows("rate,huors\n4,2\n");
  assert.deepEqual([warned.status, warned.stdout], [0, "rate,huors,pay,error\n4,2,4,\n"]);
  assert.match(warned.stderr, /warning: .*input hours.*\n.*column huors/);
  assert.equal(runRows("hours\n2\n", "rate=9").stdout, "hours,pay,error\n2,4.5,\n");
  assert.equal(runRows("rate\n2\n", "rate=9").status, 2);
});

test("a column can be an item, a context, the effective date or an array", () => {
  const formula = `DEFAULT FOR ASG_FTE IS 1
INPUTS ARE a (number_number)
n = ASG_FTE * GET_CONTEXT(GRADE, 0) + a[2]
d = GET_CONTEXT(EFFECTIVE_DATE, '01-JAN-1900' (date))
sum = LEFT_ITEM + RIGHT_ITEM
RETURN n, d, sum`;
  const rows =
    'asg_fte,grade,effective_date,a,left_item,right_item\n0.5,4,25/03/2024,"[1,10]",1,2\n,3,,"{2: 20}",3,4\n';
  const { stdout, stderr } = runRows(rows, "", formula);
  assert.deepEqual(
    stdout
      .trim()
      .split("\n")
      .map((line) => line.split(",").slice(-4, -1)),
    [
      ["n", "d", "sum"],
      ["12", "2024-03-25", "3"],
      ["23", "1900-01-01", "7"],
    ],
  );
  assert.match(stderr, /ASG_FTE = 1/);
});

test("other conventions, workbooks and standard input give the clean file's output", () => {
  const clean = "rate,hours,pay,error\n1234.5,2,617.25,\n";
  assert.equal(runRows("rate;hours\r\n1.234,5;2\r\n").stdout, clean);
  assert.equal(
    runRows(
      workbook({
        A: [["rate"]],
        B: [
          ["rate", "hours"],
          [1234.5, 2],
        ],
      }),
      "--sheet B",
    ).stdout,
    clean,
  );
  assert.equal(fastformula("run f.ff --input -", { "f.ff": PAY }, { input: "rate,hours\n1234.5,2" }).stdout, clean);
});

test("an ambiguous column stops the run before any result, until its option is given", () => {
  const rows = `rate,hours\n${"1,1\n".repeat(100_000)}"1,234",1\n`;
  const { status, stdout, stderr } = runRows(rows);
  assert.deepEqual([status, stdout], [2, ""]);
  assert.match(stderr, /column rate.*--decimal point/s);
  assert.ok(runRows(rows, "--decimal comma").stdout.endsWith("\n1.234,1,1.234,\n"));
});

test("--output never replaces its input, nor an earlier result with part of one", () => {
  const cut = `rate,hours\n${"1,1\n".repeat(100_000)}"2,1\n`;
  const folder = scratch({ "f.ff": PAY, "in.csv": "rate,hours\n6,2\n", "cut.csv": cut });
  const content = (name) => readFileSync(join(folder, name), "utf8");
  assert.equal(fastformula("run f.ff --input in.csv --output ./in.csv", folder).status, 2);
  assert.equal(fastformula("run f.ff --input in.csv --output out.csv", folder).stdout, "");
  assert.equal(fastformula("run f.ff --input cut.csv --output out.csv --decimal point", folder).status, 2);
  assert.deepEqual([content("in.csv"), content("out.csv")], ["rate,hours\n6,2\n", "rate,hours,pay,error\n6,2,3,\n"]);
  assert.equal(readdirSync(folder).length, 4);
  if (existsSync("/dev/full"))
    assert.match(fastformula("run f.ff --input in.csv --output /dev/full", folder).stderr, /disk is full/);
});

async function interrupted(formula, args, interrupt) {
  const cwd = scratch({ "f.ff": formula, "in.csv": `rate,hours\n${"1,1\n".repeat(300_000)}`, "out.csv": "earlier" });
  const child = spawn(process.execPath, [MAIN, "run", "f.ff", "--input", "in.csv", ...args], { cwd });
  const errors = [];
  child.stderr.on("data", (piece) => errors.push(piece));
  await interrupt(child);
  const [status] = await once(child, "close");
  return { status, stderr: errors.join(""), cwd };
}

test("a closed pipe ends quietly", async () => {
  const { status, stderr } = await interrupted(PAY, [], ({ stdout }) =>
    once(stdout, "data").then(() => stdout.destroy()),
  );
  assert.deepEqual([status, stderr], [0, ""]);
});

test("a closed pipe of messages does not stop the results", async () => {
  const warned = `DEFAULT FOR absent IS 0\n${PAY.replace("rate, hours", "rate, hours, absent")}`;
  const { status, cwd } = await interrupted(warned, ["--output", "out.csv"], ({ stderr }) => stderr.destroy());
  assert.deepEqual([status, readFileSync(join(cwd, "out.csv"), "utf8").split("\n").length], [0, 300_002]);
});

test("Ctrl-C ends a slow run quietly, and leaves the earlier result", async () => {
  const slow = "INPUTS ARE rate\nx = DEBUG('row')\nWHILE rate < 300000 LOOP rate = rate + 1\nRETURN x";
  const interrupt = (child) => once(child.stderr, "data").then(() => child.kill("SIGINT"));
  const { status, stderr, cwd } = await interrupted(slow, ["--output", "out.csv", "--dialect", "fusion"], interrupt);
  assert.deepEqual([status, stderr.replaceAll("log: row\n", "")], [130, ""]);
  assert.deepEqual([readdirSync(cwd).length, readFileSync(join(cwd, "out.csv"), "utf8")], [3, "earlier"]);
});

test("--table aligns numbers on their points", () => {
  const lines = runRows("who,rate,hours\nAl,10.5,1\nBeth,3,4\n", "--table").stdout.split("\n");
  assert.deepEqual(
    [lines[0], lines[2], lines[3]],
    ["who   rate  hours    pay", "Al    10.5      1  10.5", "Beth   3        4   0.75"],
  );
});

test.run();
