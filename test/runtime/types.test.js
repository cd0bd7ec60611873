// What a user's strict TypeScript accepts and refuses.

import assert from "node:assert/strict";
import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { ROOT } from "../support/command.js";
import { scratch } from "../support/scratch.js";
import { typeErrors } from "../support/typescript.js";

const REFUSED = [
  "engine.run(typed, { percnt: 1 })",
  "engine.run(typed, { percent: true })",
  "engine.run(typed, row).amonut",
  "engine.runBatch(typed, [{ percent: 1, other: 2 }])",
  "engine.runBatch(typed, { percent: [true] })",
  'engine.runBatch(typed, [row]).wholeUnits("other", 2)',
  "[...engine.runBatch(typed, [row])][0].amount",
  "engine.run(untyped, { day: new Date() })",
  "engine.run(untyped, 5)",
  "engine.run(untyped, Promise.resolve(row))",
  'engine.run(untyped, new Map([["day", new Date()]]))',
  "engine.runBatch(untyped, [{ day: new Date() }])",
  "engine.runBatch(untyped, { percent: 1 })",
  "engine.run(untyped, row).amount.toNumber()",
];

const MAIN = `
  import { compile, createEngine, type Decimal, type Formula, FormulaError, type Outputs, writeBundle } from "fastformula";
  import { Decimal as Library } from "decimal.js";

  interface Row { percent: number | string; note?: string }
  interface Result { amount: Decimal }
  interface Table { percent: number[] }
  declare const [row, table]: [Row, Table];

  const typed = compile<{ inputs: Row; outputs: Result }>("");
  const untyped = compile("");
  const all = new Map<string, Formula>([["A", typed], ["B", untyped]]);
  const engine = await createEngine({ host: { formula: (name) => all.get(name) } });
  writeBundle([typed, untyped]);

  engine.run(typed, row).amount.toNumber();
  (await engine.runAsync(typed, { percent: 1 })).amount.toFixed(2);
  engine.runBatch(typed, [row]).column("amount") satisfies (Decimal | undefined)[];
  for (const each of await engine.runBatchAsync(typed, table)) if (!(each instanceof FormulaError)) each.amount.round(2);
  engine.run(untyped, row) satisfies Outputs;
  engine.run(untyped, { a: new Library(1), b: new Int32Array(2), c: [1, "2"], d: null }).any;
  engine.run(untyped);
  engine.run<{ inputs: { percent: number }; outputs: { amount: Decimal } }>(untyped, { percent: 1 }).amount.toNumber();
  engine.run(untyped, new (class { hours = 1; get rate() { return "2" } save() {} })());
  engine.run(untyped, new Map([["a", 1]]));
  engine.runBatch(untyped, [new Map([["a", 1]])]);
  engine.runBatch(untyped, new Map([["a", [1]]]));
  const generic = <Given extends Record<string, number>>(given: Given) => engine.run(untyped, given);
  const genericRows = <Given extends Record<string, number>>(given: Given[]) => engine.runBatch(untyped, given);
  const genericColumns = <Given extends Record<string, number[]>>(given: Given) => engine.runBatch(untyped, given);
  engine.run(untyped, JSON.parse("{}"));
  engine.runBatch(untyped, [row, { percent: 2 }]).row(0) satisfies Outputs;
  engine.runBatch(untyped, table);
  engine.runBatch(untyped, { a: new Float64Array(1), b: ["x"] });
  engine.runBatch(untyped, {}, { rows: 3 });
  ${REFUSED.map((line) => `// @ts-expect-error\n${line};`).join("\n")}`;

test("a caller can state a formula's inputs and outputs, and give an interface either way", () => {
  const folder = scratch({ "package.json": '{"type": "module"}', "main.ts": MAIN });
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(ROOT, join(folder, "node_modules/fastformula"), "junction");
  symlinkSync(join(ROOT, "node_modules/decimal.js"), join(folder, "node_modules/decimal.js"), "junction");
  assert.equal(typeErrors(folder), "");
});

test.run();
