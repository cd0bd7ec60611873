import type { EngineOptions, Limits, RunOptions } from "../api.js";
import { Failure } from "../errors.js";
import type { Contexts, Host } from "../host.js";
import { FormulaDate } from "../values/date.js";
import type { ScalarInput } from "../values/value.js";
import { isMissing, toDate } from "./memory/convert.js";

const DEFAULT_STEPS = 200_000_000;
const DEFAULT_MEMORY = 128 * 2 ** 20;
const UNIX_EPOCH = FormulaDate.of(1970, 1, 1);

/** The options of a run, or of all the rows of a batch, checked and with their defaults. */
export class Settings {
  readonly host: Host;
  readonly steps: number;
  readonly memory: number;
  readonly optionPrefix: string | undefined;
  private clock: FormulaDate | undefined;

  constructor(
    engine: EngineOptions,
    readonly options: Omit<RunOptions, "contexts">,
  ) {
    this.host = options.host ?? engine.host ?? {};
    this.optionPrefix = options.limits?.optionPrefix ?? engine.limits?.optionPrefix;
    // Both are held to what the VM's counters can take.
    this.steps = Math.min(limit("steps", options.limits, engine.limits) ?? DEFAULT_STEPS, 2 ** 53);
    this.memory = Math.min(limit("memory", options.limits, engine.limits) ?? DEFAULT_MEMORY, 2 ** 31 - 1);
    if (!isMissing(options.systemDate)) this.clock = toDate(options.systemDate, { what: "option", name: "systemDate" });
  }

  /** The clock is read once, and only if a formula asks. */
  get systemDate(): FormulaDate {
    this.clock ??= new FormulaDate(UNIX_EPOCH.seconds + Math.floor(Date.now() / 1000));
    return this.clock;
  }
}

function limit(name: "steps" | "memory", own: Limits | undefined, engines: Limits | undefined): number | undefined {
  const value = own?.[name] ?? engines?.[name];
  if (value === undefined || (typeof value === "number" && value >= 0)) return value;
  throw new Failure("INVALID_INPUT", `limits.${name} must be a number that is not negative, not ${value}`);
}

const NO_CONTEXTS: Contexts = Object.freeze({});
let lastDate: { readonly given: unknown; readonly spelled: string } | undefined;

/** A payroll gives the same date again and again, so the last is remembered. */
export function formatEffectiveDate(given: unknown): string | undefined {
  if (isMissing(given)) return undefined;
  if (lastDate?.given !== given)
    lastDate = { given, spelled: String(toDate(given, { what: "option", name: "effectiveDate" })) };
  return lastDate.spelled;
}

/** The contexts with which a run starts. A date given among them wins over the option. */
export function firstContexts(given: Contexts | undefined, effectiveDate: unknown): Contexts {
  if (given === undefined && effectiveDate === undefined) return NO_CONTEXTS;
  const contexts: Record<string, ScalarInput> = {};
  for (const name in given) if (!isMissing(given[name])) contexts[name.toUpperCase()] = given[name];
  const date = formatEffectiveDate(contexts.EFFECTIVE_DATE ?? effectiveDate);
  if (date !== undefined) contexts.EFFECTIVE_DATE = date;
  return contexts;
}

export function effectiveDateOf(contexts: Contexts): string | undefined {
  return contexts.EFFECTIVE_DATE as string | undefined;
}
