// An accrual plan's balance, as the dated amounts that make it.

import type { FormulaDate } from "../../runtime/values/date.js";
import type { Decimal } from "../../runtime/values/decimal.js";
import { ZERO } from "./arithmetic.js";

/** Whether each kind of amount adds to the balance, takes from it, or only reports on it. In the table's order. */
export const EFFECTS = {
  accrued: 1,
  capped: -1,
  adjusted: 1,
  taken: -1,
  rolled_over: -1,
  carried_over: 0,
  forfeited: -1,
} as const;

export type AmountKind = keyof typeof EFFECTS;

export interface Posting {
  readonly day: FormulaDate;
  readonly kind: AmountKind;
  readonly amount: Decimal;
}

export class Ledger {
  balance: Decimal;
  /** Carried time that has not been taken yet. It is used first. */
  carried = ZERO;
  /** Those whose day has not come, in the order of their days. */
  readonly pending: Posting[] = [];
  private totals: Partial<Record<AmountKind, Decimal>> = {};
  private readonly history: { day: FormulaDate; balance: Decimal }[] = [];

  constructor(private readonly opening: Decimal) {
    this.balance = opening;
  }

  post(day: FormulaDate, kind: AmountKind, amount: Decimal): void {
    this.totals[kind] = amount.plus(this.totals[kind] ?? ZERO);
    if (EFFECTS[kind] !== 0) this.balance = this.balance[EFFECTS[kind] > 0 ? "plus" : "minus"](amount);
    if (kind === "carried_over") this.carried = amount;
    if (kind === "taken") this.carried = this.carried.minus(amount);
    this.history.push({ day, balance: this.balance });
  }

  schedule(posting: Posting): void {
    this.pending.splice(this.pending.findLastIndex(({ day }) => day.daysSince(posting.day) <= 0) + 1, 0, posting);
  }

  /** Posts what is scheduled for this day or before. */
  advanceTo(last: FormulaDate): void {
    while (this.pending.length > 0 && this.pending[0].day.daysSince(last) <= 0) {
      const { day, kind, amount } = this.pending.shift() as Posting;
      // What a formula dates in the past cannot change the balances that were already worked out.
      const latest = this.history.at(-1)?.day;
      this.post(latest && latest.compare(day) > 0 ? latest : day, kind, amount);
    }
  }

  /** With all that has been posted so far, up to the end of that day. */
  balanceOn(last: FormulaDate): Decimal {
    return this.history.findLast(({ day }) => day.daysSince(last) <= 0)?.balance ?? this.opening;
  }

  /** The totals since the last call. */
  takeTotals(): Partial<Record<AmountKind, Decimal>> {
    const { totals } = this;
    this.totals = {};
    return totals;
  }
}
