import { CommandError, FAILED } from "../../apps/cli/exit.js";
import { withLimitFlags } from "../../apps/cli/limit-options.js";
import type { ChoiceOptions } from "../../apps/cli/options.js";
import { report, say } from "../../apps/cli/terminal.js";
import { CompileError } from "../../compiler/index.js";
import { WorkspaceError } from "../../hrms/problems.js";
import { type Callees, calleesOf, chooseFormula, type FormulaChoice, loadChoice } from "../../node/project/choice.js";
import { compileOptions, FormulaFile, type LoadedFormula } from "../../node/project/formula-files.js";
import { type Backing, type connectTo, dayOf, openBacking, workspaceHint } from "../../node/project/open-runner.js";
import { pathOf } from "../../node/project/workspaces.js";
import type { FormulaError } from "../../runtime/errors.js";
import type { Formula, FormulaVersions } from "../../runtime/format/formula.js";
import type { ScalarType } from "../../runtime/format/types.js";
import type { InputOrigin } from "../scenario/missing-values.js";
import type { Scenario } from "../scenario/scenario.js";
import { ScenarioHost } from "../scenario/scenario-host.js";
import { FileError } from "../text/errors.js";
import type { TracedSource } from "../trace/layout.js";

export interface SessionOptions extends ChoiceOptions {
  /** In place of standard error. */
  readonly log?: (text: string) => void;
  /** For sessions that share a connection. */
  readonly connect?: typeof connectTo;
}

/** A formula with all that surrounds its runs: the data, the formulas beside it, and what to tell the user. */
export class Session {
  readonly formula: LoadedFormula;
  readonly host: ScenarioHost;
  private readonly neighbours: Callees;

  /** In a workspace this connects to its data, so the session must be closed. */
  static async open(fileOrName: string, options: SessionOptions, scenario: Scenario): Promise<Session> {
    const choice = await chooseFormula(fileOrName, options, dayOf(scenario));
    const settings = compileOptions(options, scenario);
    const versions = loadChoice(choice, settings);
    for (const version of versions) version.compiled();
    const backing = choice.workspace && (await openBacking(choice.workspace, versions, scenario, options.connect));
    return new Session(choice, versions, options, backing?.scenario ?? scenario, backing);
  }

  private constructor(
    private readonly choice: FormulaChoice,
    private readonly versions: readonly LoadedFormula[],
    private readonly options: SessionOptions,
    private readonly scenario: Scenario,
    private readonly backing?: Backing,
    columns?: ReadonlyMap<string, ScalarType | undefined>,
  ) {
    this.formula = versions[0];
    this.neighbours = calleesOf(this.formula, compileOptions(options, scenario, columns), choice);
    this.host = new ScenarioHost(scenario, this.formula.inspection, {
      findFormula: (name) => this.neighbours.find(name),
      log: options.log ?? ((text) => report("log", text)),
      versionsOf: choice.bundle && ((name) => choice.bundle?.versionsOf(name)),
      behind: backing?.host,
    });
    for (const { inspection } of versions.slice(1)) this.host.vocabulary.addVersion(inspection);
  }

  /** What the engine is given. In a workspace, each run's date picks a version. */
  get runnable(): Formula | FormulaVersions {
    const versions = this.versions.map((version) => version.compiled());
    return this.backing || this.choice.bundle ? { name: versions[0].name, versions } : versions[0];
  }

  get fetchesInBatches(): boolean {
    return this.backing?.host.items !== undefined;
  }

  /** What any version returns. */
  get outputs(): Formula["outputs"] {
    const all = this.versions.flatMap((version) => version.compiled().outputs);
    return all.filter(
      ({ name }, index) => all.findIndex((each) => each.name.toUpperCase() === name.toUpperCase()) === index,
    );
  }

  /** The same, compiled knowing that these names have values too. A workspace leaves nothing for them to settle. */
  withColumns(columns: ReadonlyMap<string, ScalarType | undefined>): Session {
    const { choice, formula, options, scenario } = this;
    if (this.backing || !(formula instanceof FormulaFile)) return this;
    const informed = new FormulaFile(formula.file, compileOptions(options, scenario, columns), formula.source);
    return new Session(choice, [informed], options, scenario, undefined, columns);
  }

  async close(): Promise<void> {
    await this.backing?.close();
  }

  /** A bad data file, or a called formula that does not compile, is found inside the host but is not the run's error. */
  rethrowOwn({ cause }: FormulaError): void {
    if (cause instanceof FileError || cause instanceof CommandError || cause instanceof WorkspaceError) throw cause;
    if (cause instanceof CompileError)
      throw new CommandError(`a called formula has errors:\n${cause.message}`, undefined, FAILED);
  }

  /** Of a formula that has run. A bundle keeps none, and a stand-in has none. */
  sourceOf(name: string, effectiveFrom: string | undefined): TracedSource | undefined {
    const { workspace, bundle } = this.choice;
    const isIt = (formula: Formula): boolean => formula.name === name && formula.effectiveFrom === effectiveFrom;
    if (bundle || this.host.isStandIn(name)) return undefined;
    const loaded = this.versions.find((version) => isIt(version.compiled())) ?? this.neighbours.named(name);
    if (loaded instanceof FormulaFile && isIt(loaded.compiled())) {
      return { file: loaded.file, source: loaded.source, formula: loaded.compiled() };
    }
    const version = workspace?.formulas.get(name)?.versions.find(({ from }) => (from ?? undefined) === effectiveFrom);
    return workspace && version && { file: pathOf(workspace, version), source: version.source };
  }

  reportFailure(error: FormulaError, prefix = ""): void {
    say(this.renderFailure(error, "command", prefix));
  }

  /** The error at its line, with the chain of calls and what to add. */
  renderFailure(error: FormulaError, origin: InputOrigin, prefix = ""): string {
    // A stand-in has no source that the user has seen, so its failure is shown at the call.
    const [place, ...callers] = [error, ...error.callers].filter(({ formula }) => !this.host.isStandIn(formula));
    const { formula, line, column } = place ?? error;
    const { code, reason } = error;
    const file = this.neighbours.named(formula) ?? this.formula;
    const hint =
      ((this.backing ?? this.choice.bundle) && workspaceHint(error, origin)) ?? this.host.missing.hint(error, origin);
    const chain = callers.map(
      (caller) =>
        `   called from ${this.neighbours.named(caller.formula)?.file ?? caller.formula}:${caller.line}:${caller.column}`,
    );
    return [
      file.render({ severity: "error", code, message: prefix + withLimitFlags(reason), line, column, length: 1, hint }),
      ...chain,
    ].join("\n");
  }

  reportGaps(error?: FormulaError): void {
    for (const { message, hint } of this.host.unused()) report("warning", message, hint);
    for (const note of this.host.missing.notes(error)) report("note", note);
  }
}
