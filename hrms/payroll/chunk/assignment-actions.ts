import type { Indexes } from "../../columns/indexes.js";
import { zeros } from "../../columns/slab.js";
import type { Cell } from "../../sources.js";
import type { PayrollMessage } from "../format.js";
import type { Plan } from "../plan/plan.js";
import { type AssignmentIndex, checkSuspectRows } from "./chunk.js";

export type Details = Omit<PayrollMessage, "assignment_id" | "person_id">;

/** Who in a part is to be paid, who has failed, and what there is to tell about them. */
export class AssignmentActions {
  /** By slot: the row of the assignment's last version in the period, or -1 if that is not on the payroll. */
  readonly versions: Indexes;
  /** By slot: 1 if this run is to process it, and 1 if its person has not failed either. */
  readonly due: Indexes;
  readonly paid: Indexes;
  /** The slots that no payroll has in this period, and whether that is because they are not in effect. */
  readonly unplaced = new Map<number, boolean>();
  /** The last days of those who leave before the period ends, by slot. */
  private readonly lastDays = new Map<number, string>();
  private readonly end: string;
  private readonly notes: [slot: number, message: PayrollMessage][] = [];

  constructor(
    private readonly plan: Plan,
    readonly roster: AssignmentIndex,
  ) {
    const { frame, size, firstRows, nextRows } = roster;
    const { start_date, end_date } = plan.period;
    const suspects: number[] = [];
    const [froms, tos] = [frame.texts("effective_from"), frame.texts("effective_to")];
    this.end = end_date;
    this.versions = lastVersions(firstRows, nextRows, froms, tos, start_date, end_date, suspects);
    const nameless = frame.texts("assignment_id").findIndex((id) => !id);
    if (nameless >= 0) suspects.push(nameless);
    if (suspects.length > 0)
      checkSuspectRows(plan.model, plan.model.layouts.assignments, frame.chunk(Int32Array.from(suspects)));
    this.due = zeros(size);
    this.paid = zeros(size);
    this.admit(frame.texts("payroll"), tos);
    this.paid.set(this.due);
  }

  /** In the order of the assignments. */
  get messages(): PayrollMessage[] {
    return this.notes.toSorted(([left], [right]) => left - right).map(([, message]) => message);
  }

  /** The day as at which the assignment's rows are read. */
  dayOf(slot: number): string {
    return (this.lastDays.size > 0 && this.lastDays.get(slot)) || this.end;
  }

  leaveOut(slot: number): void {
    this.due[slot] = 0;
    this.paid[slot] = 0;
  }

  tell(slot: number, details: Details): void {
    const { roster } = this;
    const about = { assignment_id: roster.ids[slot], person_id: roster.personIds[slot] ?? undefined };
    this.notes.push([slot, Object.assign({ severity: details.severity }, about, details)]);
    if (details.severity === "error" || details.severity === "fatal") {
      const { persons } = roster;
      this.paid.fill(0, persons.indexOf(persons[slot]), persons.lastIndexOf(persons[slot]) + 1);
    }
  }

  /** For a message about nobody in the part. It comes first. */
  announce(message: PayrollMessage): void {
    this.notes.push([-1, message]);
  }

  private admit(payrolls: readonly Cell[], tos: readonly Cell[]): void {
    const { versions, due, end } = this;
    const own = this.plan.payroll.name;
    for (let slot = 0; slot < versions.length; slot++) {
      const row = versions[slot];
      const name = row < 0 ? undefined : payrolls[row];
      if (!name) this.unplaced.set(slot, row < 0);
      if (name === own || (name && this.isOwnPayroll(name, slot))) {
        const to = tos[row];
        if (to && to < end) this.lastDays.set(slot, to);
        due[slot] = 1;
      } else versions[slot] = -1;
    }
  }

  private isOwnPayroll(name: string, slot: number): boolean {
    const payroll = this.plan.model.payrolls.get(name);
    if (payroll) return payroll === this.plan.payroll;
    const message = `the workspace has no payroll ${name}, so no run pays this assignment`;
    this.tell(slot, {
      severity: "warning",
      ...this.roster.frame.place(this.versions[slot]),
      code: "UNKNOWN_NAME",
      message,
    });
    return false;
  }
}

/** For each assignment, the row of its last version in the period, or -1. Adds the rows that need a closer look. */
function lastVersions(
  firstRows: Indexes,
  nextRows: Indexes,
  froms: readonly Cell[],
  tos: readonly Cell[],
  start: string,
  end: string,
  suspects: number[],
): Indexes {
  const versions = zeros(firstRows.length);
  for (let slot = 0; slot < firstRows.length; slot++) {
    let last = -1;
    let row = firstRows[slot];
    do {
      const from = froms[row] ?? "";
      const to = tos[row];
      if (nextRows[firstRows[slot]] !== 0 || (to && to < from)) suspects.push(row);
      if (from <= end && (!to || start <= to) && (last < 0 || from > (froms[last] ?? ""))) last = row;
      row = nextRows[row];
    } while (row !== 0);
    versions[slot] = last;
  }
  return versions;
}
