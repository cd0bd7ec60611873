// What has been typed into each formula's form, and the run that it describes.

import { computed } from "@preact/signals";
import type { CheckedSource } from "../../../../authoring/editor/checked-source.js";
import { inferenceHints } from "../../../../authoring/scenario/hints.js";
import { readScenario } from "../../../../authoring/scenario/read-scenario.js";
import { isMapping, NO_DATA, type Scenario } from "../../../../authoring/scenario/scenario.js";
import { ScenarioHost } from "../../../../authoring/scenario/scenario-host.js";
import { toValue } from "../../../../authoring/scenario/values.js";
import { parseDocument } from "../../../../authoring/text/document.js";
import { FileError } from "../../../../authoring/text/errors.js";
import type { InferenceHints } from "../../../../compiler/options.js";
import { covers } from "../../../../hrms/effective-dates.js";
import {
  type Field,
  fieldsOf,
  keyOf,
  nowhere,
  readField,
  SYSTEM_DATE,
  scenarioOf,
  withValueAt,
} from "../../model/fields.js";
import { type Mapping, mappingAt } from "../../protocol.js";
import { explain } from "../requests.js";
import { current, formulaAt, type OpenFormula } from "./formulas.js";
import { asLoaded, check, project } from "./project.js";
import { StoredMap, stored } from "./stored.js";
import { effectiveDate, hasAssignments, workspaceAnswers, workspaceItems } from "./workspace.js";

export interface Form {
  /** By each field's key. */
  readonly texts: Readonly<Record<string, string>>;
  /** A data file, for what no field can say. It outranks the fields. */
  readonly more: string;
  /** The paths of table values, lookups and messages that runs have asked for. */
  readonly asked: readonly (readonly string[])[];
}

export interface Setup {
  readonly formula: OpenFormula;
  readonly checked: CheckedSource;
  readonly hints: InferenceHints;
  readonly fields: readonly Field[];
  /** All that the form says, as a data file. */
  readonly given: Mapping;
  readonly assignment?: string;
  /** By a field's key, or by `MORE_DATA`. */
  readonly mistakes: ReadonlyMap<string, string>;
}

export const MORE_DATA = "More data";
const MOST_ASKED = 30;

export const forms = new StoredMap<Form>("forms");
/** One for all formulas, as the date is. */
export const assignment = stored("assignment", "");

export function formOf({ file }: Pick<OpenFormula, "file">): Form {
  return forms.get(file) ?? { texts: {}, more: "", asked: [] };
}

export function changeForm(formula: Pick<OpenFormula, "file">, change: Partial<Form>): void {
  forms.set(formula.file, { ...formOf(formula), ...change });
}

/** Gives the form a field for something that only a run could show it to need. */
export function addField(formula: OpenFormula, path: readonly string[]): void {
  const { asked } = formOf(formula);
  if (asked.some((each) => keyOf(each) === keyOf(path))) return;
  changeForm(formula, { asked: [...asked, path].slice(-MOST_ASKED) });
}

export const setup = computed(() => current.value && setupOf(current.value));

/** What its form says of the types that it leaves open. */
export function hintsOf(formula: OpenFormula): InferenceHints | undefined {
  return forms.get(formula.file) && setupOf(formula).hints;
}

function setupOf(formula: OpenFormula): Setup {
  const form = formOf(formula);
  const mistakes = new Map<string, string>();
  const attempt = <T>(key: string, work: () => T): T | undefined => {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      mistakes.set(key, explain(error));
    }
  };

  const more = attempt(MORE_DATA, () => readMore(form.more));
  const chosen = (hasAssignments.value && assignment.value.trim()) || undefined;
  const fields = fieldsFor(formula, inferenceHints(more?.scenario ?? NO_DATA), form.asked, chosen);
  const isTyped = ({ key }: Field) => Boolean(form.texts[key]?.trim());
  let given = withValueAt(more?.data ?? {}, ["date"], effectiveDate.value);
  for (const field of fields) {
    if (isTyped(field)) given = withValueAt(given, field.path, readField(field, form.texts[field.key]));
  }
  // The workspace could not answer these, and a blank field means that the default applies.
  for (const { group, path } of chosen ? [] : fields) {
    const needed =
      group === "items" && workspaceAnswers("item", path[1]) ? workspaceItems.value[path[1]]?.contexts : [];
    const isSet = (context: string) => context === "EFFECTIVE_DATE" || context in mappingAt(given, "contexts");
    if (needed?.some((context) => !isSet(context))) given = withValueAt(given, path, null);
  }

  const hints = inferenceHints(attempt(SYSTEM_DATE.key, () => scenarioOf(given)) ?? NO_DATA);
  // A value can settle a type that the formula leaves open.
  const settled = fieldsFor(formula, hints, form.asked, chosen);
  for (const field of settled.filter(isTyped)) {
    // HR rows are keyed by text, so that 007 and E12 are ids too.
    const isId = hasAssignments.value && field.group === "contexts" && field.type === "number";
    const typed = { data: readField(field, form.texts[field.key]), place: nowhere };
    attempt(field.key, () => toValue(typed, isId ? "text" : field.type, field.label));
  }
  return { formula, checked: check(formula, hints), hints, fields: settled, given, assignment: chosen, mistakes };
}

function readMore(text: string): { data: Mapping; scenario: Scenario } {
  const document = parseDocument(text, MORE_DATA);
  const scenario = readScenario(document);
  const { version: _, ...data } = isMapping(document.data) ? document.data : mappingAt({});
  return { data, scenario };
}

function fieldsFor(formula: OpenFormula, hints: InferenceHints, asked: Form["asked"], chosen?: string): Field[] {
  const sources = [check(formula, hints)];
  const host = new ScenarioHost(NO_DATA, sources[0].analysis.inspection, {
    findVersions(name) {
      const version = project()
        .versionsOf(name, formula.file)
        .find((each) => covers(each, effectiveDate.value));
      const callee = version && formulaAt(version.file);
      if (callee) sources.push(check(callee, hints));
      return callee ? [asLoaded(callee, sources[sources.length - 1])] : [];
    },
  });
  const readsClock = sources.some(({ analysis }) =>
    analysis.occurrences.some(({ name }) => /^(GET_)?SYSDATE$/.test(name)),
  );
  const fields = fieldsOf(host.vocabulary, (name) => host.versionsOf(name).length > 0, asked);
  const isSupplied = ({ group, label }: Field) =>
    group === "contexts" && hasAssignments.value && (label === "ASSIGNMENT_ID" || (chosen && label === "PERSON_ID"));
  return [...fields.filter((field) => !isSupplied(field)), ...(readsClock ? [SYSTEM_DATE] : [])];
}
