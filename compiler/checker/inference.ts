// With `infer`: which names are OUT arguments, the types that use left open, and the account of what was inferred.

import { TYPES, type Type } from "../../runtime/format/types.js";
import type { Token } from "../lexer/token.js";
import type { Call } from "../parser/syntax.js";
import { EMPTY_ARRAYS } from "../parser/words.js";
import { type CheckedCall, SQL_FUNCTIONS } from "./calls.js";
import type { Checker } from "./checker.js";
import { SYSTEM_DATES, spellingOf } from "./names.js";
import { chooseOverload } from "./overloads.js";
import { BUILTIN_SIGNATURES, parameterOf, takesCount } from "./signatures.js";
import type { Variable } from "./symbols.js";
import { asArray, isSettled, KNOWN, resolve, Shape, shapesOf, type TypeVariable, unify } from "./types.js";

/** One call's choice can settle another's. Longer chains than this fall back on the first signature that fits. */
const SETTLING_ROUNDS = 4;

const BUILTIN_NAMES = [...SYSTEM_DATES, ...EMPTY_ARRAYS.keys(), ...BUILTIN_SIGNATURES.keys()];
const DATE_NAME =
  /(?<!(YEAR|QUARTER|MONTH|PERIOD)_TO)(^|_)(DATE|DT)$|(^|_)DATE_(OF|FROM|TO|START|END|EARNED|PAID)(_|$)/;
const TEXT_NAME =
  /_(NAME|CODE|FLAG|TYPE|STATUS|CATEGORY|MEANING|DESCRIPTION|BASIS|TEXT|VALUE_SET|(ATTRIBUTE|MSG|MESG|MESSAGE)\d*)$/;

/** A name that some call sets is a local, wherever it is first mentioned. */
export function findOutArguments(checker: Checker): void {
  const { calls, reads, defaults, aliases } = checker.syntax;
  const hostNames = new Set([
    ...defaults.map(({ name }) => name.start.key),
    ...aliases.map(({ target }) => target.key),
  ]);
  const presumes = checker.infers && checker.dialect.allows("an OUT parameter");
  for (const { name, args, end } of calls) {
    const signatures = checker.catalog.signatures(name);
    if (signatures?.[0].builtin) continue;
    for (const [position, { kind, start }] of args.entries()) {
      if (kind !== "name" || checker.assigned.has(start.key)) continue;
      const isDeclaredOut = signatures
        ? signatures.some((one) => takesCount(one, args.length) && parameterOf(one, position).mode?.endsWith("out"))
        : checker.hintedOutArguments.get(name)?.includes(position + 1);
      const { first = 0, last = 0 } = reads.get(start.key) ?? {};
      const isItem = hostNames.has(start.key) || checker.hintedItems.has(start.key) || SYSTEM_DATES.has(start.key);
      const isPresumedOut = !signatures && presumes && !isItem && first === start.offset && last >= end;
      if (isDeclaredOut || isPresumedOut) checker.assigned.add(start.key);
      if (isPresumedOut && !isDeclaredOut) checker.presumedOut.add(start.key);
    }
  }
}

/** Settles what use has left open: by the caller's hints, by other calls of a function, by a name, and then anyhow. */
export function settleTypes(checker: Checker): void {
  let open = retryCalls(checker, checker.calls);
  const variables = checker.allVariables().filter(({ inferred }) => inferred);
  const contexts = [...checker.contexts.values()];
  const calls = checker.calls.filter(({ checked }) => checked?.inferred);
  const unknowns: { name: string; type: TypeVariable; owner: { typeAssumed: boolean } }[] = [
    ...[...variables, ...contexts].map((owner) => ({ name: owner.name.toUpperCase(), type: owner.type, owner })),
    ...calls.map(({ name, checked }) => ({
      name,
      type: checked?.result as TypeVariable,
      owner: checked as CheckedCall,
    })),
  ];
  for (const { name, type } of unknowns) suggest(type, checker.hintedTypes.get(name));
  // A DEFAULT FOR does nothing for an array item, but it shows what its writer takes the elements to be.
  for (const { name, value } of checker.syntax.defaults) {
    if (name.variable?.inferred) suggest(valueType(name.variable.type), value.type);
  }
  open = retryCalls(checker, open);
  shareTypesAmongCalls(calls);
  for (const { type, owner } of unknowns) owner.typeAssumed = !isSettled(type);
  for (const { name, type, owner } of unknowns) {
    if (!owner.typeAssumed) continue;
    suggest(valueType(type), DATE_NAME.test(name) ? "date" : TEXT_NAME.test(name) ? "text" : undefined);
  }
  for (const call of retryCalls(checker, open)) chooseOverload(checker, call, true);
}

