import { statSync } from "node:fs";
import { resolve } from "node:path";
import type { Session } from "../../../authoring/run/runner.js";
import { FileCoverage } from "../../../authoring/testing/coverage.js";
import type { Formula } from "../../../runtime/format/formula.js";
import type { TraceRecorder } from "../../../runtime/trace.js";
import { alignColumns } from "../align.js";
import { formulasIn } from "../formula-paths.js";

const GAPS_SHOWN = 12;

/** The coverage of every formula that a test ran. */
export class Coverage {
  private readonly byPath = new Map<string, FileCoverage>();

  get files(): FileCoverage[] {
    return [...this.byPath.values()].sort((left, right) => (left.file < right.file ? -1 : 1));
  }

  recorderFor(session: Session): TraceRecorder {
    const known = new Map<Formula, FileCoverage | undefined>();
    return {
      ignoresValues: true,
      record: (event, formula) => {
        if (!known.has(formula)) {
          const source = session.sourceOf(formula.name, formula.effectiveFrom);
          known.set(formula, source && this.include(source.file, formula));
        }
        known.get(formula)?.count(event);
      },
    };
  }

  /** A formula with no test counts too. One that does not compile is for `check` to report. */
  async includeUntested(paths: readonly string[]): Promise<void> {
    const folders = paths.filter((path) => statSync(path).isDirectory());
    for await (const { file, analysis } of formulasIn(folders, { infer: true }, (work) =>
      work().catch(() => undefined),
    )) {
      if (analysis.formula) this.include(file, analysis.formula);
    }
  }

  /** A table, with its line ends. */
  render(): string {
    const { files } = this;
    const figures = (some: readonly FileCoverage[]): string[] => [
      share(some.flatMap(({ lines }) => [...lines.values()])),
      share(some.flatMap(({ branches }) => branches.map(({ runs }) => runs))),
    ];
    const rows = files.map((each) => [each.file, ...figures([each]), gapsOf(each)]);
    const table = [["Coverage", "Lines", "Branches", "Not run"], ...rows, ["All", ...figures(files)]];
    return `${alignColumns(table).join("\n")}\n`;
  }

  private include(file: string, formula: Formula): FileCoverage {
    const coverage = this.byPath.get(resolve(file)) ?? new FileCoverage(file, formula);
    this.byPath.set(resolve(file), coverage);
    return coverage;
  }
}

/** Rounded down, so that 100% means all. */
function share(counts: readonly number[]): string {
  const hit = counts.filter((count) => count > 0).length;
  return counts.length === 0
    ? "   -"
    : `${String(Math.floor((100 * hit) / counts.length)).padStart(3)}% ${hit}/${counts.length}`;
}

function gapsOf({ lines, branches }: FileCoverage): string {
  const stretches: { line: number; last: number }[] = [];
  let isOpen = false;
  for (const [line, runs] of lines) {
    if (runs === 0 && isOpen) stretches[stretches.length - 1].last = line;
    else if (runs === 0) stretches.push({ line, last: line });
    isOpen = runs === 0;
  }
  const gaps = [
    ...stretches.map(({ line, last }) => ({ line, text: line === last ? `${line}` : `${line}-${last}` })),
    ...branches
      .filter(({ runs, wasReached }) => runs === 0 && wasReached)
      .map(({ line, outcome }) => ({ line, text: `${line} never ${outcome}` })),
  ].sort((left, right) => left.line - right.line);
  return (
    gaps
      .slice(0, GAPS_SHOWN)
      .map(({ text }) => text)
      .join(", ") + (gaps.length > GAPS_SHOWN ? ", …" : "")
  );
}
