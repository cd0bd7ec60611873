// The contexts that a run's formulas have changed, as a stack. Those that the run started with may be any JavaScript
// value, so they stay in the runtime, which lays this stack over them when the host is asked.

import { arenaAllocate, arenaRelease } from "../arena";
import { Cell, cellAt } from "../cell";
import { setWord, wordOf } from "../record";
import { Field, Tag } from "../shared/layout";
import { Activation, Context, ContextState, Item, Name } from "../shared/records";
import { field, fieldAddress, setField, spend } from "../task";
import { addValue, addWord } from "./hash-table";

function push(name: usize, state: ContextState): usize {
  const entry = inline.always(arenaAllocate(usize(Context.End) * 4));
  if (entry === 0) return 0;
  const below = field(Field.Contexts);
  cellAt(entry).buffer = 0;
  setWord(entry, Context.Below, below);
  setWord(entry, Context.Depth, below === 0 ? 0 : wordOf(below, Context.Depth) + 1);
  setWord(entry, Context.Name, name);
  setWord(entry, Context.Serial, field(Field.ContextSerial));
  setWord(entry, Context.State, state);
  setWord(entry, Context.HasObject, 0);
  setField(Field.Contexts, entry);
  return entry;
}

export function saveContexts(): void {
  push(Name.None, ContextState.AsAtStart);
}

export function mayHaveStartedWith(name: usize): bool {
  return (field(Field.StartingContexts) & (1 << u32(name))) !== 0;
}

function stateOf(name: usize, value: Cell): ContextState {
  if (name === Name.EffectiveDate && value.tag === Tag.Date)
    return value.bits === firstEffectiveDate() ? ContextState.AsAtStart : ContextState.Changed;
  if (!mayHaveStartedWith(name)) return value.isNull ? ContextState.AsAtStart : ContextState.Changed;
  setField(Field.HasUnseenContexts, 1);
  return ContextState.Unseen;
}

export function firstEffectiveDate(): i64 {
  return i64(load<f64>(fieldAddress(Field.EffectiveDate)));
}

/** A null unsets the context. */
export function setContext(name: usize, value: Cell): void {
  setField(Field.LastSerial, field(Field.LastSerial) + 1);
  setField(Field.ContextSerial, field(Field.LastSerial));
  const entry = changetype<Cell | null>(push(name, stateOf(name, value)));
  if (entry === null) return;
  entry.copy(value);
  // 2.0 and 2 are one context, so they must make one key.
  while (entry.isSmall && entry.tag > 0 && entry.bits % 10 === 0) entry.set(entry.bits / 10, entry.tag - 1);
}

export function popContextsTo(kept: usize): void {
  for (let entry = field(Field.Contexts); entry !== kept; ) {
    const below = wordOf(entry, Context.Below);
    arenaRelease(cellAt(entry).buffer);
    arenaRelease(entry);
    entry = below;
  }
  setField(Field.Contexts, kept);
  setField(Field.ContextSerial, kept === 0 ? 0 : wordOf(kept, Context.Serial));
}

/** Closes the nearest block that the running formula opened, if there is one. */
export function restoreContexts(): void {
  const inherited = wordOf(field(Field.Activation), Activation.Contexts);
  let entry = field(Field.Contexts);
  for (; entry !== inherited && wordOf(entry, Context.Name) !== Name.None; spend(1))
    entry = wordOf(entry, Context.Below);
  if (entry !== inherited) popContextsTo(wordOf(entry, Context.Below));
}

/** Null if no formula has changed it. */
export function changedContext(name: usize): Cell | null {
  let entry = field(Field.Contexts);
  for (; entry !== 0 && wordOf(entry, Context.Name) !== name; spend(1)) entry = wordOf(entry, Context.Below);
  return changetype<Cell | null>(entry);
}

/** In seconds, or 0 if there is none. */
export function effectiveDate(): i64 {
  const changed = changedContext(Name.EffectiveDate);
  return changed === null ? firstEffectiveDate() : changed.bits;
}

/** Gives false if the runtime must answer: the context is one that the run started with, or needs converting. */
export function getContext(result: Cell, name: usize, tag: Tag, fallback: Cell): bool {
  const changed = changedContext(name);
  if (changed === null) return false;
  const isNumber = changed.tag <= u32(Tag.Wide);
  if (!changed.isNull && (isNumber ? Tag.Wide : changed.tag) !== tag) return false;
  result.copy(changed.isNull ? fallback : changed);
  return true;
}

function dependsOn(item: usize, name: usize): bool {
  const count = i32(wordOf(item, Item.ContextCount));
  for (let index = 0; index < count; index++) if (wordOf(item, Item.End + index) === name) return true;
  return count < 0 || (name === Name.DateEarned && field(Field.ItemsFollowDateEarned) !== 0);
}

/** Adds each context that the item depends on, and that is not as the run started, in the order of their names. */
export function addContextsToKey(item: usize): void {
  for (let previous: usize = Name.None; ; ) {
    let next: usize = 0;
    let nextName = usize.MAX_VALUE;
    for (let entry = field(Field.Contexts); entry !== 0; entry = wordOf(entry, Context.Below)) {
      const name = wordOf(entry, Context.Name);
      spend(1);
      if (name <= previous || name >= nextName) continue;
      next = entry;
      nextName = name;
    }
    if (next === 0) return;
    previous = nextName;
    if (wordOf(next, Context.State) === ContextState.AsAtStart || !dependsOn(item, nextName)) continue;
    addWord(nextName);
    addValue(cellAt(next));
  }
}
