import { type By, type Flag, type List, listOf, NONE, newColumn, where } from "../../columns/indexes.js";
import type { Cell } from "../../sources.js";
import { checkSuspectRows } from "../../workspace/row-checks.js";
import type { PayrollMessage } from "../format.js";
import type { Plan } from "../plan/plan.js";
import type { Assignment, AssignmentIndex } from "./chunk.js";

export type MessageDetails = Omit<PayrollMessage, "assignment_id" | "person_id">;

/** What a run does with each assignment of a chunk: whether it is to be paid, whether it has failed, and its messages. */
export class AssignmentActions {
  /** The row of its last version in the period, or `NONE` if that is not on the payroll. */
  readonly versions: By<Assignment, number>;
  /** Whether this run is to process it. */
  readonly due: By<Assignment, Flag>;
  /** Whether it is due, and its person has not failed. */
  readonly active: By<Assignment, Flag>;
  /** Those that no payroll has in this period, each with whether that is because it is not in effect. */
  readonly unplaced = new Map<Assignment, boolean>();
  /** Only for those who leave before the period ends. */
  private readonly lastDays = new Map<Assignment, string>();
  private readonly reported: [Assignment, PayrollMessage][] = [];

  constructor(
    private readonly plan: Plan,
    readonly index: AssignmentIndex,
  ) {
    const { table, all } = index;
    const suspects: number[] = [];
    this.versions = lastVersions(index, plan.period.start_date, plan.period.end_date, suspects);
    const nameless = table.texts("assignment_id").findIndex((id) => !id);
    if (nameless >= 0) suspects.push(nameless);
    if (suspects.length > 0)
      checkSuspectRows(plan.model, plan.model.layouts.assignments, table.toRows(listOf(suspects)));
    this.due = newColumn<Assignment, Flag>(all.length, 0);
    this.active = newColumn<Assignment, Flag>(all.length, 0);
    this.admit(table.texts("payroll"), table.texts("effective_to"));
  }

  /** In the order of the assignments. */
  get messages(): PayrollMessage[] {
    return this.reported.toSorted(([left], [right]) => left - right).map(([, message]) => message);
  }

  get dueAssignments(): List<Assignment> {
    return where(this.index.all, this.due, 1);
  }

  get activeAssignments(): List<Assignment> {
    return where(this.index.all, this.active, 1);
  }

  isOnPayroll(assignment: Assignment): boolean {
    return this.versions[assignment] !== NONE;
  }

  /** Its last day in the period, as at which its rows are read. */
  lastDayOf(assignment: Assignment): string {
    return (this.lastDays.size > 0 && this.lastDays.get(assignment)) || this.plan.period.end_date;
  }

  leaveOut(assignment: Assignment): void {
    this.due[assignment] = 0;
    this.active[assignment] = 0;
  }

  /** With `NONE`, the message is about nobody in the chunk, and comes first. */
  report(assignment: Assignment, details: MessageDetails | PayrollMessage): void {
    const { ids, personIds } = this.index;
    const about =
      assignment === NONE ? {} : { assignment_id: ids[assignment], person_id: personIds[assignment] ?? undefined };
    this.reported.push([assignment, Object.assign({ severity: details.severity }, about, details)]);
  }

  /** Its person is then paid nothing, on any assignment. */
  fail(assignment: Assignment, details: Omit<MessageDetails, "severity">, severity: "error" | "fatal" = "error"): void {
    this.report(assignment, { ...details, severity });
    for (const each of this.index.ofSamePerson(assignment)) this.active[each] = 0;
  }

  private admit(payrolls: readonly Cell[], tos: readonly Cell[]): void {
    const { versions, due, active } = this;
    const { payroll, period } = this.plan;
    for (let assignment = 0 as Assignment; assignment < versions.length; assignment++) {
      const row = versions[assignment];
      const name = row === NONE ? undefined : payrolls[row];
      if (!name) this.unplaced.set(assignment, row === NONE);
      if (name === payroll.name || (name && this.isOwnPayroll(name, assignment))) {
        const to = tos[row];
        if (to && to < period.end_date) this.lastDays.set(assignment, to);
        due[assignment] = active[assignment] = 1;
      } else versions[assignment] = NONE;
    }
  }

  private isOwnPayroll(name: string, assignment: Assignment): boolean {
    const payroll = this.plan.model.payrolls.get(name);
    if (payroll) return payroll === this.plan.payroll;
    const message = `the workspace has no payroll ${name}, so no run pays this assignment`;
    const place = this.index.table.place(this.versions[assignment]);
    this.report(assignment, { severity: "warning", ...place, code: "UNKNOWN_NAME", message });
    return false;
  }
}

/** The row of each assignment's last version in the period. Adds the rows that need a closer look to `suspects`. */
function lastVersions({ table, firstRows, nextRows }: AssignmentIndex, start: string, end: string, suspects: number[]) {
  const [froms, tos] = [table.texts("effective_from"), table.texts("effective_to")];
  const versions = newColumn<Assignment, number>(firstRows.length, NONE);
  for (let assignment = 0 as Assignment; assignment < firstRows.length; assignment++) {
    let last: number = NONE;
    let row = firstRows[assignment];
    do {
      const from = froms[row] ?? "";
      const to = tos[row];
      if (nextRows[firstRows[assignment]] !== 0 || (to && to < from)) suspects.push(row);
      if (from <= end && (!to || start <= to) && (last === NONE || from > (froms[last] ?? ""))) last = row;
      row = nextRows[row];
    } while (row !== 0);
    versions[assignment] = last;
  }
  return versions;
}
