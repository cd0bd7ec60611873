// One assignment's versions, as a payroll sees them: the days that it pays, and whose the other days are.

import type { Payroll } from "../definitions/payrolls.js";
import { addDays, covers, END_OF_TIME, overlap, START_OF_TIME } from "../effective-dates.js";
import { itemName, nearMiss } from "../names.js";
import type { Cell, Row } from "../sources.js";
import type { Model } from "../workspace/model.js";
import type { PayrollPeriod } from "./format.js";

/** Some days in a row. Both ends are included. */
export interface Stretch {
  readonly from: string;
  readonly to: string;
}

export interface Version extends Stretch {
  /** Its place among the rows that the timeline was made from. */
  readonly position: number;
  /** The definition's spelling of its payroll's name, even after a near miss. A name with no definition is as given. */
  readonly payroll: Cell;
  readonly status: Cell;
  readonly endsPay: boolean;
}

/** The payroll that an assignment left for this one. */
export interface Move {
  readonly payroll: string;
  readonly lastDay: string;
  /** The first day on this one. */
  readonly firstDay: string;
}

export function meantPayroll({ payrolls }: Model, name: string): Payroll | undefined {
  const exact = payrolls.get(name);
  if (exact) return exact;
  const names = payrolls.values().map((payroll) => itemName(payroll.name));
  return payrolls.values()[names.indexOf(nearMiss(itemName(name), names) ?? "")];
}

export function stretchOf({ start_date, end_date }: PayrollPeriod): Stretch {
  return { from: start_date, to: end_date };
}

export function sharedDays(left: Stretch, right: Stretch): Stretch | undefined {
  const [from, to] = [[left.from, right.from].sort()[1], [left.to, right.to].sort()[0]];
  return from <= to ? { from, to } : undefined;
}

export class Timeline {
  /** In order of date. */
  readonly versions: readonly Version[];
  /** The days of the period that the payroll pays, cut wherever the status changes. */
  readonly stretches: Stretch[] = [];

  constructor(
    model: Model,
    private readonly payroll: string,
    private readonly period: Stretch,
    rows: readonly Row[],
    readonly lastProcessDate = END_OF_TIME,
  ) {
    this.versions = rows
      .map(({ effective_from, effective_to, payroll: name, status }, position) => ({
        from: effective_from ?? START_OF_TIME,
        to: effective_to ?? END_OF_TIME,
        position,
        payroll: name && (meantPayroll(model, name)?.name ?? name),
        status,
        endsPay: Boolean(status && model.definitions.assignment_statuses.get(status)?.ends_pay),
      }))
      .sort((left, right) => (left.from < right.from ? -1 : 1));
    const payable = sharedDays(period, { from: START_OF_TIME, to: lastProcessDate });
    let lastStatus: string | undefined;
    for (const version of this.versions) {
      const days = payable && version.payroll === payroll && !version.endsPay && sharedDays(version, payable);
      if (!days) continue;
      const last = this.stretches.at(-1);
      const status = itemName(version.status ?? "");
      if (last && status === lastStatus && addDays(last.to, 1) === days.from) {
        this.stretches[this.stretches.length - 1] = { from: last.from, to: days.to };
      } else this.stretches.push(days);
      lastStatus = status;
    }
  }

  /** The last day that the payroll pays. */
  get lastDay(): string | undefined {
    return this.stretches.at(-1)?.to;
  }

  get inPeriod(): Version[] {
    return this.versions.filter((version) => overlap(version, this.period));
  }

  /** The move that began the time on the payroll in which the period's first paid day falls. */
  get move(): Move | undefined {
    const paying = this.versions.filter(({ payroll, endsPay }) => payroll && !endsPay);
    let at = paying.findIndex((version) => version.payroll === this.payroll && overlap(version, this.period));
    while (paying[at - 1]?.payroll === this.payroll) at--;
    if (at < 1) return undefined;
    return { payroll: paying[at - 1].payroll as string, lastDay: paying[at - 1].to, firstDay: paying[at].from };
  }

  versionOn(day: string): Version | undefined {
    return this.versions.find((version) => covers(version, day));
  }

  /**
   * Whether a day is another payroll's business. One on which the assignment has no payroll goes to the last that it
   * had, or else to its first. So each day is one payroll's at most, and nothing is paid twice.
   */
  isElsewhereOn(day: string): boolean {
    const placed = this.versions.filter(({ payroll }) => payroll);
    const version = placed.findLast(({ from }) => from <= day) ?? placed[0];
    return version !== undefined && version.payroll !== this.payroll;
  }

  /** Why the payroll does not pay a day that is not another's. */
  reasonOn(day: string): string {
    const version = this.versionOn(day);
    if (day > this.lastProcessDate) return `the person's last_process_date is ${this.lastProcessDate}`;
    if (version?.endsPay) return `the assignment's status is ${version.status}`;
    if (version) return "the assignment has no payroll";
    return `the assignment is not in effect ${this.inPeriod.length > 0 ? `on ${day}` : "in the period"}`;
  }
}
