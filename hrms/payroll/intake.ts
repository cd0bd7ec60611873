// Sorts a part's rows of `entries` by element, and keeps those that the period processes.

import { Decimal } from "../../runtime/values/decimal.js";
import { covers, spellSpan } from "../dating.js";
import { typed } from "../definitions/values.js";
import { Problems } from "../problems.js";
import { Amounts } from "./amounts.js";
import type { Attendance } from "./attendance.js";
import { EntryList } from "./entry-list.js";
import type { Cells } from "./frame.js";
import type { Plan } from "./plan.js";
import { type OwnedRows, refuseBadRows } from "./roster.js";
import type { Step } from "./steps.js";

const OWN_COLUMNS = new Set(["assignment_id", "element", "entry_id", "effective_from", "effective_to"]);

/** A list for each step that has entries. Throws a `WorkspaceError` for rows that a workspace would refuse. */
export function takeEntries(plan: Plan, attendance: Attendance, owned: OwnedRows): (EntryList | undefined)[] {
  const rowsByStep = sortRows(plan, owned, attendance.roster.size);
  return plan.steps.map((step) => {
    const rows = rowsInPeriod(plan, attendance, owned, step, rowsByStep[step.index]);
    if (rows.length === 0) return undefined;
    const list = new EntryList(step, owned.frame, attendance.roster.size, rows.length);
    for (let entry = 0; entry < rows.length; entry++) list.add(owned.owners[rows[entry]], rows[entry]);
    readValues(list);
    return list;
  });
}

function sortRows({ model, steps, stepsByName }: Plan, { frame, owners }: OwnedRows, slots: number): number[][] {
  const [names, froms, tos] = ["element", "effective_from", "effective_to"].map((name) => frame.texts(name));
  const rowsByStep = steps.map((): number[] => []);
  const suspects = new Set<number>();
  for (let row = 0; row < frame.length; row++) {
    const step = stepsByName.get(names[row] ?? "");
    const to = tos[row];
    if (step) rowsByStep[step.index].push(row);
    if (!step || (to && to < (froms[row] ?? ""))) suspects.add(row);
  }
  const seen = new Int32Array(slots);
  for (const { element, index } of steps) {
    const rows = rowsByStep[index];
    for (const [name, cells] of rows.length > 0 ? frame.columns : []) {
      if (!OWN_COLUMNS.has(name) && !element.byColumn.has(name)) findFilled(cells, rows, suspects);
    }
    if (!element.multiple_entries && rows.length > 1) findRepeated(rows, owners, seen.fill(-1), suspects);
  }
  if (suspects.size > 0) {
    refuseBadRows(model, model.layouts.entries, frame.chunk([...suspects].sort((left, right) => left - right)));
  }
  return rowsByStep;
}

function findFilled(cells: Cells, rows: readonly number[], found: Set<number>): void {
  if (cells instanceof Float64Array) {
    for (let index = 0; index < rows.length; index++) if (!Number.isNaN(cells[rows[index]])) found.add(rows[index]);
  } else for (let index = 0; index < rows.length; index++) if (cells[rows[index]]) found.add(rows[index]);
}

function findRepeated(rows: readonly number[], owners: readonly number[], seen: Int32Array, found: Set<number>): void {
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index];
    if (seen[owners[row]] >= 0) found.add(seen[owners[row]]).add(row);
    seen[owners[row]] = row;
  }
}

/** As `Subject.entries` has it: a recurring entry counts while it is in effect, and another in the period that it starts. */
function rowsInPeriod(
  { period }: Plan,
  attendance: Attendance,
  { frame, owners }: OwnedRows,
  { element }: Step,
  rows: readonly number[],
): number[] {
  if (rows.length === 0) return [];
  const [froms, tos] = ["effective_from", "effective_to"].map((name) => frame.texts(name));
  const isOpen = covers(element, period.end_date);
  const once = element.recurring === false && !element.multiple_entries ? new Set<number>() : undefined;
  const kept: number[] = [];
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index];
    const slot = owners[row];
    if (attendance.versions[slot] < 0) continue;
    const from = froms[row];
    const to = tos[row];
    if (from && element.recurring === false) {
      if (from < period.start_date || period.end_date < from) continue;
    } else if ((from && attendance.dayOf(slot) < from) || (to && to < attendance.dayOf(slot))) continue;

    if (!isOpen) {
      const message = `${element.name} applies ${spellSpan(element)}, so this entry is not processed`;
      attendance.tell(slot, {
        severity: "warning",
        element: element.name,
        ...frame.place(row),
        code: "BAD_DATES",
        message,
      });
      continue;
    }
    if (once?.has(slot)) attendance.tell(slot, { ...secondEntry(element.name), ...frame.place(row) });
    once?.add(slot);
    kept.push(row);
  }
  return kept;
}

export function secondEntry(element: string) {
  const message = `this is a second entry of ${element} in the period, and it does not allow multiple entries`;
  return { severity: "error", element, code: "TOO_MANY_ROWS", message } as const;
}

/** A database's cells have not been checked, nor have those of a column that elements give different types. */
function readValues({ step, frame, rows, entered }: EntryList): void {
  const problems = new Problems();
  for (const [input, { column, type }] of step.inputs.entries()) {
    const cells = frame.columns.get(column);
    const values = entered[input];
    if (cells instanceof Float64Array) {
      for (let entry = 0; entry < rows.length; entry++) {
        if (!Number.isNaN(cells[rows[entry]])) (values as Amounts).setDouble(entry, cells[rows[entry]]);
      }
    } else if (cells && type === "text") {
      for (let entry = 0; entry < rows.length; entry++) (values as unknown[])[entry] = cells[rows[entry]];
    } else if (cells) {
      for (const [entry, row] of rows.entries()) {
        const cell = cells[row] && typed(cells[row], type, column, () => frame.place(row), problems);
        if (!(values instanceof Amounts)) values[entry] = cell;
        else if (cell) values.set(entry, Decimal.from(cell));
      }
    }
  }
  problems.throwAny();
}
