// Declarations. Inputs are checked first, then aliases, then defaults, in whatever order they are written.

import { type Alias, type Default, type Name, spanOf } from "../parser/syntax.js";
import type { Checker } from "./checker.js";
import { isKnownContext } from "./contexts.js";
import { conversionHint } from "./mismatch.js";
import { bind, define, errorVariable, findHostVariable, inferItem, nearestName } from "./names.js";
import { KIND_NAMES, VariableSymbol } from "./symbols.js";
import { asArray, describeType, KNOWN, Shape, shapesOf, type TypeVariable, unify, unknownType } from "./types.js";

export function checkDeclarations(checker: Checker): void {
  const { inputs, aliases, defaults } = checker;
  const defaultsByName = new Map(defaults.map((entry) => [entry.name.start.key, entry]));
  for (const input of inputs) declareInput(checker, input, defaultsByName.get(input.start.key));
  for (const { start } of checker.syntax.declarations.filter(({ kind }) => kind === "inputs").slice(1)) {
    const message = "Oracle's manual allows only one INPUTS statement";
    if (checker.parsedCleanly)
      checker.report("SECOND_INPUTS", start, message, "list all the inputs in the first, with commas between");
  }
  for (const alias of aliases) declareAlias(checker, alias);
  // An array's own default is easier to judge once DEFAULT_DATA_VALUE has shown that it is an array.
  for (const entry of defaults) if (entry.forElements) declareElementDefault(checker, entry);
  for (const entry of defaults) {
    if (!entry.forElements) declareDefault(checker, entry, defaultsByName.get(entry.name.start.key) as Default);
  }
}

function declareInput(checker: Checker, { start: name, note: written }: Name, fallback: Default | undefined): void {
  const earlier = checker.variables.get(name.key);
  if (earlier) {
    const message = `${name.text} is already an input, from line ${earlier.at.line}`;
    if (!checker.summary.unparsedLines.has(name.line)) checker.report("DUPLICATE_NAME", name, message);
    return;
  }
  const defaulted = fallback && !fallback.forElements ? fallback.value.type : undefined;
  let type = KNOWN[written ?? defaulted ?? "number"];
  if (!written && checker.summary.unparsedDeclarations.has(name.key)) type = unknownType();
  else if (!written && defaulted && defaulted !== "number") {
    checker.dialect.use("an input typed by its DEFAULT", name, `write ${name.text} (${defaulted})`);
  }
  const variable = define(checker, new VariableSymbol("input", name, type));
  variable.isUntyped = !written && !defaulted;
  checker.references.push({ at: name, variable, role: "declare" });
}

function declareAlias(checker: Checker, { target, alias }: Alias): void {
  const variable = aliasTarget(checker, target);
  checker.references.push({ at: target, variable, role: "declare" });
  const rival = checker.variables.get(alias.key) ?? findHostVariable(checker, alias);
  if (rival) {
    const use = rival.at.key === alias.key ? KIND_NAMES[rival.kind] : `an alias of ${rival.name}`;
    checker.report("DUPLICATE_NAME", alias, `${alias.text} is already ${use}`, "an alias needs a name of its own");
    return;
  }
  variable.aliases.push(alias.text);
  checker.variables.set(alias.key, variable);
  checker.references.push({ at: alias, variable, role: "declare" });
}

function aliasTarget(checker: Checker, target: Alias["target"]): VariableSymbol {
  const known = checker.variables.get(target.key) ?? findHostVariable(checker, target);
  if (known?.hasError) return known;
  if (known && !known.isOwn && known.at.key === target.key) return define(checker, known);
  // An alias of a context gets its warning later, when all the contexts are known.
  const infers = checker.infers && !checker.catalog.hasEveryItem;
  if (!known && (infers || isKnownContext(checker, target.key))) return define(checker, inferItem(target));
  const rule = "ALIAS takes only a database item or a global";
  if (known) {
    checker.report("INVALID_ALIAS", target, `${rule}, but ${target.text} is ${known.isOwn ? "an input" : "an alias"}`);
    return errorVariable(target);
  }
  if (checker.assigned.has(target.key))
    checker.report("INVALID_ALIAS", target, `${rule}, but ${target.text} is a local`);
  else {
    checker.reportNearMiss(
      "UNKNOWN_NAME",
      target,
      `unknown name ${target.text}`,
      nearestName(checker, target.key),
      rule,
    );
  }
  return define(checker, errorVariable(target));
}

