// Watches and conditional breakpoints. An expression becomes a small formula whose inputs are the variables in view, and
// runs in the VM like any other. It has no host, so it can neither fetch an item nor call the user's functions.

import { analyse } from "../../compiler/compile.js";
import type { Engine } from "../../runtime/api.js";
import { FormulaError } from "../../runtime/errors.js";
import type { Formula } from "../../runtime/format/formula.js";
import type { Value } from "../../runtime/values/value.js";
import type { SourceFormula } from "../project/formula.js";
import { RequestError } from "../text/errors.js";
import type { Activation } from "./activation.js";

export class Evaluator {
  private readonly compiled = new Map<string, { formula: Formula; isCondition: boolean }>();

  constructor(private readonly engine: Engine) {}

  /** A condition gives true or false. Throws a `RequestError` that says why there is no value. */
  evaluate(expression: string, activation: Activation): Value | boolean {
    const owner = activation.formula;
    const key = `${owner.file}\n${expression}`;
    const { formula, isCondition } = this.compiled.get(key) ?? compileExpression(expression, owner);
    this.compiled.set(key, { formula, isCondition });
    const values = new Map<string, Value | undefined>();
    const hosted = [...owner.inspection.items, ...owner.inspection.globals];
    for (const name of formula.inputs.map((input) => input.name.toUpperCase())) {
      const meant = hosted.find(({ aliases }) => aliases.some((alias) => alias.toUpperCase() === name))?.name ?? name;
      values.set(name, activation.variables((key) => key === meant)[0]?.value);
    }
    const name = expression
      .trim()
      .replace(/^"(.*)"$/, "$1")
      .toUpperCase();
    // A null input would count as a missing one.
    if (values.get(name) === null) return null;
    try {
      const [result] = Object.values(this.engine.run(formula, Object.fromEntries(values)));
      return isCondition ? result === "Y" : result;
    } catch (error) {
      if (!(error instanceof FormulaError)) throw error;
      const isUnset = error.code === "UNINITIALIZED_VARIABLE";
      throw new RequestError(isUnset ? `${error.variable} has no value here` : error.reason);
    }
  }
}

function compileExpression(
  expression: string,
  { inspection }: SourceFormula,
): { formula: Formula; isCondition: boolean } {
  const { inputs, locals, items, globals } = inspection;
  const aliases = [...items, ...globals].flatMap(({ aliases, type }) => aliases.map((name) => ({ name, type })));
  const declared = [...inputs, ...locals, ...items, ...globals, ...aliases]
    .filter(({ name }) => expression.toUpperCase().includes(name.toUpperCase()))
    .map(({ name, type }) => `"${name}" (${type})`);
  const opening = declared.length > 0 ? `INPUTS ARE ${declared.join(", ")}` : "";
  const [asValue, asCondition] = [`"=" = (${expression}\n)`, `IF (${expression}\n) THEN "=" = 'Y' ELSE "=" = 'N'`].map(
    (body) => analyse(`${opening}\n${body}\nRETURN "="`, { dialect: "fusion" }),
  );
  const formula = asValue.formula ?? asCondition.formula;
  if (formula) return { formula, isCondition: !asValue.formula };
  const meant = /[<>=]|\b(LIKE|EXISTS)\b/i.test(expression) ? asCondition : asValue;
  throw new RequestError(meant.diagnostics.find(({ severity }) => severity === "error")?.message ?? "it has no value");
}
