// How static items and flexfield segments get their values: from a column, or derived when that column is empty.

import type { ScalarType } from "../../runtime/format/types.js";
import { FormulaDate } from "../../runtime/values/date.js";
import type { ScalarInput } from "../../runtime/values/value.js";
import { addDays, END_OF_TIME, needDay, START_OF_TIME } from "../effective-dates.js";
import type { ColumnType, Row } from "../sources.js";
import { isYes, plain } from "../tables/cells.js";
import { standardLayouts } from "../tables/layouts.js";
import type { ItemContext } from "./context.js";
import { entryValue } from "./elements.js";
import * as links from "./links.js";

export interface Reader {
  readonly type: ScalarType;
  readonly source: string;
  /** Whether every assignment has a value. */
  readonly always?: boolean;
  read(context: ItemContext): ScalarInput;
}

const STANDARD = standardLayouts();

export function column(
  link: links.Link,
  name: string,
  type = STANDARD[link.table].columns.get(name) as ColumnType,
): Reader {
  const source = `${link.table}.${name}`;
  const read = (context: ItemContext) => {
    const row = link.row(context);
    const cell = row?.[name];
    if (!cell) return row && null;
    return type === "flag" ? plain(cell, type, source) : cell;
  };
  return { type: type === "flag" ? "text" : type, source, read };
}

/** A column, with a value to use where it is empty. */
function derived(
  link: links.Link,
  name: string,
  how: string,
  derive: (row: Row, context: ItemContext) => ScalarInput,
): Reader {
  const stored = column(link, name);
  const read = (context: ItemContext) => {
    const value = stored.read(context);
    return value === null ? (derive(link.row(context) as Row, context) ?? null) : value;
  };
  return { type: stored.type, source: `${stored.source}, or ${how}`, read };
}

export function always(reader: Reader): Reader {
  return { ...reader, always: true };
}

export function withDefault(link: links.Link, name: string, value: string): Reader {
  return derived(link, name, value, () => value);
}

export const firstDay = (link: links.Link): Reader => withDefault(link, "effective_from", START_OF_TIME);
export const lastDay = (link: links.Link): Reader => withDefault(link, "effective_to", END_OF_TIME);

const yesOrNo = (condition: unknown): string => (condition ? "Yes" : "No");

/** `Okafor, Dr Ada Ngozi`. */
export function fullName(link: links.Link): Reader {
  return derived(link, "full_name", "made from the names", ({ last_name, title, first_name, middle_names }) => {
    const given = [title, first_name, middle_names].filter(Boolean).join(" ");
    return [last_name, given].filter(Boolean).join(", ") || null;
  });
}

/** Whole years, counted as `MONTHS_BETWEEN` would: one born on 29 February is a year older on the last day of February. */
export function ageOn(day: string): (born: string) => number {
  const { year, month, day: date } = FormulaDate.from(day);
  const today = 100 * month + (addDays(day, 1).endsWith("-01") ? 31 : date);
  return (born) => {
    const birthday = 100 * Number(born.slice(5, 7)) + Number(born.slice(8, 10));
    return year - Number(born.slice(0, 4)) - Number(today < birthday);
  };
}

export function age(link: links.Link): Reader {
  const birth = column(link, "date_of_birth");
  const read = (context: ItemContext) => {
    const cell = birth.read(context);
    if (!cell) return cell;
    return ageOn(needDay(context.day, "an age"))(plain(String(cell), "date", birth.source));
  };
  return { type: "number", source: `from ${birth.source}`, read };
}

function isApplicant(assignment: Row): boolean {
  return /^a(pplicant)?$/i.test(assignment.type ?? "");
}

function isEmployee(person: Row, context: ItemContext): boolean {
  if (person.current_employee) return isYes(person.current_employee, "people.current_employee");
  const [hired, left] = ["hire_date", "termination_date"].map((name) => {
    const cell = person[name];
    return cell && plain(cell, "date", `people.${name}`).slice(0, 10);
  });
  if (left && left < needDay(context.day, "employment")) return false;
  if (hired) return hired <= needDay(context.day, "employment");
  return context.assignmentsOf(person.person_id).some((assignment) => !isApplicant(assignment));
}

