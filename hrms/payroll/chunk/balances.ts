// The balances of a chunk. A dimension's value is what it opened with, plus what this run has fed to its balance.

import type { Column } from "../../../runtime/api.js";
import type { Decimal } from "../../../runtime/values/decimal.js";
import { Amounts } from "../../columns/amounts.js";
import type { CellWriter } from "../../columns/cell-writer.js";
import { type Cells, ColumnTable } from "../../columns/column-table.js";
import {
  type By,
  type Flag,
  filterEqual,
  gather,
  gatherCells,
  type List,
  newColumn,
  newList,
  range,
  withoutRepeats,
} from "../../columns/indexes.js";
import type { Balance, Dimension } from "../../definitions/balances.js";
import { WorkspaceError } from "../../problems.js";
import type { Cell } from "../../sources.js";
import { toDecimal } from "../../tables/cells.js";
import type { DefinedBalance } from "../plan/defined-balances.js";
import type { AssignmentActions } from "./assignment-actions.js";
import type { Assignment, AssignmentIndex, Entry, OwnedRows, Person } from "./chunk.js";
import type { EntryList } from "./entry-list.js";

/** A defined balance is kept for each assignment or for each person, as its dimension says. */
type Holder = Assignment | Person;

export class Balances {
  /** The last day of the last period for which it was paid. */
  readonly lastPaid: By<Assignment, Cell>;
  /** Whether the opening run has a row for it. */
  readonly isOpened: By<Assignment, Flag>;
  private readonly isAdjusted: By<Assignment, Flag>;
  /** By defined balance. */
  private readonly opening: readonly Amounts<Holder>[];
  /** By balance. One that has no dimension of a level is not kept at that level. */
  private readonly fedToAssignments: (Amounts<Holder> | undefined)[] = [];
  private readonly fedToPeople: (Amounts<Holder> | undefined)[] = [];
  private readonly index: AssignmentIndex;

  constructor(
    private readonly defined: readonly DefinedBalance[],
    private readonly actions: AssignmentActions,
  ) {
    const { all, personCount } = actions.index;
    const zeros = (isPersonal: boolean) => new Amounts<Holder>(isPersonal ? personCount : all.length, "zero");
    this.index = actions.index;
    this.lastPaid = new Array(all.length).fill(null);
    this.isOpened = newColumn<Assignment, Flag>(all.length, 0);
    this.isAdjusted = newColumn<Assignment, Flag>(all.length, 0);
    this.opening = defined.map(({ isPersonal }) => zeros(isPersonal));
    for (const { isPersonal, balanceIndex } of defined) {
      (isPersonal ? this.fedToPeople : this.fedToAssignments)[balanceIndex] ??= zeros(isPersonal);
    }
  }

  /** From the closing balances of a run, where each row of a person has that person's totals. */
  open({ table, owners }: OwnedRows): void {
    const lastPaid = table.texts("last_paid");
    for (let row = 0; row < owners.length; row++) {
      if (this.isOpened[owners[row]]) {
        const message = `assignment ${this.index.ids[owners[row]]} has a second row of opening balances`;
        throw new WorkspaceError([{ ...table.place(row), code: "DUPLICATE_NAME", message }]);
      }
      this.isOpened[owners[row]] = 1;
      this.lastPaid[owners[row]] = lastPaid[row];
    }
    for (const [which, { heading, isCarried }] of this.defined.entries()) {
      const cells = (isCarried && table.columns.get(heading)) || [];
      const holders = this.holdersOf(which, owners);
      if (cells instanceof Float64Array) this.opening[which].setDoubles(holders, cells, range(table.length));
      else
        for (const [row, cell] of cells.entries())
          if (cell) this.opening[which].set(holders[row], toDecimal(cell, heading));
    }
  }

  /** Whether a run has given any assignment of its person balances. */
  isPersonOpened(assignment: Assignment): boolean {
    return [...this.index.ofSamePerson(assignment)].some((each) => this.isOpened[each]);
  }

  /** Gives an assignment's balance another opening value, and the person's the difference, unless it is left alone. */
  reopen(which: number, assignment: Assignment, value: Decimal, feedsPerson = true): void {
    const change = value.minus(this.opening[which].get(this.holderOf(which, assignment)) as Decimal);
    this.adjust(which, assignment, change);
    if (feedsPerson && this.defined[which].personal >= 0) this.adjust(this.defined[which].personal, assignment, change);
  }

