// Elements in the order of a run, each with its formulas joined to its input values, result rules and balances.

import { CompileError } from "../../../compiler/compile.js";
import type { Formula, FormulaVersions } from "../../../runtime/format/formula.js";
import { refer, suggestFrom } from "../../definitions/definitions.js";
import { type Element, type InputValue, PAY_VALUE } from "../../definitions/elements.js";
import { itemName, NameMap, suggest } from "../../names.js";
import { type Place, type Problem, Problems } from "../../problems.js";
import { formulaOf, usedFormula } from "../../rules/runner.js";
import { ownFormula } from "../../workspace/formula-uses.js";
import type { Workspace } from "../../workspace/workspace.js";
import { callsOut } from "./specialise.js";

/** An output of a formula and an input value of an element, by their indexes. */
export type ResultMapping = readonly [output: number, input: number];

/** One version of a formula, as one element uses it. */
export interface FormulaBinding {
  readonly formula: Formula;
  readonly callsOut: boolean;
  /** For each of the formula's inputs, the index of its input value. */
  readonly inputs: readonly number[];
  readonly direct: readonly ResultMapping[];
  /** Each later element gets one entry from a firing. */
  readonly indirect: ReadonlyMap<LinkedElement, readonly ResultMapping[]>;
  readonly messages: readonly (readonly [output: number, severity: "information" | "warning" | "fatal"])[];
}

/** A use for each dated version. */
export type FormulaBindings = readonly FormulaBinding[];

export interface Feed {
  /** Among the workspace's. */
  readonly balance: number;
  readonly input: number;
  readonly sign: 1 | -1;
}

export class LinkedElement {
  readonly inputs: readonly InputValue[];
  readonly payValue: number;
  readonly feeds: Feed[] = [];
  readonly byStatus = new NameMap<FormulaBindings>();
  formula?: FormulaBindings;
  skip?: FormulaBindings;

  constructor(
    readonly element: Element,
    /** In the order of processing. */
    readonly index: number,
  ) {
    this.inputs = element.inputs.values();
    this.payValue = this.inputIndex(PAY_VALUE);
  }

  get name(): string {
    return this.element.name;
  }

  /** Those of all its formulas but the skip rule. */
  get uses(): FormulaBindings {
    return [this.formula ?? [], ...this.byStatus.values()].flat();
  }

  /** -1 if it has none of that name. */
  inputIndex(name: string): number {
    return this.inputs.findIndex((input) => itemName(input.name) === itemName(name));
  }
}

/** The mistakes that would stop a run, but for those inside formulas. */
export function checkElements(workspace: Workspace): Problem[] {
  const problems = new Problems();
  new Linker(workspace, problems, true).link();
  return problems.list;
}

/** Throws a `WorkspaceError`, or a `CompileError`. */
export function planSteps(workspace: Workspace): NameMap<LinkedElement> {
  const problems = new Problems();
  const steps = new Linker(workspace, problems, false).link();
  problems.throwAny();
  return steps;
}

type Rule = NonNullable<Element["results"]>[number][1];

class Linker {
  private readonly steps = new NameMap<LinkedElement>();
  private readonly reported = new Set<string>();

  constructor(
    private readonly workspace: Workspace,
    private readonly problems: Problems,
    private readonly passesBadFormulas: boolean,
  ) {}

  link(): NameMap<LinkedElement> {
    const priority = (element: Element) => element.priority ?? Number.MAX_SAFE_INTEGER;
    const elements = this.workspace.model.elements.values().sort((left, right) => priority(left) - priority(right));
    for (const [index, element] of elements.entries()) this.steps.set(element.name, new LinkedElement(element, index));
    for (const step of this.steps.values()) {
      try {
        this.linkFormulas(step);
      } catch (error) {
        if (!(this.passesBadFormulas && error instanceof CompileError)) throw error;
      }
    }
    this.linkFeeds();
    return this.steps;
  }

  private linkFormulas(step: LinkedElement): void {
    const { workspace } = this;
    const { element } = step;
    const { name, at, skip, formula_by_status = [], results = [] } = element;
    const usesOf = ({ versions }: FormulaVersions, place: Place, hasResults = true) =>
      versions.map((formula) => this.use(step, formula, place, hasResults));
    const own = ownFormula(element, workspace.formulas);
    const standing = own ? usedFormula(workspace, own) : formulaOf(workspace, element);
    if (standing) step.formula = usesOf(standing, element.standard ? at("standard") : at("formula"));
    if (skip) step.skip = usesOf(usedFormula(workspace, skip), at("skip"), false);
    for (const [status, formula] of formula_by_status) {
      step.byStatus.set(status, usesOf(usedFormula(workspace, formula), at("formula_by_status", status)));
    }
    const returned = step.uses.flatMap(({ formula }) => formula.outputs.map((output) => output.name));
    for (const [output] of results) {
      if (returned.some((each) => itemName(each) === itemName(output))) continue;
      this.refuse(at("results", output), `no formula of ${name} returns ${output}`, suggest(output, returned));
    }
  }

