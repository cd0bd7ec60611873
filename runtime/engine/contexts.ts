// The object of contexts that a host gets. The VM keeps what formulas have changed (`vm/run/contexts.ts`), and an object
// is made only when the host is asked. It then serves until the contexts change, and is never altered, so a host may
// keep it.

import { Field, Tag } from "../../vm/shared/layout.js";
import { Context, ContextState, Name } from "../../vm/shared/records.js";
import { type Contexts, changedFrom, startingContexts } from "../host.js";
import { FormulaDate } from "../values/date.js";
import type { ScalarInput } from "../values/value.js";
import { asRecord } from "./given.js";
import { contextKey, type Key, RecentKeys, setKey } from "./keys.js";
import type { Task } from "./load/task.js";
import { readKey, readScalar, tagAt, wholeAt } from "./memory/cells.js";
import { isMissing, toDate } from "./memory/convert.js";

const NO_CONTEXTS: Contexts = Object.freeze({});
const EFFECTIVE_DATE = contextKey("EFFECTIVE_DATE");
const givenKeys = new RecentKeys((name) => contextKey(name.toUpperCase()));
const copiedKeys = new RecentKeys(contextKey);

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
  let givenDate = effectiveDate;
  for (const name in record) {
    const key = givenKeys.find(name, position++);
    const value = record[name];
    if (isMissing(value)) continue;
    if (key === EFFECTIVE_DATE) givenDate = value;
    setKey(contexts, key, value);
  }
  const date = formatEffectiveDate(givenDate);
  if (date !== undefined) contexts.EFFECTIVE_DATE = date;
  return contexts;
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
  newKeys[0] = EFFECTIVE_DATE;
  const changed = copyOf(contexts, 1);
  changed.EFFECTIVE_DATE = contextValueAt(words, cell);
  return changedFrom(startingContexts(contexts), changed);
}

/** The changes that are being laid over an object, the latest first: their names, and their entries in the stack. */
const newKeys: Key[] = [];
const newEntries: number[] = [];

function isAmongNew(name: string, count: number): boolean {
  for (let index = 0; index < count; index++) if (newKeys[index].name === name) return true;
  return false;
}

/** Leaves out the contexts that so many changes name. */
function copyOf(contexts: Contexts, count: number): Record<string, ScalarInput> {
  const copy: Record<string, ScalarInput> = {};
  let position = 0;
  for (const name in contexts) {
    const key = copiedKeys.find(name, position++);
    if (!isAmongNew(key.name, count)) setKey(copy, key, contexts[name]);
  }
  return copy;
}

/**
 * Compares the changed contexts that the VM could not with those that the run started with. Gives true if one is the
 * same: the VM may then have the item that it is asking for after all.
 */
export function reviewContexts(task: Task, starting: Contexts): boolean {
  const { words } = task.machine;
  let isAnyAsAtStart = false;
  for (let entry = task.get(Field.Contexts) >> 2; entry !== 0; entry = words[entry + Context.Below] >> 2) {
    if (words[entry + Context.State] !== ContextState.Unseen) continue;
    const name = task.program.names.spellingOf(words[entry + Context.Name]);
    const isAsAtStart = isSame(starting[name], contextValueAt(words, 4 * entry));
    words[entry + Context.State] = isAsAtStart ? ContextState.AsAtStart : ContextState.Changed;
    isAnyAsAtStart ||= isAsAtStart;
  }
  task.set(Field.HasUnseenContexts, 0);
  return isAnyAsAtStart;
}

/** The contexts that are in force, of a task whose stack of them is not empty. */
export function changedContexts(task: Task, starting: Contexts): Contexts {
  const { contextObjects } = task;
  const { words } = task.machine;
  const top = task.get(Field.Contexts) >> 2;
  if (words[top + Context.HasObject]) return contextObjects[words[top + Context.Depth]];
  let count = 0;
  let base = top;
  for (; base !== 0 && !words[base + Context.HasObject]; base = words[base + Context.Below] >> 2) {
    if (words[base + Context.Name] === Name.None) continue;
    newKeys[count] = task.program.names.contextKeyOf(words[base + Context.Name]);
    if (!isAmongNew(newKeys[count].name, count)) newEntries[count++] = base;
  }
  const contexts = copyOf(base === 0 ? starting : contextObjects[words[base + Context.Depth]], count);
  while (count-- > 0) {
    // A null unsets its context.
    const value = contextValueAt(words, 4 * newEntries[count]);
    if (value !== null) setKey(contexts, newKeys[count], value);
  }
  words[top + Context.HasObject] = 1;
  contextObjects[words[top + Context.Depth]] = contexts;
  return changedFrom(starting, contexts);
}

/** A caller's 17, "17" and 17n are all the number that a formula sets. */
function isSame(given: ScalarInput, value: ScalarInput): boolean {
  if (given === undefined || value === null) return given === undefined && value === null;
  return typeof given === typeof value ? given === value : String(given) === String(value);
}
