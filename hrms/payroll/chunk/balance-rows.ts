// The two tables that change opening balances. A row of `balances` opens an assignment that no run has paid, and a row of
// `balance_adjustments` adds to its balances in the period of its date. A row that cannot be used gets a message.

import { Decimal } from "../../../runtime/values/decimal.js";
import { listOf } from "../../columns/indexes.js";
import type { Balance } from "../../definitions/balances.js";
import { typed } from "../../definitions/values.js";
import { covers, overlap } from "../../effective-dates.js";
import { type Place, Problems } from "../../problems.js";
import type { Row } from "../../sources.js";
import { lastsUntil, outlastsPeriod } from "../plan/defined-balances.js";
import { stretchOf } from "../timeline.js";
import { type Assignment, rowsByOwner } from "./chunk.js";
import { fingerprintsOf, type HistoryEvent } from "./history.js";
import type { UnmetMove } from "./moves.js";
import type { ChunkState } from "./state.js";

const NO_VALUE = "it has no value";

interface BalanceRow {
  readonly assignment: Assignment;
  readonly row: Row;
  readonly place: Place;
  readonly balance: Balance;
  readonly value: Decimal;
  readonly event: HistoryEvent;
}

/** Fails those whose moves from another payroll these rows do not meet either. */
export function openFromTable(state: ChunkState, moves: ReadonlyMap<Assignment, UnmetMove>): void {
  const { plan, actions, balances, history, index } = state;
  const period = stretchOf(plan.period);
  const used: (BalanceRow & { which: number })[] = [];
  const met = new Set<Assignment>();
  for (const each of rowsIn(state, "balances", "opened", "effective_from")) {
    const { assignment, row, balance, event } = each;
    const dimension = balance.dimensions.get(row.dimension ?? "");
    const move = moves.get(assignment);
    // An earlier run may have opened it from these rows, and then not have paid it.
    const hasMoved = move && (!balances.lastPaid[assignment] || (row.effective_from ?? "") >= move.earliest);
    if (history.match(assignment, event)) {
      history.add(assignment, event);
      if (hasMoved) met.add(assignment);
    } else if (overlap({ from: row.effective_from, to: row.effective_to }, period)) {
      const isElsewhere = !actions.isOnPayroll(assignment) && actions.isElsewhereOn(assignment, period.to);
      // A person's balance is the sum of all their rows, on whichever payroll.
      if (isElsewhere && !(dimension?.level === "person" && isJoining(state, assignment))) continue;
      const reason = objectionTo(state, each, move);
      if (!reason && dimension) used.push({ ...each, which: balances.find(balance, dimension) });
      else if (balances.lastPaid[assignment] && !history.isKept) {
        passOver(state, each, "the opening run has this assignment's balances", "information");
        history.add(assignment, event);
      } else passOver(state, each, `${reason}`, actions.isOnPayroll(assignment) ? "warning" : "information");
    }
  }
  const given = new Set(used.map(({ assignment, which }) => `${index.persons[assignment]} ${which}`));
  for (const { assignment, which, value, event } of used) {
    const { isPersonal, personal } = plan.definedBalances[which];
    if (isPersonal) balances.adjust(which, assignment, value);
    else balances.reopen(which, assignment, value, !given.has(`${index.persons[assignment]} ${personal}`));
    met.add(assignment);
    history.add(assignment, event);
  }
  const undated = new Set(used.flatMap(({ assignment, event }) => (event.date ? [] : assignment)));
  for (const [assignment, { message }] of moves) {
    if (!met.has(assignment)) actions.failIfDue(assignment, { code: "NO_OPENING_BALANCES", message });
    else if (undated.has(assignment)) {
      const doubt =
        "it has moved from another payroll, and opens with rows of balances that have no date; if they do not hold all that was paid there, add --opening with that payroll's last run";
      actions.report(assignment, { severity: "warning", code: "NO_OPENING_BALANCES", message: doubt });
    }
  }
}

/** Whether this payroll is about to pay any assignment of the person for the first time. */
function isJoining({ index, actions, balances }: ChunkState, assignment: Assignment): boolean {
  return [...index.ofSamePerson(assignment)].some((each) => actions.isOnPayroll(each) && !balances.lastPaid[each]);
}

