// What only other formulas can show of one: that it shares its name, or that its calls do not fit them. Oracle looks at
// none of this until the run, and then ignores a misspelt input or output, so all of it is a warning.

import type { FormulaCall, Inspection, Position } from "../../compiler/analysis.js";
import type { Diagnostic, DiagnosticCode } from "../../compiler/diagnostic.js";
import { formatList } from "../../compiler/diagnostics/reporter.js";
import { byPosition } from "../../compiler/inspection.js";
import { headingSpan, withoutSilenced } from "../../compiler/lexer/comments.js";
import { overlap } from "../../hrms/effective-dates.js";
import { itemName } from "../../hrms/names.js";
import type { Type } from "../../runtime/format/types.js";
import { didYouMean, nearest } from "../../runtime/spelling.js";
import { isOracleContext } from "./contracts.js";
import { calleesOf, type FindVersions, type LoadedFormula, SourceFormula } from "./formula.js";
import { type NamedArgument, namedArguments } from "./named-arguments.js";

export interface AcrossOptions {
  /** The formulas that might have this one's name, if there are more than a call of it would find. */
  readonly namesakes?: readonly LoadedFormula[];
  /** Those of all the project's formulas, to suggest from. */
  names?(): Iterable<string>;
  /** Whether the user's data stands in for a formula. */
  isStandIn?(name: string): boolean;
  /** The formulas that might call this one. It is asked only about one that departs from its type. */
  callers?(): readonly LoadedFormula[];
}

/** A formula's own diagnostics too, all in the order of the source. */
export function withChecksAcross(
  formula: SourceFormula,
  findVersions: FindVersions,
  options: AcrossOptions = {},
): Diagnostic[] {
  return [...asCalled(formula, findVersions, options), ...checkAcross(formula, findVersions, options)].sort(byPosition);
}

/**
 * Its own diagnostics, less those that its callers answer. Oracle makes a formula that only others call have a type too,
 * but it is they that give its inputs and read its outputs.
 */
function asCalled(
  formula: SourceFormula,
  findVersions: FindVersions,
  { callers }: AcrossOptions,
): readonly Diagnostic[] {
  const { diagnostics, inspection } = formula;
  if (!diagnostics.some(({ code }) => code === "UNEXPECTED_INPUT" || code === "RESULT_NOT_RETURNED"))
    return diagnostics;
  // Looking a name up may read a file, so only the formula's own name and its file's are.
  const [own, path] = [inspection.name, formula.file].map(itemName);
  const mayMeanIt = (key: string) => key === own || path.includes(key);
  const calls = (callers?.() ?? [])
    .flatMap((caller) => caller.inspection.formulas)
    .filter(({ name }) => mayMeanIt(itemName(name)) && findVersions(name).includes(formula))
    .flatMap((use) => use.calls);
  const given = inspection.inputs.filter(({ name }) => calls.some(({ inputs }) => withName(inputs, name).length > 0));
  const isRead = inspection.outputs.some(({ name }) => calls.some(({ outputs }) => withName(outputs, name).length > 0));
  return diagnostics.filter(({ code, line, column }) =>
    code === "UNEXPECTED_INPUT"
      ? !given.some((input) => input.line === line && input.column === column)
      : !(code === "RESULT_NOT_RETURNED" && isRead),
  );
}

export function checkAcross(
  formula: SourceFormula,
  findVersions: FindVersions,
  options: AcrossOptions = {},
): Diagnostic[] {
  const { syntax } = formula.analysis;
  if (!syntax) return [];
  const { isStandIn = () => false } = options;
  const found = findDuplicates(formula, options.namesakes ?? findVersions(formula.inspection.name));
  for (const { name, calls } of calleesOf(formula.inspection)) {
    if (isStandIn(name) || findVersions(name).length > 0) continue;
    const named = namedArguments(formula);
    // A formula that asks whether another is there is ready for its absence.
    if (named.some((each) => each.by === "IS_EXECUTABLE" && itemName(each.name) === itemName(name))) continue;
    // RULE_2025 is no typo for RULE_2026.
    const isOfSeries = (other: string) => itemName(other).replace(/\d+/g, "0") === itemName(name).replace(/\d+/g, "0");
    const near = nearest(name, options.names?.() ?? []);
    const meant = near && !isOfSeries(near) ? near : undefined;
    const hint = meant ? undefined : "add its file to the project, or give it a stand-in under formulas in a data file";
    const message = `there is no formula ${name}${didYouMean(meant)}`;
    found.push(...calls.map((call) => atName(warningAt("UNKNOWN_FORMULA", call, message, hint), named)));
  }
  const misfits = findMisfits(formula, (name) => (isStandIn(name) ? [] : findVersions(name)));
  return [...withoutSilenced(found, syntax), ...misfits].sort(byPosition);
}

/** The inputs and outputs of its calls that do not fit. It needs no source. `isContext` may know more contexts. */
export function findMisfits(
  caller: LoadedFormula,
  findVersions: FindVersions,
  isContext: (name: string) => boolean = () => false,
): Diagnostic[] {
  const found = caller.inspection.formulas.flatMap(({ name, calls }) =>
    checkCalls(caller, calls, findVersions(name), isContext),
  );
  if (found.length === 0 || !(caller instanceof SourceFormula) || !caller.analysis.syntax) return found;
  const named = namedArguments(caller);
  return withoutSilenced(
    found.map((each) => atName(each, named)),
    caller.analysis.syntax,
  );
}

function warningAt(code: DiagnosticCode, { line, column }: Position, message: string, hint?: string): Diagnostic {
  return { severity: "warning", code, message, line, column, length: 1, ...(hint && { hint }) };
}

