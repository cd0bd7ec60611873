import assert from "node:assert/strict";
import { compile, createEngine, FormulaError } from "fastformula";

export const engine = await createEngine();

const SYSTEM_DATE = "2026-08-19T10:00:00";

/** Text in a formula's quotes. */
export const quoted = (text) => `'${text.replaceAll("'", "''")}'`;

/** A date constant from `2026-01-31` or `2026-01-31 08:30:00`. */
export const on = (date) => `'${date}' (date)`;

function show(value) {
  if (value instanceof Map) return `[${[...value.values()].map((element) => String(element)).join(", ")}]`;
  return value === null ? null : String(value);
}

/** Stands for a failure with this code among expected values. */
export const fails = (code = "VALUE_OUT_OF_RANGE") => ({ code });

/** The value as a string, or null, or what `fails` gives. */
export function evaluate(expression, { dialect = "fusion", systemDate = SYSTEM_DATE } = {}) {
  const formula = compile(`answer = ${expression}\nRETURN answer`, { dialect });
  try {
    return show(engine.run(formula, {}, { systemDate }).answer);
  } catch (error) {
    if (error instanceof FormulaError) return fails(error.code);
    throw error;
  }
}

/** Checks pairs of an expression and its value, and reports all that differ. */
export function assertValues(cases, options) {
  const wrong = cases
    .map(([expression, expected]) => ({ expression, expected, actual: evaluate(expression, options) }))
    .filter(({ expected, actual }) => JSON.stringify(expected) !== JSON.stringify(actual));
  assert.ok(wrong.length === 0, wrong.map((each) => JSON.stringify(each)).join("\n"));
}

/** A function from input columns to the expression's value for each row, as `evaluate` gives it. */
export function overRows(inputs, expression) {
  const formula = compile(`INPUTS ARE ${inputs}\nanswer = ${expression}\nRETURN answer`, { dialect: "fusion" });
  return (columns) => {
    const batch = engine.runBatch(formula, columns, { systemDate: SYSTEM_DATE });
    const values = batch.column("answer").map(show);
    for (const { row, code } of batch.errors) values[row] = fails(code);
    return values;
  };
}
