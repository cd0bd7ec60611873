// Renaming a variable, an alias or a formula, with the texts by which other formulas name it.

import { SYSTEM_DATES } from "../../compiler/checker/names.js";
import { NAME } from "../../compiler/lexer/rules.js";
import { FUSION_WORDS, KEYWORDS } from "../../compiler/lexer/tokens.js";
import type { Catalog } from "../../runtime/catalog.js";
import type { SourceFormula } from "../project/formula.js";
import type { Project } from "../project/project.js";
import { lineEndOf } from "../text/encoding.js";
import { RequestError } from "../text/errors.js";
import { nameInHeading } from "./calls.js";
import { CheckedSource, type Edit } from "./checked-source.js";
import { referencesTo, same, type Target } from "./navigation.js";

/** Throws a `RequestError` that says why, if the target is not the formulas' own to rename. */
export function checkRenamable(target: Target | undefined): asserts target is Target {
  if (!target) throw new RequestError("only a variable, an alias or a formula can be renamed");
  const { kind, name, owners } = target;
  if (kind !== "variable" && kind !== "alias" && kind !== "formula") {
    throw new RequestError(`${name} cannot be renamed here, since no formula defines it`);
  }
  if (owners.length === 0)
    throw new RequestError(`the formula that ${kind === "formula" ? "is" : "has"} ${name} is not here`);
  const faulty = owners.find(({ analysis }) => analysis.syntax?.summary.unparsedNames.has(name.toUpperCase()));
  if (faulty && kind !== "formula") {
    throw new RequestError(`${name} is in a statement that has a syntax error, which must be mended first`);
  }
}

/** The edits for each formula that changes. Throws a `RequestError` if the new name would not do. */
export function rename(
  project: Project,
  target: Target | undefined,
  wanted: string,
  catalog: Catalog = {},
): Map<SourceFormula, Edit[]> {
  checkRenamable(target);
  const written = wanted.trim();
  const name = target.kind === "formula" ? written : written.replace(/^"(.+)"$/, "$1");
  if (target.kind === "formula") checkFormulaName(project, target, name);
  else checkVariableName(target, written, name, catalog);

  const edits = new Map<SourceFormula, Edit[]>();
  for (const { formula, from, to, role } of referencesTo(project, target)) {
    const insert = role === "quoted" ? name.replaceAll("'", "''") : written;
    edits.set(formula, [...(edits.get(formula) ?? []), { from, to, insert }]);
  }
  // A formula that is named after its file gets a heading, which outranks that.
  for (const formula of target.kind === "formula" ? target.owners : []) {
    if (nameInHeading(CheckedSource.of(formula))) continue;
    const insert = `/* Formula Name: ${name} */${lineEndOf(formula.source)}`;
    edits.set(formula, [{ from: 0, to: 0, insert }, ...(edits.get(formula) ?? [])]);
  }
  return edits;
}

function checkFormulaName(project: Project, target: Target, name: string): void {
  if (!/^[^*|\p{Cc}]+$/u.test(name)) throw new RequestError("a formula's name cannot be empty, or hold * or |");
  if (!same(name, target.name) && project.versionsOf(name).length > 0) {
    throw new RequestError(`there is a formula ${name} already`);
  }
}

function checkVariableName(target: Target, written: string, name: string, { items, globals }: Catalog): void {
  const key = name.toUpperCase();
  if (written === name ? !NAME.test(name) : /["\r\n]|^\s*$/.test(name)) {
    throw new RequestError(`${written} is not a name, which starts with a letter and has only letters, digits and _`);
  }
  if (same(name, target.name)) return;
  if (written === name && (KEYWORDS.some((word) => word === key) || FUSION_WORDS.has(key))) {
    throw new RequestError(`${key} is a reserved word`);
  }
  const isTaken =
    SYSTEM_DATES.has(key) ||
    [items, globals].some((names) => Object.keys(names ?? {}).some((each) => same(each, name))) ||
    target.owners.some((formula) => CheckedSource.of(formula).usesOf({ kind: "local", name }).length > 0);
  if (isTaken) throw new RequestError(`the name ${name} is in use already`);
}
