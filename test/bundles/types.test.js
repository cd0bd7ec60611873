import assert from "node:assert/strict";
import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { fastformula, ROOT } from "../support/command.js";
import { typeErrors } from "../support/typescript.js";

const FILES = {
  "package.json": '{"type": "module"}',
  "rules/fastformula.yaml": `format: 1
formulas:
  RATE:
    versions:
      - { file: formulas/old.ff, to: 2025-12-31 }
      - { file: formulas/new.ff, from: 2026-01-01 }`,
  "rules/formulas/old.ff": "INPUTS ARE GRADE (text)\nrate = 1\nRETURN rate",
  "rules/formulas/new.ff": "INPUTS ARE grade (text), step\nrate = step\nband = grade\nRETURN rate, band",
  "rules/formulas/pay.ff": `/* Formula Name: Pay "A" */
    DEFAULT FOR hired IS '01-JAN-2020' (date)
    INPUTS ARE hours, hired (date), rates (number_text)
    IF hours > 40 THEN (extra = 1  either = 1) ELSE either = 2
    WHILE hours < 0 LOOP looped = 1
    days[1] = hired
    IF hours > 60 THEN RETURN either, extra, looped, days, hired
    ELSE (late = 'N'  RETURN either, extra, looped, days, hired, late)`,
  "rules/formulas/idle.ff": "x = 1",
  "main.ts": `
    import { createEngine, type Decimal, type FormulaDate, readBundle } from "fastformula/runtime";
    import type { Formulas } from "./formulas.js";

    const engine = await createEngine();
    const bundle = readBundle<Formulas>(new Uint8Array());
    const pay = bundle.get('Pay "A"');
    const result = engine.run(pay, { hours: "7.5", rates: { day: 1 } });
    result.either satisfies Decimal | null;
    result.hired satisfies FormulaDate | null;
    result.days.get(1)?.year satisfies number | undefined;
    result.late satisfies string | null | undefined;
    (await engine.runAsync(bundle.get("RATE"), { grade: "A" })).rate satisfies Decimal | null;
    const batch = engine.runBatch(pay, { hours: new Float64Array(1), rates: [new Map()] });
    batch.column("either") satisfies (Decimal | null | undefined)[];
    engine.run(bundle.get("IDLE"));
    engine.run(readBundle(new Uint8Array()).get("any name"), { any: 1 }).other;

    ${[
      'bundle.get("Pay")',
      "engine.run(pay, { hours: 1, rates: {}, hird: null })",
      "engine.run(pay, { rates: {} })",
      "engine.run(pay, { hours: 1, rates: [1] })",
      "engine.run(pay, { hours: 1, rates: {}, hired: 20200101 })",
      'engine.run(bundle.get("IDLE"), { x: 1 })',
      'engine.run(bundle.get("IDLE")).x',
      "result.eithre",
      "result.extra satisfies Decimal | null",
      "result.looped satisfies Decimal | null",
      "result.late satisfies string | null",
      'engine.run(bundle.get("RATE"), { grade: "A" }).band satisfies string | null',
      "(await engine.runAsync(pay, { hours: 1, rates: {} })).net",
      "engine.runBatch(pay, { hours: [1], rates: [], hour: [1] })",
      "await engine.runBatchAsync(pay, { hours: [true], rates: [] })",
      'batch.column("net")',
      "batch.row(0).net",
    ]
      .map((mistake) => `// @ts-expect-error\n${mistake};`)
      .join("\n")}`,
};

test("with build --types, right names pass the user's tsc, and each wrong one fails", () => {
  const { status, stderr, cwd } = fastformula("build rules --output pay.ffb --types formulas.d.ts", FILES);
  assert.equal(status, 0, stderr);
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(ROOT, join(cwd, "node_modules/fastformula"), "junction");
  assert.equal(typeErrors(cwd), "");
});

test.run();
