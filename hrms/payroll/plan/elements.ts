// Links each element to its formulas, their inputs and outputs to input values and result rules, and its results to
// balances. Names become indexes here, and whatever does not fit is reported before anybody is paid.

import { CompileError } from "../../../compiler/compile.js";
import type { Formula, FormulaVersions } from "../../../runtime/format/formula.js";
import { refer, suggestFrom } from "../../definitions/definitions.js";
import { type Element, type InputValue, isProrated, PAY_VALUE } from "../../definitions/elements.js";
import { itemName, NameMap, suggest } from "../../names.js";
import { type Place, type Problem, Problems } from "../../problems.js";
import { formulaOf, usedFormula } from "../../rules/runner.js";
import { ownFormula } from "../../workspace/formula-uses.js";
import type { Workspace } from "../../workspace/workspace.js";
import { STRETCH_COLUMNS } from "../format.js";

/** An output of a formula and an input value of an element, by their indexes. */
export type ResultMapping = readonly [output: number, input: number];

/** One version of a formula, bound to one element. */
export interface FormulaBinding {
  readonly formula: Formula;
  /** For each of the formula's inputs, the index of its input value, or an end of the stretch that is being prorated. */
  readonly inputs: readonly (number | "from" | "to")[];
  readonly direct: readonly ResultMapping[];
  /** Each later element gets one entry each time the formula runs. */
  readonly indirect: ReadonlyMap<LinkedElement, readonly ResultMapping[]>;
  readonly messages: readonly (readonly [output: number, severity: "information" | "warning" | "fatal"])[];
  /** Each updates an input value of a recurring entry or, with none, stops the entry. */
  readonly changes: readonly { readonly output: number; readonly target: LinkedElement; readonly input?: number }[];
}

/** One for each dated version. */
export type FormulaBindings = readonly FormulaBinding[];

export interface Feed {
  /** Its index among the workspace's. */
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
  proration?: FormulaBindings;
  /** Those of all its formulas but the skip rule and the proration. */
  bindings: FormulaBindings = [];
  /** Whether a result rule may stop or update its entries. */
  isChangeable = false;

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

  /** The input values that are shared out among a period's days: the pay value, and any that feeds a balance. */
  get proratedInputs(): number[] {
    const inputs = new Set([this.payValue, ...this.feeds.map(({ input }) => input)]);
    return [...inputs].filter((input) => this.inputs[input].type === "number");
  }

  /** -1 if it has none of that name. */
  inputIndex(name: string): number {
    return this.inputs.findIndex((input) => itemName(input.name) === itemName(name));
  }
}

/** With the mistakes that would stop a run, but for those inside formulas. */
export function checkElements(workspace: Workspace): { elements: LinkedElement[]; problems: Problem[] } {
  const problems = new Problems();
  return { elements: new Linker(workspace, problems, true).link().values(), problems: problems.list };
}

/** Throws a `WorkspaceError`, or a `CompileError`. */
export function linkElements(workspace: Workspace): NameMap<LinkedElement> {
  const problems = new Problems();
  const elements = new Linker(workspace, problems, false).link();
  problems.throwAny();
  return elements;
}

type Rule = NonNullable<Element["results"]>[number][1];

/** A proration formula may use E-Business Suite's names or Fusion's. */
const STRETCH_INPUTS = new Map<string, "from" | "to">([
  ["PRORATE_START", "from"],
  ["PRORATE_START_DATE", "from"],
  ["PRORATE_END", "to"],
  ["PRORATE_END_DATE", "to"],
]);

class Linker {
  private readonly elements = new NameMap<LinkedElement>();
  private readonly reported = new Set<string>();

  constructor(
    private readonly workspace: Workspace,
    private readonly problems: Problems,
    private readonly skipsBadFormulas: boolean,
  ) {}

  link(): NameMap<LinkedElement> {
    const priority = (element: Element) => element.priority ?? Number.MAX_SAFE_INTEGER;
    const sorted = this.workspace.model.elements.values().sort((left, right) => priority(left) - priority(right));
    for (const [index, element] of sorted.entries()) this.elements.set(element.name, new LinkedElement(element, index));
    for (const linked of this.elements.values()) {
      try {
        this.linkFormulas(linked);
      } catch (error) {
        if (!(this.skipsBadFormulas && error instanceof CompileError)) throw error;
      }
    }
    this.linkFeeds();
    for (const linked of this.elements.values()) if (isProrated(linked.element)) this.checkProration(linked);
    return this.elements;
  }

