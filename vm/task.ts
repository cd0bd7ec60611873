// The task that is running. Between calls from the runtime all its state is in its own block of memory, so any number
// of tasks can be paused.

import { setWord, wordOf } from "./record";
import { Field } from "./shared/layout";
import { Header } from "./shared/records";

/** A loop is the best place to report a spent budget, so code goes this far past it in search of one. */
export const OVERDRAFT: i64 = 1_000_000;
/** The VM returns after about so many steps, a few milliseconds, so that the runtime can look at the clock. */
const SLICE: i64 = 1 << 20;

export let task: usize = 0;
/** A step is about the work of one simple instruction, a few nanoseconds. */
export let stepsLeft: i64 = 0;
/** The dispatch loop stops when the steps left fall below this. */
export let sliceEnd: i64 = 0;

/** It moves on with each row, and whenever another task runs: an address may then mean something else. */
export let epoch: u64 = 0;

export function nextEpoch(): void {
  epoch++;
}

export function enter(address: usize): void {
  epoch += u64(address !== task);
  task = address;
  stepsLeft = load<i64>(address, Field.StepsLeft * 4);
  sliceEnd = load<i64>(address, Field.SliceEnd * 4);
}

export function leave(): void {
  store<i64>(task, stepsLeft, Field.StepsLeft * 4);
  store<i64>(task, sliceEnd, Field.SliceEnd * 4);
}

/** Turns to another task's fields and arena, with the same count of steps. */
export function switchTo(address: usize): void {
  task = address;
}

export function fieldAddress(name: Field): usize {
  return task + name * 4;
}

export function field(name: Field): usize {
  return wordOf(task, name);
}

export function setField(name: Field, value: usize): void {
  setWord(task, name, value);
}

/** Charges slow work to the run's budget, which the dispatch loop checks. */
export function spend(steps: i32): void {
  stepsLeft -= steps;
}

export function startSlice(): void {
  sliceEnd = max(stepsLeft - SLICE, -OVERDRAFT);
}

/** Each row has the whole budget, but what is left of the slice carries over. */
export function renewSteps(): void {
  const budget = i64(load<f64>(task, Field.StepBudget * 4));
  sliceEnd = max(budget - (stepsLeft - sliceEnd), -OVERDRAFT);
  stepsLeft = budget;
}

export function longestText(): i32 {
  return i32(wordOf(field(Field.Program), Header.LongestText));
}

export function yearFirstDates(): bool {
  return wordOf(field(Field.Program), Header.YearFirstDates) !== 0;
}

export function addDaysKeepsFraction(): bool {
  return wordOf(field(Field.Program), Header.AddDaysKeepsFraction) !== 0;
}

/** The code point that `ISNULL` gives for a null. */
export function isNullAnswer(): i32 {
  return i32(wordOf(field(Field.Program), Header.IsNullAnswer));
}

/** The Julian day of the run's system date. It is set only for formulas with an overload marked `readsClock`. */
export function systemDay(): i32 {
  return i32(field(Field.SystemDay));
}
