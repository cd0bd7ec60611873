// Holds a formula against one of Oracle's own formula types. Unlike a catalog's contract, this gives only warnings and
// settles no type, so a formula compiles to the same code whether or not it fits.

import { formatList, type Span, START } from "../diagnostics/reporter.js";
import { type ContractField, findField, nearestOracleType, type OracleType } from "../formula-types/formula-types.js";
import type { Token } from "../lexer/tokens.js";
import type { Checker } from "./checker.js";
import { canUnify, describeType, KNOWN, type TypeVariable } from "./types.js";

export function adviseOnFormulaType(checker: Checker): void {
  const { oracleType: type, formulaType: written } = checker;
  if (type) {
    checkInputs(checker, type);
    checkContexts(checker, type);
    checkOutputs(checker, type);
  } else if (written !== undefined && !checker.contract) {
    const meant = nearestOracleType(written);
    const message = `the formula type ${written} is not known, so nothing is checked against it`;
    if (meant) checker.reportNearMiss("POSSIBLE_TYPO", checker.typeAt, message, meant);
  }
}

function checkInputs(checker: Checker, type: OracleType): void {
  const isUndeclared = (key: string) => checker.variables.get(key)?.kind !== "input";
  for (const variable of checker.allVariables()) {
    const { at, kind } = variable;
    const field = findField(type.inputs, at.key);
    if (kind === "item" && variable.inferred && variable.isRead) {
      const meant = field ? at.text : suggestField(checker, at.key, type.inputs, "nearMiss", isUndeclared);
      if (!meant) continue;
      const message = `${at.text} is taken to be a database item, but ${type.name} gives the input ${meant}`;
      checker.report("POSSIBLE_TYPO", at, message, `list ${meant} in INPUTS ARE`);
    } else if (kind === "input" && field) {
      const hint = `write ${at.text} (${field.types[0]})`;
      checkType(checker, at, variable.type, field, `${type.name} gives ${at.text} as`, hint);
    } else if (kind === "input") reportInput(checker, type, at, isUndeclared);
  }
}

function reportInput(checker: Checker, type: OracleType, at: Token, isUndeclared: (key: string) => boolean): void {
  const meant = suggestField(checker, at.key, type.inputs, type.otherInputs ? "nearMiss" : "nearest", isUndeclared);
  if (!meant && type.otherInputs) return;
  let hint = meant ? undefined : `it will always be missing; ${listFields("the type gives", type.inputs, "no inputs")}`;
  if (meant?.includes("CALEDAR")) hint = "that is how Oracle spells it";
  checker.reportNearMiss("UNEXPECTED_INPUT", at, `${type.name} gives no input ${at.text}`, meant, hint);
}

/** The lists of contexts are not whole, so only a near miss is reported. */
function checkContexts(checker: Checker, type: OracleType): void {
  for (const context of new Set(checker.contextReferences.map(({ context }) => context))) {
    const { at } = checker.contextReferences.find((each) => each.context === context) ?? context;
    const field = findField(type.contexts, context.name);
    const meant = context.inferred && suggestField(checker, context.name, type.contexts, "nearMiss");
    if (field) checkType(checker, at, context.type, field, `in ${type.name}, the context ${at.text} is`);
    else if (meant) checker.reportNearMiss("POSSIBLE_TYPO", at, `${type.name} has no context ${at.text}`, meant);
  }
}

