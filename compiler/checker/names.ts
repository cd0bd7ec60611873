// What a name is, and the rules for reading and setting it.

import { TYPES, type Type } from "../../runtime/format/types.js";
import type { Token } from "../lexer/tokens.js";
import type { Expression, Name } from "../parser/syntax.js";
import type { Checker, NameUse } from "./checker.js";
import { requireContexts } from "./contexts.js";
import { Ending, Paths } from "./flow.js";
import { KIND_NAMES, VariableSymbol } from "./symbols.js";
import { describeType, KNOWN, type TypeVariable, unify, unknownType } from "./types.js";

export const SYSTEM_DATES = new Set(["SYSDATE", "SESSION_DATE"]);

const FOREIGN_CONSTANTS = new Map([
  ["NULL", "give the input or item a DEFAULT FOR, and test it with WAS DEFAULTED"],
  ["TRUE", "use a text such as 'Y'"],
  ["FALSE", "use a text such as 'N'"],
]);

/** The variable that a name stands for, made at its first mention. */
export function bind(checker: Checker, name: Name, role: NameUse["role"]): VariableSymbol {
  const at = name.start;
  const variable = checker.variables.get(at.key) ?? define(checker, classify(checker, at));
  checker.references.push({ at, variable, role });
  if (name.note && !unify(variable.type, KNOWN[name.note])) {
    const message = `${at.text} is ${describeType(variable.type)}, but is noted here as (${name.note})`;
    checker.report("TYPE_MISMATCH", at, message, untypedInputHint(variable, KNOWN[name.note]));
  }
  return variable;
}

/** Whether a name is SQL's NULL. It is no reserved word, so a formula or a host may have a variable of that name. */
export function isBareNull(checker: Checker, { start }: Expression): boolean {
  if (start.word !== "NULL" || checker.assigned.has("NULL")) return false;
  return (
    !checker.inputs.some((input) => input.start.key === "NULL") &&
    !findHostVariable(checker, start) &&
    !checker.aliases.some(({ alias }) => alias.key === "NULL")
  );
}

export function define(checker: Checker, variable: VariableSymbol): VariableSymbol {
  checker.variables.set(variable.at.key, variable);
  return variable;
}

/** A global, else a database item. */
export function findHostVariable(checker: Checker, at: Token): VariableSymbol | undefined {
  const global = checker.catalog.globals.get(at.key);
  if (global) return new VariableSymbol("global", at, catalogType(checker, global.type, at));
  const definition = checker.catalog.items.get(at.key);
  const isTakenOver = !definition && checker.infers && checker.assigned.has(at.key);
  if (SYSTEM_DATES.has(at.key) && !isTakenOver) return new VariableSymbol("system", at, KNOWN.date);
  if (!definition) return undefined;
  const item = definition.typeUnknown
    ? inferItem(at)
    : new VariableSymbol("item", at, catalogType(checker, definition.type, at));
  item.definition = definition;
  return item;
}

export function inferItem(at: Token): VariableSymbol {
  const item = new VariableSymbol("item", at, unknownType());
  item.inferred = true;
  return item;
}

/** Stands in for a name whose error has been reported. */
export function errorVariable(at: Token): VariableSymbol {
  const variable = new VariableSymbol("local", at, unknownType());
  variable.hasError = true;
  return variable;
}

function classify(checker: Checker, at: Token): VariableSymbol {
  const { key } = at;
  const known = findHostVariable(checker, at);
  if (known) return known;
  if (checker.summary.unparsedNames.has(key) || at.kind !== "name") return errorVariable(at);
  const reads = checker.summary.reads.get(key);
  if (checker.assigned.has(key) || (reads?.onlyReturned && !checker.hintedItems.has(key))) {
    const local = new VariableSymbol("local", at, unknownType());
    local.inferred = checker.presumedOut.has(key);
    return local;
  }
  const foreignHint = FOREIGN_CONSTANTS.get(at.word);
  if (foreignHint) checker.report("SQL_HABIT", at, `there is no ${key} constant`, foreignHint);
  else if (checker.infers && !checker.catalog.hasEveryItem) return inferItem(at);
  else reportUnknown(checker, at, reads !== undefined);
  return errorVariable(at);
}

function reportUnknown(checker: Checker, at: Token, isRead: boolean): void {
  const meant = nearestName(checker, at.key);
  if (!isRead) {
    const message = `${at.text} is not an input or a database item, and is not used`;
    checker.reportNearMiss("DEFAULT_IGNORED", at, message, meant);
    return;
  }
  let hint = "list it in INPUTS ARE, assign to it first, or add it to the catalog";
  if (at.word === "") hint = `double quotes make a name; text takes single quotes: '${at.text}'`;
  else if (checker.catalog.signatures(at.key)) hint = `a function needs brackets: ${at.key}()`;
  checker.reportNearMiss("UNKNOWN_NAME", at, `unknown name ${at.text}`, meant, meant && at.word ? undefined : hint);
}

