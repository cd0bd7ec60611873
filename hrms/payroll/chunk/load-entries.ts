// Sorts a part's rows of `entries` by element, and keeps those that the period processes.

import { Decimal } from "../../../runtime/values/decimal.js";
import { Amounts } from "../../columns/amounts.js";
import { byKey, type Indexes, marked, pick, range } from "../../columns/indexes.js";
import { zeros } from "../../columns/slab.js";
import { typed } from "../../definitions/values.js";
import { covers, formatRange } from "../../effective-dates.js";
import type { NameMap } from "../../names.js";
import { Problems } from "../../problems.js";
import type { Cell } from "../../sources.js";
import type { LinkedElement } from "../plan/elements.js";
import type { Plan } from "../plan/plan.js";
import type { AssignmentActions } from "./assignment-actions.js";
import { checkSuspectRows, type OwnedRows } from "./chunk.js";
import { EntryList } from "./entry-list.js";

const OWN_COLUMNS = new Set(["assignment_id", "element", "entry_id", "effective_from", "effective_to"]);
const OFF_PAYROLL = 2;

/** A list for each step that has entries. Throws a `WorkspaceError` for rows that a workspace would refuse. */
export function loadEntries(plan: Plan, attendance: AssignmentActions, owned: OwnedRows): (EntryList | undefined)[] {
  const { frame, owners } = owned;
  const rowsByStep = sortRows(plan, owned, attendance.roster.size);
  const [froms, tos] = [frame.texts("effective_from"), frame.texts("effective_to")];
  return plan.steps.map((step) => {
    const { element, name, index } = step;
    const all = rowsByStep[index];
    const start = element.recurring === false ? plan.period.start_date : "";
    if (!all?.length) return undefined;
    const marks = inPeriod(all, owners, froms, tos, attendance, start, plan.period.end_date);
    for (const row of attendance.unplaced.size > 0 ? marked(all, marks, OFF_PAYROLL) : []) {
      const isOutOfEffect = attendance.unplaced.get(owners[row]);
      // A leaver's recurring entries are often left open, but one that is dated in the period was meant to be paid.
      if (isOutOfEffect === undefined || (isOutOfEffect && !(start && froms[row]))) continue;
      const message = `the assignment ${isOutOfEffect ? "is not in effect in the period" : "has no payroll"}, so this entry is not processed`;
      attendance.tell(owners[row], {
        severity: "warning",
        element: name,
        ...frame.place(row),
        code: "NOT_ON_PAYROLL",
        message,
      });
    }
    const rows = marked(all, marks, 1);
    if (rows.length === 0) return undefined;
    if (!covers(element, plan.period.end_date)) {
      const message = `${name} applies ${formatRange(element)}, so this entry is not processed`;
      const warning = { severity: "warning", element: name, code: "BAD_DATES", message } as const;
      for (const row of rows) attendance.tell(owners[row], { ...warning, ...frame.place(row) });
      return undefined;
    }
    const list = new EntryList(step, frame, attendance.roster.size);
    const entries = list.add(pick(owners, rows), rows);
    for (const entry of element.multiple_entries ? [] : marked(entries, list.numbers, 2)) {
      attendance.tell(list.owners[entry], { ...secondEntry(name), ...frame.place(rows[entry]) });
    }
    readValues(list, entries, rows);
    return list;
  });
}

export function secondEntry(element: string) {
  const message = `this is a second entry of ${element} in the period, and it does not allow multiple entries`;
  return { severity: "error", element, code: "TOO_MANY_ROWS", message } as const;
}

