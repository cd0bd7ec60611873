// The items that a run already holds as columns, or that are the same for everybody. A batch is given those that its
// formula reads, so the engine need not ask the host a row at a time. Each has the value that the host would give.

import type { BatchOptions, Column } from "../../../runtime/api.js";
import type { Formula } from "../../../runtime/format/formula.js";
import type { ScalarInput } from "../../../runtime/values/value.js";
import { Amounts } from "../../columns/amounts.js";
import type { Cells, ColumnTable } from "../../columns/column-table.js";
import { doubles, filterEqual, gather, type List, NONE, newList } from "../../columns/indexes.js";
import { ageOn } from "../../items/readers.js";
import { itemName } from "../../names.js";
import { needsOf } from "../../rules/runner.js";
import type { Cell } from "../../sources.js";
import type { Plan } from "../plan/plan.js";
import type { Assignment, Entry } from "./chunk.js";
import { columnOf, type EntryList } from "./entry-list.js";
import { peopleIn } from "./people.js";
import type { ChunkState } from "./state.js";

/** Gives `undefined` where only the host can answer. */
type ItemColumn = (state: ChunkState, assignments: List<Assignment>) => Column | ScalarInput;

export class ItemColumns {
  private readonly byName = new Map<string, ItemColumn>();
  /** The items that read a column of `people`, each with that column. */
  private readonly ofPeople = new Map([["PER_AGE", "date_of_birth"]]);

  constructor({ model, payroll, period, request, definedBalances, elements }: Plan) {
    const { byName } = this;
    for (const { name, type, source } of model.items.values()) {
      const [, table, column] = /^(\w+)\.(\w+)$/.exec(source) ?? [];
      if (name.startsWith("PAY_PROC_PERIOD_") && table === "payroll_periods")
        byName.set(name, () => (column === "number" ? period.number : (request.row[column] ?? null)));
      if (
        /^(ASG|ASSIGNMENTS)_/.test(name) &&
        table === "assignments" &&
        model.layouts[table].columns.get(column) === type
      ) {
        byName.set(name, (state, assignments) => assignmentColumn(state, column, assignments));
      }
      if (/^(PER|EMP|PEOPLE)_/.test(name) && table === "people" && model.layouts[table].columns.get(column) === type) {
        this.ofPeople.set(name, column);
        byName.set(name, (state, assignments) => personColumn(state, column, assignments));
      }
    }
    if (model.items.get("PER_AGE")?.source === "from people.date_of_birth") byName.set("PER_AGE", ages);
    byName.set("PAY_PERIODS_PER_YEAR", () => payroll.periodsPerYear);
    for (const [which, { heading, balance, dimension }] of definedBalances.entries()) {
      const read: ItemColumn = ({ balances }, assignments) => balances.column(which, assignments);
      byName.set(heading.toUpperCase(), read);
      if (dimension === balance.defaultDimension) byName.set(itemName(balance.name), read);
    }
    for (const linked of elements) {
      const { name, inputs, element } = linked;
      // Of entries for parts of the period, an item sees only those of its own day.
      const whole = (read: (list: EntryList, assignments: List<Assignment>) => Column): ItemColumn => {
        return (state, assignments) => {
          const list = state.entryList(linked);
          return list.stretches.size > 0 ? undefined : read(list, assignments);
        };
      };
      byName.set(`${itemName(name)}_COUNT`, whole(counts));
      for (const [input, { name: inputName, type }] of inputs.entries()) {
        if (element.multiple_entries && type !== "number") continue;
        const read = whole((list, assignments) => entryValues(list, input, assignments));
        const item = `${itemName(name)}_${itemName(inputName)}`;
        byName.set(item, read).set(`${item}_ENTRY_VALUE`, read);
      }
    }
  }

  async for(formula: Formula, state: ChunkState, assignments: List<Assignment>): Promise<BatchOptions["items"]> {
    const items: Record<string, Column | ScalarInput> = {};
    for (const name of needsOf(formula).items) {
      const read = this.byName.get(name);
      const ofPeople = read && this.ofPeople.get(name);
      if (ofPeople) state.people ??= await peopleIn(state.chunk, ofPeople);
      const column = read?.(state, assignments);
      if (column !== undefined) items[name] = column;
    }
    return items;
  }
}

function cellsAt(table: ColumnTable, column: string, rows: List): Cells {
  const cells = table.cellsAt(column, rows);
  return cells instanceof Float64Array ? cells : cells.map((cell) => cell || null);
}

function assignmentColumn({ index, actions }: ChunkState, column: string, assignments: List<Assignment>): Column {
  return cellsAt(index.table, column, gather(actions.versions, assignments));
}

/** A person with no row on the day is left to the host, which says on which days there is one. */
function personColumn(
  { people, actions }: ChunkState,
  column: string,
  assignments: List<Assignment>,
): Cells | undefined {
  if (!people) return undefined;
  const rows = newList(assignments.length);
  for (let at = 0; at < rows.length; at++) {
    rows[at] = people.current(assignments[at], actions.lastDayOf(assignments[at]));
    if (rows[at] === NONE) return undefined;
  }
  return cellsAt(people.table, column, rows);
}

function ages(state: ChunkState, assignments: List<Assignment>): Column | undefined {
  const { actions, plan } = state;
  const births = personColumn(state, "date_of_birth", assignments) as Cell[] | undefined;
  // A database's cells have not been checked.
  if (!births || state.people?.table.place(0).line === undefined) return undefined;
  const atEnd = ageOn(plan.period.end_date);
  const column = doubles(births.length).fill(Number.NaN);
  for (let at = 0; at < births.length; at++) {
    const [born, day] = [births[at], actions.lastDayOf(assignments[at])];
    if (born) column[at] = (day === plan.period.end_date ? atEnd : ageOn(day))(born);
  }
  return column;
}

function counts({ lasts, ordinals }: EntryList, assignments: List<Assignment>): Column {
  const column = doubles(assignments.length);
  for (let at = 0; at < column.length; at++)
    if (lasts[assignments[at]] !== NONE) column[at] = ordinals[lasts[assignments[at]]];
  return column;
}

/** The value of each assignment's entry, or the sum over its entries. With no entry there is no row, which is not null. */
function entryValues(list: EntryList, input: number, assignments: List<Assignment>): Column {
  const lasts = gather(list.lasts, assignments);
  const values = list.entered[input];
  const column = list.linked.element.multiple_entries
    ? sums(list, values as Amounts<Entry>).column(assignments)
    : columnOf(values, lasts);
  return Array.from(column as ArrayLike<ScalarInput>, (value, row) => {
    return lasts[row] === NONE ? undefined : Number.isNaN(value) ? null : (value ?? null);
  });
}

function sums(list: EntryList, values: Amounts<Entry>): Amounts<Assignment> {
  const totals = new Amounts<Assignment>(list.lasts.length);
  // A total starts from zero only where there is something to add, so that the rest stay empty.
  const given = filterEqual(list.all, values.presence(list.all), 1);
  totals.copy(list.ownersOf(given), new Amounts(1, "zero"), newList(given.length));
  totals.add(list.ownersOf(given), values, given);
  return totals;
}
