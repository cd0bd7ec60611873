import assert from "node:assert/strict";
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, sep } from "node:path";
import { test } from "uvu";
import { fastformula, ROOT } from "../../support/command.js";
import { scratch } from "../../support/scratch.js";

const EXAMPLES = join(ROOT, "examples");

test("every example that has formulas has tests, and they pass", () => {
  const { status, stdout } = fastformula("test", EXAMPLES);
  assert.equal(status, 0, stdout);
  const formulas = readdirSync(EXAMPLES, { recursive: true }).filter((path) => path.endsWith(".ff"));
  for (const example of new Set(formulas.map((path) => path.split(sep)[0]))) {
    assert.ok(stdout.includes(`ok   ${example}${sep}`), `examples/${example} has no NAME.test.yaml`);
  }
});

const PAYROLL = join(EXAMPLES, "uk-payroll");
const OTHER_WAY = { ROUND: "TRUNC", TRUNC: "ROUND", ROUNDUP: "ROUND", 0.004: "0.005" };
/**
 * Two kinds are left out, which no pay can show. A period's share of a band is never within 0.0001 of a pound without
 * being one. And less than a pound taxed at 20% instead of the starter rate of 19% comes to less than a penny.
 */
const ROUNDING = /(?<!ROUNDUP\()\b(?:ROUND|TRUNC|ROUNDUP)(?=\((?!TRUNC\(starter_limit))|0\.004(?=,)/g;

test("the tests of uk-payroll fail if any one of its roundings is changed", () => {
  const folder = scratch();
  const changes = readdirSync(join(PAYROLL, "formulas")).flatMap((file) => {
    const source = readFileSync(join(PAYROLL, "formulas", file), "utf8");
    return [...source.matchAll(ROUNDING)].map(({ 0: word, index }) => {
      const name = `${file}-line-${source.slice(0, index).split("\n").length}-at-${index}`;
      cpSync(PAYROLL, join(folder, name), { recursive: true });
      const changed = source.slice(0, index) + OTHER_WAY[word] + source.slice(index + word.length);
      writeFileSync(join(folder, name, "formulas", file), changed);
      const own = ["paye.ff", "national_insurance.ff"].includes(file) ? file.replace(".ff", "") : "elements";
      return join(name, "tests", `${own}.test.yaml`);
    });
  });
  assert.ok(changes.length > 20);
  const { stdout } = fastformula(["test", ...changes], folder);
  assert.deepEqual(stdout.match(/^ok .*/gm), null);
  assert.equal(stdout.match(/^FAIL /gm).length, changes.length);
  assert.doesNotMatch(stdout, /error:/, "each should fail by a wrong amount");
});

test.run();