function sortRows({ model, steps, stepsByName }: Plan, { frame, owners }: OwnedRows, slots: number): Indexes[] {
  const suspects = new Set<number>();
  const rowsByStep = byKey(range(frame.length), findSteps(frame.texts("element"), stepsByName, suspects));
  findBackwards(frame.texts("effective_from"), frame.texts("effective_to"), suspects);
  const seen = zeros(slots);
  for (const [index, rows] of rowsByStep.entries()) {
    const { element } = steps[index];
    for (const [name, cells] of rows.length > 0 ? frame.columns : []) {
      if (OWN_COLUMNS.has(name) || element.byColumn.has(name)) continue;
      if (cells instanceof Float64Array) findNumbers(cells, rows, suspects);
      else findTexts(cells, rows, suspects);
    }
    if (!element.multiple_entries && rows.length > 1) findRepeated(rows, owners, seen.fill(-1), suspects);
  }
  if (suspects.size > 0) checkSuspectRows(model, model.layouts.entries, frame.chunk(Int32Array.from(suspects).sort()));
  return rowsByStep;
}

function findSteps(names: readonly Cell[], steps: NameMap<LinkedElement>, unknown: Set<number>): Indexes {
  const indexes = zeros(names.length);
  for (let row = 0; row < names.length; row++) {
    indexes[row] = steps.get(names[row] ?? "")?.index ?? -1;
    if (indexes[row] < 0) unknown.add(row);
  }
  return indexes;
}

function findBackwards(froms: readonly Cell[], tos: readonly Cell[], found: Set<number>): void {
  for (let row = 0; row < tos.length; row++) if (tos[row] && `${tos[row]}` < (froms[row] ?? "")) found.add(row);
}

function findNumbers(cells: Float64Array, rows: Indexes, found: Set<number>): void {
  for (let at = 0; at < rows.length; at++) if (!Number.isNaN(cells[rows[at]])) found.add(rows[at]);
}

function findTexts(cells: readonly Cell[], rows: Indexes, found: Set<number>): void {
  for (let at = 0; at < rows.length; at++) if (cells[rows[at]]) found.add(rows[at]);
}

function findRepeated(rows: Indexes, owners: Indexes, seen: Indexes, found: Set<number>): void {
  for (let at = 0; at < rows.length; at++) {
    const row = rows[at];
    if (seen[owners[row]] >= 0) found.add(seen[owners[row]]).add(row);
    seen[owners[row]] = row;
  }
}

/** As in `ItemContext.entries`, an entry counts while it is in effect or, given a `start`, if it starts in the period. */
function inPeriod(
  rows: Indexes,
  owners: Indexes,
  froms: readonly Cell[],
  tos: readonly Cell[],
  attendance: AssignmentActions,
  start: string,
  end: string,
): Indexes {
  const marks = zeros(rows.length);
  for (let at = 0; at < rows.length; at++) {
    const row = rows[at];
    const from = froms[row];
    const to = tos[row];
    const day = attendance.dayOf(owners[row]);
    const counts = from && start ? start <= from && from <= end : (!from || from <= day) && (!to || day <= to);
    marks[at] = counts ? (attendance.versions[owners[row]] >= 0 ? 1 : OFF_PAYROLL) : 0;
  }
  return marks;
}

/** A database's cells have not been checked, nor have those of a column that elements give different types. */
function readValues({ step, frame, entered }: EntryList, entries: Indexes, rows: Indexes): void {
  const problems = new Problems();
  for (const [input, { column, type }] of step.inputs.entries()) {
    const cells = frame.columns.get(column);
    const values = entered[input];
    if (cells instanceof Float64Array) (values as Amounts).setDoubles(entries, cells, rows);
    else if (cells && type === "text") copyTexts(values as Cell[], cells, rows);
    else if (cells) {
      for (const [entry, row] of rows.entries()) {
        const cell = cells[row] && typed(cells[row], type, column, () => frame.place(row), problems);
        if (!(values instanceof Amounts)) values[entry] = cell;
        else if (cell) values.set(entry, Decimal.from(cell));
      }
    }
  }
  problems.throwAny();
}

function copyTexts(values: Cell[], cells: readonly Cell[], rows: Indexes): void {
  for (let entry = 0; entry < rows.length; entry++) values[entry] = cells[rows[entry]];
}
