import { Failure } from "../../errors.js";
import type { Formula, FormulaVersions } from "../../format/formula.js";
import type { Machine } from "../memory/machine.js";
import { Program } from "./program.js";

/** Past this, the programs that are not running are unloaded, so that compiling without end uses no more memory. */
const BYTES_KEPT = 32 * 2 ** 20;

/** The formulas that one engine has loaded. */
export class Programs {
  private readonly plain = new Map<Formula, Program>();
  private readonly traced = new Map<Formula, Program>();
  private bytesSinceUnloading = 0;

  constructor(private readonly machine: Machine) {}

  get(formula: Formula, isTraced: boolean): Program {
    const loaded = isTraced ? this.traced : this.plain;
    let program = loaded.get(formula);
    if (!program) {
      if (this.bytesSinceUnloading > BYTES_KEPT) this.unloadIdle();
      program = new Program(this.machine, formula, isTraced);
      loaded.set(formula, program);
      this.bytesSinceUnloading += program.bytes + program.taskBytes;
    }
    return program;
  }

  private unloadIdle(): void {
    for (const loaded of [this.plain, this.traced]) {
      for (const [formula, program] of loaded) {
        if (program.activeTasks > 0) continue;
        program.unload();
        loaded.delete(formula);
      }
    }
    this.bytesSinceUnloading = 0;
  }
}

/** The version in effect on an ISO date. Without a date, a name must have only one. */
export function findVersion(named: Formula | FormulaVersions, date: string | undefined): Formula | undefined {
  if (!("versions" in named)) return named;
  if (date === undefined) return named.versions.length === 1 ? named.versions[0] : undefined;
  const day = date.slice(0, 10);
  return named.versions.find(
    ({ effectiveFrom = day, effectiveTo = day }) => effectiveFrom <= day && day <= effectiveTo,
  );
}

export function pickVersion(named: Formula | FormulaVersions, date: string | undefined): Formula {
  const version = findVersion(named, date);
  if (version) return version;
  const spans = (named as FormulaVersions).versions.map(
    ({ effectiveFrom, effectiveTo }) =>
      `${effectiveFrom ?? "the start of time"} to ${effectiveTo ?? "the end of time"}`,
  );
  const complaint = date === undefined ? "needs an effective date to choose a version" : `has no version on ${date}`;
  const failure = new Failure(
    "FORMULA_NOT_FOUND",
    `${named.name} ${complaint}; there are ${spans.join(", ")}`,
    named.name,
  );
  throw date === undefined ? failure.lacking({ context: "EFFECTIVE_DATE" }) : failure;
}
