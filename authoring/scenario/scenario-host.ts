import type { Inspection } from "../../compiler/analysis.js";
import { PRODUCT_FUNCTIONS, type ProductFunction } from "../../hrms/product/functions.js";
import { callProductFunction, needsRun } from "../../hrms/product/host.js";
import { type CurrentRun, failure, setNamed } from "../../hrms/product/services.js";
import { productFunctionOf } from "../../hrms/product/signatures.js";
import type { Inputs, RunOptions } from "../../runtime/api.js";
import { DataError } from "../../runtime/errors.js";
import type { Formula, FormulaVersions } from "../../runtime/format/formula.js";
import { isArrayType, type ScalarType, type Type } from "../../runtime/format/types.js";
import type { Answer, Contexts, Host, ItemRequest } from "../../runtime/host.js";
import type { FormulaDate } from "../../runtime/values/date.js";
import type { Input, ScalarInput, Value } from "../../runtime/values/value.js";
import { calleesOf, type FindVersions, type LoadedFormula, versionFor } from "../project/formula.js";
import type { FileError } from "../text/errors.js";
import { findCase, findRow } from "./cases.js";
import { MissingValues } from "./missing-values.js";
import { ScenarioProductData } from "./product-data.js";
import { type Answers, allAnswers, type Case, type Given, type Scenario } from "./scenario.js";
import { compileStandIn, type StandInFunction } from "./stand-in-formula.js";
import { checkNames, unknownNames } from "./unknown-names.js";
import { dayOf, formatConstant, guessScalarType, toScalar, toValue } from "./values.js";
import { agreedType, Vocabulary } from "./vocabulary.js";

export interface Surroundings {
  /** Finds a called formula that has no stand-in. It is asked once for each name. */
  readonly findVersions?: FindVersions;
  /** Hears what formulas log, and each call of a function that has no stand-in. */
  readonly log?: (text: string) => void;
  /** Answers what the scenario does not, as a workspace does. It may give promises. */
  readonly fallbackHost?: Host;
  /** Answers a call before Oracle's product functions do, as a simulation does from its own balance. */
  readonly answerCall?: (name: string, args: readonly Input[], contexts: Contexts) => Input;
  /** Whether the effective date may matter to a formula that never names it, as it does where formulas have versions. */
  readonly hasDates?: boolean;
}

/** What the engine is given for a formula. Each run's date picks one of the versions. */
export function runnable(versions: readonly LoadedFormula[]): FormulaVersions {
  return { name: versions[0].inspection.name, versions: versions.map((version) => version.compiled()) };
}

const IDS = ["ASSIGNMENT_ID", "PERSON_ID"];
const KINDS = { tables: "table", lookups: "lookup", messages: "message" } as const;

/** Answers a formula from a scenario, and keeps track of all that it could not answer. It never invents a value. */
export class ScenarioHost implements Host {
  readonly vocabulary: Vocabulary;
  readonly missing: MissingValues;
  /** The effective date, if the scenario gives one. */
  readonly day: string | undefined;
  private readonly called = new Map<string, readonly LoadedFormula[]>();
  private readonly runnables = new Map<string, FormulaVersions>();
  private readonly standIns = new Map<string, Formula>();
  private readonly standInFunctions = new Map<string, StandInFunction>();
  /** Contexts that only the data's conditions name. */
  private readonly conditions = new Set<string>();
  private readonly productData: ScenarioProductData;
  /** `forRun` sets these two. */
  private readonly run?: CurrentRun;
  private readonly itemOf?: (name: string, contexts: Contexts) => Input;
  private readonly converted = new Map<Given, Input>();

  constructor(
    private readonly scenario: Scenario,
    inspection: Inspection,
    private readonly surroundings: Surroundings = {},
  ) {
    this.vocabulary = new Vocabulary(inspection);
    this.missing = new MissingValues(this.vocabulary);
    this.productData = new ScenarioProductData(scenario, this.missing);
    this.day = dayOf(scenario);
    this.findCallees(inspection);
    for (const { when, from, to } of allAnswers(scenario).flatMap(({ cases }) => cases)) {
      for (const name of when.keys()) this.conditions.add(name);
      if (from || to) this.conditions.add("EFFECTIVE_DATE");
    }
  }

  /** Every context that a formula or the data names, with its type where that is known. */
  get contextTypes(): Map<string, Type | undefined> {
    const types = new Map<string, Type | undefined>([...this.conditions].map((name) => [name, undefined]));
    for (const [name, uses] of this.vocabulary.contexts) types.set(name, agreedType(uses.map(({ type }) => type)));
    // HR rows are keyed by text, so that 007 and E12 are ids too.
    if (this.surroundings.fallbackHost) for (const name of IDS) if (types.has(name)) types.set(name, "text");
    if (types.has("EFFECTIVE_DATE") || this.surroundings.hasDates) types.set("EFFECTIVE_DATE", "date");
    return types;
  }

