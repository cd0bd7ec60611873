// With `infer`: which names are OUT arguments, and the types that use left open.

import { TYPES, type Type } from "../../runtime/format/types.js";
import { type CallExpression, unbracket } from "../parser/syntax.js";
import { type CheckedCall, isNullArgument } from "./calls.js";
import type { Checker } from "./checker.js";
import { SYSTEM_DATES } from "./names.js";
import { chooseOverload } from "./overloads.js";
import { parameterOf, takesCount } from "./signatures.js";
import { asArray, isSettled, KNOWN, Shape, shapesOf, type TypeVariable, unify } from "./types.js";

/** One call's choice can settle another's. Longer chains than this fall back on the first signature that fits. */
const SETTLING_ROUNDS = 4;

const DATE_NAME =
  /(?<!(YEAR|QUARTER|MONTH|PERIOD)_TO)(^|_)(DATE|DT)$|(^|_)DATE_(OF|FROM|TO|START|END|EARNED|PAID)(_|$)/;
const TEXT_NAME =
  /(?<!_BY|_PER)_(NAME|CODE|FLAG|TYPE|STATUS|CATEGORY|MEANING|DESCRIPTION|BASIS|TEXT|VALUE_SET|(ATTRIBUTE|MSG|MESG|MESSAGE)\d*)$/;

/** A name that some call sets is a local, wherever it is first mentioned. */
export function findOutArguments(checker: Checker): void {
  const { defaults, aliases } = checker;
  const { calls, reads } = checker.summary;
  const hostNames = new Set([
    ...defaults.map(({ name }) => name.start.key),
    ...aliases.map(({ target }) => target.key),
  ]);
  const presumes = checker.infers && checker.dialect.allows("an OUT parameter");
  let argumentCounts: Map<string, number> | undefined;
  for (const call of calls) {
    const { name, args, end } = call;
    const signatures = checker.signaturesFor(call);
    if (signatures?.[0].builtin) continue;
    for (const [position, { kind, start }] of args.map(unbracket).entries()) {
      if (kind !== "name" || start.word === "NULL" || checker.assigned.has(start.key)) continue;
      const isDeclaredOut = signatures
        ? signatures.some((one) => takesCount(one, args.length) && parameterOf(one, position).mode?.endsWith("out"))
        : checker.hintedOutArguments.get(name)?.includes(position + 1);
      const { first = 0, last = 0, count = 0 } = reads.get(start.key) ?? {};
      const isItem = hostNames.has(start.key) || checker.hintedItems.has(start.key) || SYSTEM_DATES.has(start.key);
      let isPresumedOut = !signatures && presumes && !isItem && first === start.offset && last >= end;
      if (isPresumedOut) {
        // Passing it again in the same place says nothing about whether that place is read or set.
        argumentCounts ??= countArguments(calls);
        isPresumedOut = count !== argumentCounts.get(`${name} ${position} ${start.key}`);
      }
      if (isDeclaredOut || isPresumedOut) checker.assigned.add(start.key);
      if (isPresumedOut && !isDeclaredOut) checker.presumedOut.add(start.key);
    }
  }
}

/** How often each name is passed in each place of each function. */
function countArguments(calls: readonly CallExpression[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const { name, args } of calls) {
    for (const [position, { kind, start }] of args.map(unbracket).entries()) {
      const key = `${name} ${position} ${start.key}`;
      if (kind === "name") counts.set(key, (counts.get(key) ?? 0) + 1);
    }
  }
  return counts;
}

/** Settles open types: by the caller's hints, by other calls of a function, by how a name is spelled, and last as a number. */
export function settleTypes(checker: Checker): void {
  let open = retryCalls(checker, checker.calls);
  const variables = checker.allVariables().filter(({ inferred }) => inferred);
  const contexts = [...checker.contexts.values()];
  const calls = checker.calls.filter(({ inferred }) => inferred);
  const unknowns: { name: string; type: TypeVariable; owner: { typeAssumed: boolean } }[] = [
    ...[...variables, ...contexts].map((owner) => ({ name: owner.name.toUpperCase(), type: owner.type, owner })),
    ...calls.map((owner) => ({ name: owner.name, type: owner.result, owner })),
  ];
  for (const { name, type } of unknowns) suggest(type, checker.hintedTypes.get(name));
  for (const { name, argumentTypes } of calls) {
    for (const [position, type] of argumentTypes.entries()) {
      suggest(type, checker.hintedTypes.get(`${name}.${position + 1}`));
    }
  }
  // A DEFAULT FOR does nothing for an array item, but it shows what its writer takes the elements to be.
  for (const { name, value } of checker.defaults) {
    const variable = checker.variableOf(name);
    if (variable?.inferred) suggest(valueType(variable.type), value.type);
  }
  open = retryCalls(checker, open);
  shareTypesAmongCalls(calls);
  for (const { type, owner } of unknowns) owner.typeAssumed = !isSettled(type);
  for (const { name, type, owner } of unknowns) {
    if (!owner.typeAssumed) continue;
    suggest(valueType(type), DATE_NAME.test(name) ? "date" : TEXT_NAME.test(name) ? "text" : undefined);
  }
  for (const { args, argumentTypes } of calls) {
    for (const [position, node] of args.entries()) if (isNullArgument(node)) suggest(argumentTypes[position], "text");
  }
  for (const call of retryCalls(checker, open)) chooseOverload(checker, call, true);
}

/** The type itself, or that of an array's elements. */
function valueType(type: TypeVariable): TypeVariable {
  return (shapesOf(type) === Shape.Array && asArray(type)?.element) || type;
}

function suggest(type: TypeVariable, suggestion: Type | undefined): void {
  if (suggestion && TYPES.includes(suggestion)) unify(type, KNOWN[suggestion]);
}

/** Gives the calls that still have no signature. */
function retryCalls(checker: Checker, calls: readonly CheckedCall[]): CheckedCall[] {
  const isOpen = ({ candidates }: CheckedCall) => candidates.length > 0;
  let open = calls.filter(isOpen);
  for (let round = 0, count = Infinity; round < SETTLING_ROUNDS && open.length < count; round++) {
    count = open.length;
    for (const call of round % 2 === 0 ? open : open.toReversed()) chooseOverload(checker, call, false);
    open = open.filter(isOpen);
  }
  return open;
}

/** A host may overload a function, but where one call leaves a type open, another is the best evidence. */
function shareTypesAmongCalls(calls: readonly CheckedCall[]): void {
  const evidence = new Map<string, TypeVariable[]>();
  const open: { known: TypeVariable[]; position: number; type: TypeVariable }[] = [];
  for (const { name, result, argumentTypes } of calls) {
    const key = `${name} ${argumentTypes.length}`;
    const known = evidence.get(key) ?? [];
    evidence.set(key, known);
    for (const [position, type] of [result, ...argumentTypes].entries()) {
      if (isSettled(type)) known[position] ??= type;
      else open.push({ known, position, type });
    }
  }
  for (const { known, position, type } of open) if (!isSettled(type)) unify(type, known[position] ?? type);
}
