// The object of contexts that a host gets. The VM keeps what formulas have changed (`vm/run/contexts.ts`), and an object
// is made only when the host is asked. It then serves until the contexts change, and is never altered, so a host may
// keep it.

import { Field, Tag } from "../../vm/shared/layout.js";
import { Context, ContextState, Name } from "../../vm/shared/records.js";
import { type Contexts, changedFrom } from "../host.js";
import { FormulaDate } from "../values/date.js";
import type { ScalarInput } from "../values/value.js";
import { asRecord } from "./given.js";
import type { Task } from "./load/task.js";
import { readKey, readScalar, tagAt, wholeAt } from "./memory/cells.js";
import { isMissing, toDate } from "./memory/convert.js";

const NO_CONTEXTS: Contexts = Object.freeze({});
const NAMES_REMEMBERED = 1000;
const upperCaseNames = new Map<string, string>();

/** Every run gives the same few names, and finding one is several times as fast as changing its case. */
function inUpperCase(name: string): string {
  let upper = upperCaseNames.get(name);
  if (upper === undefined) {
    [upper] = Object.keys({ [name.toUpperCase()]: true });
    if (upperCaseNames.size < NAMES_REMEMBERED) upperCaseNames.set(name, upper);
  }
  return upper;
}

/** A payroll gives the same date again and again, so the last is remembered. */
const lastGiven = { given: undefined as unknown, text: "", seconds: 0 };

function readEffectiveDate(given: unknown): typeof lastGiven {
  if (lastGiven.given !== given) {
    const date = toDate(given, { what: "option", name: "effectiveDate" });
    Object.assign(lastGiven, { given, text: String(date), seconds: date.seconds });
  }
  return lastGiven;
}

export function formatEffectiveDate(given: unknown): string | undefined {
  return isMissing(given) ? undefined : readEffectiveDate(given).text;
}

export function effectiveDateOf(contexts: Contexts): string | undefined {
  return contexts.EFFECTIVE_DATE as string | undefined;
}

/** 0 if there is no effective date. */
export function effectiveSecondsOf({ EFFECTIVE_DATE: date }: Contexts): number {
  if (date === undefined) return 0;
  return date === lastGiven.text ? lastGiven.seconds : readEffectiveDate(date).seconds;
}

export function isContextValue(value: unknown): boolean {
  return typeof value === "object" ? value !== null && "toJSON" in value : typeof value !== "function";
}

/** The contexts with which a run starts. A date given among them wins over the option. */
export function firstContexts(given: Contexts | undefined, effectiveDate: unknown): Contexts {
  if (given === undefined && effectiveDate === undefined) return NO_CONTEXTS;
  const contexts: Record<string, ScalarInput> = {};
  const record = given ? asRecord(given, isContextValue) : NO_CONTEXTS;
  let position = 0;
  for (const name in record)
    if (!isMissing(record[name])) setContext(contexts, position++, inUpperCase(name), record[name]);
  const date = formatEffectiveDate(contexts.EFFECTIVE_DATE ?? effectiveDate);
  if (date !== undefined) contexts.EFFECTIVE_DATE = date;
  return contexts;
}

/** As `setOutput`, each position has an assignment of its own. */
export function setContext(
  contexts: Record<string, ScalarInput>,
  position: number,
  name: string,
  value: ScalarInput,
): void {
  if (position === 0) contexts[name] = value;
  else if (position === 1) contexts[name] = value;
  else if (position === 2) contexts[name] = value;
  else if (position === 3) contexts[name] = value;
  else contexts[name] = value;
}

const lastChanged = { seconds: 0, text: "" };

