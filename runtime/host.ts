import type { Catalog } from "./catalog.js";
import type { Formula, FormulaVersions } from "./format/formula.js";
import type { Input, ScalarInput, Value } from "./values/value.js";

/**
 * The contexts of a run, with names in upper case. Those that the caller gave are as given. `EFFECTIVE_DATE` and those
 * that a formula set are plain: a date is an ISO string, and a number is a JavaScript number if whole, else a string.
 */
export type Contexts = Readonly<Record<string, ScalarInput>>;

/** What `new` gives is the object that was passed, so a subclass adds its private fields to that object. */
const Itself = function (this: unknown, target: object) {
  return target;
} as unknown as new (
  target: object,
) => object;

/** A host cannot see a private field, and one is several times as fast to set as an entry of a `WeakMap`. */
class ChangedContexts extends Itself {
  readonly #start: Contexts;

  constructor(changed: Contexts, start: Contexts) {
    super(changed);
    this.#start = start;
  }

  static startOf(contexts: Contexts): Contexts {
    return #start in contexts ? (contexts as unknown as ChangedContexts).#start : contexts;
  }
}

/** @internal The contexts that a run or a row began with. They are these, unless a formula has changed one. */
export function startingContexts(contexts: Contexts): Contexts {
  return ChangedContexts.startOf(contexts);
}

/** @internal Records that a formula has made `changed` from the contexts that its run began with. */
export function changedFrom(start: Contexts, changed: Contexts): Contexts {
  new ChangedContexts(changed, start);
  return changed;
}

/** Only `runAsync` and `runBatchAsync` wait for a promise. */
export type Answer<T> = T | PromiseLike<T>;

/**
 * Where formulas get their data, each piece only when a run reads it. Throughout, `null` means empty and `undefined`
 * means no row. Throw a `DataError` to fail with one of the guide's codes; any other exception is a `HOST_ERROR`.
 */
export interface Host {
  /** A database item, by its name in upper case. For an item that is not an array, a list holds the rows found. */
  item?(name: string, contexts: Contexts): Answer<Input>;
  /** Asked once for all that a batch's rows, or runs made together, wait for. An `Error` fails only its own run. */
  items?(requests: readonly ItemRequest[]): Answer<readonly (Input | Error)[]>;
  /** A global value. Without this, globals are asked for as items. */
  global?(name: string, contexts: Contexts): Answer<ScalarInput>;
  /** `GET_LOOKUP_MEANING`. The type and code are as the formula gave them. */
  lookup?(type: string, code: string, contexts: Contexts): Answer<ScalarInput>;
  /** `GET_TABLE_VALUE`, with its texts as the formula gave them. A date that it gave is `contexts.EFFECTIVE_DATE`. */
  table?(table: string, column: string, row: string, contexts: Contexts): Answer<ScalarInput>;
  /**
   * A host function, by its name in upper case. To set an OUT or IN OUT argument, assign to its place in `args`; an OUT
   * one starts as `undefined`. Giving `undefined` says that there is no result: the run goes on, and fails with
   * `NO_RESULT` only if it uses the result, or an OUT argument that was not set.
   */
  call?(name: string, args: (Value | Input)[], contexts: Contexts): Answer<Input>;
  /** The formula that `EXECUTE` or `CALL_FORMULA` names, as it spelled it. */
  formula?(name: string, contexts: Contexts): Answer<Formula | FormulaVersions | undefined>;
  /** The text of a `GET_MESG` message, with its tokens still in it. */
  message?(application: string, name: string, contexts: Contexts): Answer<string | undefined>;
  /** A line that a formula logged. */
  log?(text: string, source: { readonly formula: string; readonly line: number }): void;
  /**
   * Declares that the answers of `global`, `table`, `lookup` and `formula` depend on no context but `EFFECTIVE_DATE`,
   * and never change. An engine then asks this host object once for each, and keeps the answer for later runs.
   */
  readonly dependsOnlyOnDate?: boolean;
  /** If given, a formula compiled against other types or signatures is refused with `HOST_MISMATCH` before it runs. */
  readonly catalog?: Catalog;
  /** @internal Whether a function is its own, for a host that wraps it and would answer the others. */
  declares?(name: string): boolean;
  /** @internal Whether it has no data for something, and expects a host that wraps it to give that. */
  lacks?(kind: "item" | "table" | "lookup" | "message", name: string): boolean;
  /** @internal Any item may depend on `DATE_EARNED`, whatever contexts it declares, so a change of that asks again. */
  readonly itemsFollowDateEarned?: boolean;
}

export interface ItemRequest {
  readonly name: string;
  readonly contexts: Contexts;
}

/** @internal A message with each `&TOKEN` or `{TOKEN}` replaced. `pairs` has a token, then its value, and so on. */
export function fillTokens(message: string, pairs: readonly Value[]): string {
  const values = new Map<string, string>();
  for (let index = 0; index < pairs.length; index += 2)
    values.set(String(pairs[index]).toUpperCase(), String(pairs[index + 1] ?? ""));
  return message.replace(
    /&(\w+)|\{(\w+)\}/g,
    (token, plain, braced) => values.get((plain ?? braced).toUpperCase()) ?? token,
  );
}
