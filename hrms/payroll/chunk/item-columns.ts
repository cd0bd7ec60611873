// The items that a run already holds as columns, or that are the same for everybody. A batch is given those that its
// formula reads, so the engine need not ask the host a row at a time. Each has the value that the host would give.

import type { Column } from "../../../runtime/api.js";
import type { Formula } from "../../../runtime/format/formula.js";
import type { ScalarInput } from "../../../runtime/values/value.js";
import { Amounts } from "../../columns/amounts.js";
import { filterEqual, gather, gatherCells, gatherDoubles, type List, NONE, newList } from "../../columns/indexes.js";
import { itemName } from "../../names.js";
import { needsOf } from "../../rules/runner.js";
import type { Plan } from "../plan/plan.js";
import type { Assignment, Entry } from "./chunk.js";
import { columnOf, type EntryList } from "./entry-list.js";
import type { ChunkState } from "./state.js";

type ItemColumn = (state: ChunkState, assignments: List<Assignment>) => Column | ScalarInput;

export class ItemColumns {
  private readonly byName = new Map<string, ItemColumn>();

  constructor({ model, payroll, request, definedBalances, elements }: Plan) {
    const { byName } = this;
    for (const { name, type, source } of model.items.values()) {
      const [, table, column] = /^(\w+)\.(\w+)$/.exec(source) ?? [];
      if (name.startsWith("PAY_PROC_PERIOD_") && table === "payroll_periods")
        byName.set(name, () => request.row[column] ?? null);
      if (
        /^(ASG|ASSIGNMENTS)_/.test(name) &&
        table === "assignments" &&
        model.layouts[table].columns.get(column) === type
      ) {
        byName.set(name, (state, assignments) => assignmentColumn(state, column, assignments));
      }
    }
    byName.set("PAY_PERIODS_PER_YEAR", () => payroll.periodsPerYear);
    for (const [which, { heading, balance, dimension }] of definedBalances.entries()) {
      const read: ItemColumn = ({ balances }, assignments) => balances.column(which, assignments);
      byName.set(heading.toUpperCase(), read);
      if (dimension === balance.defaultDimension) byName.set(itemName(balance.name), read);
    }
    for (const linked of elements) {
      const { name, inputs, element } = linked;
      byName.set(`${itemName(name)}_COUNT`, (state, assignments) => counts(state.entryList(linked), assignments));
      for (const [input, { name: inputName, type }] of inputs.entries()) {
        if (element.multiple_entries && type !== "number") continue;
        const read: ItemColumn = (state, assignments) => entryValues(state.entryList(linked), input, assignments);
        const item = `${itemName(name)}_${itemName(inputName)}`;
        byName.set(item, read).set(`${item}_ENTRY_VALUE`, read);
      }
    }
  }

  for(formula: Formula, state: ChunkState, assignments: List<Assignment>): Record<string, Column | ScalarInput> {
    const held = needsOf(formula).items.filter((name) => this.byName.has(name));
    return Object.fromEntries(held.map((name) => [name, this.byName.get(name)?.(state, assignments)]));
  }
}

function assignmentColumn({ index, actions }: ChunkState, column: string, assignments: List<Assignment>): Column {
  const cells = index.table.columns.get(column);
  const rows = gather(actions.versions, assignments);
  return cells instanceof Float64Array
    ? gatherDoubles(cells, rows)
    : gatherCells(index.table.texts(column), rows).map((cell) => cell ?? null);
}

function counts({ lasts, ordinals }: EntryList, assignments: List<Assignment>): Column {
  return Int32Array.from(gather(lasts, assignments), (last) => (last === NONE ? 0 : ordinals[last]));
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
