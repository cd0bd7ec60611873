import { formatList } from "../diagnostics/reporter.js";
import { findField } from "../formula-types/formula-types.js";
import type { Token } from "../lexer/tokens.js";
import type { Checker, NameUse } from "./checker.js";
import { catalogType } from "./names.js";
import { type ContextSymbol, KIND_NAMES } from "./symbols.js";
import { KNOWN, Shape, unknownType } from "./types.js";

export function bindContext(checker: Checker, name: Token, role: NameUse["role"]): ContextSymbol {
  const isKnown = checker.contexts.has(name.key) || isKnownContext(checker, name.key);
  if (!isKnown && !checker.infers) {
    const meant = checker.speller.nearest(name.key, [
      ...checker.catalog.contextNames(),
      ...(checker.oracleType?.contexts ?? []).map(({ name }) => name),
    ]);
    const hint = meant ? undefined : "add it to the catalog's contexts";
    checker.reportNearMiss("UNKNOWN_CONTEXT", name, `unknown context ${name.text}`, meant, hint);
  }
  const context = contextNamed(checker, name.key, name, !isKnown);
  if (role === "write") context.isChanged = true;
  else context.isRead = true;
  checker.contextReferences.push({ at: name, context, role });
  return context;
}

export function isKnownContext(checker: Checker, key: string): boolean {
  return findField(checker.oracleType?.contexts ?? [], key) !== undefined || checker.catalog.hasContext(key);
}

/** Oracle keeps contexts and variables in one namespace. Here they have one each, so these are only warnings. */
export function adviseOnContextNames(checker: Checker): void {
  const named = new Set(checker.contextReferences.map(({ at }) => at.key));
  for (const { target } of checker.aliases) {
    const isContext = named.has(target.key) || isKnownContext(checker, target.key);
    if (!isContext || !checker.variables.get(target.key)?.inferred) continue;
    named.delete(target.key);
    const message = `${target.text} is a context, which ALIAS cannot take, so here it is read as a database item`;
    checker.report("ALIAS_OF_CONTEXT", target, message, `read the context with GET_CONTEXT(${target.text}, default)`);
  }
  for (const { at, variable } of checker.references) {
    // A catalog or a formula type may give something the name of a context, and the formula's writer cannot help that.
    const isGiven = variable.kind === "input" && findField(checker.oracleType?.inputs ?? [], at.key);
    const isChosen = (variable.isOwn && !isGiven) || variable.inferred || variable.at.key !== at.key;
    if (!isChosen || variable.hasError || !named.delete(at.key)) continue;
    const message = `${at.text} is both a context and ${KIND_NAMES[variable.kind]}, which Oracle would refuse`;
    const hint =
      variable.kind === "item" && variable.at.key === at.key
        ? `read the context with GET_CONTEXT(${at.text}, default)`
        : `rename the variable, as in l_${at.text.toLowerCase()}`;
    checker.report("CONTEXT_AS_VARIABLE", at, message, hint);
  }
}

function contextNamed(checker: Checker, name: string, at: Token, inferred: boolean): ContextSymbol {
  let context = checker.contexts.get(name);
  if (!context) {
    const declared = checker.catalog.contexts.get(name);
    let type = declared ? catalogType(checker, declared.type, at) : unknownType(Shape.Scalar);
    if (name === "EFFECTIVE_DATE") type = KNOWN.date;
    context = { name, at, type, inferred, typeAssumed: false, isChanged: false, isRead: false, openChanges: 0 };
    checker.contexts.set(name, context);
  }
  return context;
}

/** Notes the contexts that an item or a function depends on, and holds them against the formula type's. */
export function requireContexts(checker: Checker, names: readonly string[] | undefined, at: Token, user: string): void {
  const offered = checker.contract?.contexts;
  const missing: string[] = [];
  for (const name of names ?? []) {
    const key = name.toUpperCase();
    const context = contextNamed(checker, key, at, false);
    context.isRead = true;
    if (!offered || key === "EFFECTIVE_DATE" || context.openChanges > 0) continue;
    if (!offered.some((other) => other.toUpperCase() === key)) missing.push(key);
  }
  if (!offered || missing.length === 0 || !checker.isFirstReport("MISSING_CONTEXT", `${user} ${missing}`)) return;
  const needs = `${user} needs the ${missing.length > 1 ? "contexts" : "context"} ${formatList(missing, "and")}`;
  const message = `${needs}, which the formula type ${checker.formulaType} lacks`;
  checker.report("MISSING_CONTEXT", at, message, `that type has ${formatList(offered, "and") || "no contexts"}`);
}
