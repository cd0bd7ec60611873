// Which rows of `entries` a run processes. Each row that touches the period is processed, is left to the payroll whose
// days it covers, or is named in a message. Nearly all belong to steady assignments, and are settled by two comparisons.

import { type By, filterEqual, type List, listOf, newList } from "../../columns/indexes.js";
import { isProrated } from "../../definitions/elements.js";
import { addDays, covers, END_OF_TIME, formatRange, overlap, START_OF_TIME } from "../../effective-dates.js";
import type { Cell } from "../../sources.js";
import type { PayrollMessage } from "../format.js";
import type { LinkedElement } from "../plan/elements.js";
import type { Plan } from "../plan/plan.js";
import { type Stretch, sharedDays, stretchOf } from "../timeline.js";
import { type AssignmentActions, Course } from "./assignment-actions.js";
import type { Assignment, OwnedRows } from "./chunk.js";
import { EntryChanges, type EntryIdentity, identify } from "./entry-changes.js";
import { fingerprintsOf, type History, type HistoryEvent } from "./history.js";

const enum Standing {
  Outside,
  Due,
  Doubtful,
  /** A one-off entry that is dated in the period before. */
  Earlier,
}

export interface Selection {
  /** The rows that count for the whole period. */
  readonly rows: List;
  /** The others, which are prorated, each with its days. Each assignment's are in order of date. */
  readonly parts: readonly (readonly [row: number, stretch: Stretch])[];
  /** By row, where a result rule may stop or update them: how the history knows each, and the updates that hold. */
  readonly identities: ReadonlyMap<number, EntryIdentity>;
  readonly updates: ReadonlyMap<number, readonly HistoryEvent[]>;
}

/** Takes the rows of one element at a time. */
export class EntrySelector {
  private readonly period: Stretch;
  private readonly froms: readonly Cell[];
  private readonly tos: readonly Cell[];
  private linked!: LinkedElement;

  constructor(
    private readonly plan: Plan,
    private readonly actions: AssignmentActions,
    private readonly history: History,
    private readonly owned: OwnedRows,
    private readonly lastPaid: By<Assignment, Cell>,
  ) {
    this.period = stretchOf(plan.period);
    this.froms = owned.table.texts("effective_from");
    this.tos = owned.table.texts("effective_to");
  }

  select(linked: LinkedElement, all: List): Selection {
    const { element } = linked;
    const isOneOff = element.recurring === false;
    this.linked = linked;
    const standings = isOneOff ? this.standingsOfOneOffs(all) : this.standingsOfRecurring(all);
    const mayChange = !isOneOff && (linked.isChangeable || this.history.changes.size > 0);
    const identities = mayChange ? identify(linked, this.owned, all) : new Map();
    const updates = mayChange ? this.applyChanges(all, standings, identities) : new Map();
    let parts: [number, Stretch][] = [];
    for (let at = 0; at < all.length; at++) {
      if (standings[at] !== Standing.Doubtful) continue;
      const stretches = isProrated(element) ? this.stretchesOf(all[at]) : [];
      for (const stretch of stretches) parts.push([all[at], stretch]);
      if (stretches.length === 0 && this.isDue(all[at])) standings[at] = Standing.Due;
    }
    let rows = filterEqual(all, standings, Standing.Due);
    if (!covers(element, this.period.to)) {
      for (const row of new Set([...rows, ...parts.map(([each]) => each)])) {
        this.passOver(row, "warning", "BAD_DATES", `${element.name} applies ${formatRange(element)}`);
      }
      [rows, parts] = [newList(0), []];
    }
    parts = this.joined(parts);
    const isWhole = ([, { from, to }]: [number, Stretch]) => from === this.period.from && to === this.period.to;
    if (parts.some(isWhole)) rows = listOf([...rows, ...parts.filter(isWhole).map(([row]) => row)]);
    if (isOneOff) this.reportLate(filterEqual(all, standings, Standing.Earlier));
    return {
      rows: isOneOff ? this.unpaid(rows) : rows,
      parts: parts.filter((part) => !isWhole(part)),
      identities,
      updates,
    };
  }

  /** After all the elements of a supplementary run: the entries that an earlier run paid, and that are no longer there. */
  reportLost(): void {
    for (const assignment of this.actions.index.all) {
      for (const { name: element, date } of this.history.lost(assignment, "paid")) {
        const message = `an entry${date ? ` of ${date}` : ""} was paid, and has since been changed or removed; nothing is taken back`;
        this.actions.report(assignment, { severity: "warning", element, code: "ENTRY_CHANGED", message });
      }
    }
  }