export function nearestName(checker: Checker, key: string): string | undefined {
  const nearest = checker.speller.nearest(key, knownNames(checker, key));
  return nearest && spellingOf(checker, nearest);
}

export function spellingOf(checker: Checker, key: string): string {
  const at = checker.variables.get(key)?.at;
  return at?.key === key ? at.text : key;
}

function* knownNames(checker: Checker, key: string): Iterable<string> {
  yield* checker.assigned;
  for (const { start } of checker.inputs) yield start.key;
  for (const { alias } of checker.aliases) yield alias.key;
  yield* checker.catalog.globals.keys();
  yield* checker.catalog.items.namesLike(key);
  yield* SYSTEM_DATES;
}

export function catalogType(checker: Checker, type: Type, at: Token): TypeVariable {
  if (TYPES.includes(type)) return KNOWN[type];
  const message = `the catalog gives ${at.key} the type ${JSON.stringify(type)}`;
  checker.report("INVALID_OPTION", at, message, `the types are ${TYPES.join(", ")}`);
  return unknownType();
}

export function untypedInputHint(variable: VariableSymbol | undefined, wanted: TypeVariable): string | undefined {
  if (!variable?.isUntyped || !wanted.constant) return undefined;
  return `an input is a number unless it says otherwise: INPUTS ARE ${variable.name} (${wanted.constant})`;
}

/** Checks that a bound name can be read here. */
export function read(checker: Checker, name: Name): void {
  const variable = checker.variables.get(name.start.key) as VariableSymbol;
  markRead(checker, variable);
  if (variable.kind === "item") readItem(checker, name.start, variable);
  if (variable.kind !== "local" || variable.isSet.holdsOn === Paths.All || checker.flow.ending !== Ending.Open) return;
  if (variable.isSet.holdsOn === Paths.None && checker.loops.length > 0) checker.unsetReads.push(name);
  else reportUnset(checker, name);
}

export function markRead(checker: Checker, variable: VariableSymbol): void {
  variable.isRead = true;
  if (!variable.isCopyNeeded) return;
  // Inside a loop or under other contexts, reading the item itself would not be the same.
  if (checker.loops.length + checker.openContextBlocks > 0) variable.isCopyNeeded = undefined;
  else checker.flow.establish(variable.isCopyNeeded);
}

function readItem(checker: Checker, at: Token, item: VariableSymbol): void {
  if (!item.definition) return;
  const { contexts, defaultRequired, forbidden, type } = item.definition;
  if (forbidden && checker.isFirstReport("FORBIDDEN_ITEM", item.name)) {
    checker.report("FORBIDDEN_ITEM", at, `this formula cannot read ${item.name}`, forbidden);
  }
  requireContexts(checker, contexts, at, `the item ${item.name}`);
  if (!defaultRequired || item.default || item.elementDefault || item.isReported) return;
  if (checker.summary.unparsedDeclarations.has(at.key)) return;
  item.isReported = true;
  const value = type.startsWith("number") ? "0" : type.startsWith("text") ? "' '" : "'01-JAN-0001' (date)";
  const hint = `add ${item.type.parts ? "DEFAULT_DATA_VALUE" : "DEFAULT"} FOR ${item.name} IS ${value}`;
  const fix = { kind: "add default", name: item.name } as const;
  if (defaultRequired === "warn")
    checker.report("DEFAULT_ADVISED", at, `${item.name} can be empty, and has no default`, hint, fix);
  else checker.report("DEFAULT_REQUIRED", at, `${item.name} can be empty, so it needs a default`, hint, fix);
}

export function reportUnset(checker: Checker, { start }: Name): void {
  const variable = checker.variables.get(start.key);
  if (!variable || variable.hasError || checker.summary.unparsedNames.has(start.key)) return;
  if (variable.isSet.holdsOn === Paths.None) {
    variable.hasError = true;
    if (variable.inferred) checker.wrongOutGuesses.push(start.key);
    const hint = variable.default ? "a DEFAULT gives no value to a local: assign one first" : "assign to it first";
    checker.report("UNINITIALIZED_VARIABLE", start, `${start.text} is read before anything has set it`, hint);
  } else if (checker.parsedCleanly && !variable.isReported) {
    variable.isReported = true;
    const message = `${start.text} is not set on every path to here`;
    checker.report("MAYBE_UNINITIALIZED", start, message, "give it a value at the top of the formula");
  }
}

/** Checks that a bound name can be set here, and gives false if it cannot. */
export function write(checker: Checker, { start }: Name, value?: Expression): boolean {
  const variable = checker.variables.get(start.key) as VariableSymbol;
  if (!variable.isOwn) {
    const message = `cannot change ${start.text}, which is ${KIND_NAMES[variable.kind]}`;
    checker.report("READ_ONLY", start, message, "use a local variable with a name of its own");
    return false;
  }
  if (variable.kind === "input") {
    checker.dialect.use("assignment to an input", start, "copy it to a local variable, and change that");
  }
  variable.assignments++;
  variable.changedAt = ++checker.changes;
  variable.lastValue = value;
  checker.flow.establish(variable.isSet);
  return true;
}
