// The product functions that use the host, the user's data or the run itself.

import type { Outputs } from "../../runtime/api.js";
import { type ErrorCode, Failure, type Missing, RelayedFailure } from "../../runtime/errors.js";
import type { ScalarType } from "../../runtime/format/types.js";
import { type Answer, type Contexts, fillTokens, type Host } from "../../runtime/host.js";
import type { WorkingStorage } from "../../runtime/storage.js";
import type { FormulaDate } from "../../runtime/values/date.js";
import type { Decimal } from "../../runtime/values/decimal.js";
import type { Input, Scalar } from "../../runtime/values/value.js";
import { periodHolding } from "./calculations.js";

/** A plan with daily periods over a working life stays well below this. */
const MOST_TURNS = 20_000;

/** What a user's data can say to these functions. Each gives `undefined` for what nobody gave. */
export interface ProductData {
  valueSet(code: string, parameters: ReadonlyMap<string, string>, contexts: Contexts): string | null | undefined;
  ruleParameter(name: string, type: ScalarType, fallback: Scalar, contexts: Contexts): Scalar | undefined;
  planBalance(plan: string, contexts: Contexts): Scalar | undefined;
  /** Hears that a call gave its own default. */
  defaulted(name: string, args: readonly Scalar[]): void;
}

/** The run that a call belongs to. */
export interface CurrentRun {
  readonly storage: WorkingStorage;
  /** Runs a formula as a part of it, with no inputs. */
  execute(name: string, contexts: Contexts): Answer<Outputs>;
}

export interface ProductCall {
  readonly name: string;
  readonly args: readonly Scalar[];
  readonly contexts: Contexts;
  /** Takes logs, and gives messages. */
  readonly host: Host;
  readonly data?: ProductData;
  /** Present for a function that `needsRun`. */
  readonly run: CurrentRun;
}

/** Gives `undefined` if it has no answer. */
export type Implementation = (call: ProductCall) => Answer<Input>;

/** As text, it also suits a formula that was inferred to keep the result in a text variable. */
const ZERO = "0";

export function isPending<T>(answer: Answer<T>): answer is PromiseLike<T> {
  return typeof (answer as PromiseLike<T> | undefined)?.then === "function";
}

/** Goes on at once if the answer is there, so that a run that cannot wait need not. */
export function andThen<T, U>(answer: Answer<T>, next: (value: T) => Answer<U>): Answer<U> {
  return isPending(answer) ? answer.then(next) : next(answer);
}

export function failure(code: ErrorCode, reason: string, name: string, missing: Missing = {}): RelayedFailure {
  return new RelayedFailure(new Failure(code, reason, name).lacking(missing));
}

/** A null argument gives null. */
export function pure<Args extends unknown[]>(calculate: (...args: Args) => Input): Implementation {
  return ({ args }) => (args.includes(null) ? null : calculate(...(args as Args)));
}

/** The texts among the arguments, which leaves out the ids. */
function textOf({ args }: ProductCall): string {
  const texts = args.filter((each) => typeof each === "string");
  return (texts.length > 0 ? texts : args.slice(-1)).join(" ");
}

export const log: Implementation = (call) => {
  // A host is not told where a function was called.
  call.host.log?.(textOf(call), { formula: call.name, line: 0 });
  return ZERO;
};

export const raise: Implementation = (call) => {
  throw failure("RAISED_ERROR", textOf(call) || `the formula called ${call.name}`, call.name);
};

export const raiseMessage: Implementation = (call) => {
  const [application, name] = call.args.map((each) => String(each ?? ""));
  const end = (text?: unknown) => raise({ ...call, args: [typeof text === "string" ? text : name] });
  // A message that cannot be found must not hide the error.
  let text: Answer<string | undefined>;
  try {
    text = call.host.message?.(application, name, call.contexts);
  } catch {
    text = undefined;
  }
  return isPending(text) ? text.then(end, end) : end(text);
};

export const message: Implementation = ({ name, args: [application, key, ...pairs], host, contexts }) => {
  if (application === null || key === null) return null;
  const keys = [String(application), String(key)];
  return andThen(host.message?.(keys[0], keys[1], contexts), (text) => {
    if (text !== undefined) return fillTokens(text, pairs);
    throw failure("NO_DATA_FOUND", `application '${application}' has no message '${key}'`, name, { keys });
  });
};

