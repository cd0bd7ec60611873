// Counts the statements that ran, and which way each IF and WHILE went, from the events of a trace.

import { decode } from "../../runtime/format/code.js";
import type { Formula } from "../../runtime/format/formula.js";
import type { TraceEvent, TraceRecorder } from "../../runtime/trace.js";
import type { Runner } from "../run/runner.js";

interface Mark {
  readonly line: number;
  runs: number;
  /** For a decision, how often it was true and how often it was not. */
  readonly outcomes?: [number, number];
}

export interface CoveredBranch {
  readonly line: number;
  /** Which decision of the file it belongs to, from 0. */
  readonly decision: number;
  readonly outcome: boolean;
  readonly runs: number;
  readonly wasReached: boolean;
}

export class FileCoverage {
  /** By place, which stays the same however a test has the file compiled. */
  private readonly marks = new Map<string, Mark>();

  constructor(
    readonly file: string,
    formula: Formula,
  ) {
    for (const { op, line, column } of decode(formula.bytecode)) {
      if (op !== "STATEMENT" && op !== "DECISION") continue;
      this.marks.set(`${line}:${column}`, { line, runs: 0, outcomes: op === "DECISION" ? [0, 0] : undefined });
    }
  }

  count(event: TraceEvent): void {
    if (event.kind !== "statement" && event.kind !== "condition") return;
    const mark = this.marks.get(`${event.line}:${event.column}`);
    if (mark && event.kind === "statement") mark.runs++;
    else if (mark?.outcomes && event.kind === "condition") mark.outcomes[event.outcome ? 0 : 1]++;
  }

  /** For each line on which a statement starts, how often the one that ran most did. */
  get lines(): Map<number, number> {
    const lines = new Map<number, number>();
    for (const { line, runs } of this.marks.values()) lines.set(line, Math.max(runs, lines.get(line) ?? 0));
    return lines;
  }

  get branches(): CoveredBranch[] {
    return [...this.marks.values()]
      .filter(({ outcomes }) => outcomes)
      .flatMap(({ line, runs: reached, outcomes = [] }, decision) =>
        outcomes.map((runs, way) => ({ line, decision, outcome: way === 0, runs, wasReached: reached > 0 })),
      );
  }
}

/** The coverage of every formula that a test ran. */
export class Coverage {
  private readonly byPath = new Map<string, FileCoverage>();

  /** `resolve` gives the one name of a file that several paths lead to. */
  constructor(private readonly resolve: (file: string) => string) {}

  get files(): FileCoverage[] {
    return [...this.byPath.values()].sort((left, right) => (left.file < right.file ? -1 : 1));
  }

  recorderFor(runner: Runner): TraceRecorder {
    const known = new Map<Formula, FileCoverage | undefined>();
    return {
      ignoresValues: true,
      record: (event, formula) => {
        if (!known.has(formula)) {
          const source = runner.sourceOf(formula.name, formula.effectiveFrom);
          known.set(formula, source && this.include(source.file, formula));
        }
        known.get(formula)?.count(event);
      },
    };
  }

  include(file: string, formula: Formula): FileCoverage {
    const coverage = this.byPath.get(this.resolve(file)) ?? new FileCoverage(file, formula);
    this.byPath.set(this.resolve(file), coverage);
    return coverage;
  }
}

/** The tracefile format of lcov and genhtml. */
export function toLcov(files: readonly FileCoverage[]): string {
  const records = files.map(({ file, lines, branches }) => [
    "TN:",
    `SF:${file}`,
    ...branches.map(
      ({ line, decision, outcome, runs, wasReached }) =>
        `BRDA:${line},${decision},${outcome ? 0 : 1},${wasReached ? runs : "-"}`,
    ),
    `BRF:${branches.length}`,
    `BRH:${branches.filter(({ runs }) => runs > 0).length}`,
    ...[...lines].map(([line, runs]) => `DA:${line},${runs}`),
    `LF:${lines.size}`,
    `LH:${[...lines.values()].filter((runs) => runs > 0).length}`,
    "end_of_record\n",
  ]);
  return records.map((record) => record.join("\n")).join("");
}
