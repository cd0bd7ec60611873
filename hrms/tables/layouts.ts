// The HR tables. A user supplies only the tables and columns that their formulas read; the rest are empty.

import type { Columns, ColumnType } from "../sources.js";

export interface Layout extends Columns {
  readonly name: TableName;
  /** Every row has these. Rows are fetched by the first. */
  readonly required: readonly string[];
  /** Whether two rows that agree in the required columns may not share a day. */
  readonly unique: boolean;
  /** The columns of a row's first and last day. */
  readonly from: string;
  readonly to: string;
  /** Flexfield segments and input values add to these. */
  readonly columns: Map<string, ColumnType>;
}

interface Plan extends Partial<Record<ColumnType, string>> {
  readonly key: string;
  /** Its rows are things that happened on the day in this column, and an item reads the latest so far. */
  readonly happened?: string;
  readonly dates?: readonly [from: string, to: string];
  readonly repeats?: true;
}

const ADDRESS = "line_1 line_2 line_3 city region_1 region_2 region_3 postal_code country phone_1 phone_2 phone_3";

const PLANS = {
  people: {
    key: "person_id",
    text: `employee_number applicant_number title first_name middle_names last_name known_as previous_last_name full_name
      sex marital_status nationality national_identifier person_type work_phone mail_destination send_expenses
      leaving_reason termination_accepted_by`,
    date: "date_of_birth date_verified hire_date termination_date last_process_date director_from",
    flag: "disabled current_employee current_applicant",
  },
  assignments: {
    key: "assignment_id",
    text: `person_id assignment_number type status employment_category payroll organization location job position grade
      people_group spine_point supervisor_id recruiter_id recruitment_activity vacancy internal_address frequency start_time
      end_time probation_units salary_basis salary_review_period performance_review_period`,
    number: "sequence salary hours probation_period salary_review_frequency performance_review_frequency",
    date: "probation_end_date",
    flag: "is_primary is_manager",
  },
  addresses: { key: "person_id", text: ADDRESS },
  contacts: { key: "person_id contact_id", text: "relationship", flag: "is_primary" },
  locations: { key: "location", text: ADDRESS, date: "inactive_date" },
  organizations: { key: "organization" },
  jobs: { key: "job" },
  positions: {
    key: "position",
    text: "frequency start_time end_time relief successor",
    number: "hours probation_period",
  },
  grades: { key: "grade" },
  people_groups: { key: "people_group" },
  salary_bases: { key: "salary_basis", text: "basis code element input_value grade_rate rate_basis" },
  salary_proposals: {
    key: "assignment_id",
    happened: "change_date",
    text: "reason",
    number: "change percent",
    date: "next_date",
    flag: "approved",
  },
  performance_reviews: {
    key: "assignment_id",
    happened: "review_date",
    text: "type rating location",
    date: "next_date",
  },
  applications: { key: "person_id", happened: "date_received", date: "date_end" },
  recruitment_activities: { key: "recruitment_activity" },
  events: { key: "assignment_id", happened: "event_date" },
  absences: { key: "assignment_id absence_type", happened: "start_date", number: "duration", date: "end_date" },
  absence_types: { key: "absence_type" },
  payrolls: { key: "payroll", number: "periods_per_year" },
  payroll_periods: {
    key: "payroll",
    dates: ["start_date", "end_date"],
    text: "name",
    number: "period_id number",
    date: "date_paid cut_off_date direct_deposit_date pay_advice_date",
  },
  payroll_runs: { key: "assignment_id payroll", happened: "date_earned" },
  entries: { key: "assignment_id element", repeats: true, text: "entry_id" },
  balances: { key: "assignment_id balance dimension", number: "value" },
  balance_adjustments: {
    key: "assignment_id balance",
    happened: "adjustment_date",
    text: "dimension reason",
    number: "value",
  },
  grade_rates: { key: "grade rate", number: "value minimum maximum" },
  pay_scale_rates: { key: "spine_point rate", number: "value" },
  cars: { key: "assignment_id car", text: "band", number: "list_price annual_payment" },
  holidays: { key: "holiday_date", text: "name", date: "holiday_date" },
} satisfies Record<string, Plan>;

export type TableName = keyof typeof PLANS;
export type Layouts = Readonly<Record<TableName, Layout>>;

/** Each workspace has its own, since its definitions add columns. */
export function standardLayouts(): Layouts {
  const entries = Object.entries(PLANS).map(([name, plan]) => [name, layOut(name as TableName, plan)]);
  return Object.fromEntries(entries);
}

function layOut(name: TableName, plan: Plan): Layout {
  const { happened, repeats } = plan;
  const [from, to] = happened ? [happened, happened] : (plan.dates ?? ["effective_from", "effective_to"]);
  const keys = plan.key.split(" ");
  const columns = new Map<string, ColumnType>(keys.map((column) => [column, "text"]));
  columns.set(from, "date").set(to, "date");
  for (const type of ["text", "number", "date", "flag"] as const) {
    for (const column of plan[type]?.split(/\s+/) ?? []) columns.set(column, type);
  }
  const required = happened || plan.dates ? [...new Set([...keys, from, to])] : keys;
  return { name, required, unique: !happened && !repeats, from, to, columns };
}

/** The columns that tell which rows are versions of one thing. */
export function identityOf({ required, from, to }: Layout): string[] {
  return required.filter((column) => column !== from && column !== to);
}

/** The columns that are compared as days, so that a time in them means nothing. */
export function dayColumns({ required, columns, from, to }: Layout): string[] {
  return [...new Set([from, to, ...required.filter((column) => columns.get(column) === "date")])];
}

/** Each flexfield, with the table whose columns hold its segments. Its items are its name in upper case, then a segment's. */
export const FLEXFIELDS = {
  people: "people",
  payrolls: "payrolls",
  assignments: "assignments",
  grades: "grades",
  absences: "absences",
  absence_types: "absence_types",
  person_addresses: "addresses",
  events: "events",
  jobs: "jobs",
  contacts: "contacts",
  periods_of_service: "people",
  recruitment_activities: "recruitment_activities",
  position: "positions",
  applications: "applications",
  organization: "organizations",
  grade_kf: "grades",
  job_kf: "jobs",
  pos_kf: "positions",
  group_kf: "people_groups",
} as const;

export type FlexfieldName = keyof typeof FLEXFIELDS;
