// The items that a run knows without asking the host: as constants, or as columns over some slots.

import type { Column } from "../../../runtime/api.js";
import type { Variable } from "../../../runtime/format/formula.js";
import { FormulaDate } from "../../../runtime/values/date.js";
import { Decimal } from "../../../runtime/values/decimal.js";
import type { Scalar } from "../../../runtime/values/value.js";
import { Amounts } from "../../columns/amounts.js";
import { type Indexes, marked, pick, pickCells, pickDoubles, range } from "../../columns/indexes.js";
import { zeros } from "../../columns/slab.js";
import { globalValue, tableValue } from "../../definitions/index.js";
import { ItemContext } from "../../items/context.js";
import { itemName } from "../../names.js";
import { MemoryTables } from "../../tables/memory.js";
import type { Plan } from "../plan/plan.js";
import type { Known } from "../plan/specialise.js";
import { columnOf, type EntryList } from "./entry-list.js";
import type { ChunkState } from "./state.js";

export type Supply = (books: ChunkState, slots: Indexes) => Column;

export class Supplies implements Known<Supply> {
  private readonly byItem = new Map<string, Supply>();

  constructor(private readonly plan: Plan) {
    for (const [account, { heading, balance, dimension }] of plan.accounts.entries()) {
      const supply: Supply = ({ ledger }, slots) => ledger.column(account, slots);
      this.byItem.set(heading.toUpperCase(), supply);
      if (dimension === balance.defaultDimension) this.byItem.set(itemName(balance.name), supply);
    }
    for (const { name, index, inputs, element } of plan.steps) {
      this.byItem.set(`${itemName(name)}_COUNT`, ({ lists }, slots) => counts(lists[index], slots));
      for (const [input, { name: inputName, type }] of inputs.entries()) {
        if (element.multiple_entries && type !== "number") continue;
        const read = element.multiple_entries ? sums : onlyValues;
        const supply: Supply = ({ lists }, slots) => {
          const list = lists[index];
          return list ? read(list, input, slots) : new Array(slots.length).fill(null);
        };
        const item = `${itemName(name)}_${itemName(inputName)}`;
        this.byItem.set(item, supply).set(`${item}_ENTRY_VALUE`, supply);
      }
    }
  }

  constant({ kind, name, type }: Variable): Scalar | undefined {
    const { model, period } = this.plan;
    return unlessItFails(() => {
      const value = kind === "global" ? globalValue(model, name, period.date_paid) : this.sharedItem(name);
      if (value === undefined || value === null || value === "") return undefined;
      return type === "number" ? Decimal.from(`${value}`) : type === "date" ? FormulaDate.from(`${value}`) : `${value}`;
    });
  }

  tableValue(table: string, column: string, row: string): string | undefined {
    return unlessItFails(() => tableValue(this.plan.model, table, column, row, this.plan.period.date_paid));
  }

  supply(name: string): Supply | undefined {
    return this.byItem.get(name) ?? this.assignmentColumn(name);
  }

  private sharedItem(name: string): unknown {
    const { model, payroll, periodRow } = this.plan;
    const item = model.items.get(name);
    if (name === "PAY_PERIODS_PER_YEAR") return payroll.periodsPerYear;
    if (name.startsWith("PAY_PROC_PERIOD_"))
      return periodRow[/^payroll_periods\.(\w+)$/.exec(item?.source ?? "")?.[1] ?? ""];
    // With no rows and no contexts, only an item that comes from the definitions has a value.
    return item?.contexts.length === 0 ? item.read(new ItemContext(model, new MemoryTables(new Map()), {})) : undefined;
  }

  /** An item that is a column of the assignment's own row, as it stands. */
  private assignmentColumn(name: string): Supply | undefined {
    const { items, layouts } = this.plan.model;
    const item = /^(ASG|ASSIGNMENTS)_/.test(name) ? items.get(name) : undefined;
    const column = /^assignments\.(\w+)$/.exec(item?.source ?? "")?.[1];
    if (!column || layouts.assignments.columns.get(column) !== item?.type) return undefined;
    return ({ attendance: { roster, versions } }, slots) => {
      const cells = roster.frame.columns.get(column);
      const rows = pick(versions, slots);
      if (cells instanceof Float64Array) return pickDoubles(cells, rows);
      return pickCells(roster.frame.texts(column), rows);
    };
  }
}

/** The formula then asks the host, and fails in the usual way if it does read the value. */
function unlessItFails<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

function counts(list: EntryList | undefined, slots: Indexes): Column {
  return slots.map((slot) => (list && list.lasts[slot] >= 0 ? list.numbers[list.lasts[slot]] : 0));
}

function onlyValues({ entered, lasts }: EntryList, input: number, slots: Indexes): Column {
  return columnOf(entered[input], pick(lasts, slots));
}

function sums({ entered, lasts, owners, length }: EntryList, input: number, slots: Indexes): Column {
  const values = entered[input] as Amounts;
  const entries = range(length);
  const totals = new Amounts(lasts.length);
  // A total starts from zero only where there is something to add, so that the rest stay empty.
  const given = marked(entries, values.presence(entries), 1);
  const at = pick(owners, given);
  totals.copy(at, new Amounts(1, "zero"), zeros(at.length));
  totals.add(at, values, given);
  return totals.column(slots);
}
