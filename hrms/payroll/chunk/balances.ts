// The balances of a part. A dimension's value is what it opened with, and what the run has fed to its balance.

import type { Column } from "../../../runtime/api.js";
import { FormulaDate } from "../../../runtime/values/date.js";
import type { Decimal } from "../../../runtime/values/decimal.js";
import { Amounts } from "../../columns/amounts.js";
import { type Indexes, marked, pick, range } from "../../columns/indexes.js";
import type { Balance, Dimension } from "../../definitions/balances.js";
import { covers } from "../../effective-dates.js";
import { WorkspaceError } from "../../problems.js";
import type { Cell, Row } from "../../sources.js";
import { toDecimal } from "../../tables/cells.js";
import type { Model } from "../../workspace/model.js";
import { balanceHeading, type CellWriter, type PayrollPeriod } from "../format.js";
import type { Feed } from "../plan/elements.js";
import type { AssignmentActions } from "./assignment-actions.js";
import type { OwnedRows } from "./chunk.js";

/** One dimension of one balance. */
export interface DefinedBalance {
  readonly heading: string;
  readonly balance: Balance;
  readonly balanceIndex: number;
  readonly dimension: Dimension;
  readonly isPersonal: boolean;
  /** Whether the opening run's value goes on into this period. */
  readonly isCarried: boolean;
}

export function planAccounts(model: Model, period: PayrollPeriod, opening?: PayrollPeriod): DefinedBalance[] {
  return model.balances.values().flatMap((balance, balanceIndex) =>
    balance.dimensions.values().map((dimension) => ({
      heading: balanceHeading(balance, dimension),
      balance,
      balanceIndex,
      dimension,
      isPersonal: dimension.level === "person",
      isCarried:
        opening !== undefined &&
        dimension.span !== "run" &&
        stretchOf(model, dimension, opening) === stretchOf(model, dimension, period),
    })),
  );
}

/** Equal for two periods when no reset falls between their pay days. */
function stretchOf({ taxYear }: Model, dimension: Dimension, period: PayrollPeriod): string | number {
  const { span, reset, every_months = Number.POSITIVE_INFINITY } = dimension;
  const paid = FormulaDate.from(period.date_paid);
  const year = taxYear.startOn(paid);
  if (span === "period") return period.end_date;
  if (span === "tax year") return year.year;
  if (span === "quarter") return 4 * year.year + Math.floor(monthsBetween(year, paid) / 3);
  if (!reset) return 0;
  return period.date_paid < reset ? -1 : Math.floor(monthsBetween(FormulaDate.from(reset), paid) / every_months);
}

/** A first day such as the 31st falls on the last day of a shorter month. */
function monthsBetween(first: FormulaDate, date: FormulaDate): number {
  const months = (date.year - first.year) * 12 + date.month - first.month;
  return months - Number(date.day < first.day && date.addDays(1).day !== 1);
}

export class Balances {
  /** By slot: the last day of the last period for which it was paid. */
  readonly lastPaid: Cell[];
  /** By slot: whether the opening run has a row for it. */
  private readonly isOpened: Uint8Array;
  /** By account, each by slot or by person. */
  private readonly opening: readonly Amounts[];
  /** By balance. One that has no dimension of a level is not kept at that level. */
  private readonly fedBySlot: (Amounts | undefined)[] = [];
  private readonly fedByPerson: (Amounts | undefined)[] = [];
  private readonly persons: Indexes;

  constructor(
    private readonly accounts: readonly DefinedBalance[],
    private readonly attendance: AssignmentActions,
  ) {
    const { size, personCount, persons } = attendance.roster;
    const zeros = (isPersonal: boolean) => new Amounts(isPersonal ? personCount : size, "zero");
    this.persons = persons;
    this.lastPaid = new Array(size).fill(null);
    this.isOpened = new Uint8Array(size);
    this.opening = accounts.map(({ isPersonal }) => zeros(isPersonal));
    for (const { isPersonal, balanceIndex } of accounts) {
      (isPersonal ? this.fedByPerson : this.fedBySlot)[balanceIndex] ??= zeros(isPersonal);
    }
  }

  /** From the closing balances of a run, where each row of a person has that person's totals. */
  open({ frame, owners }: OwnedRows): void {
    const repeated = this.noteOpened(owners, frame.texts("last_paid"));
    if (repeated >= 0) {
      const message = `assignment ${this.attendance.roster.ids[owners[repeated]]} has a second row of opening balances`;
      throw new WorkspaceError([{ ...frame.place(repeated), code: "DUPLICATE_NAME", message }]);
    }
    const [rows, persons] = [range(frame.length), pick(this.persons, owners)];
    for (const [account, { heading, isCarried, isPersonal }] of this.accounts.entries()) {
      const cells = (isCarried && frame.columns.get(heading)) || [];
      const at = isPersonal ? persons : owners;
      if (cells instanceof Float64Array) this.opening[account].setDoubles(at, cells, rows);
      else
        for (const [row, cell] of cells.entries())
          if (cell) this.opening[account].set(at[row], toDecimal(cell, heading));
    }
  }

