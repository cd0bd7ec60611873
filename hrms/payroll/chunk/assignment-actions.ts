import { type By, type Flag, type List, listOf, NONE, newColumn, where } from "../../columns/indexes.js";
import { suggestFrom } from "../../definitions/definitions.js";
import { typed } from "../../definitions/values.js";
import { Problems } from "../../problems.js";
import type { Cell } from "../../sources.js";
import { checkSuspectRows } from "../../workspace/row-checks.js";
import type { PayrollMessage, PayrollPeriod } from "../format.js";
import type { Plan } from "../plan/plan.js";
import { type Stretch, sharedDays, stretchOf, Timeline, type Version } from "../timeline.js";
import type { Assignment, AssignmentIndex } from "./chunk.js";
import type { People } from "./people.js";

export type MessageDetails = Omit<PayrollMessage, "assignment_id" | "person_id">;
type Failure = Omit<MessageDetails, "severity">;

/** How an assignment spends the period. Only the few that are changing need a `Timeline`. */
export const enum Course {
  Changing,
  /** It is paid by this payroll throughout, in one status. */
  Steady,
  /** It is on another payroll throughout. */
  Elsewhere,
}

/** What a run does with each assignment of a chunk: whether it is to be paid, whether it has failed, and its messages. */
export class AssignmentActions {
  /** The row of its version on its last day, or `NONE` if the payroll pays none of its days. */
  readonly versions: By<Assignment, number>;
  readonly courses: By<Assignment, Course>;
  /** Whether this run is to process it. */
  readonly due: By<Assignment, Flag>;
  /** Whether it is due, and its person has not failed. */
  readonly active: By<Assignment, Flag>;
  /** Only those that are before the period's last day. */
  private readonly lastDays = new Map<Assignment, string>();
  private readonly lastProcessDates = new Map<Assignment, string>();
  private readonly timelines = new Map<Assignment, Timeline>();
  private readonly objections: [Assignment, Failure][] = [];
  private readonly reported: [Assignment, PayrollMessage][] = [];

