// Sorts a chunk's rows of `entries` by element, and keeps those that the period processes.

import { Decimal } from "../../../runtime/values/decimal.js";
import { Amounts } from "../../columns/amounts.js";
import {
  type By,
  gather,
  groupByKey,
  type List,
  listOf,
  NONE,
  newColumn,
  newList,
  range,
} from "../../columns/indexes.js";
import { typed } from "../../definitions/values.js";
import type { NameMap } from "../../names.js";
import { Problems } from "../../problems.js";
import type { Cell } from "../../sources.js";
import { checkSuspectRows, ENTRY_COLUMNS } from "../../workspace/row-checks.js";
import type { LinkedElement } from "../plan/elements.js";
import type { Plan } from "../plan/plan.js";
import type { AssignmentActions } from "./assignment-actions.js";
import type { Assignment, Entry, OwnedRows } from "./chunk.js";
import { EntryList } from "./entry-list.js";
import type { History } from "./history.js";
import { EntrySelector } from "./select-entries.js";

/** A list for each element that has entries. Throws a `WorkspaceError` for rows that a workspace would refuse. */
export function loadEntries(
  plan: Plan,
  actions: AssignmentActions,
  history: History,
  owned: OwnedRows,
  lastPaid: By<Assignment, Cell>,
): (EntryList | undefined)[] {
  const { table, owners } = owned;
  const rowsByElement = groupByElement(plan, owned, actions.index.all.length);
  const selector = new EntrySelector(plan, actions, history, owned, lastPaid);
  const lists = plan.elements.map((linked) => {
    const all = rowsByElement[linked.index];
    if (!all?.length) return undefined;
    const { rows, parts, identities, updates } = selector.select(linked, all);
    const list = Object.assign(new EntryList(linked, table, actions.index.all.length), { identities, updates });
    for (const entry of list.surplus(list.add(gather(owners, rows), rows))) {
      actions.failIfDue(list.owners[entry], { ...secondEntry(linked.name), ...table.place(list.rows[entry]) });
    }
    if (parts.length > 0) {
      const partRows = listOf(parts.map(([row]) => row));
      list.addStretches(
        gather(owners, partRows),
        parts.map(([, stretch]) => stretch),
        partRows,
      );
    }
    readValues(list, parts.length > 0 ? gather(list.rows, list.all) : rows);
    return list;
  });
  if (plan.request.supplementary) selector.reportLost();
  return lists;
}

export function secondEntry(element: string) {
  const message = `this is a second entry of ${element} in the period, and it does not allow multiple entries`;
  return { element, code: "TOO_MANY_ROWS", message };
}

/** Making an object of every row to check it would double a run's time, so the columns are searched for suspects. */
function groupByElement(
  { model, elements, elementsByName }: Plan,
  { table, owners }: OwnedRows,
  assignments: number,
): List[] {
  const suspects = new Set<number>();
  const rowsByElement = groupByKey(range(table.length), findElements(table.texts("element"), elementsByName, suspects));
  findBackwards(table.texts("effective_from"), table.texts("effective_to"), suspects);
  for (const [index, rows] of rowsByElement.entries()) {
    const { element } = elements[index];
    for (const [name, cells] of rows.length > 0 ? table.columns : []) {
      if (ENTRY_COLUMNS.has(name) || element.byColumn.has(name)) continue;
      if (cells instanceof Float64Array) findNumbers(cells, rows, suspects);
      else findTexts(cells, rows, suspects);
    }
    if (!element.multiple_entries && rows.length > 1) findRepeated(rows, owners, assignments, suspects);
  }
  if (suspects.size > 0) checkSuspectRows(model, model.layouts.entries, table.toRows(Int32Array.from(suspects).sort()));
  return rowsByElement;
}

function findElements(names: readonly Cell[], elements: NameMap<LinkedElement>, unknown: Set<number>): List {
  const indexes = newList(names.length);
  for (let row = 0; row < names.length; row++) {
    indexes[row] = elements.get(names[row] ?? "")?.index ?? NONE;
    if (indexes[row] === NONE) unknown.add(row);
  }
  return indexes;
}

function findBackwards(froms: readonly Cell[], tos: readonly Cell[], found: Set<number>): void {
  for (let row = 0; row < tos.length; row++) if (tos[row] && `${tos[row]}` < (froms[row] ?? "")) found.add(row);
}

function findNumbers(cells: Float64Array, rows: List, found: Set<number>): void {
  for (let at = 0; at < rows.length; at++) if (!Number.isNaN(cells[rows[at]])) found.add(rows[at]);
}

function findTexts(cells: readonly Cell[], rows: List, found: Set<number>): void {
  for (let at = 0; at < rows.length; at++) if (cells[rows[at]]) found.add(rows[at]);
}

function findRepeated(rows: List, owners: List<Assignment>, assignments: number, found: Set<number>): void {
  const seen = newColumn<Assignment, number>(assignments, NONE);
  for (let at = 0; at < rows.length; at++) {
    const row = rows[at];
    if (seen[owners[row]] !== NONE) found.add(seen[owners[row]]).add(row);
    seen[owners[row]] = row;
  }
}

/** A database's cells have not been checked, nor have those of a column that elements give different types. */
function readValues({ linked, table, entered, all }: EntryList, rows: List): void {
  const problems = new Problems();
  for (const [input, { column, type }] of linked.inputs.entries()) {
    const cells = table.columns.get(column);
    const values = entered[input];
    if (cells instanceof Float64Array) (values as Amounts<Entry>).setDoubles(all, cells, rows);
    else if (cells && type === "text") copyTexts(values as Cell[], cells, rows);
    else if (cells) {
      for (const entry of all) {
        const text = cells[rows[entry]];
        const cell = text && typed(text, type, column, () => table.place(rows[entry]), problems);
        if (!(values instanceof Amounts)) values[entry] = cell;
        else if (cell) values.set(entry, Decimal.from(cell));
      }
    }
  }
  problems.throwAny();
}

function copyTexts(values: Cell[], cells: readonly Cell[], rows: List): void {
  for (let entry = 0; entry < rows.length; entry++) values[entry] = cells[rows[entry]];
}
