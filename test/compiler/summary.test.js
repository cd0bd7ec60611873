import assert from "node:assert/strict";
import { test } from "uvu";
import { compile, inspect, readBundle, writeBundle } from "../../dist/index.js";
import { fastformula } from "../support/command.js";

const SOURCE = `DEFAULT FOR UNREAD IS 1 DEFAULT FOR HIRED IS '2020-01-31' (date) DEFAULT FOR hours IS 7.50
INPUTS ARE hours
rate = TO_NUM(GET_TABLE_VALUE('Rates', 'Hourly', GRADE))
CHANGE_CONTEXTS (PERSON_ID = 7) pay = ADJUST(rate, HIRED) * hours + BONUS
CALL_FORMULA('TAX', pay > 'gross', tax < 'tax' DEFAULT 0)
RETURN pay, tax`;
const formula = compile(SOURCE, { name: "PAY", infer: true });

test("inspect gives what the command prints, for source and for a bundle", () => {
  const { stdout, cwd } = fastformula("inspect pay.ff --json", { "pay.ff": SOURCE });
  assert.deepEqual(inspect(formula), JSON.parse(stdout));
  assert.deepEqual(inspect(formula).inputs, [{ name: "hours", type: "number", default: "7.5", read: true }]);
  fastformula("build pay.ff --output pay.ffb", cwd);
  const stored = inspect(readBundle(writeBundle([formula])).get("pay"));
  assert.deepEqual(stored, JSON.parse(fastformula("inspect pay.ffb --formula pay --json", cwd).stdout));
  assert.deepEqual(stored.items.map(({ name }) => name).sort(), ["BONUS", "GRADE", "HIRED"]);
});

test("of several versions it describes the latest, and it refuses what is no formula", () => {
  const version = (item, dates) => compile(`x = ${item} RETURN x`, { name: "F", infer: true, ...dates });
  const versions = [version("NEW", { effectiveFrom: "2026-01-01" }), version("OLD", { effectiveTo: "2025-12-31" })];
  assert.equal(inspect({ name: "F", versions }).items[0].name, "NEW");
  assert.throws(() => inspect(SOURCE), /takes a formula/);
});

test.run();