  /** `people` is needed only if it has a `last_process_date`. */
  constructor(
    private readonly plan: Plan,
    readonly index: AssignmentIndex,
    people?: People,
  ) {
    const { length } = index.all;
    const suspects = findSuspects(index);
    if (suspects.length > 0)
      checkSuspectRows(plan.model, plan.model.layouts.assignments, index.table.toRows(listOf(suspects)));
    this.versions = newColumn<Assignment, number>(length, NONE);
    this.courses = newColumn<Assignment, Course>(length, Course.Changing);
    this.due = newColumn<Assignment, Flag>(length, 0);
    this.active = newColumn<Assignment, Flag>(length, 0);
    if (people) this.findLastProcessDates(people);
    this.admit();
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

  /** Its last paid day in the period, as at which its rows are read. */
  lastDayOf(assignment: Assignment): string {
    return (this.lastDays.size > 0 && this.lastDays.get(assignment)) || this.plan.period.end_date;
  }

  /** Has its rows read as at another of its paid days, or again as at the last. */
  readAsAt(assignment: Assignment, day = this.timelineOf(assignment).lastDay as string): void {
    this.versions[assignment] = this.rowOf(assignment, this.timelineOf(assignment).versionOn(day) as Version);
    if (day < this.plan.period.end_date) this.lastDays.set(assignment, day);
    else this.lastDays.delete(assignment);
  }

  timelineOf(assignment: Assignment): Timeline {
    const { plan, timelines } = this;
    if (!timelines.has(assignment)) timelines.set(assignment, this.timelineIn(plan.period, assignment));
    return timelines.get(assignment) as Timeline;
  }

  timelineIn(period: PayrollPeriod, assignment: Assignment): Timeline {
    const { plan, index } = this;
    const rows = index.rowsOf(assignment).map((row) => index.table.row(row));
    return new Timeline(plan.model, plan.payroll.name, stretchOf(period), rows, this.lastProcessDates.get(assignment));
  }

  /** Whether a day is another payroll's business. */
  isElsewhereOn(assignment: Assignment, day: string): boolean {
    const { firstRows, nextRows } = this.index;
    const hasOneVersion = nextRows[firstRows[assignment]] === 0;
    if (hasOneVersion && this.courses[assignment] !== Course.Changing)
      return this.courses[assignment] === Course.Elsewhere;
    return this.timelineOf(assignment).isElsewhereOn(day);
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
  fail(assignment: Assignment, details: Failure, severity: "error" | "fatal" = "error"): void {
    this.report(assignment, { ...details, severity });
    for (const each of this.index.ofSamePerson(assignment)) this.active[each] = 0;
  }

  /** A failure that is found before it is known whom the run leaves out. */
  failIfDue(assignment: Assignment, details: Failure): void {
    this.objections.push([assignment, details]);
  }

  /** Call it when nobody more is to be left out. */
  confirmDue(): void {
    for (const [assignment, details] of this.objections) if (this.due[assignment]) this.fail(assignment, details);
  }

  private findLastProcessDates(people: People): void {
    const dates = people.table.texts("last_process_date");
    const { end_date } = this.plan.period;
    const problems = new Problems();
    for (const assignment of this.index.all) {
      const row = people.latest(assignment, end_date);
      const cell = dates[row];
      const day = cell && typed(cell, "date", "last_process_date", () => people.table.place(row), problems);
      if (day && day < end_date) this.lastProcessDates.set(assignment, day.slice(0, 10));
    }
    problems.throwAny();
  }

  private admit(): void {
    const { versions, courses, due, active, lastProcessDates } = this;
    const { table, firstRows, nextRows } = this.index;
    const { start_date: start, end_date: end } = this.plan.period;
    const [froms, tos] = [table.texts("effective_from"), table.texts("effective_to")];
    const [payrolls, statuses] = [table.texts("payroll"), table.texts("status")];
    const isWhole = (row: number) => (froms[row] ?? "") <= start && end <= (tos[row] ?? end);
    for (let assignment = 0 as Assignment; assignment < versions.length; assignment++) {
      let row = firstRows[assignment];
      while (!isWhole(row) && nextRows[row] !== 0) row = nextRows[row];
      if (isWhole(row) && !(lastProcessDates.size > 0 && lastProcessDates.has(assignment))) {
        courses[assignment] = this.courseOf(payrolls[row], statuses[row]);
      }
      if (courses[assignment] === Course.Steady) versions[assignment] = row;
      else if (courses[assignment] === Course.Changing) this.admitChanging(assignment);
      if (versions[assignment] !== NONE) due[assignment] = active[assignment] = 1;
    }
  }

  /** Of an assignment that has one version throughout the period. */
  private courseOf(name: Cell, status: Cell): Course {
    const { model, payroll } = this.plan;
    const named = name === payroll.name ? payroll : model.payrolls.get(name ?? "");
    if (named !== payroll) return named ? Course.Elsewhere : Course.Changing;
    const statuses = model.definitions.assignment_statuses;
    const declared = status && statuses.size > 0 ? statuses.get(status) : { ends_pay: false };
    return declared && !declared.ends_pay ? Course.Steady : Course.Changing;
  }

  private admitChanging(assignment: Assignment): void {
    const { payroll, period } = this.plan;
    const timeline = this.timelineOf(assignment);
    const { inPeriod, stretches, lastDay } = timeline;
    for (const version of inPeriod) this.checkNames(assignment, version);
    if (lastDay) {
      this.readAsAt(assignment);
      const [{ from, to }] = stretches;
      if (from === period.start_date && to === period.end_date) this.courses[assignment] = Course.Steady;
      return;
    }
    const unpaid = inPeriod.findLast((version) => version.payroll === payroll.name);
    if (!unpaid) return;
    const reason = timeline.reasonOn((sharedDays(unpaid, stretchOf(period)) as Stretch).from);
    const place = this.index.table.place(this.rowOf(assignment, unpaid));
    this.report(assignment, {
      severity: "information",
      ...place,
      code: "PAY_ENDED",
      message: `${reason}, so it is not paid`,
    });
  }

  private checkNames(assignment: Assignment, version: Version): void {
    const { model, payroll } = this.plan;
    const { table } = this.index;
    const row = this.rowOf(assignment, version);
    const about = { ...table.place(row), code: "UNKNOWN_NAME" };
    const name = table.columns.get("payroll")?.[row] as Cell;
    const isOwn = version.payroll === payroll.name;
    if (name && !model.payrolls.get(name)) {
      const isNearMiss = version.payroll !== name;
      const rest = isNearMiss ? `; did you mean ${version.payroll}?` : ", so no run pays this assignment";
      const details = { ...about, message: `the workspace has no payroll ${name}${rest}` };
      if (isOwn) this.failIfDue(assignment, details);
      else this.report(assignment, { severity: isNearMiss ? "error" : "warning", ...details });
    }
    const statuses = model.definitions.assignment_statuses;
    if (!isOwn || !version.status || statuses.size === 0 || statuses.get(version.status)) return;
    const message = `the status ${version.status} is not among assignment_statuses; ${suggestFrom(statuses, version.status)}`;
    this.failIfDue(assignment, { ...about, message });
  }

  private rowOf(assignment: Assignment, { position }: Version): number {
    return this.index.rowsOf(assignment)[position];
  }
}

/** The rows that need a closer look: those with no id, those that end before they start, and versions that overlap. */
function findSuspects(index: AssignmentIndex): number[] {
  const { table, ids, firstRows, nextRows } = index;
  const [froms, tos] = [table.texts("effective_from"), table.texts("effective_to")];
  const suspects: number[] = [];
  for (let assignment = 0 as Assignment; assignment < firstRows.length; assignment++) {
    let isPlain = Boolean(ids[assignment]);
    for (let row = firstRows[assignment]; isPlain; row = nextRows[row]) {
      const to = tos[row];
      if (to && to < (froms[row] ?? "")) isPlain = false;
      if (nextRows[row] === 0) break;
      if (!to || (froms[nextRows[row]] ?? "") <= to) isPlain = false;
    }
    if (!isPlain) suspects.push(...index.rowsOf(assignment));
  }
  return suspects;
}
