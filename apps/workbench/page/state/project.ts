// The formulas as the compiler sees them, alone and together.

import { computed } from "@preact/signals";
import { CheckedSource, type Range } from "../../../../authoring/editor/checked-source.js";
import { checkAcross } from "../../../../authoring/project/across.js";
import { SourceFormula } from "../../../../authoring/project/formula.js";
import { analyseFile, Project } from "../../../../authoring/project/project.js";
import type { Diagnostic } from "../../../../compiler/diagnostic.js";
import type { CompileOptions, InferenceHints } from "../../../../compiler/options.js";
import type { Catalog } from "../../../../runtime/catalog.js";
import { type FormulaEntry, withItems } from "../../protocol.js";
import { dialects, formulas, type OpenFormula, versionsOf } from "./formulas.js";
import { IS_PLAIN_FOLDER, IS_WORKSPACE } from "./stored.js";
import { catalog } from "./workspace.js";

export type Problem = Diagnostic & Range;

const ownCatalogs = new WeakMap<FormulaEntry, { shared?: Catalog; own?: Catalog }>();

function catalogOf({ saved }: OpenFormula): Catalog | undefined {
  const shared = catalog.value;
  if (!saved?.items) return shared;
  if (ownCatalogs.get(saved)?.shared !== shared)
    ownCatalogs.set(saved, { shared, own: withItems(shared, saved.items) });
  return ownCatalogs.get(saved)?.own;
}

/** All but the catalog. */
export function optionsOf({ file, name, saved }: OpenFormula, hints?: InferenceHints): CompileOptions {
  const infers = !IS_WORKSPACE || Boolean(saved?.options.infer);
  const hasHints = Object.values(hints ?? {}).some((part) => Object.keys(part).length > 0);
  const chosen = dialects.get(file);
  return {
    ...saved?.options,
    // With no name given, a call may use the file's own, as in any plain folder.
    name: IS_PLAIN_FOLDER ? undefined : name,
    dialect: chosen === undefined ? saved?.options.dialect : chosen || undefined,
    infer: infers && (hasHints ? hints : true),
  };
}

const kept = new Project();

/** A new wrapper each time, so that whoever read it hears of a change. */
const latest = computed(() => {
  const gone = new Set(kept.files);
  for (const formula of formulas.value) {
    gone.delete(formula.file);
    kept.set(formula.file, formula.source, { ...optionsOf(formula), catalog: catalogOf(formula) });
  }
  for (const file of gone) kept.delete(file);
  return { project: kept };
});

/** With every formula as it now reads, and without what forms say of types. */
export function project(): Project {
  return latest.value.project;
}

/** The last few, since the editor, the form and a run each ask for the same ones. */
const lastChecked = new Map<string, { key: string; catalog?: Catalog; checked: CheckedSource }[]>();

/** Gives the same object again while nothing that bears on the formula has changed. */
export function check(formula: OpenFormula, hints?: InferenceHints): CheckedSource {
  const { file, source } = formula;
  const [catalog, own] = [catalogOf(formula), optionsOf(formula, hints)];
  const key = JSON.stringify(own);
  const recent = lastChecked.get(file)?.filter(({ checked }) => checked.source === source) ?? [];
  const found = recent.find((each) => each.key === key && each.catalog === catalog);
  if (found) return found.checked;
  const options = { ...own, catalog };
  const shared = typeof own.infer === "object" ? undefined : project().get(file);
  const { analysis } = shared?.source === source ? shared : analyseFile(file, source, options);
  const checked = new CheckedSource(source, options, analysis);
  lastChecked.set(file, [{ key, catalog, checked }, ...recent.slice(0, 3)]);
  return checked;
}

export function asLoaded({ file, source, from, to }: OpenFormula, { analysis }: CheckedSource): SourceFormula {
  return new SourceFormula(file, source, analysis, from ?? undefined, to ?? undefined);
}

/** Its own, and those that only the other formulas can show. */
export function problemsOf(formula: OpenFormula, checked: CheckedSource): Problem[] {
  const all = project();
  const across = checkAcross(asLoaded(formula, checked), (name) => all.versionsOf(name, formula.file), {
    namesakes: versionsOf(formula.name).flatMap(({ file }) => all.get(file) ?? []),
    names: () => all.names,
  });
  const problems = [...checked.diagnostics, ...across.map((each) => ({ ...each, ...checked.rangeOf(each) }))];
  return problems.sort((left, right) => left.from - right.from);
}
