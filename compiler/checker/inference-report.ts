// Notes that list what `infer` took for the host's, and warnings where that looks like a mistake.

import { NAME } from "../lexer/rules.js";
import { EMPTY_ARRAYS, type Token } from "../lexer/tokens.js";
import { type CheckedCall, SQL_FUNCTIONS } from "./calls.js";
import type { Checker } from "./checker.js";
import { SYSTEM_DATES, spellingOf } from "./names.js";
import { listSignatures } from "./overloads.js";
import { BUILTIN_SIGNATURES } from "./signatures.js";
import type { VariableSymbol } from "./symbols.js";
import { resolve, type TypeVariable } from "./types.js";

const BUILTIN_NAMES = [...SYSTEM_DATES, ...EMPTY_ARRAYS.keys(), ...BUILTIN_SIGNATURES.keys()];

export function reportInferences(checker: Checker): void {
  const variables = checker.allVariables();
  const ownNames = variables.filter((one) => one.isOwn && !one.inferred && !one.hasError).map(({ at }) => at.key);
  const formatType = (type: TypeVariable, assumed: boolean) =>
    `${resolve(type)}${assumed ? ", though nothing shows it" : ""}`;
  for (const variable of variables) {
    if (!variable.inferred) continue;
    warnOfNearMiss(checker, variable, ownNames);
    const { at, name, type, typeAssumed, isRead, kind } = variable;
    const what = kind === "item" ? "a database item" : "an OUT argument";
    if (isRead) checker.report("INFERRED", at, `${name} is taken to be ${what} (${formatType(type, typeAssumed)})`);
  }
  for (const { inferred, name, at, type, typeAssumed } of checker.contexts.values()) {
    if (inferred) checker.report("INFERRED", at, `${name} is taken to be a context (${formatType(type, typeAssumed)})`);
  }
  for (const call of checker.calls) {
    const { name, start } = call;
    if (!call.inferred || !checker.catalog.mayInferFunction(name)) continue;
    const list = call.argumentTypes.map((type, at) => `${call.modes[at] === "in" ? "" : "OUT "}${resolve(type)}`);
    const signature = `${name}(${list.join(", ")}) → ${resolve(call.result)}`;
    if (!checker.isFirstReport("INFERRED", signature)) continue;
    checker.report("INFERRED", start, `${name} is taken to be the host's function ${signature}`);
    if (BUILTIN_SIGNATURES.has(name)) warnOfOverload(checker, call);
    else if (checker.isFirstReport("POSSIBLE_TYPO", name)) warnOfFunction(checker, start);
  }
}

function warnOfOverload(checker: Checker, call: CheckedCall): void {
  const count = `${call.args.length} ${call.args.length === 1 ? "argument" : "arguments"}`;
  const message = `the built-in ${call.name} cannot take ${count}, so this is taken to be the host's`;
  checker.report("BUILTIN_OVERLOADED", call.start, message, listSignatures(checker, call));
}

function warnOfFunction(checker: Checker, at: Token): void {
  const sqlHint = SQL_FUNCTIONS.get(at.key);
  const meant = checker.speller.nearMiss(at.key, checker.catalog.functionNames());
  if (sqlHint)
    checker.report("SQL_FUNCTION", at, `${at.key} is not a built-in, and is taken to be the host's`, sqlHint);
  else if (meant) checker.reportNearMiss("POSSIBLE_TYPO", at, `${at.text} is not a known function`, meant);
}

function warnOfNearMiss(checker: Checker, variable: VariableSymbol, ownNames: string[]): void {
  const { at, kind, default: fallback, isRead } = variable;
  const { speller } = checker;
  const own = speller.nearMiss(at.key, ownNames);
  let meant = own && !isNamedAfter(checker, own, variable) ? spellingOf(checker, own) : undefined;
  if (!meant && !fallback && isRead) {
    if (BUILTIN_SIGNATURES.has(at.key)) meant = `${at.key}(…)`;
    else if (at.word === "" && !at.text.includes("_")) meant = `the text '${at.text}'`;
    else
      meant =
        speller.nearMiss(at.key, BUILTIN_NAMES) ?? speller.nearMiss(at.key, checker.catalog.items.namesLike(at.key));
  }
  if (!meant) return;
  const taken = `${at.text} is taken to be ${kind === "item" ? "a database item" : "an OUT argument"}`;
  if (NAME.test(meant)) checker.reportNearMiss("POSSIBLE_TYPO", at, taken, meant);
  else checker.report("POSSIBLE_TYPO", at, `${taken}; did you mean ${meant}?`);
}

/** Whether a local holds an element of the item, as `grade` of `grades`, or a copy of an item that has a DEFAULT. */
function isNamedAfter(checker: Checker, local: string, item: VariableSymbol): boolean {
  if (item.at.key === `${local}S` && checker.summary.arrays.has(item.at.key)) return true;
  const value = checker.variables.get(local)?.lastValue;
  return item.default !== undefined && value !== undefined && checker.variableOf(value) === item;
}