/** Moves a warning from its call, or its `>` or `<`, to the name that is given there. */
function atName(diagnostic: Diagnostic, named: readonly NamedArgument[]): Diagnostic {
  const { line, column, length } =
    named.find(({ call }) => call.line === diagnostic.line && call.column === diagnostic.column) ?? diagnostic;
  return { ...diagnostic, line, column, length };
}

function findDuplicates(formula: SourceFormula, candidates: readonly LoadedFormula[]): Diagnostic[] {
  const { name } = formula.inspection;
  const files = candidates
    .filter((other) => other.file !== formula.file && itemName(other.inspection.name) === itemName(name))
    .filter((other) => overlap(other, formula))
    .map(({ file }) => file);
  if (files.length === 0) return [];
  const span = headingSpan(formula.analysis.syntax?.comments ?? [], "name", name);
  const others = files.length > 3 ? [...files.slice(0, 3), `${files.length - 3} more`] : files;
  const message = `the name ${name} is also that of the formula in ${formatList(others, "and")}`;
  const hint = "rename one, or give them effective dates in a workspace";
  const warning = warningAt("DUPLICATE_FORMULA", span ?? { line: 1, column: 1 }, message, hint);
  return [{ ...warning, length: span?.length ?? 0 }];
}

/** Holds some calls of one formula against those of its versions that the caller's dates can reach. */
function checkCalls(
  caller: LoadedFormula,
  calls: readonly FormulaCall[],
  callees: readonly LoadedFormula[],
  isContext: (name: string) => boolean,
): Diagnostic[] {
  const versions = callees.filter((callee) => overlap(callee, caller));
  // A formula with errors may have more inputs and outputs than could be read.
  const isWhole = ({ diagnostics }: LoadedFormula) => diagnostics.every(({ severity }) => severity !== "error");
  if (versions.length === 0 || !versions.every(isWhole)) return [];
  const inspections = versions.map(({ inspection }) => inspection);
  const callee = inspections[0].name;
  const [taken, returned] = [inspections.flatMap((each) => each.inputs), inspections.flatMap((each) => each.outputs)];
  const found: Diagnostic[] = [];
  const report = (...args: Parameters<typeof warningAt>) => found.push(warningAt(...args));

  for (const { inputs, outputs } of calls) {
    for (const input of inputs) {
      const matches = withName(taken, input.name);
      const wanted = input.name.toUpperCase() === "EFFECTIVE_DATE" && matches.length === 0 ? [DATE] : matches;
      const other = wanted.find(({ type }) => input.type !== undefined && type !== input.type);
      if (other) {
        const message = `${callee} takes ${input.name} as ${article(other.type)}, but is given ${article(input.type)}`;
        report("CALL_TYPE_MISMATCH", input, message, "the call will fail; convert the value");
      } else if (
        wanted.length === 0 &&
        !isContext(input.name) &&
        !mayBeContext(input.name, caller.inspection, inspections)
      ) {
        const message = `${callee} has no input ${input.name}, so this value is ignored`;
        report("UNKNOWN_CALL_INPUT", input, message, suggestFrom(taken, input.name, inputs, "takes"));
      }
    }
    for (const output of outputs) {
      const matches = withName(returned, output.name);
      const other = matches.find(({ type }) => type !== output.type);
      if (other) {
        const message = `${callee} returns ${output.name} as ${article(other.type)}, but ${article(output.type)} is asked for`;
        report("CALL_TYPE_MISMATCH", output, message, `the call will fail; make the default ${article(other.type)}`);
      } else if (matches.length === 0) {
        const message = `${callee} never returns ${output.name}, so this always gives its default`;
        report("UNKNOWN_CALL_OUTPUT", output, message, suggestFrom(returned, output.name, outputs, "returns"));
      }
    }
  }
  return found;
}

type Named = { readonly name: string };

const DATE = { name: "EFFECTIVE_DATE", type: "date" } as const;

function withName<T extends Named>(list: readonly T[], name: string): T[] {
  return list.filter((each) => each.name.toUpperCase() === name.toUpperCase());
}

function article(type: Type | undefined): string {
  return type?.includes("_") ? `a ${type.toUpperCase()} array` : `a ${type}`;
}

/** `SET_INPUT` sets contexts too, and an item or a function may depend on one that no formula names. */
function mayBeContext(name: string, caller: Inspection, callees: readonly Inspection[]): boolean {
  const names = ({ contexts }: Inspection) => withName(contexts, name).length > 0;
  const asksHost = ({ items, functions, tables, formulas }: Inspection) =>
    [items, functions, tables, formulas].some((uses) => uses.length > 0);
  return callees.some(names) || (callees.some(asksHost) && (names(caller) || isOracleContext(name)));
}

/** Of the names that the call has not used already. */
function suggestFrom(known: readonly Named[], name: string, used: readonly Named[], verb: string): string {
  const all = [...new Set(known.map((each) => each.name))];
  const left = all.filter((each) => withName(used, each).length === 0);
  const meant = likeliest(name, left);
  return meant ? `did you mean ${meant}?` : `it ${verb} ${formatList(all, "and") || "nothing"}`;
}

/** A near miss, or else the only name that holds this one or is part of it. */
export function likeliest(name: string, names: readonly string[]): string | undefined {
  const key = name.toUpperCase();
  const holding = names.filter((each) => each.toUpperCase().includes(key) || key.includes(each.toUpperCase()));
  return nearest(name, names) ?? (holding.length === 1 ? holding[0] : undefined);
}
