import { Failure } from "../../errors.js";
import type { Formula, FormulaVersions } from "../../format/formula.js";
import type { Host } from "../../host.js";
import type { Machine } from "../memory/machine.js";
import type { Inlining } from "./inline.js";
import { Names } from "./names.js";
import { Program } from "./program.js";
import { taskBytes } from "./task.js";

/**
 * Past this, or this share of the engine's limit, the programs that are not in use are unloaded, so that compiling
 * without end uses no more memory.
 */
const BYTES_KEPT = 32 * 2 ** 20;
const SHARE_KEPT = 1 / 8;
const COPIES_KEPT = 4;

/** The formulas that one engine has loaded. */
export class Programs {
  names = new Names();
  /** By the index in each one's header. */
  readonly loaded: (Program | undefined)[] = [];
  private readonly freeIndexes: number[] = [];
  private readonly plain = new Map<Formula, Program>();
  private readonly traced = new Map<Formula, Program>();
  private readonly hostNumbers = new WeakMap<Host, number>();
  private hostCount = 0;
  private bytesSinceUnloading = 0;

  constructor(readonly machine: Machine) {}

  get(formula: Formula, isTraced: boolean): Program {
    return (isTraced ? this.traced : this.plain).get(formula) ?? this.load(formula, isTraced);
  }

  inlined(program: Program, wanted: Inlining): Program {
    const isWanted = ({ callees, isGuarded }: Inlining) =>
      isGuarded === wanted.isGuarded && [...callees].every(([name, callee]) => wanted.callees.get(name) === callee);
    let copy = program.copies.find(({ inlining }) => isWanted(inlining));
    if (!copy) {
      copy = { formula: { ...program.formula }, inlining: wanted };
      program.copies = [copy, ...program.copies].slice(0, COPIES_KEPT);
    }
    return this.plain.get(copy.formula) ?? this.load(copy.formula, false, copy.inlining);
  }

  /** The number under which the VM keeps a host's answers. */
  numberOf(host: Host): number {
    if (!this.hostNumbers.has(host)) this.hostNumbers.set(host, ++this.hostCount);
    return this.hostNumbers.get(host) as number;
  }

  private load(formula: Formula, isTraced: boolean, inlining?: Inlining): Program {
    if (this.bytesSinceUnloading > Math.min(BYTES_KEPT, this.machine.memoryLimit * SHARE_KEPT)) this.unloadIdle();
    const program = new Program(this, this.freeIndexes.at(-1) ?? this.loaded.length, formula, isTraced, inlining);
    this.freeIndexes.pop();
    this.loaded[program.index] = program;
    (isTraced ? this.traced : this.plain).set(formula, program);
    this.bytesSinceUnloading += program.image.bytes + taskBytes(program);
    return program;
  }

  private unloadIdle(): void {
    // The VM may call a program that is linked by date without a word to the runtime, but only from one that is in use.
    const isAnyCalling = this.loaded.some((program) => program?.callsFormulas && program.users > 0);
    if (!isAnyCalling) this.machine.vm.forgetDated();
    for (const program of this.loaded) {
      if (!program || program.users > 0 || (program.isLinkedByDate && isAnyCalling)) continue;
      program.unload();
      (program.isTraced ? this.traced : this.plain).delete(program.formula);
      this.loaded[program.index] = undefined;
      this.freeIndexes.push(program.index);
    }
    if (this.plain.size + this.traced.size === 0) this.names = new Names();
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