  /**
   * The arguments of a run. Throws a `FileError` for a name that the formula does not know, or a value of the wrong
   * type. `supplied` are names whose values the caller will add itself.
   */
  prepare(supplied: ReadonlySet<string> = new Set()): { inputs: Inputs; options: RunOptions } {
    const { scenario, vocabulary, missing, contextTypes } = this;
    checkNames(scenario, vocabulary, [...contextTypes.keys()]);
    const inputs = [...vocabulary.inputs].map(([key, { name, type }]) => {
      const given = scenario.values.get(key) ?? scenario.inputs.get(key);
      const value = given ? toValue(given, type, name) : null;
      if (value === null && !supplied.has(key)) missing.inputs.add(key);
      return [name, value] as const;
    });
    for (const name of vocabulary.items.keys()) for (const given of this.itemValues(name)) this.itemValue(name, given);

    const contexts = new Map<string, ScalarInput>();
    const named = [...scenario.values].filter(([key]) => contextTypes.has(key) || key === "EFFECTIVE_DATE");
    for (const [key, given] of [...scenario.contexts, ...named]) {
      const type = key === "EFFECTIVE_DATE" ? "date" : ((contextTypes.get(key) ?? "text") as "text");
      const value = toScalar(given, type, given.name);
      if (value !== null) contexts.set(key, value);
    }
    const effectiveDate = (contexts.get("EFFECTIVE_DATE") as FormulaDate | undefined) ?? scenario.date;
    contexts.delete("EFFECTIVE_DATE");
    for (const { name, read, changed } of vocabulary.inspections[0].contexts) {
      const isSet = contexts.has(name) || supplied.has(name) || (name === "EFFECTIVE_DATE" && effectiveDate);
      if (read && !changed && !isSet) missing.contexts.add(name);
    }
    const { systemDate } = scenario;
    return {
      inputs: Object.fromEntries(inputs),
      options: { host: this, contexts: Object.fromEntries(contexts), effectiveDate, systemDate },
    };
  }

  /** What the data gives that no formula has named, which is likely to be a typo. Ask after the run. */
  unused(): FileError[] {
    // A formula that is stood in for may be all that uses some of them.
    return unknownNames(this.scenario, this.vocabulary, [...this.contextTypes.keys()], this.standIns.size === 0);
  }

  get itemsFollowDateEarned(): boolean | undefined {
    return this.surroundings.fallbackHost?.itemsFollowDateEarned;
  }

  /** Whether a batch should gather its items, and wait for them. */
  get isAsynchronous(): boolean {
    const { fallbackHost } = this.surroundings;
    return (
      fallbackHost !== undefined &&
      (fallbackHost.items !== undefined || this.vocabulary.functions.size > 0 || this.called.size > 0)
    );
  }

  /** Whether the scenario has the item, so that the fallback host is not asked. */
  gives(name: string, contexts: Contexts): boolean {
    return this.itemOf?.(name, contexts) !== undefined || this.givenItem(name, contexts) !== undefined;
  }

  async items(requests: readonly ItemRequest[]): Promise<(Input | Error)[]> {
    const { fallbackHost } = this.surroundings;
    const passed = requests.filter(
      ({ name, contexts }) => this.fallbackFor("item", name)?.items && !this.gives(name, contexts),
    );
    const found = passed.length > 0 ? await fallbackHost?.items?.(passed) : [];
    const answers = new Map(passed.map((request, index) => [request, this.noteAbsence(found?.[index])]));
    const own = async ({ name, contexts }: ItemRequest) => this.item(name, contexts);
    return Promise.all(
      requests.map((request) =>
        answers.has(request) ? answers.get(request) : own(request).catch((error: Error) => error),
      ),
    );
  }

  global(name: string, contexts: Contexts): Answer<ScalarInput> {
    const { fallbackHost } = this.surroundings;
    if (fallbackHost?.global && !this.gives(name, contexts)) return fallbackHost.global(name, contexts);
    return this.item(name, contexts) as Answer<ScalarInput>;
  }

  item(name: string, contexts: Contexts): Answer<Input> {
    const own = this.itemOf?.(name, contexts);
    if (own === null) this.missing.items.add(name);
    if (own !== undefined) return own;
    const given = this.givenItem(name, contexts);
    const fallbackHost = this.fallbackFor("item", name);
    if (!given && fallbackHost) {
      try {
        return fallbackHost.item?.(name, contexts);
      } catch (error) {
        throw this.noteAbsence(error);
      }
    }
    const value = given && this.itemValue(name, given);
    if (value === undefined || value === null) this.missing.items.add(name);
    return given?.data === null ? undefined : value;
  }

