// The SQL function cases among the outside data, each with its arguments as constants and as inputs.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import Decimal from "decimal.js";
import { compile, FormulaError } from "fastformula";
import { test } from "uvu";
import { engine, on, quoted } from "../library/evaluate.js";
import { outsidePath } from "../support/outside-data.js";

const folder = pathToFileURL(outsidePath("conformance/"));
const cases = readdirSync(folder)
  .filter((name) => name.endsWith(".jsonl"))
  .concat("../faults/sql-functions.jsonl")
  .flatMap((name) => readFileSync(new URL(name, folder), "utf8").trim().split("\n"))
  .map((line) => JSON.parse(line));

function constant({ number, text, date }) {
  if (number !== undefined) return `(${new Decimal(number).toFixed()})`;
  return text !== undefined ? quoted(text) : on(date.replace("T", " "));
}

function statement(name, operands) {
  if (name === "LIKE") return `IF ${operands.join(" LIKE ")} THEN answer = 'Y' ELSE answer = 'N'`;
  return /^\w+$/.test(name) ? `answer = ${name}(${operands.join(", ")})` : `answer = ${operands.join(` ${name} `)}`;
}

function outcome({ fn, args, expect }, asInputs) {
  const inputs = {};
  const declarations = [];
  const operands = args.map((arg, index) => {
    if (!asInputs || arg.text === "") return constant(arg);
    const [[type, value]] = Object.entries(arg);
    inputs[`arg${index}`] = value;
    declarations.push(`arg${index} (${type})`);
    return `arg${index}`;
  });
  const header = declarations.length > 0 ? `INPUTS ARE ${declarations.join(", ")}` : "";
  const formula = compile(`${header}\n${statement(fn, operands)}\nRETURN answer`, { dialect: "fusion" });
  try {
    const { answer } = engine.run(formula, inputs);
    if (answer === null) return { null: true };
    if (typeof answer === "string") return { text: answer };
    if ("date" in expect) return { date: `${answer}T00:00:00`.slice(0, 19) };
    return {
      number: "number" in expect && new Decimal(expect.number).eq(String(answer)) ? expect.number : `${answer}`,
    };
  } catch (error) {
    if (error instanceof FormulaError) return { error: true };
    throw error;
  }
}

test("all the cases are there", () => assert.ok(cases.length >= 772));

for (const each of cases) {
  test(`${each.fn} of ${JSON.stringify(each.args)}`, () => {
    assert.deepEqual(outcome(each, false), each.expect, "with constants");
    assert.deepEqual(outcome(each, true), each.expect, "with inputs");
  });
}

test.run();
