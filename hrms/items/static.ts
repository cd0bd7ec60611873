// The 208 static database items. The guide gives their names; their types and flags are assumed.

import { BY_ASSIGNMENT, type Item } from "./context.js";
import * as links from "./links.js";
import type { Reader } from "./readers.js";
import * as read from "./readers.js";
import { always, column, firstDay, lastDay, withDefault } from "./readers.js";

/** A name's ending, a column of the link's table or another way to read it, and a description. */
type Entry = readonly [suffix: string, from: string | Reader, description: string];

function group(prefix: string, link: links.Link, entries: readonly Entry[]): Item[] {
  return entries.map(([suffix, from, description]) => {
    const reader = typeof from === "string" ? column(link, from) : from;
    const defaultRequired = reader.always ? false : "warn";
    const { type, source } = reader;
    return {
      name: prefix + suffix,
      type,
      contexts: BY_ASSIGNMENT,
      defaultRequired,
      description,
      source,
      read: reader.read,
    };
  });
}

function dates(link: links.Link, what: string, [from, to] = ["DATE_FROM", "DATE_TO"]): Entry[] {
  return [
    [from, firstDay(link), `First day of ${what}`],
    [to, lastDay(link), `Last day of ${what}`],
  ];
}

function address(what: string): Entry[] {
  return [
    ...[1, 2, 3].flatMap((n): Entry[] => [
      [`LINE_${n}`, `line_${n}`, `Line ${n} of ${what}`],
      [`REGION_${n}`, `region_${n}`, `Region ${n} of ${what}`],
      [`PHONE_${n}`, `phone_${n}`, `Telephone ${n} at ${what}`],
    ]),
    ["CITY", "city", `Town of ${what}`],
    ["POSTAL_CODE", "postal_code", `Postcode of ${what}`],
    ["COUNTRY", "country", `Country of ${what}`],
  ];
}

function regions(link: links.Link, what: string): Entry[] {
  return [
    ["UK_COUNTY", "region_1", `UK county of ${what}`],
    ["US_COUNTY", "region_1", `US county of ${what}`],
    ["US_STATE", read.stateName(link), `US state of ${what}, by name`],
    ["US_STATE_CODE", "region_2", `US state of ${what}, as a code`],
  ];
}

/** What the guide offers about anybody: the person, a contact, the supervisor and the recruiter. */
function standing(link: links.Link, who: string): Entry[] {
  return [
    ["CURRENT_EMP", read.currentEmployee(link), `Yes if ${who} is employed on the date, else No`],
    ["EMP_NUMBER", column(link, "employee_number"), `Employee number of ${who}`],
    ["PERSON_TYPE", read.personType(link), `What ${who} is to the business, such as Employee`],
    ["WORK_PHONE", column(link, "work_phone"), `Telephone at work of ${who}`],
  ];
}

function applying(link: links.Link, who: string): Entry {
  return ["CURRENT_APP", read.currentApplicant(link), `Yes if ${who} is applying for a job on the date, else No`];
}

function personal(link: links.Link, who: string): Entry[] {
  return [
    ...standing(link, who),
    applying(link, who),
    ["AGE", read.age(link), `Age of ${who}, in whole years`],
    ["DATE_OF_BIRTH", "date_of_birth", `Day on which ${who} was born`],
    ["DISABLED", "disabled", `Yes if ${who} has a disability, else No`],
    ["TITLE", "title", `Title of ${who}, such as Dr`],
    ["FIRST_NAME", "first_name", `First name of ${who}`],
    ["MIDDLE_NAMES", "middle_names", `Middle names of ${who}`],
    ["LAST_NAME", "last_name", `Surname of ${who}`],
    ["FULL_NAME", read.fullName(link), `Surname, title and given names of ${who}`],
    ["KNOWN_AS", "known_as", `Name that ${who} goes by`],
    ["MARITAL_STATUS", "marital_status", `Marital status of ${who}`],
    ["NATIONALITY", "nationality", `Nationality of ${who}`],
    ["SEX", "sex", `Sex of ${who}`],
  ];
}

function placement(link: links.Link, what: string): Entry[] {
  const manager = withDefault(link, "is_manager", "No");
  return [
    ["GRADE", "grade", `Grade of ${what}`],
    ["JOB", "job", `Job of ${what}`],
    ["POSITION", "position", `Position of ${what}`],
    ["ORG", "organization", `Organization of ${what}`],
    ["LOCATION", "location", `Place of work of ${what}`],
    ["INT_ADDR_LINE", "internal_address", `Desk or room of ${what}`],
    ["MANAGER", link === links.assignment ? always(manager) : manager, `Yes if ${what} is as a manager, else No`],
  ];
}

function workingTime(what: string): Entry[] {
  return [
    ["HOURS", "hours", `Usual working hours of ${what}`],
    ["FREQ", "frequency", `Span that the usual hours of ${what} cover, such as Week`],
    ["START_TIME", "start_time", `Time at which work usually starts in ${what}`],
    ["END_TIME", "end_time", `Time at which work usually ends in ${what}`],
    ["PROB_PERIOD", "probation_period", `Length of probation in ${what}`],
  ];
}

