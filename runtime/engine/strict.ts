// The option `strict`: a name that would otherwise be passed over is refused, since it is most likely misspelt.

import type { BatchOptions, EngineOptions, Limits, RunOptions } from "../api.js";
import { Failure } from "../errors.js";
import { allVersions, type Formula, type FormulaVersions } from "../format/formula.js";
import type { Host } from "../host.js";
import { didYouMean, nearest, Speller } from "../spelling.js";
import { keysOf } from "./given.js";
import type { Program } from "./load/program.js";
import type { Settings } from "./settings.js";

const ENGINE_OPTIONS: (keyof EngineOptions)[] = ["host", "limits", "memoryLimit", "module", "strict"];
// biome-ignore format: a list
const RUN_OPTIONS: (keyof RunOptions)[] = [
  "contexts", "effectiveDate", "systemDate", "host", "storage", "limits", "trace", "signal", "strict",
];
const BATCH_OPTIONS: (keyof BatchOptions)[] = [...RUN_OPTIONS, "items", "rows"];
const LIMITS: (keyof Limits)[] = ["steps", "memory", "optionPrefix"];
// biome-ignore format: a list
const HOST_MEMBERS: (keyof Host)[] = [
  "item", "items", "global", "lookup", "table", "call", "formula", "message", "log", "catalog", "dependsOnlyOnDate",
];

function refuse(complaint: string, name: string, meant: string | undefined): never {
  throw new Failure("INVALID_INPUT", complaint + didYouMean(meant), name);
}

function checkOptions(options: { readonly limits?: Limits; readonly host?: Host }, known: readonly string[]): void {
  for (const name in options)
    if (!known.includes(name)) refuse(`there is no option ${name}`, name, nearest(name, known));
  for (const name in options.limits)
    if (!LIMITS.includes(name as keyof Limits)) refuse(`there is no limit ${name}`, name, nearest(name, LIMITS));
  if (options.host) checkHost(options.host);
}

const checkedHosts = new WeakSet<Host>();

/** A host may have members of its own, so only one that looks like a member that it lacks is refused. */
function checkHost(host: Host): void {
  if (checkedHosts.has(host)) return;
  const lacking = HOST_MEMBERS.filter((name) => !(name in host));
  if (lacking.length === HOST_MEMBERS.length && ("host" in host || "then" in host))
    refuse("the host has no methods; await it, or give its member host", "host", undefined);
  // A module's namespace has no prototype, as the root of every other chain has none.
  for (
    let holder = host;
    holder === host || (holder && Object.getPrototypeOf(holder));
    holder = Object.getPrototypeOf(holder)
  ) {
    for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(holder))) {
      const isOwnData = typeof value !== "function" && typeof value !== "boolean";
      if (isOwnData || HOST_MEMBERS.includes(name as keyof Host)) continue;
      const meant = nearest(name.replace(/^get(?=[A-Z])/, ""), lacking);
      if (meant) refuse(`a host has no method ${name}`, name, meant);
    }
  }
  checkedHosts.add(host);
}

/** There is no formula yet, and so no place for a `FormulaError` to name. */
export function checkEngineOptions(options: EngineOptions): void {
  try {
    checkOptions(options, ENGINE_OPTIONS);
  } catch (failure) {
    const { reason, code } = failure as Failure;
    throw failure instanceof Failure ? Object.assign(new TypeError(reason), { code }) : failure;
  }
}

/** What any version of a formula knows, in upper case. */
interface Known {
  readonly inputs: ReadonlyMap<string, string>;
  readonly items: ReadonlySet<string>;
  readonly contexts: ReadonlySet<string>;
  readonly callsFormulas: boolean;
  /** Whether it asks its host for something that may depend on contexts which it does not name. */
  readonly mayUseOtherContexts: boolean;
}

const knownByFormula = new WeakMap<object, Known>();

function knownTo(programs: readonly Program[]): Known {
  const bytecodes = programs.map(({ formula }) => formula.bytecode);
  const variables = bytecodes.flatMap((bytecode) => bytecode.variables);
  const items = variables.filter(({ kind }) => kind === "item");
  const named = bytecodes.flatMap(({ contexts }) => contexts.map(({ name }) => name));
  return {
    inputs: new Map(variables.filter(({ kind }) => kind === "input").map(({ name }) => [name.toUpperCase(), name])),
    items: new Set(items.map(({ name }) => name)),
    contexts: new Set(["EFFECTIVE_DATE", ...named, ...items.flatMap(({ contexts = [] }) => contexts)]),
    callsFormulas: programs.some(({ callsFormulas }) => callsFormulas),
    mayUseOtherContexts:
      items.some(({ contexts }) => contexts === undefined) ||
      bytecodes.some(({ calls }) => calls.length > 0) ||
      programs.some(({ callsFormulas, readsTables }) => callsFormulas || readsTables),
  };
}

export function checkNames(
  settings: Settings,
  named: Formula | FormulaVersions,
  inputs: Iterable<string>,
  options: BatchOptions,
  isBatch: boolean,
): void {
  checkOptions(options, isBatch ? BATCH_OPTIONS : RUN_OPTIONS);
  const versions = allVersions(named);
  const known = knownByFormula.get(named) ?? knownTo(versions.map((version) => settings.programs.get(version, false)));
  knownByFormula.set(named, known);
  for (const name of inputs) {
    if (!known.inputs.has(name.toUpperCase()))
      refuse(`${named.name} has no input ${name}`, name, nearest(name, known.inputs.values()));
  }
  for (const name of known.callsFormulas ? [] : keysOf(options.items)) {
    if (!known.items.has(name.toUpperCase()))
      refuse(`${named.name} reads no item ${name}`, name, nearest(name, known.items));
  }
  for (const name of keysOf(options.contexts)) checkContext(name, named.name, known, settings.host);
}

/** Where nothing says which contexts the host uses, only one that is a single typo from a known one is refused. */
function checkContext(name: string, formula: string, known: Known, { catalog }: Host): void {
  const key = name.toUpperCase();
  if (known.contexts.has(key)) return;
  const declared = Object.keys(catalog?.contexts ?? {}).map((context) => context.toUpperCase());
  if (declared.includes(key)) return;
  const candidates = [...known.contexts, ...declared];
  const isSure = !known.mayUseOtherContexts || declared.length > 0;
  const meant = isSure ? nearest(key, candidates) : new Speller().nearMiss(key, candidates);
  if (isSure || meant) refuse(`${formula} uses no context ${name}`, name, meant);
}
