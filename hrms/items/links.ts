// The ways from an assignment to the rows that items read.

import type { Cell, Row } from "../sources.js";
import type { TableName } from "../tables/layouts.js";
import type { ItemContext } from "./context.js";

export interface Link {
  readonly table: TableName;
  row(context: ItemContext): Row | undefined;
}

/** The row of a table whose key stands in a column of another link's row. */
function follow(from: Link, column: string, table: TableName): Link {
  return { table, row: (context) => context.row(context.model.layouts[table], from.row(context)?.[column]) };
}

function latest(table: TableName, column: string): Link {
  return { table, row: (context) => context.latest(context.model.layouts[table], context.assignment()[column]) };
}

function primaryAssignment(personId: (context: ItemContext) => Cell): Link {
  const row = (context: ItemContext) => {
    const id = personId(context);
    return context.primary(context.model.layouts.assignments, id && `person ${id}`, context.assignmentsOf(id));
  };
  return { table: "assignments", row };
}

export const assignment: Link = { table: "assignments", row: (context) => context.assignment() };
export const person: Link = { table: "people", row: (context) => context.person() };
export const period: Link = { table: "payroll_periods", row: (context) => context.period() };
export const address = follow(assignment, "person_id", "addresses");
export const location = follow(assignment, "location", "locations");
export const organization = follow(assignment, "organization", "organizations");
export const job = follow(assignment, "job", "jobs");
export const position = follow(assignment, "position", "positions");
export const grade = follow(assignment, "grade", "grades");
export const peopleGroup = follow(assignment, "people_group", "people_groups");
export const payroll = follow(assignment, "payroll", "payrolls");
export const salaryBasis = follow(assignment, "salary_basis", "salary_bases");
export const recruitmentActivity = follow(assignment, "recruitment_activity", "recruitment_activities");
export const supervisor = follow(assignment, "supervisor_id", "people");
export const recruiter = follow(assignment, "recruiter_id", "people");
export const acceptor = follow(person, "termination_accepted_by", "people");
export const supervisorAssignment = primaryAssignment((context) => context.assignment().supervisor_id);
export const recruiterAssignment = primaryAssignment((context) => context.assignment().recruiter_id);
export const application = latest("applications", "person_id");
export const proposal = latest("salary_proposals", "assignment_id");
export const review = latest("performance_reviews", "assignment_id");
export const event = latest("events", "assignment_id");
export const absence = latest("absences", "assignment_id");
export const lastRun: Link = { table: "payroll_runs", row: (context) => context.lastRun() };
export const absenceType = follow(absence, "absence_type", "absence_types");

export const contact: Link = {
  table: "contacts",
  row(context) {
    const { contacts } = context.model.layouts;
    const id = context.assignment().person_id;
    return context.primary(contacts, `person ${id}`, context.current(contacts, id));
  },
};
export const contactPerson = follow(contact, "contact_id", "people");
export const contactAddress = follow(contact, "contact_id", "addresses");

export const lastPeriod: Link = {
  table: "payroll_periods",
  row(context) {
    const run = lastRun.row(context);
    return run?.date_earned ? context.on(run.date_earned).periodOf(run.payroll) : undefined;
  },
};