  lookup(type: string, code: string, contexts: Contexts): Answer<ScalarInput> {
    const answers = this.scenario.lookups.get(type.toUpperCase())?.get(code);
    return this.cell("lookups", [type, code], answers, contexts, (fallbackHost) =>
      fallbackHost.lookup?.(type, code, contexts),
    );
  }

  table(table: string, column: string, row: string, contexts: Contexts): Answer<ScalarInput> {
    const rows = this.scenario.tables.get(table.toUpperCase())?.get(column.toUpperCase());
    return this.cell("tables", [table, column, row], findRow(rows, row), contexts, (fallbackHost) =>
      fallbackHost.table?.(table, column, row, contexts),
    );
  }

  message(application: string, name: string, contexts: Contexts): Answer<string | undefined> {
    const answers = this.scenario.messages.get(application.toUpperCase())?.get(name.toUpperCase());
    return this.cell("messages", [application, name], answers, contexts, (fallbackHost) =>
      fallbackHost.message?.(application, name, contexts),
    );
  }

  /** A stand-in answers first, then the fallback host, and then one of Oracle's product functions. */
  call(name: string, args: (Value | Input)[], contexts: Contexts): Answer<Input> {
    const generated = this.standInFunctions.get(name);
    if (generated) return generated(args, contexts);
    const chosen = findCase(this.scenario.functions.get(name), { contexts, args });
    if (chosen) return this.callStandIn(name, chosen, args);
    const { fallbackHost } = this.surroundings;
    if (fallbackHost && fallbackHost.declares?.(name) !== false) return fallbackHost.call?.(name, args, contexts);
    const answer =
      this.surroundings.answerCall?.(name, args, contexts) ??
      callProductFunction(name, args, contexts, { host: this, data: this.productData, run: this.run });
    if (answer !== undefined || this.missing.hasExplained(name)) return answer;

    this.missing.functions.set(name, {
      args: [...args],
      hasCases: Boolean(this.scenario.functions.get(name)?.cases.length),
    });
    const sets = Object.keys(this.productFunctionsOf(name)[0]?.sets ?? {});
    // The formula would read them as nulls, and go on to a wrong result.
    if (sets.length > 0) throw failure("NO_RESULT", `function ${name} has no stand-in to set ${sets.join(", ")}`, name);
    this.log(`${name}(${args.map(formatConstant).join(", ")})`);
    return undefined;
  }

  /** This host as one run sees it, with values for some items that outrank the scenario's. */
  forRun(run: CurrentRun | undefined, itemOf?: (name: string, contexts: Contexts) => Input): ScenarioHost {
    return Object.assign(Object.create(this), { run, itemOf });
  }

  /** Whether its tables, lookups and globals are the same in all contexts but the date, so that an engine may keep them. */
  get hasDatedRules(): boolean {
    const { tables, lookups, items } = this.scenario;
    const columns = [...tables.values()].flatMap((table) => [...table.values()]);
    const globals = this.vocabulary.inspections
      .flatMap((each) => each.globals)
      .flatMap(({ name }) => items.get(name) ?? []);
    const answers = [...globals, ...[...columns, ...lookups.values()].flatMap((group) => [...group.values()])];
    const { fallbackHost = { dependsOnlyOnDate: true } } = this.surroundings;
    return (
      fallbackHost.dependsOnlyOnDate === true &&
      answers.every(({ cases }) => cases.every(({ when }) => when.size === 0))
    );
  }

  /** The items to which the scenario gives one value whatever the contexts, arrays aside. */
  constantItems(): [name: string, value: ScalarInput][] {
    return [...this.vocabulary.items].flatMap(([name, uses]): [string, ScalarInput][] => {
      const [first] = this.scenario.items.get(name)?.cases ?? [];
      const isAlways = first?.when.size === 0 && !first.from && !first.to;
      const given = this.scenario.values.get(name) ?? (isAlways ? first.value : undefined);
      if (!given || given.data === null || typeof given.data === "object" || uses.some(({ type }) => isArrayType(type)))
        return [];
      const value = this.itemValue(name, given) as ScalarInput;
      return value === null ? [] : [[name, value]];
    });
  }

  /** Whether some function keeps values for the length of a run, so that rows cannot share a host. */
  get needsRun(): boolean {
    const setsValues = [...this.scenario.functions.values()].some(({ cases }) => cases.some(({ sets }) => sets?.size));
    const names = [...this.vocabulary.functions.keys()];
    return setsValues || names.some((name) => this.productFunctionsOf(name).some((each) => each.needsRun));
  }

  private productFunctionsOf(name: string): ProductFunction[] {
    return this.vocabulary.functions.get(name)?.flatMap((use) => productFunctionOf(use) ?? []) ?? [];
  }

