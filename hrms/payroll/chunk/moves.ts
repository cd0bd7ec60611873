// The balances of an assignment that has moved here from another payroll. They come from a run of that payroll, or else
// from the table `balances`. With neither, the person fails, since they would be taxed as if the year had just begun.

import { FormulaDate } from "../../../runtime/values/date.js";
import { addDays } from "../../effective-dates.js";
import type { Row } from "../../sources.js";
import { toDecimal } from "../../tables/cells.js";
import { lastsUntil, outlastsPeriod } from "../plan/defined-balances.js";
import type { Opening } from "../plan/opening.js";
import type { Move } from "../timeline.js";
import { Course } from "./assignment-actions.js";
import { type Assignment, type OwnedRows, rowsByOwner } from "./chunk.js";
import { eventsIn } from "./history.js";
import type { ChunkState } from "./state.js";

/** A move in this tax year whose balances no opening has brought. */
export interface UnmetMove {
  /** A row of `balances` that is older than this cannot hold all that the other payroll paid. */
  readonly earliest: string;
  readonly message: string;
}

/** Brings over what the openings of other payrolls have, and gives the moves for which they have nothing. */
export function followMoves(state: ChunkState): Map<Assignment, UnmetMove> {
  const { plan, index, actions, balances } = state;
  const { model, period, request } = plan;
  const lasting = plan.definedBalances.filter(({ dimension }) => outlastsPeriod(dimension));
  const yearOf = (day: string) => model.taxYear.startOn(FormulaDate.from(day)).year;
  const unmet = new Map<Assignment, UnmetMove>();
  for (let assignment = 0 as Assignment; assignment < index.all.length; assignment++) {
    const hasVersions = index.nextRows[index.firstRows[assignment]] !== 0;
    if (!(hasVersions || request.otherOpenings.length > 0) || !actions.isOnPayroll(assignment)) continue;
    if (lasting.length > 0 && actions.courses[assignment] === Course.Changing) warnOfReturn(state, assignment);
    const move = hasOtherPayrolls(state, assignment)
      ? actions.timelineOf(assignment).move
      : moveInOpenings(state, assignment);
    if (!move || (balances.lastPaid[assignment] ?? "") >= move.firstDay) continue;
    const payroll = model.payrolls.get(move.payroll);
    const last = payroll?.periodOn(move.lastDay);
    const isThisYear = yearOf(last?.date_paid ?? move.lastDay) === yearOf(period.date_paid);
    const opening = request.otherOpenings.find(({ header }) => model.payrolls.get(header.payroll) === payroll);
    if (opening) state.moverCount++;
    const isTooLate = opening && isThisYear && yearOf(opening.header.period.date_paid) > yearOf(period.date_paid);
    const isTooEarly = opening && opening.header.period.end_date < move.lastDay;
    if (opening && !isTooLate && !isTooEarly && takeOver(state, assignment, move, opening)) continue;
    if (move.firstDay >= period.start_date) state.unfollowed.set(assignment, move);
    if (lasting.length === 0) continue;
    const fault = isTooEarly ? "is from before that day" : isTooLate ? "is of a later tax year" : "has no row for it";
    const which = opening ? `, and the opening of ${opening.header.period.name} ${fault}` : "";
    const cure = `add --opening with the run of ${move.payroll} that paid that day, or give it rows in the table balances`;
    const message = `it was on the payroll ${move.payroll} until ${move.lastDay}${which}, so its balances there are unknown; ${cure}`;
    const outlastsYear = lasting.some(({ dimension: { span } }) => span === "all time" || span === "reset");
    if (isThisYear) unmet.set(assignment, { earliest: last?.start_date ?? addDays(move.lastDay, -31), message });
    else if (move.firstDay >= period.start_date && outlastsYear) {
      actions.report(assignment, { severity: "warning", code: "NO_OPENING_BALANCES", message });
    }
  }
  return unmet;
}

/** Only the other payroll's run knows whether a result rule stopped or updated an entry there. */
export function warnOfLostChanges({ unfollowed, lists, actions }: ChunkState): void {
  for (const [assignment, { payroll, lastDay }] of unfollowed) {
    for (const list of lists.flatMap((each) => (each?.linked.isChangeable ? each : []))) {
      const rows = new Set(list.entriesOf(assignment).map((entry) => list.rows[entry]));
      for (const row of [...rows].filter((each) => (list.identities.get(each)?.date ?? "") <= lastDay)) {
        const message = `this entry starts from its own values, whatever stopped or updated it on ${payroll}; add --opening with the run of ${payroll} that paid ${lastDay}`;
        const about = { element: list.linked.name, ...list.table.place(row) };
        actions.report(assignment, { severity: "warning", ...about, code: "ENTRY_CHANGED", message });
      }
    }
  }
}