function checkOutputs(checker: Checker, type: OracleType): void {
  const isUnreturned = (key: string) => !checker.outputs.has(key) && !isPositional(key);
  /** The type's outputs that are returned, or that a warning has already named. */
  const covered = new Set<ContractField | undefined>();
  const others: Token[] = [];
  for (const { at, variable } of checker.outputs.values()) {
    const field = findField(type.outputs, at.key);
    const meant = field ? undefined : suggestField(checker, at.key, type.outputs, "nearMiss", isUnreturned);
    if (field) checkType(checker, at, variable.type, field, `${type.name} reads ${at.text} as`);
    else if (meant) checker.reportNearMiss("POSSIBLE_TYPO", at, `${type.name} reads no output ${at.text}`, meant);
    if (field || meant) covered.add(field ?? findField(type.outputs, String(meant).toUpperCase()));
    else others.push(at);
  }
  if (!checker.parsedCleanly) return;
  for (const { at, kind, isRead } of checker.allVariables()) {
    const field = kind === "local" && !isRead ? findField(type.outputs, at.key) : undefined;
    if (!field || covered.has(field)) continue;
    covered.add(field);
    const message = `${at.text} is set but never returned, so ${type.name} does not get it`;
    checker.report("RESULT_NOT_RETURNED", at, message, `list ${at.text} in RETURN`);
  }
  reportMissingResults(checker, type, covered, others);
}

function reportMissingResults(
  checker: Checker,
  type: OracleType,
  covered: ReadonlySet<unknown>,
  others: readonly Token[],
): void {
  let spare = others.length;
  const missing = type.outputs.filter(
    (field) => field.isMain && !covered.has(field) && !(isPositional(field.name) && spare-- > 0),
  );
  if (type.takesAnyResult) {
    const takesOthers = type.otherResults || type.outputs.some(({ name }) => isPositional(name));
    if (covered.size > 0 || (takesOthers && others.length > 0)) return;
  } else if (missing.length === 0) return;
  const at: Span = checker.returns.at(-1)?.start ?? checker.syntax.tokens.at(-2) ?? START;
  const names = missing.map(({ name }) => name);
  const wanted = formatList(names, type.takesAnyResult ? "or" : "and") || "a result";
  const returned =
    others.length > 0
      ? `; it reads no output ${formatList(
          others.map(({ text }) => text),
          "or",
        )}`
      : "";
  const hint =
    names.length > 0 ? `end the formula with RETURN ${names.join(", ")}${returned}` : `it reads ${type.otherResults}`;
  checker.report("RESULT_NOT_RETURNED", at, `${type.name} expects ${wanted}, which this formula never returns`, hint);
}

/** Oracle reads some types' outputs by position. Its manuals give those names that start `l_`. */
function isPositional(name: string): boolean {
  return /^l_/i.test(name);
}

function checkType(
  checker: Checker,
  at: Token,
  actual: TypeVariable,
  { types }: ContractField,
  subject: string,
  hint?: string,
): void {
  if (types.some((type) => canUnify(KNOWN[type], actual))) return;
  const wanted = formatList(
    types.map((type) => describeType(KNOWN[type])),
    "or",
  );
  checker.report("UNEXPECTED_TYPE", at, `${subject} ${wanted}, but here it is ${describeType(actual)}`, hint);
}

/** The name, as Oracle spells it, that `key` was meant to be. Underscores are the commonest difference. */
function suggestField(
  checker: Checker,
  key: string,
  fields: readonly ContractField[],
  search: "nearest" | "nearMiss",
  isCandidate: (key: string) => boolean = () => true,
): string | undefined {
  const bare = (name: string) => name.replace(/^(CMP_|BEN_)?IV_|_/g, "");
  const keys = fields.map(({ name }) => name.toUpperCase()).filter((name) => !name.endsWith("*") && isCandidate(name));
  const meant =
    keys.find((name) => name.replaceAll("_", "") === key.replaceAll("_", "")) ??
    checker.speller[search](key, keys) ??
    (search === "nearest" ? keys.find((name) => bare(name) === bare(key)) : undefined);
  return meant && findField(fields, meant)?.name;
}

function listFields(opening: string, fields: readonly ContractField[], none: string): string {
  const names = fields.filter(({ isMain }) => isMain).map(({ name }) => name);
  const rest = fields.length - names.length;
  return `${opening} ${formatList(rest > 0 ? [...names, `${rest} rarer inputs`] : names, "and") || none}`;
}
