// One pass over the statements binds names, unifies types and follows what is set. What depends on the whole formula
// (open types, the contract, the dialect) is settled after it.

import { DIALECTS } from "../../runtime/format/dialects.js";
import { excerpt } from "../diagnostics/reporter.js";
import { FUSION_WORDS } from "../lexer/tokens.js";
import type { CompileOptions } from "../options.js";
import { parse } from "../parser/parse.js";
import { adviseOnItems } from "./advice.js";
import { adviseOnBuiltin } from "./builtin-advice.js";
import { CatalogIndex } from "./catalog.js";
import { Checker } from "./checker.js";
import { adviseOnContextNames } from "./contexts.js";
import { checkContract } from "./contract.js";
import { checkDeclarations } from "./declarations.js";
import { findOutArguments, settleTypes } from "./inference.js";
import { reportInferences } from "./inference-report.js";
import { adviseOnFormulaType } from "./oracle-contract.js";
import { checkStatements } from "./statements.js";

export function parseAndCheck(source: string, options: CompileOptions): Checker {
  const catalog = new CatalogIndex(options.catalog ?? {});
  const attempt = (knownItems: readonly string[]) => {
    const syntax = parse(source, (name) => catalog.signatures(name) !== undefined);
    const checker = new Checker(syntax, options, catalog, knownItems);
    checkFormula(checker);
    return checker;
  };
  const first = attempt([]);
  // Only following the paths shows that a name which looked like an OUT argument cannot be one.
  return first.wrongOutGuesses.length === 0 ? first : attempt(first.wrongOutGuesses);
}

function checkFormula(checker: Checker): void {
  const { syntax, dialect, contract } = checker;
  for (const { feature, at } of syntax.summary.features) dialect.use(feature, at);
  findOutArguments(checker);
  checkDeclarations(checker);
  checkStatements(checker, syntax.body);
  if (contract) checkContract(checker, contract);
  settleTypes(checker);
  for (const call of checker.calls) {
    if (call.signature?.builtin) adviseOnBuiltin(checker, call, call.signature);
  }
}

/** The warnings and notes about a checked formula as a whole. None is an error, so compiling can do without them. */
export function review(checker: Checker): void {
  adviseOnItems(checker);
  adviseOnContextNames(checker);
  adviseOnFormulaType(checker);
  checkAgainstDialect(checker);
  if (checker.infers) reportInferences(checker);
  checker.dialect.explain();
}

function checkAgainstDialect(checker: Checker): void {
  const { current, stated } = checker.dialect;
  const { longestName, longestText } = DIALECTS[current];
  for (const { at, variable, role } of checker.references) {
    const changesInput = role === "write" && variable.kind === "input";
    if (changesInput && !stated && current !== "fusion" && checker.isFirstReport("INPUT_ASSIGNED", at.key)) {
      const message = `${at.text} is an input, and Release 11 would refuse to change it`;
      checker.report("INPUT_ASSIGNED", at, message, "use a local variable, or name the dialect r12 or fusion");
    }
    if (at.text.length > longestName && checker.isFirstReport("LONG_NAME", at.key)) {
      const message = `the name ${excerpt(at.text)} is longer than the ${longestName} characters that ${current} allows`;
      checker.report("LONG_NAME", at, message, variable.isOwn ? "shorten it" : undefined);
    }
    if (stated === "fusion" && FUSION_WORDS.has(at.word) && checker.isFirstReport("RESERVED_IN_FUSION", at.key)) {
      checker.report("RESERVED_IN_FUSION", at, `Fusion reserves ${at.key}, and would refuse it as a name`, "rename it");
    }
  }
  for (const { start, value } of [...checker.longTexts, ...checker.defaults.map(({ value }) => value)]) {
    if (typeof value !== "string" || value.length <= longestText) continue;
    if (value.length <= 2 * longestText && [...value].length <= longestText) continue;
    const message = `this text is longer than the ${longestText} characters that ${current} allows`;
    checker.report("LONG_TEXT", start, message, "it will fail if it is used");
  }
}