  private linkFormulas(linked: LinkedElement): void {
    const { workspace } = this;
    const { element } = linked;
    const { name, at, skip, formula_by_status = [], results = [] } = element;
    const bind = ({ versions }: FormulaVersions, place: Place, hasResults = true) =>
      versions.map((formula) => this.bindVersion(linked, formula, place, hasResults));
    const own = ownFormula(element, workspace.formulas);
    const usual = own ? usedFormula(workspace, own) : formulaOf(workspace, element);
    if (usual) linked.formula = bind(usual, element.standard ? at("standard") : at("formula"));
    if (skip) linked.skip = bind(usedFormula(workspace, skip), at("skip"), false);
    if (element.proration_formula) {
      const { versions } = usedFormula(workspace, element.proration_formula);
      linked.proration = versions.map((formula) => this.bindProration(linked, formula, at("proration_formula")));
    }
    for (const [status, formula] of formula_by_status) {
      linked.byStatus.set(status, bind(usedFormula(workspace, formula), at("formula_by_status", status)));
    }
    linked.bindings = [linked.formula ?? [], ...linked.byStatus.values()].flat();
    const returned = linked.bindings.flatMap(({ formula }) => formula.outputs.map((output) => output.name));
    for (const [output] of results) {
      if (returned.some((each) => itemName(each) === itemName(output))) continue;
      this.refuse(at("results", output), `no formula of ${name} returns ${output}`, suggest(output, returned));
    }
  }

  private bindVersion(linked: LinkedElement, formula: Formula, place: Place, hasResults: boolean): FormulaBinding {
    const inputs = formula.inputs.map(({ name, type }) => {
      return this.inputFor(linked, name, type, `the input ${name} of ${formula.name}`, place);
    });
    const direct: ResultMapping[] = [];
    const indirect = new Map<LinkedElement, ResultMapping[]>();
    const messages: FormulaBinding["messages"][number][] = [];
    const changes: FormulaBinding["changes"][number][] = [];
    for (const [output, { name, type }] of hasResults ? formula.outputs.entries() : []) {
      const what = `the result ${name} of ${formula.name}`;
      const [key, rule] = ruleFor(linked, formula, name);
      const at = key === undefined ? place : linked.element.at("results", key);
      if (!rule) {
        const hint = `under results, give ${name} a rule: direct, indirect, information, warning, fatal, stop, update or ignore`;
        this.refuse(at, `${linked.name} has no rule for ${what}`, hint);
      } else if (rule.rule === "stop" || rule.rule === "update") {
        const target = this.recurringElement(linked, rule.element, at);
        const input =
          target && rule.rule === "update" ? this.inputFor(target, rule.input ?? PAY_VALUE, type, what, at) : undefined;
        if (target) changes.push({ output, target, input });
      } else if (rule.rule !== "indirect" && rule.element) {
        this.refuse(
          at,
          `only an indirect result has an element, or one that stops or updates, and ${name} is ${rule.rule}`,
        );
      } else if (rule.rule === "direct" || rule.rule === "indirect") {
        const target = rule.rule === "direct" ? linked : this.laterElement(linked, rule.element, at);
        if (!target) continue;
        const mappings = target === linked ? direct : (indirect.get(target) ?? []);
        if (target !== linked) indirect.set(target, mappings);
        const input = this.inputFor(target, rule.input ?? PAY_VALUE, type, what, at);
        if (input >= 0 && mappings.some((mapping) => mapping[1] === input)) {
          this.refuse(at, `two results of ${formula.name} set ${target.inputs[input].name} of ${target.name}`);
        }
        mappings.push([output, input]);
      } else if (rule.rule !== "ignore") messages.push([output, rule.rule]);
    }
    return { formula, inputs, direct, indirect, messages, changes };
  }

  /** Each result replaces the input value of its name, and a lone number of any other name the pay value. */
  private bindProration(linked: LinkedElement, formula: Formula, place: Place): FormulaBinding {
    const inputs = formula.inputs.map(({ name, type }) => {
      const what = `the input ${name} of ${formula.name}`;
      const end = STRETCH_INPUTS.get(name.toUpperCase());
      if (end && type !== "date") this.refuse(place, `${what} must be a date`, `declare it as ${name} (date)`);
      return end ?? this.inputFor(linked, name, type, what, place);
    });
    const direct = formula.outputs.map(({ name, type }, output): ResultMapping => {
      const input = formula.outputs.length === 1 && linked.inputIndex(name) < 0 ? PAY_VALUE : name;
      return [output, this.inputFor(linked, input, type, `the result ${name} of ${formula.name}`, place)];
    });
    if (direct.length === 0) this.refuse(place, `${formula.name} returns nothing, so it prorates nothing`);
    return { formula, inputs, direct, indirect: new Map(), messages: [], changes: [] };
  }