  private standingsOfRecurring(rows: List): List<Standing> {
    const { froms, tos } = this;
    const { from: start, to: end } = this.period;
    const { owners } = this.owned;
    const { courses } = this.actions;
    const standings = newList<Standing>(rows.length);
    for (let at = 0; at < rows.length; at++) {
      const from = froms[rows[at]] ?? start;
      const to = tos[rows[at]] ?? end;
      const course = courses[owners[rows[at]]];
      if (course === Course.Steady && from <= start && end <= to) standings[at] = Standing.Due;
      else if (course !== Course.Elsewhere && from <= end && start <= to) standings[at] = Standing.Doubtful;
    }
    return standings;
  }

  private standingsOfOneOffs(rows: List): List<Standing> {
    const { froms, tos, history } = this;
    const { from: start, to: end } = this.period;
    const { owners } = this.owned;
    const { courses } = this.actions;
    const earliest = (history.isKept && this.plan.request.opening?.header.period.start_date) || start;
    const standings = newList<Standing>(rows.length);
    for (let at = 0; at < rows.length; at++) {
      const from = froms[rows[at]];
      const course = courses[owners[rows[at]]];
      if (from && from < start) standings[at] = earliest <= from ? Standing.Earlier : Standing.Outside;
      else if (course === Course.Elsewhere || (from ? from > end : (tos[rows[at]] ?? end) < start)) continue;
      else standings[at] = from && course === Course.Steady ? Standing.Due : Standing.Doubtful;
    }
    return standings;
  }

  private rangeOf(row: number): Stretch {
    return { from: this.froms[row] ?? START_OF_TIME, to: this.tos[row] ?? END_OF_TIME };
  }

  private stretchesOf(row: number): Stretch[] {
    const { stretches } = this.actions.timelineOf(this.owned.owners[row]);
    return stretches.flatMap((stretch) => sharedDays(stretch, this.rangeOf(row)) ?? []);
  }

  /** Of a row that touches the period. If it is not, and no other payroll has it, a message says why. */
  private isDue(row: number): boolean {
    const timeline = this.actions.timelineOf(this.owned.owners[row]);
    const { lastDay, lastProcessDate, stretches } = timeline;
    const isOneOff = this.linked.element.recurring === false;
    const date = this.froms[row];
    if (isOneOff && date) {
      if (timeline.isElsewhereOn(date)) return false;
      if (lastDay && date <= lastProcessDate) return true;
      return this.passOver(row, "warning", "NOT_ON_PAYROLL", timeline.reasonOn(date));
    }
    const range = this.rangeOf(row);
    if (lastDay && covers(range, lastDay)) {
      const message = "this entry is a one-off with no effective_from, so every period pays it; give it a date";
      if (isOneOff) this.report(row, { severity: "warning", code: "UNDATED_ENTRY", message });
      return true;
    }
    if (stretches.some((stretch) => overlap(stretch, range))) {
      const reason = `it ends on ${range.to}, before the last paid day, and ${this.linked.name} is not prorated`;
      return this.passOver(row, "warning", "ENTRY_ENDED", reason);
    }
    const days = sharedDays(range, this.period) as Stretch;
    const starts = [days.from, ...timeline.versions.map(({ from }) => from).filter((from) => covers(days, from))];
    const day = starts.find((each) => !timeline.isElsewhereOn(each));
    if (!day) return false;
    // A leaver's recurring entries are often left open, but one that starts in the period was meant to be paid.
    const isLeftOpen = range.from < this.period.from && timeline.inPeriod.every(({ payroll }) => payroll);
    return this.passOver(row, isLeftOpen ? "information" : "warning", "NOT_ON_PAYROLL", timeline.reasonOn(day));
  }

  /** A second row that changes nothing does not cut a stretch. */
  private joined(parts: [number, Stretch][]): [number, Stretch][] {
    const { table, owners } = this.owned;
    parts.sort(
      ([left, one], [right, other]) =>
        owners[left] - owners[right] || (one.from < other.from ? -1 : Number(one.from > other.from)),
    );
    if (this.linked.isChangeable || parts.length < 2) return parts;
    const columns = ["entry_id", ...this.linked.element.byColumn.keys()];
    const cellsOf = (row: number) => JSON.stringify(columns.map((column) => table.columns.get(column)?.[row]));
    const joined: [number, Stretch][] = [];
    for (const [row, stretch] of parts) {
      const [lastRow, last] = joined.at(-1) ?? [];
      const goesOn =
        lastRow !== undefined &&
        last !== undefined &&
        owners[lastRow] === owners[row] &&
        addDays(last.to, 1) === stretch.from &&
        !this.actions.timelineOf(owners[row]).stretches.some(({ from }) => from === stretch.from) &&
        cellsOf(lastRow) === cellsOf(row);
      if (goesOn) joined[joined.length - 1] = [row, { from: last.from, to: stretch.to }];
      else joined.push([row, stretch]);
    }
    return joined;
  }