function isApplying(person: Row, context: ItemContext): boolean {
  if (person.current_applicant) return isYes(person.current_applicant, "people.current_applicant");
  return context.assignmentsOf(person.person_id).some(isApplicant);
}

export function currentEmployee(link: links.Link): Reader {
  return derived(link, "current_employee", "from hire and termination dates and assignments", (person, context) =>
    yesOrNo(isEmployee(person, context)),
  );
}

export function currentApplicant(link: links.Link): Reader {
  return derived(link, "current_applicant", "from assignments", (person, context) =>
    yesOrNo(isApplying(person, context)),
  );
}

export function personType(link: links.Link): Reader {
  return derived(link, "person_type", "from employment", (person, context) => {
    const applies = isApplying(person, context);
    if (isEmployee(person, context)) return applies ? "Employee and Applicant" : "Employee";
    if (applies) return "Applicant";
    return person.termination_date ? "Ex-employee" : "External";
  });
}

export const isPrimary = derived(
  links.assignment,
  "is_primary",
  "whether it is the only one",
  ({ person_id }, context) => yesOrNo(context.assignmentsOf(person_id).length <= 1),
);

export const assignmentNumber = derived(links.assignment, "assignment_number", "its id", (row) => row.assignment_id);

export const salary = derived(links.assignment, "salary", "the entry that the salary basis names", (_, context) => {
  const basis = links.salaryBasis.row(context);
  if (!basis?.element || !basis.input_value) return null;
  const element = context.model.elements.get(basis.element);
  const input = element?.inputs.get(basis.input_value);
  if (element && input) return entryValue(context, element, input);
  throw new Error(
    `the salary basis ${basis.salary_basis} names ${basis.input_value} of ${basis.element}, which is not defined`,
  );
});

export const probationEnd = derived(
  links.assignment,
  "probation_end_date",
  "from the probation period",
  (row, context) => {
    const unit = row.probation_units?.[0].toUpperCase() ?? "";
    const days = unit === "D" ? 1 : unit === "W" ? 7 : 0;
    const months = unit === "M" ? 1 : unit === "Y" ? 12 : 0;
    const length =
      row.probation_period && Number(plain(row.probation_period, "number", "assignments.probation_period"));
    const start = startDate.read(context) as string | null;
    if (!length || !start || days + months === 0 || !Number.isInteger(length)) return null;
    return FormulaDate.from(start)
      .addMonths(length * months)
      .addDays(length * days - 1);
  },
);

export const startDate: Reader = {
  type: "date",
  source: "the earliest assignments.effective_from, or people.hire_date",
  read(context) {
    const versions = context.all(context.model.layouts.assignments, context.assignment().assignment_id);
    return versions.map((version) => version.effective_from ?? "").sort()[0] || (context.person()?.hire_date ?? null);
  },
};

export const statusWhenPaid: Reader = {
  type: "text",
  source: "assignments.status on payroll_periods.date_paid",
  read(context) {
    const paid = context.period()?.date_paid;
    return paid ? (context.on(paid.slice(0, 10)).assignment().status ?? null) : undefined;
  },
};

export const periodsPerYear: Reader = {
  type: "number",
  source: "the payroll's frequency, or payrolls.periods_per_year",
  read(context) {
    const defined = context.model.payrolls.get(context.assignment().payroll ?? "");
    return defined ? defined.periodsPerYear : links.payroll.row(context)?.periods_per_year;
  },
};

/** A US address keeps its state's code in `region_2`, and the lookup `US_STATE` may give its name. */
export function stateName(link: links.Link): Reader {
  const code = column(link, "region_2");
  const read = (context: ItemContext) => {
    const value = code.read(context) as string | null | undefined;
    return value && (context.model.lookups.find("US_STATE", value) ?? value);
  };
  return { type: "text", source: `${code.source}, through the lookup US_STATE`, read };
}