const ASSIGNMENT_ITEMS = [
  ...group("ASG_", links.assignment, [
    ...placement(links.assignment, "the assignment"),
    ...workingTime("the assignment"),
    ["DATE_FROM", always(firstDay(links.assignment)), "First day of this version of the assignment"],
    ["DATE_TO", always(lastDay(links.assignment)), "Last day of this version of the assignment"],
    ["START_DATE", read.startDate, "Day on which the assignment began"],
    ["NUMBER", always(read.assignmentNumber), "Number by which people know the assignment"],
    ["ASSIGNMENT_SEQUENCE", "sequence", "Place of the assignment among the person's, from 1"],
    ["TYPE", always(withDefault(links.assignment, "type", "Employee")), "Employee or Applicant"],
    ["PRIMARY", always(read.isPrimary), "Yes if it is the person's main assignment, else No"],
    ["STATUS", "status", "Status of the assignment, such as Active"],
    ["PER_STATUS_DP", read.statusWhenPaid, "Status of the assignment on the period's pay day"],
    ["EMPLOYMENT_CATEGORY", "employment_category", "Kind of employment, such as Full Time"],
    ["GROUP", "people_group", "People group of the assignment"],
    ["PAYROLL", "payroll", "Payroll that pays the assignment"],
    ["PROB_UNITS", "probation_units", "Units of the probation period, such as Months"],
    ["PROB_END_DATE", read.probationEnd, "Last day of probation"],
    ["VACANCY", "vacancy", "Vacancy that an applicant is applying for"],
    ["SALARY", read.salary, "Salary on the date"],
    ["SALARY_BASIS_NAME", "salary_basis", "Name of the salary basis"],
    ["SALARY_REVIEW_PERIOD", "salary_review_period", "Units of the time between salary reviews, such as Year"],
    ["SALARY_REVIEW_FREQUENCY", "salary_review_frequency", "Number of those units between salary reviews"],
    ["PERFORMANCE_REVIEW_PERIOD", "performance_review_period", "Units of the time between performance reviews"],
    [
      "PERFORMANCE_REVIEW_FREQUENCY",
      "performance_review_frequency",
      "Number of those units between performance reviews",
    ],
    ["SUP_FULL_NAME", read.fullName(links.supervisor), "Surname, title and given names of the supervisor"],
    ["REC_FULL_NAME", read.fullName(links.recruiter), "Surname, title and given names of the recruiter"],
    ["LOC_INACTIVE_DATE", column(links.location, "inactive_date"), "Day on which the place of work closes"],
    ["RELIEF", column(links.position, "relief"), "Position that covers when this one's holder is away"],
    ["SUCCESSOR", column(links.position, "successor"), "Position whose holder is next in line for this one"],
    ["LAST_PROC_PAYROLL_NAME", column(links.lastRun, "payroll"), "Payroll of the latest run that paid the assignment"],
  ]),
  ...group("ASG_GRADE_", links.grade, dates(links.grade, "the grade")),
  ...group("ASG_JOB_", links.job, dates(links.job, "the job")),
  ...group("ASG_ORG_", links.organization, dates(links.organization, "the organization")),
  ...group("ASG_POS_", links.position, [...dates(links.position, "the position"), ...workingTime("the position")]),
  ...group("ASG_SALARY_", links.salaryBasis, [
    ["BASIS", "basis", "Span that the salary is quoted for, such as Annual"],
    ["BASIS_CODE", "code", "Code of the span that the salary is quoted for"],
    ["ELEMENT", "element", "Element that holds the salary"],
    ["ELEMENT_VALUE_NAME", "input_value", "Input value that holds the salary"],
    ["GRADE_RATE", "grade_rate", "Grade rate that the salary is compared with"],
    ["RATE_BASIS", "rate_basis", "Span that the salary's grade rate is quoted for"],
  ]),
  ...group("ASG_", links.proposal, [
    ["LAST_SALARY_DATE", "change_date", "Day of the latest salary change"],
    ["LAST_CHANGE_REASON", "reason", "Why the latest salary change was made"],
    ["LAST_PROPOSED_SALARY_CHANGE", "change", "Amount of the latest salary change"],
    ["LAST_PROPOSED_SALARY_PERCENT", "percent", "Latest salary change, in percent"],
    ["LAST_SALARY_CHANGE_APPROVED", "approved", "Yes if the latest salary change is approved, else No"],
    ["NEXT_SALARY_DATE", "next_date", "Day on which the salary is next reviewed"],
  ]),
  ...group("ASG_", links.review, [
    ["LAST_PERFORMANCE_DATE", "review_date", "Day of the latest performance review"],
    ["LAST_PERFORMANCE_LOCATION", "location", "Where the latest performance review was held"],
    ["LAST_PERFORMANCE_RATING", "rating", "Rating given at the latest performance review"],
    ["LAST_PERFORMANCE_TYPE", "type", "Kind of the latest performance review"],
    ["NEXT_PERFORMANCE_DATE", "next_date", "Day on which performance is next reviewed"],
  ]),
  ...group("ASG_LAST_PROC_PERIOD_", links.lastPeriod, [
    ["ID", "period_id", "Id of the latest period in which the assignment was paid"],
    ["NAME", "name", "Name of the latest period in which the assignment was paid"],
    ["NUMBER", "number", "Number of the latest period in which the assignment was paid"],
  ]),
];

