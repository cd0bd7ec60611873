import { CompileError } from "../../../compiler/index.js";
import { WorkspaceError } from "../../../hrms/problems.js";
import type { FormulaError } from "../../../runtime/errors.js";
import type { Formula, FormulaVersions } from "../../../runtime/format/formula.js";
import type { ScalarType } from "../../../runtime/format/types.js";
import type { Scenario } from "../../data/scenario.js";
import { ScenarioHost } from "../../data/scenario-host.js";
import { FileError } from "../../files/errors.js";
import { CommandError, FAILED } from "../exit.js";
import { type Callees, calleesOf, chooseFormula, type FormulaChoice, loadChoice } from "../formula-choice.js";
import { compileOptions, FormulaFile, type LoadedFormula } from "../formula-files.js";
import type { ChoiceOptions, FormulaOptions } from "../formula-options.js";
import { report, say } from "../terminal.js";
import { type Backing, dayOf, openBacking, workspaceRemedy } from "./backing.js";

/** A formula with all that surrounds its runs: the data, the formulas beside it, and what to tell the user. */
export class Session {
  readonly formula: LoadedFormula;
  readonly host: ScenarioHost;
  private readonly neighbours: Callees;

  /** In a workspace this connects to its data, so the session must be closed. */
  static async open(fileOrName: string, options: ChoiceOptions, scenario: Scenario): Promise<Session> {
    const choice = await chooseFormula(fileOrName, options, dayOf(scenario));
    const settings = compileOptions(options, scenario);
    const versions = loadChoice(choice, settings);
    for (const version of versions) version.compiled();
    const backing = choice.workspace && (await openBacking(choice.workspace, versions, scenario));
    return new Session(choice, versions, options, backing?.scenario ?? scenario, backing);
  }

  private constructor(
    private readonly choice: FormulaChoice,
    private readonly versions: readonly LoadedFormula[],
    private readonly options: FormulaOptions,
    private readonly scenario: Scenario,
    private readonly backing?: Backing,
    columns?: ReadonlyMap<string, ScalarType | undefined>,
  ) {
    this.formula = versions[0];
    this.neighbours = calleesOf(this.formula, compileOptions(options, scenario, columns), choice);
    this.host = new ScenarioHost(scenario, this.formula.inspection, {
      findFormula: (name) => this.neighbours.find(name),
      log: (text) => report("log", text),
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

  /** Shows the error at its line, with the chain of calls and what to add. */
  reportFailure(error: FormulaError, prefix = ""): void {
    // A stand-in has no source that the user has seen, so its failure is shown at the call.
    const [place, ...callers] = [error, ...error.callers].filter(({ formula }) => !this.host.isStandIn(formula));
    const { formula, line, column } = place ?? error;
    const file = this.neighbours.named(formula) ?? this.formula;
    const hint = ((this.backing ?? this.choice.bundle) && workspaceRemedy(error)) ?? this.host.gaps.remedy(error);
    say(
      file.render({
        severity: "error",
        code: error.code,
        message: prefix + error.reason,
        line,
        column,
        length: 1,
        hint,
      }),
    );
    for (const caller of callers) {
      say(
        `   called from ${this.neighbours.named(caller.formula)?.file ?? caller.formula}:${caller.line}:${caller.column}`,
      );
    }
  }

  reportGaps(error?: FormulaError): void {
    for (const { message, hint } of this.host.unused()) report("warning", message, hint);
    for (const note of this.host.gaps.notes(error)) report("note", note);
  }
}