function declareElementDefault(checker: Checker, entry: Default): void {
  const { start } = entry.name;
  const variable = bind(checker, entry.name, "declare");
  const parts = asArray(variable.type);
  if (!parts) {
    const message = `DEFAULT_DATA_VALUE is for array items, but ${start.text} is ${describeType(variable.type)}`;
    checker.report("CANNOT_DEFAULT", start, message, "use DEFAULT FOR");
  } else if (!agrees(checker, entry, parts.element, `each element of ${start.text}`)) return;
  else if (variable.kind === "item") {
    if (variable.elementDefault) reportDuplicate(checker, entry);
    variable.elementDefault = entry.value;
  } else if (!variable.hasError) {
    const message = `DEFAULT_DATA_VALUE does nothing for ${start.text}, which is ${KIND_NAMES[variable.kind]}`;
    checker.report("DEFAULT_IGNORED", start, message, "it is for array items");
  }
}

/** `last` is the name's last default, which is the one that counts. */
function declareDefault(checker: Checker, entry: Default, last: Default): void {
  const { start } = entry.name;
  const variable = bind(checker, entry.name, "declare");
  if (variable.kind === "item" && variable.inferred && isUsedAsArray(checker, variable)) asArray(variable.type);
  const isArrayItem = variable.kind === "item" && shapesOf(variable.type) === Shape.Array;
  if (isArrayItem && shapesOf(KNOWN[entry.value.type]) !== Shape.Array) reportArrayItemDefault(checker, entry);
  else if (variable.inferred && !last.forElements && entry.value.type !== last.value.type) {
    // A later DEFAULT replaces this one, so it is no evidence of the item's type.
    variable.default = entry.value;
  } else if (!agrees(checker, entry, variable.type, start.text) || variable.hasError) variable.isReported = true;
  else if (variable.kind === "global") {
    checker.report("DEFAULT_IGNORED", start, `${start.text} is a global, which never takes a default`, "remove it");
  } else if (variable.kind !== "system") {
    if (variable.default) reportDuplicate(checker, entry);
    else if (variable.kind === "local") reportLocalDefault(checker, entry);
    variable.default = entry.value;
  }
}

function isUsedAsArray({ summary: { arrays } }: Checker, { at, aliases }: VariableSymbol): boolean {
  return arrays.has(at.key) || aliases.some((alias) => arrays.has(alias.toUpperCase()));
}

function agrees(checker: Checker, { value }: Default, type: TypeVariable, subject: string): boolean {
  const given = KNOWN[value.type];
  if (unify(type, given)) return true;
  const message = `${subject} is ${describeType(type)}, but this default is ${describeType(given)}`;
  const hint = type === KNOWN.date && given === KNOWN.text ? conversionHint(checker, value, given, type) : undefined;
  checker.report("TYPE_MISMATCH", spanOf(value), message, hint);
  return false;
}

function reportDuplicate(checker: Checker, { name: { start } }: Default): void {
  checker.report(
    "DUPLICATE_DEFAULT",
    start,
    `${start.text} already has a default, which this one replaces`,
    "keep one",
  );
}

function reportLocalDefault(checker: Checker, { name: { start } }: Default): void {
  const hint = `assign its first value instead, or list ${start.text} in INPUTS ARE`;
  checker.dialect.use("a DEFAULT for a local", start, hint);
  if (!checker.dialect.allows("a DEFAULT for a local")) return;
  const message = `${start.text} is a local variable, so this DEFAULT fixes its type and gives it no value`;
  checker.report("DEFAULT_FOR_LOCAL", start, message, hint);
}

export function reportArrayItemDefault(checker: Checker, { name: { start } }: Default): void {
  const message = `DEFAULT FOR does nothing for the array item ${start.text}: with no rows, it is an empty array`;
  const hint = `to replace its null elements, write DEFAULT_DATA_VALUE FOR ${start.text} IS …`;
  checker.report("DEFAULT_FOR_ARRAY_ITEM", start, message, hint);
}
