// Date tracking. A day is an ISO string, `2026-01-31`, so days compare as strings. Both ends of a range are included.

import { DataError, MissingContext } from "../runtime/errors.js";
import { type Contexts, startingContexts } from "../runtime/host.js";
import { FormulaDate } from "../runtime/values/date.js";
import { formatPlace, type Place, type Problems } from "./problems.js";

/** What Oracle HRMS stores for a range with no start or no end. */
export const START_OF_TIME = "0001-01-01";
export const END_OF_TIME = "4712-12-31";

export interface DateRange {
  readonly from?: string | null;
  readonly to?: string | null;
}

export function covers({ from, to }: DateRange, day: string): boolean {
  return (!from || from <= day) && (!to || day <= to);
}

export function overlap(left: DateRange, right: DateRange): boolean {
  return !(left.to && right.from && left.to < right.from) && !(right.to && left.from && right.to < left.from);
}

export function addDays(day: string, days: number): string {
  return String(FormulaDate.from(day).addDays(days));
}

/** The day of a run, if it has one. */
export function effectiveDay(contexts: Contexts): string | undefined {
  return dayIn(contexts, "EFFECTIVE_DATE");
}

/**
 * The day as at which items read HR rows. This is the one rule for it, in a payroll run and outside one:
 *
 * - A formula that has changed `EFFECTIVE_DATE`, or else `DATE_EARNED`, reads the rows of that day.
 * - Otherwise they are those of the effective date or, in a payroll run, of the date earned.
 * - In a payroll run, a leaver's last day stands for the last day of the period.
 */
export function itemDay(contexts: Contexts, payroll?: { periodEnd: string; lastDay?: string }): string | undefined {
  const start = startingContexts(contexts);
  const changed = ["EFFECTIVE_DATE", "DATE_EARNED"].find(
    (name) => start !== contexts && contexts[name] && dayIn(contexts, name) !== dayIn(start, name),
  );
  const day = changed ? dayIn(contexts, changed) : dayIn(start, payroll ? "DATE_EARNED" : "EFFECTIVE_DATE");
  return day === payroll?.periodEnd ? (payroll?.lastDay ?? day) : day;
}

function dayIn(contexts: Contexts, name: string): string | undefined {
  return contexts[name] ? String(contexts[name]).slice(0, 10) : undefined;
}

export function needDay(day: string | undefined, what: string): string {
  if (day === undefined)
    throw new MissingContext("EFFECTIVE_DATE", `${what} depends on the date, so the run needs an effectiveDate`);
  return day;
}

/** The version in effect on a day. Fails with the dates that there are, if none is. */
export function versionOn<T extends DateRange>(
  versions: readonly T[],
  day: string | undefined,
  kind: string,
  name: string,
): T {
  for (const version of versions) {
    if ((!version.from && !version.to) || covers(version, day ?? needDay(day, `the ${kind} ${name}`))) return version;
  }
  throw noVersion(`the ${kind} ${name}`, day, versions);
}

export function noVersion(what: string, day: string | undefined, spans: readonly DateRange[]): DataError {
  return new DataError("NO_DATA_FOUND", `${what} has no version on ${day}; it has ${formatRanges(spans)}`);
}

export function formatRange({ from, to }: DateRange): string {
  if (from) return to ? `${from} to ${to}` : `${from} onwards`;
  return to ? `up to ${to}` : "all dates";
}

function formatRanges(spans: readonly DateRange[]): string {
  const spelled = spans.toSorted(byStart).map(formatRange);
  if (spelled.length > 8) spelled.splice(4, spelled.length - 8, "…");
  return spelled.join(", ");
}

export function byStart(left: DateRange, right: DateRange): number {
  const [first, second] = [left.from ?? "", right.from ?? ""];
  return first < second ? -1 : Number(first > second);
}

/** Refuses a version that ends before it starts, and two that share a day. */
export function checkVersions<T extends DateRange>(
  versions: readonly T[],
  what: string,
  placeOf: (version: T) => Place,
  problems: Problems,
): void {
  let longest: T | undefined;
  for (const version of versions.toSorted(byStart)) {
    const { from, to } = version;
    if (from && to && to < from) {
      problems.add(placeOf(version), "BAD_DATES", `${what} ends on ${to}, before it starts on ${from}`);
      continue;
    }
    if (longest && overlap(longest, version)) {
      const other = `${formatRange(longest)} (${formatPlace(placeOf(longest))})`;
      const hint =
        from && from !== START_OF_TIME && from !== longest.from
          ? `end the earlier one on ${addDays(from, -1)}`
          : "remove one, or give them dates that do not meet";
      problems.add(
        placeOf(version),
        "OVERLAP",
        `${what} has versions that overlap: ${formatRange(version)}, and ${other}`,
        hint,
      );
    }
    if (!longest || (longest.to && (!to || to > longest.to))) longest = version;
  }
}
