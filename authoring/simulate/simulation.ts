// Oracle calls formulas of some types many times over: for each line of a file, each record of a time card, or each
// period of a plan. A driver in this folder makes those calls in Oracle's order, and needs neither Node nor a page.
//
// Every call goes through the one runner with stand-ins, so the scenario answers whatever the driver does not give.
// `Simulation` is what the drivers share: one working storage, a label for each call, and the notes of all the formulas.

import type { Engine, Outputs } from "../../runtime/api.js";
import type { FormulaError } from "../../runtime/errors.js";
import { WorkingStorage } from "../../runtime/storage.js";
import type { TraceRecorder } from "../../runtime/trace.js";
import type { Input, Value } from "../../runtime/values/value.js";
import type { LoadedFormula } from "../project/formula.js";
import { Runner, type RunSetup } from "../run/runner.js";
import type { InputOrigin } from "../scenario/missing-values.js";
import { CannotRun, type Message, warning } from "../text/errors.js";

/** One run of a formula within a simulation. */
export interface Call {
  /** From 0. A simulation makes the same calls each time, so this finds one again. */
  readonly index: number;
  /** As messages name it, such as `line 7` or `the period from 2026-03-01`. */
  readonly label: string;
  /** The line, or the period's first day, that it is for. */
  readonly at?: string;
  readonly runner: Runner;
}

export interface SimulationOptions {
  readonly engine: Engine;
  /** Is asked before each call. */
  readonly traceOf?: (call: Call) => TraceRecorder | undefined;
  readonly signal?: AbortSignal;
  /** Where the user gives values, for advice on what to add. */
  readonly origin?: InputOrigin;
}

export interface SimulatedTable {
  readonly columns: readonly string[];
  /** A cell is null where there is no value. `calls` are those that made the row. */
  readonly rows: readonly { readonly cells: readonly Value[]; readonly calls: readonly Call[] }[];
  readonly notes: readonly Message[];
}

/** A call failed, or returned what its driver cannot use. If it failed, `diagnostics` has the error at its line. */
export class SimulationError extends CannotRun {
  constructor(
    readonly call: Call,
    reason: string,
    hint?: string,
    readonly failure?: FormulaError,
    diagnostics?: readonly Message[],
  ) {
    super(`at ${call.label}, ${call.runner.formula.inspection.name} ${reason}`, hint, diagnostics);
  }
}

/** Keyed by name in upper case. */
export interface CallValues {
  readonly inputs: Readonly<Record<string, Input>>;
  readonly contexts?: Readonly<Record<string, Input>>;
}

export class Simulation {
  readonly main: Runner;
  private readonly runners: Runner[] = [];
  private readonly storage = new WorkingStorage();
  private readonly messages = new Map<string, Message>();
  private count = 0;

  /** `supplied` tells the inputs and contexts that are the driver's to give, by their names in upper case. */
  constructor(
    private readonly setup: RunSetup,
    private readonly options: SimulationOptions,
    private readonly supplied: (name: string) => boolean,
  ) {
    this.main = this.addRunner(setup.versions);
  }

  /** Another formula that the driver runs beside the main one, or `undefined` if there is none of that name. */
  open(name: string): Runner | undefined {
    // The main host learns its names too, so that data for it is not taken for a typo.
    const versions = this.main.host.versionsOf(name);
    for (const version of versions) version.compiled();
    return versions.length > 0 ? this.addRunner(versions) : undefined;
  }

  /** Checks the scenario against the formulas. Call it once all are open. `hint` says where the driver's values come from. */
  prepare(hint?: string): void {
    const { inputs, values } = this.setup.scenario;
    for (const [key, { name, place }] of [...inputs, ...values]) {
      if (!this.supplied(key)) continue;
      this.tell({ ...place(), ...warning(`the simulation gives ${name} itself, so this value is not used`, hint) });
    }
    for (const runner of this.runners) {
      const { vocabulary, contextTypes } = runner.host;
      runner.prepare(new Set([...vocabulary.inputs.keys(), ...contextTypes.keys()].filter(this.supplied)));
    }
  }

  /** Gives the outputs by their names in upper case. Throws a `SimulationError`. */
  async run(
    place: Pick<Call, "label" | "at">,
    { inputs, contexts = {} }: CallValues,
    runner = this.main,
  ): Promise<{ call: Call; outputs: Outputs }> {
    const { engine, traceOf, signal, origin = "command" } = this.options;
    const call = { index: this.count++, label: place.label, at: place.at, runner };
    const values = { input: new Map(Object.entries(inputs)), context: new Map(Object.entries(contexts)) };
    const { storage } = this;
    const { outputs, error } = await runner.run(engine, { values, storage, signal, trace: traceOf?.(call) });
    if (error) {
      const explained = runner.explain(error, origin);
      const name = error.code === "UNINITIALIZED_VARIABLE" ? error.variable : undefined;
      const isOurs = name && this.supplied(name.toUpperCase()) && runner.host.vocabulary.inputs.has(name.toUpperCase());
      const hint = isOurs ? `this call has no value for ${name}, so it needs a DEFAULT` : explained.hint;
      throw new SimulationError(call, "failed", undefined, error, [...this.notes(error), { ...explained, hint }]);
    }
    const named: Outputs = Object.create(null);
    for (const name in outputs) named[name.toUpperCase()] = outputs[name];
    return { call, outputs: named };
  }

  /** Keeps a message for the end, once however often it arises. */
  tell(message: Message, key = message.message): void {
    if (!this.messages.has(key)) this.messages.set(key, message);
  }

  notes(error?: FormulaError): Message[] {
    // Only the main host knows the names of all the formulas, so only its warnings hold.
    const others = this.runners.slice(1).flatMap((runner) => runner.notes(error));
    const all = [...this.main.notes(error), ...others.filter(({ severity }) => severity === "note")];
    return [...new Map(all.map((each) => [each.message, each])).values(), ...this.messages.values()];
  }

  private addRunner(versions: readonly LoadedFormula[]): Runner {
    const { scenario } = this.setup;
    const isMain = this.runners.length === 0;
    const known = versions.flatMap(({ inspection: { inputs, items, contexts } }) => [...inputs, ...items, ...contexts]);
    // A name that the main formula lacks is refused by its runner, so the others take only their own.
    const takes = (key: string) =>
      !this.supplied(key) && (isMain || known.some(({ name }) => name.toUpperCase() === key));
    const [inputs, values] = [scenario.inputs, scenario.values].map(
      (given) => new Map([...given].filter(([key]) => takes(key))),
    );
    const runner = new Runner({ ...this.setup, versions, scenario: { ...scenario, inputs, values } });
    this.runners.push(runner);
    return runner;
  }
}