const PERSON_ITEMS = [
  ...group("PER_", links.person, [
    ...personal(links.person, "the person"),
    ["APPLICANT_NUMBER", "applicant_number", "Applicant number of the person"],
    ["DATE_VERIFIED", "date_verified", "Day on which the person last confirmed their details"],
    ["MAIL_DESTINATION", "mail_destination", "Where the person's post goes"],
    ["NATIONAL_IDENTIFIER", "national_identifier", "National insurance or social security number"],
    ["PREV_LAST_NAME", "previous_last_name", "Former surname of the person"],
    ["SEND_EXPENSES", "send_expenses", "Where expense payments go: Home or Office"],
  ]),
  ...group("PER_ADR_", links.address, [
    ...address("the home address"),
    ...regions(links.address, "the home address"),
    ...dates(links.address, "the home address"),
  ]),
  ...group("EMP_", links.person, [
    ["HIRE_DATE", "hire_date", "First day of employment"],
    ["TERM_DATE", "termination_date", "Last day of employment"],
    ["LAST_PROCESS_DATE", "last_process_date", "Last day for which a leaver is processed"],
    ["LEAVING_REASON", "leaving_reason", "Why employment ended"],
    ["TERM_ACCEPTED_BY", read.fullName(links.acceptor), "Full name of whoever accepted the notice"],
  ]),
  ...group("APL_", links.application, [
    ["DATE_RECEIVED", "date_received", "Day on which the latest application arrived"],
    ["DATE_END", "date_end", "Day on which the latest application closed"],
  ]),
];

const OTHER_PEOPLE_ITEMS = [
  ...group("CON_", links.contactPerson, [
    ...personal(links.contactPerson, "the contact"),
    ...dates(links.contactPerson, "this version of the contact's details", ["START_DATE", "END_DATE"]),
    ["APP_NUMBER", "applicant_number", "Applicant number of the contact"],
    ["RELATIONSHIP", column(links.contact, "relationship"), "What the contact is to the person, such as Spouse"],
  ]),
  ...group("CON_ADR_", links.contactAddress, [
    ...address("the contact's address"),
    ...dates(links.contactAddress, "the contact's address"),
  ]),
  ...group("SUP_", links.supervisorAssignment, [
    ...standing(links.supervisor, "the supervisor"),
    ...placement(links.supervisorAssignment, "the supervisor's main assignment"),
    ...dates(links.supervisor, "this version of the supervisor's details"),
  ]),
  ...group("REC_", links.recruiterAssignment, [
    ...standing(links.recruiter, "the recruiter"),
    applying(links.recruiter, "the recruiter"),
    ...placement(links.recruiterAssignment, "the recruiter's main assignment"),
  ]),
];

const LOCATION_ITEMS = group("LOC_ADR_", links.location, [
  ...address("the place of work"),
  ...regions(links.location, "the place of work"),
]);

const PAYROLL_ITEMS = group("PAY_", links.period, [
  ["PERIODS_PER_YEAR", read.periodsPerYear, "How many periods the payroll has in a year"],
  ["PROC_PERIOD_ID", "period_id", "Id of the payroll period"],
  ["PROC_PERIOD_NAME", "name", "Name of the payroll period"],
  ["PROC_PERIOD_NUMBER", "number", "Place of the payroll period in the tax year, from 1"],
  ["PROC_PERIOD_START_DATE", "start_date", "First day of the payroll period"],
  ["PROC_PERIOD_END_DATE", "end_date", "Last day of the payroll period"],
  ["PROC_PERIOD_DATE_PAID", "date_paid", "Pay day of the payroll period"],
  ["PROC_PERIOD_CUT_OFF_DATE", "cut_off_date", "Last day for changes to the payroll period"],
  ["PROC_PERIOD_DIRECT_DEPOSIT_DATE", "direct_deposit_date", "Day of the period's bank transfers"],
  ["PROC_PERIOD_PAY_ADVICE_DATE", "pay_advice_date", "Day of the period's payslips"],
]);

/** The engine answers these itself, from the run's options, so no catalog holds them. */
export const SYSTEM_ITEMS: readonly Item[] = [
  ["SESSION_DATE", "effectiveDate", "Effective date with which the run began"],
  ["SYSDATE", "systemDate", "Date and time of the clock"],
].map(([name, option, description]) => ({
  name,
  type: "date",
  contexts: [],
  defaultRequired: false,
  description,
  source: `the run's ${option}`,
  read: () => undefined,
}));

export const STATIC_ITEMS: readonly Item[] = [
  ...ASSIGNMENT_ITEMS,
  ...PERSON_ITEMS,
  ...OTHER_PEOPLE_ITEMS,
  ...LOCATION_ITEMS,
  ...PAYROLL_ITEMS,
  ...SYSTEM_ITEMS,
];
