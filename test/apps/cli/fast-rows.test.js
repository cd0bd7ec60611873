// The whole of `run --input` on its byte paths, held against `run` on one row of strings at a time.

import assert from "node:assert/strict";
import { parse } from "csv-parse/sync";
import { compile, createEngine } from "fastformula";
import { test } from "uvu";
import { fastformula } from "../../support/command.js";
import { EFFORT, seededRandom } from "../../support/random.js";

const SOURCE = `DEFAULT FOR hours IS 0
  INPUTS ARE salary, hours, hired (date)
  pay = ROUND(salary / 1950 * hours * 1.5, 2)
  share = salary * hours / 8
  review = ADD_DAYS(hired, 90)
  RETURN pay, share, review`;

const random = seededRandom(10);
const amount = (digits, places) => `${random.pick(["", "", "-"])}${random.digits(digits)}.${random.digits(places)}`;
const rows = Array.from({ length: 3000 * EFFORT }, () => {
  // 6.5 times an odd number, for an hour, pays an odd number of half pennies.
  const isHalfPenny = random.chance(0.3);
  return {
    name: random.pick(["Ann", "Chloé", "Lee, Bo", "007"]),
    salary: isHalfPenny ? String(13 * random.integer(0, 9999) + 6.5) : amount(random.integer(1, 9), 2),
    hours: isHalfPenny ? "1" : random.pick(["", "8", amount(2, random.integer(1, 3))]),
    hired: `20${random.integer(10, 30)}-0${random.integer(1, 9)}-${random.integer(10, 28)}`,
  };
});

const formula = compile(SOURCE);
const engine = await createEngine();
const expected = rows.map(({ name, ...inputs }) => [name, ...Object.values(engine.run(formula, inputs)).map(String)]);

const quoted = (cell) => `"${cell}"`;
const LAYOUTS = {
  "bare cells": (cells) => cells.map((cell) => (cell.includes(",") ? quoted(cell) : cell)).join(),
  "quoted cells": (cells) => cells.map(quoted).join(),
  "decimal commas": (cells) => cells.join(";").replaceAll(".", ","),
  "spaces outside the quotes, which only the library reads": (cells) => cells.map(quoted).join(" , "),
};

for (const [layout, spell] of Object.entries(LAYOUTS)) {
  test(`${layout} give the same results, half pennies too`, () => {
    const text = [Object.keys(rows[0]), ...rows.map(Object.values)].map(spell).join("\r\n");
    const { stdout, stderr } = fastformula("run f.ff --input in.csv", { "f.ff": SOURCE, "in.csv": text });
    assert.equal(stderr, "");
    const written = parse(stdout, { columns: true });
    assert.deepEqual(
      written.map(({ name, pay, share, review }) => [name, pay, share, review]),
      expected,
    );
    const echoed = ({ salary, hours, hired }) => [Number(salary) || 0, hours && (Number(hours) || 0), hired];
    assert.deepEqual(written.map(echoed), rows.map(echoed));
  });
}

test.run();
