// The product functions as a host that is asked last.

import type { Engine, Outputs, RunOptions } from "../../runtime/api.js";
import { FormulaError, RelayedFailure } from "../../runtime/errors.js";
import type { Answer, Contexts, Host } from "../../runtime/host.js";
import { WorkingStorage } from "../../runtime/storage.js";
import type { TraceRecorder } from "../../runtime/trace.js";
import { FormulaDate } from "../../runtime/values/date.js";
import { Decimal } from "../../runtime/values/decimal.js";
import type { Input, Scalar } from "../../runtime/values/value.js";
import { productFunctionFor } from "./functions.js";
import { andThen, type CurrentRun, failure, isPending, type ProductData } from "./services.js";
import { PRODUCT_SIGNATURES } from "./signatures.js";

/** As for `EXECUTE`. */
const DEEPEST_CALL = 10;
/** Each has budgets of its own, so loops inside loops need a cap on them all. */
const MOST_NESTED_RUNS = 200_000;

export interface ProductScope {
  readonly host: Host;
  readonly data?: ProductData;
  /** Absent where one host serves many rows, as in a payroll. */
  readonly run?: CurrentRun;
}

/** Gives `undefined` if the call is not of a product function, or is of one that nobody gave the data for. */
export function callProductFunction(
  name: string,
  args: readonly Input[],
  contexts: Contexts,
  { host, data, run }: ProductScope,
): Answer<Input> {
  const found = productFunctionFor(name, args.map(typeOf));
  if (found?.needsRun && !run) throw needsRun(name);
  return found?.run?.({ name, args: args as Scalar[], contexts, host, data, run: run as CurrentRun });
}

export function needsRun(name: string): Error {
  return new Error(
    `${name} keeps values for one run, so a payroll cannot use it, and a program needs withProductFunctions`,
  );
}

function typeOf(value: Input): string | undefined {
  if (value === null || value === undefined) return undefined;
  if (value instanceof Decimal) return "number";
  return value instanceof FormulaDate ? "date" : typeof value === "string" ? "text" : "array";
}

export interface ProductRunOptions extends RunOptions {
  /** Set it for `runAsync` and `runBatchAsync`, so that a formula that `CALL_FORMULA` or `LOOP_CONTROL` runs may wait for the host too. */
  readonly async?: boolean;
}

/**
 * The options for one run or batch, in which Oracle's product functions answer each call that `options.host` gives `undefined`
 * for. Make them anew for each, since they hold its working storage.
 */
export function withProductFunctions(engine: Engine, options: ProductRunOptions = {}): RunOptions {
  const own = options.host ?? {};
  // A formula that was compiled with our signatures must not be refused for them.
  const catalog = own.catalog?.functions && {
    ...own.catalog,
    functions: { ...PRODUCT_SIGNATURES, ...own.catalog.functions },
  };
  return withCurrentRun(engine, options, (run) => ({
    ...boundMethods(own),
    catalog: catalog ?? own.catalog,
    call: (name, args, contexts) =>
      andThen(own.declares?.(name) === false ? undefined : own.call?.(name, args, contexts), (answer) =>
        answer === undefined ? callProductFunction(name, args, contexts, { host: own, run }) : answer,
      ),
  }));
}

/** A host may be an instance of a class, whose methods a spread would miss. */
function boundMethods(host: Host): Host {
  const names = ["item", "items", "global", "lookup", "table", "formula", "message", "log"] as const;
  return { ...host, ...Object.fromEntries(names.map((name) => [name, host[name]?.bind(host)])) };
}

/** @internal Options whose host knows the run that it serves. */
export function withCurrentRun(
  engine: Engine,
  options: ProductRunOptions,
  hostFor: (run: CurrentRun) => Host,
): RunOptions {
  const storage = options.storage ?? new WorkingStorage();
  let nestedRuns = 0;
  let lastRow: number | undefined;
  // Each row of a batch is a run of its own, unless the caller gave them a storage to share.
  if (!options.storage) {
    storage.onRow = (row) => {
      if (row === lastRow) return;
      [lastRow, nestedRuns] = [row, 0];
      storage.clear();
    };
  }
  const optionsWithin = (callers: readonly string[]): RunOptions => {
    const execute: CurrentRun["execute"] = (name, contexts) => {
      const chain = [...callers, name.toUpperCase()];
      if (callers.includes(name.toUpperCase())) {
        throw failure("RECURSIVE_CALL", `${name} is already running, and a formula may not call itself`, name);
      }
      if (chain.length > DEEPEST_CALL) {
        throw failure("LIMIT_EXCEEDED", `calling ${name} would nest calls more than ${DEEPEST_CALL} deep`, name);
      }
      if (++nestedRuns > MOST_NESTED_RUNS) {
        throw failure("LIMIT_EXCEEDED", `the run has called formulas ${MOST_NESTED_RUNS} times`, name);
      }
      return andThen(host.formula?.(name, contexts), (formula) => {
        if (!formula) throw failure("FORMULA_NOT_FOUND", `there is no formula '${name}'`, name);
        const { EFFECTIVE_DATE: date, ...others } = contexts;
        const nested = { ...optionsWithin(chain), contexts: others, effectiveDate: date as string | undefined };
        return relayingErrors(() => engine[options.async ? "runAsync" : "run"](formula, {}, nested));
      });
    };
    const host = hostFor({ storage, execute });
    return { ...options, storage, host, trace: options.trace && deeper(options.trace, callers.length) };
  };
  return optionsWithin([]);
}

/** A called formula's error keeps its own code and place, and gains its caller's. */
function relayingErrors(run: () => Answer<Outputs>): Answer<Outputs> {
  const relay = (error: unknown): never => {
    throw error instanceof FormulaError ? RelayedFailure.of(error) : error;
  };
  try {
    const outputs = run();
    return isPending(outputs) ? outputs.then(undefined, relay) : outputs;
  } catch (error) {
    return relay(error);
  }
}

function deeper(trace: TraceRecorder, levels: number): TraceRecorder {
  if (levels === 0) return trace;
  return {
    get ignoresValues() {
      return trace.ignoresValues;
    },
    record: (event, formula) => trace.record({ ...event, depth: event.depth + levels }, formula),
  };
}
