// What has been typed into each formula's form, and the run that it describes.

import { computed, effect, signal } from "@preact/signals";
import type { CheckedSource } from "../../../../authoring/editor/checked-source.js";
import { inferenceHints } from "../../../../authoring/scenario/hints.js";
import { readScenario } from "../../../../authoring/scenario/read-scenario.js";
import { NO_DATA } from "../../../../authoring/scenario/scenario.js";
import { ScenarioHost } from "../../../../authoring/scenario/scenario-host.js";
import { toValue } from "../../../../authoring/scenario/values.js";
import { parseDocument } from "../../../../authoring/text/document.js";
import { FileError } from "../../../../authoring/text/errors.js";
import type { InferenceHints } from "../../../../compiler/options.js";
import { covers } from "../../../../hrms/effective-dates.js";
import {
  type Field,
  fieldsOf,
  hasValueAt,
  isDriven,
  keyOf,
  merged,
  nowhere,
  readField,
  SYSTEM_DATE,
  scenarioOf,
  withValueAt,
} from "../../model/fields.js";
import type { SimulationInput } from "../../model/simulation.js";
import { type Mapping, mappingAt } from "../../protocol.js";
import { explain } from "../requests.js";
import { current, formulaAt, type OpenFormula } from "./formulas.js";
import { sideShown } from "./layout.js";
import { chosenAssignment, firing } from "./payroll.js";
import { asLoaded, check, project } from "./project.js";
import { cardOf, driver, planOf } from "./simulation.js";
import { StoredMap } from "./stored.js";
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
  /** For a field whose value a data file gives, which one. That outranks what is typed. */
  outrankedBy(field: Field): string | undefined;
  /** What the payroll gives a field that is left empty, if it gives anything. */
  fromPayroll(field: Field): string | null | undefined;
  /** All that the form says, as a data file. */
  readonly given: Mapping;
  readonly assignment?: string;
  /** Present if it is to be run as Oracle drives it. */
  readonly simulation?: SimulationInput;
  /** By a field's key, or by `MORE_DATA`. */
  readonly mistakes: ReadonlyMap<string, string>;
}

export const MORE_DATA = "More data";
export const PLAN = "Plan";
const MOST_ASKED = 30;

export const forms = new StoredMap<Form>("forms");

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

/** Whether Run simulates. It follows the tab that was last on show of the two, so that a look at the items changes nothing. */
const wantsSimulation = signal(false);
effect(() => {
  if (sideShown.value === "run" || sideShown.value === "simulate")
    wantsSimulation.value = sideShown.value === "simulate";
});

export const setup = computed(() => {
  const formula = current.value;
  if (!formula || !wantsSimulation.value || !driver.value) return formula && setupOf(formula);
  return setupOf(formula, driver.value === "accrual" ? { plan: planOf(formula) } : { card: cardOf(formula) });
});

/** What its form says of the types that it leaves open. */
export function hintsOf(formula: OpenFormula): InferenceHints | undefined {
  return forms.get(formula.file) && setupOf(formula).hints;
}

function setupOf(formula: OpenFormula, simulation?: SimulationInput): Setup {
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

  const plan =
    simulation && "plan" in simulation ? attempt(PLAN, () => readData(simulation.plan.data, PLAN)) : undefined;
  const more = attempt(MORE_DATA, () => {
    const data = merged(plan ?? {}, readData(form.more, MORE_DATA));
    return { data, scenario: scenarioOf(data) };
  });
  const chosen = chosenAssignment.value;
  const inPayroll = formula.file === current.value?.file && !simulation ? firing.value : undefined;
  const others = Object.values(mappingAt(plan, "accrual_plan", "formulas")).map(String);
  const fieldsWith = (hints: InferenceHints) =>
    fieldsFor(formula, hints, { asked: form.asked, chosen, others }).filter((field) => !simulation || !isDriven(field));
  const fields = fieldsWith(inferenceHints(more?.scenario ?? NO_DATA));
  const isTyped = ({ key }: Field) => Boolean(form.texts[key]?.trim());
  // A simulation's calls have dates of their own.
  let given = simulation
    ? (more?.data ?? {})
    : withValueAt(more?.data ?? {}, ["date"], inPayroll?.effectiveDate ?? effectiveDate.value);
  for (const field of fields) {
    if (isTyped(field)) given = withValueAt(given, field.path, readField(field, form.texts[field.key]));
  }
  const fromPayroll = ({ group, path }: Field) => {
    const values = group === "inputs" || group === "items" || group === "contexts" ? inPayroll?.[group] : undefined;
    return Object.entries(values ?? {}).find(([name]) => name.toUpperCase() === path[1].toUpperCase())?.[1];
  };
  for (const field of fields) {
    const value = fromPayroll(field);
    if (value !== undefined) given = withValueAt(given, field.path, value);
  }
  // The workspace could not answer these, and a blank field means that the default applies.
  for (const { group, path } of chosen ? [] : fields) {
    const needed =
      group === "items" && workspaceAnswers("item", path[1]) ? workspaceItems.value[path[1]]?.contexts : [];
    const isSet = (context: string) => context === "EFFECTIVE_DATE" || context in mappingAt(given, "contexts");
    if (needed?.some((context) => !isSet(context))) given = withValueAt(given, path, null);
  }

  const hints = inferenceHints(attempt(SYSTEM_DATE.key, () => scenarioOf(given)) ?? NO_DATA);
  const outrankedBy = ({ path }: Field) =>
    hasValueAt(plan, path) ? PLAN : hasValueAt(more?.data, path) ? MORE_DATA : undefined;
  // A value can settle a type that the formula leaves open.
  const settled = fieldsWith(hints);
  for (const field of settled.filter((each) => isTyped(each) && !outrankedBy(each))) {
    // HR rows are keyed by text, so that 007 and E12 are ids too.
    const isId = hasAssignments.value && field.group === "contexts" && field.type === "number";
    const typed = { data: readField(field, form.texts[field.key]), place: nowhere };
    attempt(field.key, () => toValue(typed, isId ? "text" : field.type, field.label));
  }
  return {
    formula,
    checked: check(formula, hints),
    hints,
    fields: settled,
    outrankedBy,
    fromPayroll,
    given,
    assignment: chosen,
    simulation,
    mistakes,
  };
}

/** A data file, which is checked here, where its mistakes still have lines. */
function readData(text: string, name: string): Mapping {
  const document = parseDocument(text, name);
  readScenario(document);
  const { version: _, ...data } = mappingAt(document.data);
  return data;
}

/** `others` are the names of formulas that run beside it, as a plan's do. */
function fieldsFor(
  formula: OpenFormula,
  hints: InferenceHints,
  { asked, chosen, others }: { asked: Form["asked"]; chosen?: string; others: readonly string[] },
): Field[] {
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
  for (const name of others) host.versionsOf(name);
  const readsClock = sources.some(({ analysis }) =>
    analysis.occurrences.some(({ name }) => /^(GET_)?SYSDATE$/.test(name)),
  );
  const fields = fieldsOf(host.vocabulary, (name) => host.versionsOf(name).length > 0, asked);
  const isSupplied = ({ group, label }: Field) =>
    group === "contexts" && hasAssignments.value && (label === "ASSIGNMENT_ID" || (chosen && label === "PERSON_ID"));
  return [...fields.filter((field) => !isSupplied(field)), ...(readsClock ? [SYSTEM_DATE] : [])];
}
