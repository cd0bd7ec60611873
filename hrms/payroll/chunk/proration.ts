// Shares a period's amount among its stretches, by days.

import { FormulaDate } from "../../../runtime/values/date.js";
import type { Decimal } from "../../../runtime/values/decimal.js";
import { type Amounts, shareOf } from "../../columns/amounts.js";
import { listOf } from "../../columns/indexes.js";
import { addDays } from "../../effective-dates.js";
import { workingDays } from "../../product/calculations.js";
import type { LinkedElement } from "../plan/elements.js";
import type { Stretch } from "../timeline.js";
import { type AssignmentActions, Course } from "./assignment-actions.js";
import type { Assignment, Entry } from "./chunk.js";
import type { EntryList } from "./entry-list.js";

/** For a number that is not money. */
const OTHER_PLACES = 6;

/** One input value of one entry, which holds what the whole period would come to. */
interface Share {
  readonly linked: LinkedElement;
  readonly input: number;
  readonly values: Amounts<Entry>;
  readonly entry: Entry;
}

export class Prorator {
  /** The days so far of each series of stretches with one amount, by what the next in the series would be known by. */
  private readonly daysBefore = new Map<string, number>();

  constructor(private readonly period: Stretch) {}

  /**
   * Cuts a result of an entry down to its stretch's share. Stretches that follow each other with one amount are rounded
   * as a running total, so a cut that changes nothing changes no penny.
   */
  prorate(list: EntryList, source: Entry, { linked, input, values, entry }: Share): void {
    const stretch = list.stretches.get(source);
    const whole = values.get(entry);
    if (!stretch || !whole || !list.linked.element.proration) return;
    const isByWorkingDays = list.linked.element.proration === "working days" && workingDaysIn(this.period) > 0;
    const count = isByWorkingDays ? workingDaysIn : calendarDays;
    const series = `${list.linked.index} ${list.owners[source]} ${linked.index} ${input} ${whole}`;
    const before = this.daysBefore.get(`${series} ${stretch.from}`) ?? 0;
    const through = before + count(stretch);
    this.daysBefore.delete(`${series} ${stretch.from}`);
    this.daysBefore.set(`${series} ${addDays(stretch.to, 1)}`, through);
    const upTo = (days: number) => shareOf(whole, days, count(this.period), placesOf(linked, input, whole));
    values.set(entry, upTo(through).minus(upTo(before)));
  }
}

function placesOf({ inputs, element }: LinkedElement, input: number, { scale }: Decimal): number {
  return Math.max(scale, (inputs[input].unit === "money" ? element.places : undefined) ?? OTHER_PLACES);
}

function calendarDays({ from, to }: Stretch): number {
  return FormulaDate.from(to).daysSince(from) + 1;
}

function workingDaysIn({ from, to }: Stretch): number {
  return workingDays(FormulaDate.from(from), FormulaDate.from(to));
}

/** For a prorated element with a standard link: adds an entry of defaults for each of the paid days that have none. */
export function fillGaps(list: EntryList, actions: AssignmentActions, assignments: Iterable<Assignment>): void {
  for (const assignment of assignments) {
    const entries = list.entriesOf(assignment);
    const covered = entries.flatMap((entry) => list.stretches.get(entry) ?? []);
    const isWhole =
      entries.length === 0 ? actions.courses[assignment] === Course.Steady : covered.length < entries.length;
    if (isWhole) continue;
    const gaps: Stretch[] = [];
    for (const { from, to } of actions.timelineOf(assignment).stretches) {
      let next = from;
      for (const each of covered.filter((other) => from <= other.from && other.to <= to)) {
        if (next < each.from) gaps.push({ from: next, to: addDays(each.from, -1) });
        if (next <= each.to) next = addDays(each.to, 1);
      }
      if (next <= to) gaps.push({ from: next, to });
    }
    list.addStretches(listOf(gaps.map(() => assignment)), gaps);
  }
}