  private use(step: LinkedElement, formula: Formula, place: Place, hasResults: boolean): FormulaBinding {
    const inputs = formula.inputs.map(({ name, type }) => {
      return this.inputFor(step, name, type, `the input ${name} of ${formula.name}`, place);
    });
    const direct: ResultMapping[] = [];
    const indirect = new Map<LinkedElement, ResultMapping[]>();
    const messages: FormulaBinding["messages"][number][] = [];
    for (const [output, { name, type }] of hasResults ? formula.outputs.entries() : []) {
      const what = `the result ${name} of ${formula.name}`;
      const [key, rule] = ruleFor(step, formula, name);
      const at = key === undefined ? place : step.element.at("results", key);
      if (!rule) {
        const hint = `under results, give ${name} a rule: direct, indirect, information, warning, fatal or ignore`;
        this.refuse(at, `${step.name} has no rule for ${what}`, hint);
      } else if (rule.rule !== "indirect" && rule.element) {
        this.refuse(at, `only an indirect result has an element, and ${name} is ${rule.rule}`);
      } else if (rule.rule === "direct" || rule.rule === "indirect") {
        const target = rule.rule === "direct" ? step : this.laterStep(step, rule.element, at);
        if (!target) continue;
        const flows = target === step ? direct : (indirect.get(target) ?? []);
        if (target !== step) indirect.set(target, flows);
        const input = this.inputFor(target, rule.input ?? PAY_VALUE, type, what, at);
        if (input >= 0 && flows.some((flow) => flow[1] === input)) {
          this.refuse(at, `two results of ${formula.name} set ${target.inputs[input].name} of ${target.name}`);
        }
        flows.push([output, input]);
      } else if (rule.rule !== "ignore") messages.push([output, rule.rule]);
    }
    return { formula, callsOut: callsOut(formula), inputs, direct, indirect, messages };
  }

  private inputFor(step: LinkedElement, name: string, type: string, what: string, place: Place): number {
    const index = step.inputIndex(name);
    const input = step.inputs[index];
    if (!input) {
      this.refuse(
        place,
        `${step.name} has no input value ${name}, for ${what}`,
        suggestFrom(step.element.inputs, name),
      );
    } else if (input.type !== type) {
      this.refuse(place, `${what} has the type ${type}, but ${input.name} of ${step.name} has the type ${input.type}`);
    }
    return index;
  }

  private laterStep(step: LinkedElement, name: string | undefined, place: Place): LinkedElement | undefined {
    if (name === undefined) return this.refuse(place, "an indirect result needs the element that it goes to");
    const target = refer(this.steps, name, "element", place, this.problems);
    if (!target || target.index > step.index) return target;
    const message = `an indirect result must go to a later element, and ${target.name} does not run after ${step.name}`;
    return this.refuse(place, message, `give ${target.name} a higher priority number`);
  }

  private linkFeeds(): void {
    for (const [balance, definition] of this.workspace.model.balances.values().entries()) {
      for (const key of ["add", "subtract"] as const) {
        for (const [position, feed] of (definition[key] ?? []).entries()) {
          const place = definition.at(key, position);
          for (const step of this.feeders(feed, place)) {
            const input = this.inputFor(step, feed.input ?? PAY_VALUE, "number", `a feed of ${definition.name}`, place);
            if (input >= 0 && step.feeds.some((other) => other.balance === balance && other.input === input)) {
              this.refuse(place, `${step.inputs[input].name} of ${step.name} already feeds ${definition.name}`);
            }
            step.feeds.push({ balance, input, sign: key === "add" ? 1 : -1 });
          }
        }
      }
    }
  }

  private feeders(
    { element, classification }: { element?: string; classification?: string },
    place: Place,
  ): LinkedElement[] {
    if (element && !classification) return [refer(this.steps, element, "element", place, this.problems) ?? []].flat();
    if (element || !classification) return this.refuse(place, "a feed needs either element or classification") ?? [];
    const steps = this.steps.values();
    const found = steps.filter((step) => itemName(step.element.classification ?? "") === itemName(classification));
    if (found.length > 0) return found;
    const known = new Set(steps.flatMap((step) => step.element.classification ?? []));
    this.refuse(place, `no element has the classification ${classification}`, suggest(classification, [...known]));
    return [];
  }

  /** The versions of a formula tend to share a mistake, which is reported once. */
  private refuse(place: Place, message: string, hint?: string): undefined {
    if (!this.reported.has(message)) this.problems.add(place, "BAD_ELEMENT", message, hint);
    this.reported.add(message);
  }
}

/** With no rule, a number is the direct result if it is the only output, or is named `pay_value` or as the element. */
function ruleFor({ element }: LinkedElement, { outputs }: Formula, name: string): [key?: string, rule?: Rule] {
  const given = element.results?.find(([key]) => itemName(key) === itemName(name));
  if (given) return given;
  const isOnlyNumber = outputs.length === 1 && outputs[0].type === "number";
  const isDirect = isOnlyNumber || [PAY_VALUE, element.name].some((each) => itemName(each) === itemName(name));
  return isDirect ? [undefined, { rule: "direct" }] : [];
}
