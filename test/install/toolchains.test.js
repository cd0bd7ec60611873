// The tarball in the tools that applications already use, each with its default settings. It needs a registry.

import assert from "node:assert/strict";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { test } from "uvu";
import { ROOT } from "../support/command.js";
import { scratch } from "../support/scratch.js";
import { workbook } from "../support/workbook.js";
import { install, pack, shell } from "./npm.js";

/** It needs all that is loaded late: the full CSV parser, the reader of workbooks, and the workspace's own module. */
const WORKSPACE = {
  "hr/fastformula.yaml": `format: 1
payrolls: { Monthly: { frequency: monthly, start: 2026-01-01 } }
elements: { Basic: {} }
functions: { RATE: { returns: number }, PAYDAY: { returns: date }, FAIL: { returns: number } }`,
  "hr/functions.mjs": `import { DataError, Decimal, FormulaDate } from "fastformula";
export function FAIL() { throw new DataError("TOO_MANY_ROWS", "two rates"); }
export const RATE = async () => Decimal.from("0.1").plus("0.2");
export const PAYDAY = () => FormulaDate.from("2026-01-31").addMonths(1);`,
  "hr/pay.ff": `DEFAULT FOR asg_salary IS 0 DEFAULT FOR per_last_name IS '?'
slip = per_last_name + ' ' + TO_TEXT(asg_salary * RATE()) + ' ' + TO_TEXT(PAYDAY(), 'DD/MM') RETURN slip`,
  "hr/half.ff": "INPUTS ARE n\nx = n / 2 RETURN x",
  "hr/half.test.yaml": "version: 1\ncases: [{ name: odd, given: { inputs: { n: 3 } }, expect: { x: 1.5 } }]",
  "hr/data/entries.csv":
    "assignment_id,element,effective_from,pay_value\n7,Basic,2026-01-01,10\n8,Basic,2026-01-01,2.5\n",
  "hr/data/people.csv": 'person_id,last_name\n1,"Lee, ""Jo"""\n2,Rao\n',
  "hr/data/assignments.xlsx": workbook({
    Staff: [
      ["assignment_id", "person_id", "salary", "payroll"],
      [7, 1, 1000.1, "Monthly"],
      [8, 2, 0, "Monthly"],
    ],
  }),
};

const IMPORTS = `import { readFileSync, writeFileSync } from "node:fs";
import { compile, writeBundle } from "fastformula";
import { createWorkspace, WorkspaceError } from "fastformula/hrms";
import { connect, loadWorkspace, runTests, streamPayroll } from "fastformula/node";
import { createEngine, Decimal, readBundle } from "fastformula/runtime";
`;
const REQUIRES = IMPORTS.replace(/import (.*) from (.*);/g, "const $1 = require($2);");

const MAIN = `
async function main() {
  const engine = await createEngine();
  writeFileSync("third.ffb", writeBundle([compile("x = ROUND(1 / 3, 2) RETURN x", { name: "THIRD" })]));
  const { x } = engine.run(readBundle(readFileSync("third.ffb")).get("THIRD"));
  const workspace = await loadWorkspace("hr");
  const { host, close } = await connect(workspace);
  const pay = createWorkspace(workspace.sources).formula("PAY");
  const outputs = pay && (await engine.runAsync(pay, {}, { host, contexts: { ASSIGNMENT_ID: 7 } }));
  const failing = compile("x = FAIL()", { catalog: workspace.catalog });
  const code = await engine.runAsync(failing, {}, { host }).catch((error) => error.code);
  await close();
  const refusal = await loadWorkspace("/nowhere").catch((error) => error instanceof WorkspaceError);
  const run = await streamPayroll(workspace, { period: "2026-01", output: "run", replace: true, workers: 2 });
  const { passed } = await runTests("hr");
  return [x, x instanceof Decimal, outputs?.slip, refusal, code, run.totals[0].total, passed].join("|");
}
`;
const EXPECTED = '0.33|true|Lee, "Jo" 300.03 28/02|true|TOO_MANY_ROWS|12.5|1';
const PRINT = "main().then(console.log);\n";

const project = scratch({
  ...WORKSPACE,
  "package.json": '{"name": "trial", "private": true}',
  "pay.test.js": `${REQUIRES}${MAIN}
test("pay", async () => expect(await main()).toBe(${JSON.stringify(EXPECTED)}));
test("equal numbers are equal", () => expect(Decimal.from("1.50")).toEqual(Decimal.from(1.5)));`,
  "server.mjs": IMPORTS + MAIN + PRINT,
  "server.cjs": REQUIRES + MAIN + PRINT,
  "typed.ts": `${IMPORTS}${MAIN}${PRINT}
// @ts-expect-error
export const wrong = () => compile(7);
export async function job(): Promise<unknown> {
  await using hr = await connect(await loadWorkspace("hr"));
  return hr.host;
}`,
});

test.before(() => install(project, pack(), "jest@30", "typescript@5", "@types/node@20"));

test("it works under Jest, with no configuration", () => {
  assert.equal(JSON.parse(shell("npx --no -- jest --json", project)).numPassedTests, 2);
});

test("it works in a server that esbuild has bundled, in either format, away from the project", () => {
  const page = readFileSync(join(ROOT, "docs/packaging.md"), "utf8");
  const [, banner] = /--banner:js='(.*)'/.exec(page);
  for (const [file, settings] of [
    ["server.mjs", { format: "esm", banner: { js: banner } }],
    ["server.mjs", { format: "cjs", minify: true }],
    ["server.cjs", { format: "cjs" }],
  ]) {
    const cwd = scratch(WORKSPACE);
    // Here the module cannot import the package, so it gives the same values as text, and has no FAIL.
    writeFileSync(join(cwd, "hr/functions.mjs"), 'export const RATE = () => "0.3", PAYDAY = () => "2026-02-28";');
    const outfile = join(cwd, settings.format === "esm" ? "out.mjs" : "out.cjs");
    const common = { entryPoints: [join(project, file)], bundle: true, platform: "node", logLevel: "silent" };
    assert.deepEqual(buildSync({ ...common, outfile, ...settings }).warnings, []);
    assert.equal(shell(`node "${outfile}"`, cwd), `${EXPECTED.replace("TOO_MANY_ROWS", "HOST_ERROR")}\n`);
    // In the project it can, and gets a copy other than the bundle's.
    assert.equal(shell(`node "${outfile}"`, project), `${EXPECTED}\n`);
  }
});

test("it works from require, whether or not Node can require a module", () => {
  for (const flag of process.features.require_module ? ["", "--no-experimental-require-module"] : [""]) {
    assert.equal(shell(`node ${flag} server.cjs`, project), `${EXPECTED}\n`);
  }
});

test("it passes strict TypeScript 5 with each way of finding modules, and what that emits runs", () => {
  cpSync(join(project, "typed.ts"), join(project, "typed.mts"));
  const tsc = "npx --no -- tsc --strict --target es2022 --lib es2022 --types node --outDir out";
  shell(`${tsc} --module esnext --moduleResolution bundler --noEmit typed.ts`, project);
  for (const [settings, ...outputs] of [
    ["--module commonjs typed.ts", "typed.js"],
    ["--module node16 typed.ts typed.mts", "typed.js", "typed.mjs"],
  ]) {
    shell(`${tsc} ${settings}`, project);
    for (const output of outputs) assert.equal(shell(`node out/${output}`, project), `${EXPECTED}\n`);
  }
});

test.run();
