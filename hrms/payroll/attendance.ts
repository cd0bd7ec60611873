import type { PayrollMessage } from "./format.js";
import type { Plan } from "./plan.js";
import { type Roster, refuseBadRows } from "./roster.js";

export type Details = Omit<PayrollMessage, "assignment_id" | "person_id">;

/** Who in a part is to be paid, who has failed, and what there is to tell about them. */
export class Attendance {
  /** By slot: the row of the assignment's last version in the period, or -1 if that is not on the payroll. */
  readonly versions: Int32Array;
  /** By slot: whether this run is to process it. */
  readonly due: Uint8Array;
  /** By person. */
  private readonly failed: Uint8Array;
  /** The last days of those who leave before the period ends, by slot. */
  private readonly lastDays = new Map<number, string>();
  private readonly notes: [slot: number, message: PayrollMessage][] = [];

  constructor(
    private readonly plan: Plan,
    readonly roster: Roster,
  ) {
    this.versions = new Int32Array(roster.size).fill(-1);
    this.due = new Uint8Array(roster.size);
    this.failed = new Uint8Array(roster.personCount);
    this.findVersions();
  }

  /** In the order of the assignments. */
  get messages(): PayrollMessage[] {
    return this.notes.toSorted(([left], [right]) => left - right).map(([, message]) => message);
  }

  /** The day as at which the assignment's rows are read. */
  dayOf(slot: number): string {
    return (this.lastDays.size > 0 && this.lastDays.get(slot)) || this.plan.period.end_date;
  }

  /** So far, until the part has been processed. */
  isPaid(slot: number): boolean {
    return this.due[slot] === 1 && this.failed[this.roster.persons[slot]] === 0;
  }

  hasFailed(person: number): boolean {
    return this.failed[person] === 1;
  }

  tell(slot: number, details: Details): void {
    const { roster } = this;
    const about = { assignment_id: roster.ids[slot], person_id: roster.personId(slot) ?? undefined };
    this.notes.push([slot, Object.assign({ severity: details.severity }, about, details)]);
    if (details.severity === "error" || details.severity === "fatal") this.failed[roster.persons[slot]] = 1;
  }

  /** For a message about nobody in the part. It comes first. */
  announce(message: PayrollMessage): void {
    this.notes.push([-1, message]);
  }

  private findVersions(): void {
    const { roster, plan } = this;
    const { frame, nextRows } = roster;
    const { model, payroll } = plan;
    const { start_date: start, end_date: end } = plan.period;
    const [froms, tos, payrolls] = ["effective_from", "effective_to", "payroll"].map((name) => frame.texts(name));
    const suspects: number[] = [];
    for (let slot = 0; slot < roster.size; slot++) {
      const first = roster.firstRows[slot];
      let last = -1;
      let row = first;
      do {
        const from = froms[row];
        const to = tos[row];
        if (nextRows[first] !== 0 || !roster.ids[slot] || (from && to && to < from)) suspects.push(row);
        const isInPeriod = (!from || from <= end) && (!to || start <= to);
        if (isInPeriod && (last < 0 || (from ?? "") > (froms[last] ?? ""))) last = row;
        row = nextRows[row];
      } while (row !== 0);
      const name = last < 0 ? undefined : payrolls[last];
      if (!name) continue;
      const own = name === payroll.name ? payroll : model.payrolls.get(name);
      if (!own) {
        const message = `the workspace has no payroll ${name}, so no run pays this assignment`;
        this.tell(slot, { severity: "warning", ...frame.place(last), code: "UNKNOWN_NAME", message });
      }
      if (own !== payroll) continue;
      this.versions[slot] = last;
      this.due[slot] = 1;
      const to = tos[last];
      if (to && to < end) this.lastDays.set(slot, to);
    }
    if (suspects.length > 0) refuseBadRows(model, model.layouts.assignments, frame.chunk(suspects));
  }
}