/** A cell's value as a host gets it among the contexts: a whole number as a JavaScript number, and any other as text. */
export function contextValueAt(words: Int32Array, cell: number): ScalarInput {
  const tag = tagAt(words, cell);
  if (tag === Tag.Text) return readKey(words, cell);
  const whole = wholeAt(words, cell);
  if (tag === (0 as Tag) && Number.isSafeInteger(whole)) return whole;
  if (tag !== Tag.Date) return tag === Tag.Null ? null : String(readScalar(words, cell));
  if (lastChanged.seconds !== whole)
    Object.assign(lastChanged, { seconds: whole, text: String(new FormulaDate(whole)) });
  return lastChanged.text;
}

/** The same contexts, as of the date in a cell. */
export function asOfDate(contexts: Contexts, words: Int32Array, cell: number): Contexts {
  return withChanges(contexts, ["EFFECTIVE_DATE"], [contextValueAt(words, cell)], 0, 0);
}

function isAmong(names: readonly string[], name: string, first: number, last: number): boolean {
  for (let index = first; index <= last; index++) if (names[index] === name) return true;
  return false;
}

/** Makes the changes from `first` to `last`. A null unsets its context, and an empty name changes nothing. */
function withChanges(
  before: Contexts,
  names: readonly string[],
  values: readonly ScalarInput[],
  first: number,
  last: number,
): Contexts {
  const contexts: Record<string, ScalarInput> = {};
  let position = 0;
  for (const name in before)
    if (!isAmong(names, name, first, last)) setContext(contexts, position++, name, before[name]);
  for (let index = first; index <= last; index++) {
    const isInForce = names[index] !== "" && values[index] !== null && !isAmong(names, names[index], index + 1, last);
    if (isInForce) setContext(contexts, position++, names[index], values[index]);
  }
  return changedFrom(before, contexts);
}

/** The runtime's copy of a task's stack of contexts, by depth. The VM's entries say which parts are up to date. */
export class ContextStack {
  private readonly names: string[] = [];
  private readonly values: ScalarInput[] = [];
  private readonly objects: Contexts[] = [];

  constructor(private readonly task: Task) {}

  /**
   * Reads the entries that are new. Gives true if one only sets what the run started with: the VM could not know that,
   * and may have the item that it is asking for after all.
   */
  review(starting: Contexts): boolean {
    const { task } = this;
    const { words } = task.machine;
    let isAnyAsAtStart = false;
    let entry = task.get(Field.Contexts) >> 2;
    for (
      ;
      entry !== 0 && words[entry + Context.State] === ContextState.Unseen;
      entry = words[entry + Context.Below] >> 2
    ) {
      const depth = words[entry + Context.Depth];
      const name = task.program.names.spellingOf(words[entry + Context.Name]);
      const value = words[entry + Context.Name] === Name.None ? null : contextValueAt(words, 4 * entry);
      const isAsAtStart = name !== "" && isSame(starting[name], value);
      this.names[depth] = name;
      this.values[depth] = value;
      words[entry + Context.State] = isAsAtStart ? ContextState.AsAtStart : ContextState.Changed;
      isAnyAsAtStart ||= isAsAtStart;
    }
    return isAnyAsAtStart;
  }

  /** The stack is not empty. */
  current(starting: Contexts): Contexts {
    const { words } = this.task.machine;
    const top = this.task.get(Field.Contexts) >> 2;
    const depth = words[top + Context.Depth];
    if (words[top + Context.HasObject]) return this.objects[depth];
    this.review(starting);
    let base = top;
    while (base !== 0 && !words[base + Context.HasObject]) base = words[base + Context.Below] >> 2;
    const first = base === 0 ? 0 : words[base + Context.Depth] + 1;
    this.objects[depth] = withChanges(
      base === 0 ? starting : this.objects[first - 1],
      this.names,
      this.values,
      first,
      depth,
    );
    words[top + Context.HasObject] = 1;
    return this.objects[depth];
  }
}

/** A caller's 17, "17" and 17n are all the number that a formula sets. */
function isSame(given: ScalarInput, value: ScalarInput): boolean {
  if (given === undefined || value === null) return given === undefined && value === null;
  return typeof given === typeof value ? given === value : String(given) === String(value);
}
