import type { FormulaError } from "../../../runtime/errors.js";
import type { ScalarType } from "../../../runtime/format/types.js";
import type { Scenario } from "../../data/scenario.js";
import { ScenarioHost } from "../../data/scenario-host.js";
import { FileError } from "../../files/errors.js";
import { CommandError } from "../exit.js";
import { compileOptions, FormulaFile, Neighbours } from "../formula-files.js";
import type { FormulaOptions } from "../formula-options.js";
import { report, say } from "../terminal.js";

/** A formula with all that surrounds its runs: the data, the formulas beside it, and what to tell the user. */
export class Session {
  readonly formula: FormulaFile;
  readonly host: ScenarioHost;
  private readonly neighbours: Neighbours;

  constructor(
    file: string,
    private readonly options: FormulaOptions,
    private readonly scenario: Scenario,
    columns?: ReadonlyMap<string, ScalarType | undefined>,
    source?: string,
  ) {
    const settings = compileOptions(options, scenario, columns);
    this.formula = new FormulaFile(file, settings, source);
    this.neighbours = new Neighbours(this.formula, settings);
    this.host = new ScenarioHost(scenario, this.formula.inspection, {
      findFormula: (name) => this.neighbours.find(name),
      log: (text) => report("log", text),
    });
  }

  /** The same, compiled knowing that these names have values too. */
  withColumns(columns: ReadonlyMap<string, ScalarType | undefined>): Session {
    return new Session(this.formula.file, this.options, this.scenario, columns, this.formula.source);
  }

  /** A bad data file, or a called formula that does not compile, is found inside the host but is not the run's error. */
  rethrowOwn({ cause }: FormulaError): void {
    if (cause instanceof FileError || cause instanceof CommandError) throw cause;
  }

  /** Shows the error at its line, with the chain of calls and what to add. */
  reportFailure(error: FormulaError, prefix = ""): void {
    // A stand-in has no source that the user has seen, so its failure is shown at the call.
    const [place, ...callers] = [error, ...error.callers].filter(({ formula }) => !this.host.isStandIn(formula));
    const { formula, line, column } = place ?? error;
    const file = this.neighbours.named(formula) ?? this.formula;
    const hint = this.host.gaps.remedy(error);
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