/** That of the elements, for an array. */
function valueType(type: TypeVariable): TypeVariable {
  return (shapesOf(type) === Shape.Array && asArray(type)?.element) || type;
}

function suggest(type: TypeVariable, suggestion: Type | undefined): void {
  if (suggestion && TYPES.includes(suggestion)) unify(type, KNOWN[suggestion]);
}

/** Gives the calls that still have no signature. */
function retryCalls(checker: Checker, calls: readonly Call[]): Call[] {
  const isOpen = ({ checked }: Call) => Boolean(checked?.candidates.length);
  let open = calls.filter(isOpen);
  for (let round = 0, count = Infinity; round < SETTLING_ROUNDS && open.length < count; round++) {
    count = open.length;
    for (const call of round % 2 === 0 ? open : open.toReversed()) chooseOverload(checker, call, false);
    open = open.filter(isOpen);
  }
  return open;
}

/** A host may overload a function, but where one call leaves a type open, another is the best evidence. */
function shareTypesAmongCalls(calls: readonly Call[]): void {
  const places = calls.flatMap(({ name, checked }) => {
    const types = checked ? [checked.result, ...checked.argumentTypes] : [];
    return types.map((type, position) => ({ key: `${name} ${types.length} ${position}`, type }));
  });
  const evidence = new Map<string, TypeVariable>();
  for (const { key, type } of places) if (!evidence.has(key) && isSettled(type)) evidence.set(key, type);
  for (const { key, type } of places) if (!isSettled(type)) unify(type, evidence.get(key) ?? type);
}

export function reportInferences(checker: Checker): void {
  const variables = checker.allVariables();
  const ownNames = variables.filter((one) => one.isOwn && !one.inferred && !one.isFaulty).map(({ at }) => at.key);
  const spell = (type: TypeVariable, assumed: boolean) =>
    `${resolve(type)}${assumed ? ", though nothing shows it" : ""}`;
  for (const variable of variables) {
    if (!variable.inferred) continue;
    warnOfSlip(checker, variable, ownNames);
    const { at, name, type, typeAssumed, isRead, kind } = variable;
    const what = kind === "item" ? "a database item" : "an OUT argument";
    if (isRead) checker.report("INFERRED", at, `${name} is taken to be ${what} (${spell(type, typeAssumed)})`);
  }
  for (const { inferred, name, at, type, typeAssumed } of checker.contexts.values()) {
    if (inferred) checker.report("INFERRED", at, `${name} is taken to be a context (${spell(type, typeAssumed)})`);
  }
  for (const { name, start, checked } of checker.calls) {
    if (!checked?.inferred) continue;
    const list = checked.argumentTypes.map((type, at) => `${checked.modes[at] === "in" ? "" : "OUT "}${resolve(type)}`);
    const signature = `${name}(${list.join(", ")}) → ${resolve(checked.result)}`;
    if (!checker.isNews("INFERRED", signature)) continue;
    checker.report("INFERRED", start, `${name} is taken to be the host's function ${signature}`);
    if (checker.isNews("POSSIBLE_TYPO", name)) warnOfFunction(checker, start);
  }
}

function warnOfFunction(checker: Checker, at: Token): void {
  const sqlHint = SQL_FUNCTIONS.get(at.key);
  const meant = checker.speller.slip(at.key, checker.catalog.functionNames());
  if (sqlHint)
    checker.report("SQL_FUNCTION", at, `${at.key} is not a built-in, and is taken to be the host's`, sqlHint);
  else if (meant) checker.report("POSSIBLE_TYPO", at, `${at.text} is not a known function; did you mean ${meant}?`);
}

function warnOfSlip(checker: Checker, variable: Variable, ownNames: string[]): void {
  const { at, kind, default: fallback, isRead } = variable;
  const { speller, syntax } = checker;
  const own = speller.slip(at.key, ownNames);
  // An array and one of its elements, such as `grades` and `grade`, are alike on purpose.
  const isPlural = own !== undefined && at.key === `${own}S` && syntax.arrays.has(at.key);
  let meant = own && !isPlural ? spellingOf(checker, own) : undefined;
  if (!meant && !fallback && isRead) {
    if (BUILTIN_SIGNATURES.has(at.key)) meant = `${at.key}(…)`;
    else if (at.word === "" && at.text !== at.key && !at.text.includes("_")) meant = `the text '${at.text}'`;
    else meant = speller.slip(at.key, BUILTIN_NAMES) ?? speller.slip(at.key, checker.catalog.items.keys());
  }
  if (!meant) return;
  const taken = `${at.text} is taken to be ${kind === "item" ? "a database item" : "an OUT argument"}`;
  checker.report("POSSIBLE_TYPO", at, `${taken}; did you mean ${meant}?`);
}