  /** Its formula runs for each stretch, so each indirect result must be a share, and one among several. */
  private checkProration(linked: LinkedElement): void {
    const { name, element, proration, payValue } = linked;
    const place = element.at(proration ? "proration_formula" : "proration");
    for (const column of STRETCH_COLUMNS) {
      const other = this.elements.values().find((each) => each.element.byColumn.has(column));
      if (other) this.refuse(place, `${other.name} has an input value ${column}, which proration needs as a column`);
    }
    const setsPayValue = proration?.some(({ direct }) => direct.some(([, input]) => input === payValue));
    for (const [target, mappings] of linked.bindings.flatMap(({ indirect }) => [...indirect])) {
      if (!target.element.multiple_entries) {
        this.refuse(
          place,
          `${name} gives ${target.name} an entry for each stretch`,
          "give that multiple_entries: true",
        );
      }
      const isShared = mappings.some(([, input]) => target.proratedInputs.includes(input));
      if (proration ? setsPayValue : !isShared) {
        const hint = "use a proration_formula that returns the input values which its formula reads, and not pay_value";
        this.refuse(place, `the result that ${name} gives to ${target.name} would not be prorated`, hint);
      }
    }
  }

  private recurringElement(linked: LinkedElement, name: string | undefined, place: Place): LinkedElement | undefined {
    const target = name === undefined ? linked : refer(this.elements, name, "element", place, this.problems);
    if (target?.element.recurring === false || target?.element.standard_link) {
      return this.refuse(
        place,
        `only a recurring element with no standard link is stopped or updated, and not ${target.name}`,
      );
    }
    if (target) target.isChangeable = true;
    return target;
  }

  private inputFor(linked: LinkedElement, name: string, type: string, what: string, place: Place): number {
    const index = linked.inputIndex(name);
    const input = linked.inputs[index];
    if (!input) {
      this.refuse(
        place,
        `${linked.name} has no input value ${name}, for ${what}`,
        suggestFrom(linked.element.inputs, name),
      );
    } else if (input.type !== type) {
      this.refuse(
        place,
        `${what} has the type ${type}, but ${input.name} of ${linked.name} has the type ${input.type}`,
      );
    }
    return index;
  }

  private laterElement(linked: LinkedElement, name: string | undefined, place: Place): LinkedElement | undefined {
    if (name === undefined) return this.refuse(place, "an indirect result needs the element that it goes to");
    const target = refer(this.elements, name, "element", place, this.problems);
    if (!target || target.index > linked.index) return target;
    const message = `an indirect result must go to a later element, and ${target.name} does not run after ${linked.name}`;
    return this.refuse(place, message, `give ${target.name} a higher priority number`);
  }

  private linkFeeds(): void {
    for (const [balance, definition] of this.workspace.model.balances.values().entries()) {
      for (const key of ["add", "subtract"] as const) {
        for (const [position, feed] of (definition[key] ?? []).entries()) {
          const place = definition.at(key, position);
          for (const linked of this.feeders(feed, place)) {
            const input = this.inputFor(
              linked,
              feed.input ?? PAY_VALUE,
              "number",
              `a feed of ${definition.name}`,
              place,
            );
            if (input >= 0 && linked.feeds.some((other) => other.balance === balance && other.input === input)) {
              this.refuse(place, `${linked.inputs[input].name} of ${linked.name} already feeds ${definition.name}`);
            }
            linked.feeds.push({ balance, input, sign: key === "add" ? 1 : -1 });
          }
        }
      }
    }
  }

  private feeders(
    { element, classification }: { element?: string; classification?: string },
    place: Place,
  ): LinkedElement[] {
    if (element && !classification)
      return [refer(this.elements, element, "element", place, this.problems) ?? []].flat();
    if (element || !classification) return this.refuse(place, "a feed needs either element or classification") ?? [];
    const elements = this.elements.values();
    const found = elements.filter(
      (linked) => itemName(linked.element.classification ?? "") === itemName(classification),
    );
    if (found.length > 0) return found;
    const known = new Set(elements.flatMap((linked) => linked.element.classification ?? []));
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