function objectionTo(
  state: ChunkState,
  { assignment, row, balance }: BalanceRow,
  move?: UnmetMove,
): string | undefined {
  const { plan, actions, balances } = state;
  const { effective_from: from, effective_to: to } = row;
  const dimension = balance.dimensions.get(row.dimension ?? "");
  const day = actions.lastDayOf(assignment);
  const useAdjustments = "(to change a balance, use the table balance_adjustments)";
  if (!row.value) return NO_VALUE;
  if (!dimension) return `${balance.name} has no dimension ${row.dimension}`;
  if (!outlastsPeriod(dimension)) return `${dimension.name} starts from zero in each period`;
  if (!move && (balances.lastPaid[assignment] || state.arrivals.has(assignment))) {
    return `an opening run has this assignment's balances ${useAdjustments}`;
  }
  if (dimension.level === "person" && balances.isPersonOpened(assignment)) {
    return `the opening run has this person's balances ${useAdjustments}`;
  }
  if (!move && !isJoining(state, assignment)) return "the assignment is not paid in this period";
  if (!covers({ from, to }, day)) return `it is not in effect on ${day}`;
  if (from && move && from < move.earliest) return `it is dated ${from}, before the last period on its other payroll`;
  // A row may be dated on the period's last day, though that is after pay day.
  if (from && from < plan.period.date_paid && !lastsUntil(plan.model, dimension, from, plan.period.date_paid)) {
    return `${dimension.name} has started again since ${from}`;
  }
  return undefined;
}

export function applyAdjustments(state: ChunkState, moves: ReadonlyMap<Assignment, UnmetMove>): void {
  const { plan, actions, balances, history } = state;
  const { start_date: start, end_date: end } = plan.period;
  const before = history.isKept ? plan.request.opening?.header.period : undefined;
  const all = rowsIn(state, "balance_adjustments", "adjusted", "adjustment_date").filter(({ assignment, event }) => {
    const date = `${event.date}`;
    const isNear = (before?.start_date ?? start) <= date && date <= end;
    return isNear && !actions.isElsewhereOn(assignment, date) && !history.match(assignment, event);
  });
  for (const each of all) {
    const { assignment, row, balance, value, event } = each;
    const named = row.dimension ? balance.dimensions.get(row.dimension) : undefined;
    const targets = [...plan.definedBalances.entries()].filter(
      ([, { balance: own, dimension }]) =>
        own === balance && (row.dimension ? dimension === named : true) && outlastsPeriod(dimension),
    );
    if (!row.value) passOver(state, each, NO_VALUE);
    else if (`${event.date}` < start) {
      passOver(state, each, `no run of ${before?.name} applied it as it now stands (date it in this period)`);
    } else if (history.isSamePeriod && history.earlierFormOf(assignment, event)) {
      passOver(
        state,
        each,
        "it seems to have been applied, and changed since (put it back, and add a row for the difference)",
      );
    } else if (targets.length === 0)
      passOver(state, each, `${balance.name} has no such dimension that outlasts a period`);
    else {
      const personal = named ? targets.map(([, defined]) => defined.personal).filter((which) => which >= 0) : [];
      for (const which of [...targets.map(([target]) => target), ...personal])
        balances.adjust(which, assignment, value);
      // Until it is paid here, each run takes over the balances of an assignment that has moved afresh.
      if (state.arrivals.has(assignment) || moves.has(assignment)) history.addIfPaid(assignment, event);
      else history.add(assignment, event);
    }
  }
}

function passOver(
  { actions }: ChunkState,
  each: BalanceRow,
  reason: string,
  severity: "warning" | "information" = "warning",
) {
  const message = `this row for ${each.balance.name} is not used, since ${reason}`;
  actions.report(each.assignment, { severity, ...each.place, code: "UNUSED_BALANCE", message });
}

/** By assignment. Throws a `WorkspaceError` for a database's cell that is not a number. */
function rowsIn(state: ChunkState, name: string, event: HistoryEvent["event"], dateColumn: string): BalanceRow[] {
  const owned = state.rowsOf(name);
  const { table } = owned;
  const problems = new Problems();
  const found = [...rowsByOwner(owned)].flatMap(([assignment, positions]) => {
    const fingerprints = fingerprintsOf(table, listOf(positions), ["dimension", "value"]);
    return positions.map((position, at) => {
      const [row, place] = [table.row(position), table.place(position)];
      const balance = state.plan.model.balances.get(row.balance ?? "") as Balance;
      const value = row.value && typed(row.value, "number", `${name}.value`, () => place, problems);
      const known = { event, name: balance.name, date: row[dateColumn], fingerprint: fingerprints[at] };
      return { assignment, row, place, balance, value: Decimal.from(value || 0), event: known };
    });
  });
  problems.throwAny();
  return found;
}
