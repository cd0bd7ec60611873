import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { check, compile, createEngine } from "fastformula";
import { test } from "uvu";
import { writeSkeleton } from "../../dist/authoring/editor/skeleton.js";
import { expandRow, findOracleType } from "../../dist/compiler/formula-types/formula-types.js";
import { FORMULA_TYPE_GROUPS } from "../../dist/compiler/formula-types/table.js";
import { TYPES } from "../../dist/runtime/format/types.js";
import { typeReference } from "../../dist/scripts/type-reference.js";

const engine = await createEngine();
const types = Object.values(FORMULA_TYPE_GROUPS).flat().map(expandRow);

test("docs/oracle-types.md is up to date", () => {
  const page = readFileSync(new URL("../../docs/oracle-types.md", import.meta.url), "utf8");
  assert.ok(page === typeReference(), "it is stale: run `npm run docs`");
});

test("each type is found by its own names, and its lists are well formed", () => {
  for (const type of types) {
    assert.equal(findOracleType(type.name, type.formula), type);
    assert.equal(findOracleType(type.baseName ?? type.name.toLowerCase().replaceAll(" ", "_"), type.formula), type);
    for (const fields of [type.inputs, type.outputs, type.contexts]) {
      assert.equal(new Set(fields.map(({ name }) => name.toUpperCase())).size, fields.length, type.name);
      for (const { name, types } of fields)
        assert.ok(/^\w+\*?$/.test(name) && types.every((one) => TYPES.includes(one)), name);
    }
  }
});

test("a type's name may be written loosely", () => {
  const found = (name) => findOracleType(name)?.name;
  assert.equal(found("Global Absence Annual Accrual Limit"), "Global Absences Annual Accrual Limit");
  assert.equal(found("time entry rule fast formula"), "Time Entry Rules");
  assert.equal(found("Accrual Subformula"), "Accrual Subformula");
  assert.equal(found("QuickPaint"), undefined);
});

test("each type's skeleton has no warning, and returns the type's results with no inputs given", () => {
  for (const type of types) {
    const source = writeSkeleton(type, type.formula);
    assert.deepEqual(
      check(source).filter(({ severity }) => severity !== "info"),
      [],
      source,
    );
    const returned = Object.keys(engine.run(compile(source)));
    for (const { name, isMain } of type.outputs) assert.equal(returned.includes(name), isMain, source);
  }
});

test.run();
