// The task that is running. Between calls from the runtime all its state is in its own block of memory, so any number
// of tasks can be paused.

import { Field } from "./shared/layout";

export let task: usize = 0;
/** A step is about the work of one simple instruction, a few nanoseconds. */
export let stepsLeft: i64 = 0;

export function enter(address: usize): void {
  task = address;
  stepsLeft = i64(load<f64>(address, Field.StepsLeft * 4));
}

export function leave(): void {
  store<f64>(task, f64(stepsLeft), Field.StepsLeft * 4);
}

export function field(name: Field): usize {
  return load<usize>(task + name * 4);
}

export function setField(name: Field, value: usize): void {
  store<usize>(task + name * 4, value);
}

/** Charges slow work to the run's budget, which the dispatch loop checks. */
export function spend(steps: i32): void {
  stepsLeft -= steps;
}

export function renewSteps(): void {
  stepsLeft = i64(load<f64>(task, Field.StepBudget * 4));
}

export function longestText(): i32 {
  return i32(field(Field.LongestText));
}

export function yearFirstDates(): bool {
  return field(Field.YearFirstDates) !== 0;
}

export function addDaysKeepsFraction(): bool {
  return field(Field.AddDaysKeepsFraction) !== 0;
}

/** The code point that `ISNULL` gives for a null. */
export function isNullAnswer(): i32 {
  return i32(field(Field.IsNullAnswer));
}

/** The Julian day of the run's system date. It is set only for formulas with an overload marked `readsClock`. */
export function systemDay(): i32 {
  return i32(field(Field.SystemDay));
}