/** Spares a timeline for the many whose versions are all on one payroll. */
function hasOtherPayrolls({ index }: ChunkState, assignment: Assignment): boolean {
  const payrolls = index.table.columns.get("payroll") ?? [];
  return index.rowsOf(assignment).some((row) => payrolls[row] !== payrolls[index.firstRows[assignment]]);
}

/** Where the payroll's name was overwritten, the move shows only in that another payroll has paid it since this one did. */
function moveInOpenings(state: ChunkState, assignment: Assignment): Move | undefined {
  const { period, request } = state.plan;
  const lastPaid = state.balances.lastPaid[assignment] ?? "";
  if (lastPaid >= addDays(period.start_date, -1)) return undefined;
  const moves = request.otherOpenings.flatMap(({ header: { payroll }, balancesFile }) => {
    const lastDay = rowIn(state.rowsOf(balancesFile), assignment)?.last_paid;
    return lastDay && lastDay > lastPaid ? { payroll, lastDay, firstDay: period.start_date } : [];
  });
  return moves.sort((left, right) => (left.lastDay < right.lastDay ? 1 : -1))[0];
}

/** Whether another payroll paid it up to the day, though its rows now say that it was always on this one. */
export function wasPaidElsewhere(state: ChunkState, assignment: Assignment, day: string): boolean {
  return (state.arrivals.get(assignment)?.date_earned ?? "") >= day && !hasOtherPayrolls(state, assignment);
}

function rowIn({ table, owners }: OwnedRows, assignment: Assignment): Row | undefined {
  const position = Array.prototype.indexOf.call(owners, assignment);
  return position < 0 ? undefined : table.row(position);
}

/** A supplementary run may pay one whose balances another payroll has already taken over. */
export function warnOfDeparture({ plan, actions }: ChunkState, assignment: Assignment): void {
  const { versions, lastDay = "" } = actions.timelineOf(assignment);
  const next = versions.find(
    ({ from, payroll, endsPay }) => from > lastDay && payroll && payroll !== plan.payroll.name && !endsPay,
  );
  if (!next) return;
  const message = `it moves to the payroll ${next.payroll} on ${next.from}; if that has paid it already, add this run's amounts to its balances there, in balance_adjustments`;
  actions.report(assignment, { severity: "warning", code: "NO_OPENING_BALANCES", message });
}

/** Gives false if the opening has no row for the assignment. */
function takeOver(state: ChunkState, assignment: Assignment, move: Move, opening: Opening): boolean {
  const { plan, index, actions, balances, history } = state;
  const { header, balancesFile, historyFile } = opening;
  const row = rowIn(state.rowsOf(balancesFile), assignment);
  if (!row) return false;
  const warn = (message: string) =>
    actions.report(assignment, { severity: "warning", code: "NO_OPENING_BALANCES", message });
  if ((row.last_paid ?? "") < move.lastDay)
    warn(`the payroll ${move.payroll} has not paid it up to its last day there, ${move.lastDay}`);
  const isAlone = [...index.ofSamePerson(assignment)].every((each) => each === assignment || !balances.lastPaid[each]);
  for (const [which, { heading, dimension, isPersonal }] of plan.definedBalances.entries()) {
    // A person's balance follows the assignment's, where there is one to follow.
    if (!outlastsPeriod(dimension) || plan.definedBalances.some(({ personal }) => personal === which)) continue;
    const lasts = lastsUntil(plan.model, dimension, header.period.date_paid, plan.period.date_paid);
    if (!isPersonal || isAlone) balances.reopen(which, assignment, toDecimal((lasts && row[heading]) || "0", heading));
    else if (lasts)
      warn(
        `${heading} leaves out what ${move.payroll} paid it, since that balance has no such dimension for an assignment`,
      );
  }
  const events = state.rowsOf(historyFile);
  const dayBefore = addDays(plan.period.start_date, -1);
  history.takeOver(assignment, eventsIn(events.table, rowsByOwner(events).get(assignment) ?? []), dayBefore);
  state.arrivals.set(assignment, { payroll: header.payroll, date_earned: row.last_paid });
  return true;
}

/** One that leaves and comes back within a period is never seen to arrive. */
function warnOfReturn({ plan, actions }: ChunkState, assignment: Assignment): void {
  const { inPeriod, stretches, lastDay = "" } = actions.timelineOf(assignment);
  const away = inPeriod.find(
    ({ payroll, from, endsPay }) =>
      payroll && payroll !== plan.payroll.name && !endsPay && stretches[0].to < from && from < lastDay,
  );
  if (!away) return;
  const message = `it was on the payroll ${away.payroll} from ${away.from} to ${away.to}, and what that pays is not in its balances here; add it in balance_adjustments`;
  actions.report(assignment, { severity: "warning", code: "NO_OPENING_BALANCES", message });
}