  private payments(rows: List): HistoryEvent[] {
    const { name, element } = this.linked;
    const fingerprints = fingerprintsOf(this.owned.table, rows, element.byColumn.keys());
    const events = new Array<HistoryEvent>(rows.length);
    for (let at = 0; at < rows.length; at++) {
      events[at] = { event: "paid", name, date: this.froms[rows[at]], fingerprint: fingerprints[at] };
    }
    return events;
  }

  /** Of one-off entries that are due, those that no run of the period has paid. It notes that this one pays them. */
  private unpaid(rows: List): List {
    const { history, actions } = this;
    const { table, owners } = this.owned;
    const events = this.payments(rows);
    if (!this.plan.request.supplementary) {
      for (let at = 0; at < rows.length; at++) history.addIfPaid(owners[rows[at]], events[at]);
      if (history.isSamePeriod && history.isKept) this.reportNew(rows, events);
      return rows;
    }
    const unpaid = [...events.keys()].filter((at) => !history.match(owners[rows[at]], events[at]));
    for (const at of unpaid) {
      const owner = owners[rows[at]];
      history.addIfPaid(owner, events[at]);
      if (!history.earlierFormOf(owner, events[at])) continue;
      const message =
        "this entry seems to have been paid, and changed since; put it back as it was, and enter the difference";
      actions.failIfDue(owner, { element: this.linked.name, ...table.place(rows[at]), code: "ENTRY_CHANGED", message });
    }
    return listOf(unpaid.map((at) => rows[at]));
  }

  /** In a run of those who remain: the entries of those who have been paid, if that was without them. */
  private reportNew(rows: List, events: readonly HistoryEvent[]): void {
    for (const [at, event] of events.entries()) {
      const owner = this.owned.owners[rows[at]];
      if (this.lastPaid[owner] !== this.period.to || this.history.match(owner, event)) continue;
      const message = "the assignment has been paid without this entry, which waits for a supplementary run";
      this.report(rows[at], { severity: "warning", code: "LATE_ENTRY", message });
    }
  }

  private reportLate(rows: List): void {
    const period = this.plan.request.opening?.header.period.name;
    for (const [at, event] of this.payments(rows).entries()) {
      const owner = this.owned.owners[rows[at]];
      if (this.history.match(owner, event) || this.actions.isElsewhereOn(owner, event.date as string)) continue;
      const message = `this entry is dated ${event.date}, and no run of ${period} paid it as it now stands; there is no retroactive pay, so date it in this period, or pay it in a supplementary run of ${period}`;
      this.report(rows[at], { severity: "warning", code: "LATE_ENTRY", message });
    }
  }

  /** Passes over the entries that have been stopped, and gives the updates of the others. */
  private applyChanges(rows: List, standings: List<Standing>, identities: Selection["identities"]) {
    const changes = new EntryChanges(this.plan, this.history, this.owned, this.linked, identities);
    const updates = new Map<number, readonly HistoryEvent[]>();
    for (const [at, row] of [...rows].entries()) {
      if (standings[at] === Standing.Outside) continue;
      const own = changes.of(row);
      const stop = own.find(({ event }) => event === "stop");
      if (stop) {
        standings[at] = Standing.Outside;
        this.passOver(row, "information", "ENTRY_STOPPED", `a result rule ended it on ${stop.after}`);
        continue;
      }
      if (own.length > 0) updates.set(row, own);
      const message = changes.surpriseIn(row);
      if (message) this.report(row, { severity: "warning", code: "ENTRY_CHANGED", message });
    }
    return updates;
  }

  private passOver(row: number, severity: PayrollMessage["severity"], code: string, reason: string): false {
    this.report(row, { severity, code, message: `${reason}, so this entry is not processed` });
    return false;
  }

  private report(row: number, { severity, ...details }: Pick<PayrollMessage, "severity" | "code" | "message">): void {
    const { table, owners } = this.owned;
    this.actions.report(owners[row], { severity, element: this.linked.name, ...table.place(row), ...details });
  }
}