  private callStandIn(name: string, chosen: Case, args: (Value | Input)[]): Input {
    for (const [key, given] of chosen.sets ?? []) {
      const type =
        PRODUCT_FUNCTIONS.get(name)?.[0].sets?.[key] ?? this.scenario.types.get(key) ?? guessScalarType([given.data]);
      if (!type || isArrayType(type)) continue;
      if (!this.run) throw needsRun(name);
      setNamed(this.run, key, type as ScalarType, toScalar(given, type as ScalarType, given.name));
    }
    const uses = this.vocabulary.functions.get(name) ?? [];
    for (const [position, given] of chosen.out) {
      const type = agreedType(uses.flatMap((use) => use.arguments[position - 1]?.type ?? []));
      if (given.data === null || position > args.length) continue;
      args[position - 1] = this.convert(given, type, `argument ${position} of ${name}`);
    }
    if (chosen.value.data === null) return undefined;
    return this.convert(chosen.value, agreedType(uses.map(({ returns }) => returns)), `the result of ${name}`);
  }

  formula(name: string): Formula | FormulaVersions | undefined {
    const key = name.toUpperCase();
    if (this.isStandIn(key)) return this.standIn(key);
    const versions = this.versionsOf(name);
    if (versions.length === 0) this.missing.addFormula(name);
    else if (!this.runnables.has(key)) this.runnables.set(key, runnable(versions));
    return this.runnables.get(key);
  }

  log(text: string): void {
    this.surroundings.log?.(text);
  }

  /** In upper case, the formulas that runs have asked for and found. */
  get calledNames(): string[] {
    return [...this.runnables.keys()];
  }

  isStandIn(formula: string): boolean {
    return Boolean(this.scenario.formulas.get(formula.toUpperCase())?.cases.length);
  }

  /** Those of a called formula. A stand-in has none. */
  versionsOf(name: string): readonly LoadedFormula[] {
    const key = name.toUpperCase();
    const known = this.isStandIn(key) ? [] : this.called.get(key);
    if (known) return known;
    const versions = this.surroundings.findVersions?.(name) ?? [];
    this.called.set(key, versions);
    const found = versionFor(versions, this.day);
    if (found && !this.vocabulary.inspections.includes(found.inspection)) {
      this.vocabulary.add(found.inspection);
      this.findCallees(found.inspection);
    }
    return versions;
  }

  private findCallees(inspection: Inspection): void {
    for (const { name } of calleesOf(inspection)) this.versionsOf(name);
  }

  private standIn(key: string): Formula | undefined {
    const answers = this.scenario.formulas.get(key);
    if (answers?.cases.length && !this.standIns.has(key)) {
      const uses = this.vocabulary.formulas.get(key) ?? [];
      const { formula, functions } = compileStandIn(
        answers,
        uses,
        this.scenario.types,
        `STAND_IN_${this.standIns.size}`,
      );
      for (const [name, implementation] of functions) this.standInFunctions.set(name, implementation);
      this.standIns.set(key, formula);
    }
    return this.standIns.get(key);
  }

  private cell<T>(
    section: "tables" | "lookups" | "messages",
    keys: string[],
    answers: Answers | undefined,
    contexts: Contexts,
    askFallback: (fallbackHost: Host) => T,
  ): string | undefined | T {
    const chosen = findCase(answers, { contexts });
    const fallbackHost = this.fallbackFor(KINDS[section], keys[0]);
    if (!chosen && fallbackHost) return askFallback(fallbackHost);
    const data = chosen?.value.data ?? null;
    if (data === null) this.missing.addCell(section, keys);
    return data === null ? undefined : String(data);
  }

  private fallbackFor(...asked: Parameters<Required<Host>["lacks"]>): Host | undefined {
    const { fallbackHost } = this.surroundings;
    return fallbackHost?.lacks?.(...asked) ? undefined : fallbackHost;
  }

  private givenItem(name: string, contexts: Contexts): Given | undefined {
    return this.scenario.values.get(name) ?? findCase(this.scenario.items.get(name), { contexts })?.value;
  }

  private noteAbsence<T>(answer: T): T {
    if (answer instanceof DataError && answer.code === "NO_DATA_FOUND") this.missing.addAbsence(answer.message);
    return answer;
  }

  private itemValues(name: string): Given[] {
    const named = this.scenario.values.get(name);
    return named ? [named] : (this.scenario.items.get(name)?.cases.map(({ value }) => value) ?? []);
  }

  private itemValue(name: string, given: Given): Input {
    const known = this.converted.get(given);
    return (
      known ?? this.convert(given, agreedType(this.vocabulary.items.get(name)?.map(({ type }) => type) ?? []), name)
    );
  }

  private convert(given: Given, type: Type | undefined, name: string): Input {
    if (!type) return (typeof given.data === "boolean" ? String(given.data) : given.data) as Input;
    if (!this.converted.has(given)) this.converted.set(given, toValue(given, type, name));
    return this.converted.get(given);
  }
}