  /** The slots whose rows of the table `balances` count: joiners, and all the assignments of a person who joins. */
  unopenedSlots(): number[] {
    const { persons, isOpened } = this;
    const { versions } = this.attendance;
    const joining = new Set<number>();
    for (let slot = 0; slot < persons.length; slot++)
      if (!isOpened[slot] && versions[slot] >= 0) joining.add(persons[slot]);
    return joining.size === 0
      ? []
      : [...persons.keys()].filter((slot) => !isOpened[slot] && joining.has(persons[slot]));
  }

  /** From the table `balances`, where a person's balance is the sum of their assignments' rows. */
  openFromTable({ balances }: Model, slot: number, rows: readonly Row[]): void {
    const person = this.persons[slot];
    const isPersonOpened = () => this.persons.some((each, other) => each === person && this.isOpened[other]);
    for (const { balance: name, dimension: dimensionName, value, effective_from: from, effective_to: to } of rows) {
      const balance = balances.get(name ?? "");
      const dimension = balance?.dimensions.get(dimensionName ?? "");
      if (!value || !balance || !dimension || !covers({ from, to }, this.attendance.dayOf(slot))) continue;
      const isPersonal = dimension.level === "person";
      if (dimension.span === "run" || dimension.span === "period" || (isPersonal && isPersonOpened())) continue;
      const opening = this.opening[this.accountOf(balance, dimension)];
      const index = isPersonal ? person : slot;
      opening.set(index, toDecimal(value, "balances.value").plus(opening.get(index) as Decimal));
    }
  }

  accountOf(balance: Balance, dimension: Dimension): number {
    return this.accounts.findIndex((account) => account.balance === balance && account.dimension === dimension);
  }

  feed({ balance, sign }: Feed, values: Amounts, entries: Indexes, slots: Indexes): void {
    this.fedBySlot[balance]?.add(slots, values, entries, sign);
    this.fedByPerson[balance]?.add(pick(this.persons, slots), values, entries, sign);
  }

  value(account: number, slot: number): Decimal {
    const index = this.accounts[account].isPersonal ? this.persons[slot] : slot;
    return (this.opening[account].get(index) as Decimal).plus(this.fedTo(account).get(index) as Decimal);
  }

  /** For a batch. */
  column(account: number, slots: Indexes): Column {
    const from = this.accounts[account].isPersonal ? pick(this.persons, slots) : slots;
    const rows = range(slots.length);
    const sums = new Amounts(slots.length, "zero");
    sums.copy(rows, this.opening[account], from);
    sums.add(rows, this.fedTo(account), from);
    return sums.column(rows);
  }

  /** Writes the closing balances, and gives the count of their rows. Those who failed keep what they opened with. */
  close(writer: CellWriter, periodEnd: string): number {
    const { accounts, persons } = this;
    const { paid, versions, roster } = this.attendance;
    const everybody = range(persons.length);
    const slots = marked(everybody, paid, 1);
    const people = pick(persons, slots).filter((person, at, all) => at === 0 || person !== all[at - 1]);
    const columns: Amounts[] = [];
    for (const [account, { isPersonal, dimension }] of accounts.entries()) {
      const values = this.opening[account];
      values.add(isPersonal ? people : slots, this.fedTo(account), isPersonal ? people : slots);
      const shown = dimension.span === "run" ? slots : everybody;
      const column = new Amounts(persons.length);
      column.copy(shown, values, isPersonal ? pick(persons, shown) : shown);
      columns.push(column);
    }
    let rows = 0;
    for (let slot = 0; slot < persons.length; slot++) {
      if (!this.isOpened[slot] && versions[slot] < 0) continue;
      writeRow(
        roster.ids[slot],
        roster.personIds[slot],
        paid[slot] ? periodEnd : this.lastPaid[slot],
        columns,
        slot,
        writer,
      );
      rows++;
    }
    return rows;
  }

  private fedTo(account: number): Amounts {
    const { isPersonal, balanceIndex } = this.accounts[account];
    return (isPersonal ? this.fedByPerson : this.fedBySlot)[balanceIndex] as Amounts;
  }

  /** Gives a row whose assignment has had one already, or -1. */
  private noteOpened(owners: Indexes, lastPaid: readonly Cell[]): number {
    for (let row = 0; row < owners.length; row++) {
      if (this.isOpened[owners[row]]) return row;
      this.isOpened[owners[row]] = 1;
      this.lastPaid[owners[row]] = lastPaid[row];
    }
    return -1;
  }
}

function writeRow(
  id: string,
  person: Cell,
  lastPaid: Cell,
  columns: readonly Amounts[],
  slot: number,
  writer: CellWriter,
): void {
  writer.text(id);
  writer.text(person ?? "");
  writer.text(lastPaid ?? "");
  for (let column = 0; column < columns.length; column++) columns[column].write(slot, writer);
  writer.endRow();
}