  /** Adds to one opening value. */
  adjust(which: number, assignment: Assignment, change: Decimal): void {
    const holder = this.holderOf(which, assignment);
    this.opening[which].set(holder, change.plus(this.opening[which].get(holder) as Decimal));
    this.isAdjusted[assignment] = 1;
  }

  /** The index of a defined balance, which the other methods call `which`. */
  find(balance: Balance, dimension: Dimension): number {
    return this.defined.findIndex((each) => each.balance === balance && each.dimension === dimension);
  }

  feed(list: EntryList, entries: List<Entry>): void {
    const assignments = list.ownersOf(entries);
    for (const { balance, input, sign } of list.linked.feeds) {
      const values = list.results[input] as Amounts<Entry>;
      this.fedToAssignments[balance]?.add(assignments, values, entries, sign);
      this.fedToPeople[balance]?.add(gather(this.index.persons, assignments), values, entries, sign);
    }
  }

  value(which: number, assignment: Assignment): Decimal {
    const holder = this.holderOf(which, assignment);
    return (this.opening[which].get(holder) as Decimal).plus(this.fedTo(which).get(holder) as Decimal);
  }

  /** For a batch. */
  column(which: number, assignments: List<Assignment>): Column {
    const holders = this.holdersOf(which, assignments);
    const rows = range(assignments.length);
    const sums = new Amounts(rows.length, "zero");
    sums.copy(rows, this.opening[which], holders);
    sums.add(rows, this.fedTo(which), holders);
    return sums.column(rows);
  }

  /** Writes the closing balances, and gives them as a table. Those who failed keep what they opened with. */
  close(writer: CellWriter, periodEnd: string): ColumnTable {
    const { actions, index } = this;
    const paid = actions.activeAssignments;
    const paidPeople = withoutRepeats(gather(index.persons, paid));
    const columns = this.defined.map(({ isPersonal, dimension }, which) => {
      const holders = isPersonal ? paidPeople : paid;
      this.opening[which].add(holders, this.fedTo(which), holders);
      const shown = dimension.span === "run" ? paid : index.all;
      const column = new Amounts<Assignment>(index.all.length);
      column.copy(shown, this.opening[which], this.holdersOf(which, shown));
      return column;
    });
    const rows = this.kept();
    const lastPaid = gatherCells(this.lastPaid, rows);
    for (let row = 0; row < rows.length; row++) if (actions.active[rows[row]]) lastPaid[row] = periodEnd;
    writeRows(index, rows, lastPaid, columns, writer);
    const written = new Map<string, Cells>([
      ["assignment_id", gatherCells(index.ids, rows)],
      ["person_id", gatherCells(index.personIds, rows)],
      ["last_paid", lastPaid],
      ...this.defined.map(({ heading }, which) => [heading, columns[which].doubles(rows)] as const),
    ]);
    return new ColumnTable("", rows.length, written);
  }

  /** The assignments that have closing balances. */
  private kept(): List<Assignment> {
    const { all } = this.index;
    const isKept = newList<Flag>(all.length);
    for (let at = 0 as Assignment; at < all.length; at++) {
      if (this.isOpened[at] || this.isAdjusted[at] || this.actions.isOnPayroll(at)) isKept[at] = 1;
    }
    return filterEqual(all, isKept, 1);
  }

  private holderOf(which: number, assignment: Assignment): Holder {
    return this.defined[which].isPersonal ? this.index.persons[assignment] : assignment;
  }

  private holdersOf(which: number, assignments: List<Assignment>): List<Holder> {
    return this.defined[which].isPersonal ? gather(this.index.persons, assignments) : assignments;
  }

  private fedTo(which: number): Amounts<Holder> {
    const { isPersonal, balanceIndex } = this.defined[which];
    return (isPersonal ? this.fedToPeople : this.fedToAssignments)[balanceIndex] as Amounts<Holder>;
  }
}

function writeRows(
  { ids, personIds }: AssignmentIndex,
  rows: List<Assignment>,
  lastPaid: readonly Cell[],
  columns: readonly Amounts<Assignment>[],
  writer: CellWriter,
): void {
  for (let row = 0; row < rows.length; row++) {
    const assignment = rows[row];
    writer.text(ids[assignment]);
    writer.text(personIds[assignment] ?? "");
    writer.text(lastPaid[row] ?? "");
    for (let which = 0; which < columns.length; which++) columns[which].write(assignment, writer);
    writer.endRow();
  }
}