/** Leaves a value as `SET_NUMBER`, `SET_TEXT` or `SET_DATE` would. */
export function setNamed({ storage }: CurrentRun, name: string, type: ScalarType, value: Scalar): void {
  storage.named.set(`${type} ${name}`, { type, value });
}

/** It starts with no type's name, so no named value has the same key. */
function workKey(type: ScalarType, [ffsId, name, sequence]: readonly Scalar[]): string {
  return JSON.stringify([type, ffsId, name, sequence]);
}

export function store(type: ScalarType): Implementation {
  return ({ args, run }) => {
    run.storage.named.set(workKey(type, args), { type, value: args[3] });
    return ZERO;
  };
}

export function recall(type: ScalarType): Implementation {
  return ({ name, args, run, data }) => {
    const stored = run.storage.named.get(workKey(type, args));
    if (!stored) data?.defaulted(name, args);
    return stored ? stored.value : args[3];
  };
}

export const periodDates: Implementation = ({ args, run }) => {
  const [day, unit, base, count] = args as [FormulaDate, string, FormulaDate, Decimal];
  const period = args.includes(null) ? undefined : periodHolding(day, unit.toUpperCase(), base, count.toNumber());
  setNamed(run, "PERIOD_START_DATE", "date", period?.start ?? null);
  setNamed(run, "PERIOD_END_DATE", "date", period?.end ?? null);
  return ZERO;
};

export const callFormula: Implementation = ({ args: [name], contexts, run }) =>
  andThen(run.execute(String(name ?? ""), contexts), () => ZERO);

export const loopControl: Implementation = ({ args, contexts, run }) => {
  const name = String(args[0] ?? "");
  let turns = 0;
  const goesOn = (outputs: Outputs): boolean => {
    const flag = Object.entries(outputs).find(([output]) => output.toUpperCase() === "CONTINUE_PROCESSING_FLAG")?.[1];
    if (flag === undefined || flag === null) {
      throw failure(
        "NO_RESULT",
        `${name} returned no continue_processing_flag, which LOOP_CONTROL needs as Y or N`,
        name,
      );
    }
    if (String(flag).toUpperCase() === "N") return false;
    if (++turns < MOST_TURNS) return true;
    throw failure(
      "LIMIT_EXCEEDED",
      `${name} has run ${turns} times, and its continue_processing_flag is still not N`,
      name,
    );
  };
  const finishLater = async (pending: PromiseLike<Outputs>): Promise<string> => {
    for (let outputs = await pending; goesOn(outputs); ) outputs = await run.execute(name, contexts);
    return ZERO;
  };
  for (;;) {
    const outputs = run.execute(name, contexts);
    if (isPending(outputs)) return finishLater(outputs);
    if (!goesOn(outputs)) return ZERO;
  }
};

export function ruleParameter(type: ScalarType): Implementation {
  return ({ args: [, name, fallback], contexts, data }) =>
    (name === null ? undefined : data?.ruleParameter(String(name), type, fallback, contexts)) ?? fallback;
}

export const exchangeRate: Implementation = ({ name, args, data }) => {
  if (args.length > 3) data?.defaulted(name, args);
  return args[3];
};

export const planBalance: Implementation = ({ args: [plan], contexts, data }) =>
  plan === null ? null : data?.planBalance(String(plan), contexts);

export const valueSet: Implementation = ({ args: [code, text], contexts, data }) =>
  code === null ? null : data?.valueSet(String(code), readParameters(String(text ?? "")), contexts);

/**
 * Reads a text such as `|=P_GRADE='G7'|P_STEP=3`. Its first character separates the parameters, and its second separates
 * a name from its value. Neither counts inside a value's quotes.
 */
export function readParameters(text: string): Map<string, string> {
  const parameters = new Map<string, string>();
  const [separator, equals, ...rest] = text.trimStart();
  // Without its two separators, it is read as if it had the usual ones.
  const isBare = equals === undefined || /[\p{L}\p{N}_]/u.test(separator + equals);
  const [between, within] = (isBare ? ["|", "="] : [separator, equals]).map(
    (mark) => `\\u{${mark.codePointAt(0)?.toString(16)}}`,
  );
  const entry = `([^${between}${within}]+)${within}\\s*(?:'(.*?)'\\s*(?=${between}|$)|([^${between}]*))`;
  for (const [, name, quoted, bare] of (isBare ? text : rest.join("")).matchAll(new RegExp(entry, "gsu"))) {
    parameters.set(name.trim().toUpperCase(), quoted?.replaceAll("''", "'") ?? bare.trim());
  }
  return parameters;
}
