// Makes docs/items.md and docs/hr-tables.md from the items and layouts themselves. `npm run docs` writes them.

import { defaultRequiredWord } from "../apps/cli/items.js";
import type { ItemDescription } from "../hrms/items/context.js";
import { STATIC_ITEMS } from "../hrms/items/static.js";
import { FLEXFIELDS, type Layout, standardLayouts, type TableName } from "../hrms/tables/layouts.js";
import { createWorkspace } from "../hrms/workspace/workspace.js";

const MADE = "<!-- Made by `npm run docs`. Edit scripts/hr-reference.ts or hrms/, not this page. -->";

const ITEMS_INTRODUCTION = `# Database items

${MADE}

A formula in a [workspace](workspace.md) reads these by name. Each is fetched from the [HR tables](hr-tables.md) when it
is first read, as of the run's date and for the context \`ASSIGNMENT_ID\`. The names are those of Oracle's guide; the types,
flags and sources are [assumed](compatibility.md#assumed-in-hr-data).

\`fastformula items [PATTERN] [--json] [--workspace FOLDER]\` searches the items of the workspace, or the static ones outside
any. Each word must be in the name or the description. A word with \`%\` or \`*\` must match the whole of either.

\`\`\`console
$ fastformula items former surname
Name                Type  Default Required  Description
PER_PREV_LAST_NAME  text  advised           Former surname of the person
\`\`\`

| Default Required | \`defaultRequired\` in JSON | Reading it with no \`DEFAULT FOR\` |
|---|---|---|
| yes | \`true\` | Is an error |
| advised | \`"warn"\` | Is a warning, and the run fails if there is no value |
| no | \`false\` | Is fine |`;

const DYNAMIC_INTRODUCTION = `## Items from definitions

A definition's name goes into upper case, with \`_\` for each run of other signs than letters and digits: the element
\`Union Fees (2)\` gives \`UNION_FEES_2_COUNT\`. Two definitions that would give one name are refused. An item that repeats an
optional key of its definition needs a default only while that key is left out.`;

const ELEMENT_NOTES = `The items of an input value's default, bounds and entry have its type, and every element has the input value \`Pay Value\`.
An entry that leaves a value empty has the input's default. With \`multiple_entries\`, the entry value is the sum and exists
only for the units money, number, integer and hours; \`_USER_ENTERED_CODE\`, \`_START_DATE\` and \`_END_DATE\` do not exist.`;

/** A definition of each kind, named so that its items spell the patterns. */
const PATTERNS: readonly [heading: string, definitions: object, notes?: string][] = [
  ["Elements and input values", { elements: { xELEMENTx: { inputs: { xINPUTx: { unit: "money" } } } } }, ELEMENT_NOTES],
  [
    "Balances",
    { balances: { xBALANCEx: { dimensions: ["ASG_YTD"], default_dimension: "ASG_YTD" } } },
    "There is an item for each of the balance's `dimensions`. The bare name reads its `default_dimension`, if it has one.",
  ],
  [
    "Rates and absences",
    { grade_rates: { xRATEx: {} }, pay_scale_rates: { xRATEx: {} }, absence_types: { xABSENCEx: {} } },
  ],
  [
    "Flexfield segments",
    { flexfields: Object.fromEntries(Object.keys(FLEXFIELDS).map((name) => [name, { xSEGMENTx: {} }])) },
    "A segment is text unless it has a `type`.",
  ],
];

const STATIC_GROUPS = {
  Assignment: /^ASG_/,
  "Person and home address": /^PER_/,
  "Employment and application": /^(EMP|APL)_/,
  Contact: /^CON_/,
  "Supervisor and recruiter": /^(SUP|REC)_/,
  Location: /^LOC_/,
  "Payroll period": /^PAY_/,
  Dates: /^(SESSION_|SYS)DATE$/,
};

function table(heading: readonly string[], rows: readonly (readonly string[])[]): string {
  return [heading, heading.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

function itemTable(items: readonly ItemDescription[]): string {
  const placeholders = (text: string, mark = "") =>
    text.replace(
      /x(ELEMENT|INPUT|BALANCE|RATE|ABSENCE|SEGMENT)x/gi,
      (_, word) => `${mark}<${word.toUpperCase()}>${mark}`,
    );
  return table(
    ["Name", "Type", "Default Required", "Description", "From"],
    items.map((item) => [
      `\`${placeholders(item.name)}\``,
      item.type,
      defaultRequiredWord(item),
      placeholders(item.description, "`"),
      placeholders(item.source, "`"),
    ]),
  );
}

function itemsOf(definitions: object): ItemDescription[] {
  const content = { format: 1, ...definitions };
  return createWorkspace({ documents: [{ file: "fastformula.yaml", content }] }).items();
}

export function itemReference(): string {
  const statics = itemsOf({});
  const isStatic = new Set(STATIC_ITEMS.map(({ name }) => name));
  const dynamic = PATTERNS.flatMap(([heading, definitions, notes]) => {
    const items = itemsOf(definitions).filter(({ name }) => !isStatic.has(name) && !name.includes("_PAY_VALUE"));
    return [`### ${heading}`, ...(notes ? [notes] : []), itemTable(items)];
  });
  const groups = Object.entries(STATIC_GROUPS).flatMap(([heading, names]) => [
    `### ${heading}`,
    itemTable(statics.filter(({ name }) => names.test(name))),
  ]);
  return `${[ITEMS_INTRODUCTION, DYNAMIC_INTRODUCTION, ...dynamic, "## Static items", ...groups].join("\n\n")}\n`;
}

const TABLES_INTRODUCTION = `# HR tables

${MADE}

[Database items](items.md) come from these tables: each is a file such as \`data/people.csv\` in a
[workspace](workspace.md#hr-rows), or a table or view of that name in a [database](databases.md). Supply only the tables and
columns that your formulas read. Most workspaces need just \`assignments\`, \`people\` and \`entries\`.

- Every row needs its **key** columns. Keys are text and are matched exactly, so \`007\` is not \`7\`. A column of
  \`assignments\` that is named after another table's key, such as \`person_id\` or \`grade\`, leads to that table.
- A **dated** table may have \`effective_from\` and \`effective_to\`. Both days are included, and an empty one leaves that end
  open. Rows with one key are versions, and may not share a day.
- A flag is \`Y\`, \`yes\`, \`T\`, \`true\` or \`1\`, or the opposite, in any case. Its item gives \`Yes\` or \`No\`.
- A flexfield segment adds a column to its table, and an input value adds one to \`entries\`.`;

const PURPOSES: Readonly<Record<TableName, string>> = {
  people: "Employees, applicants and their contacts. `termination_accepted_by` is a `person_id`.",
  assignments: "What a person is employed to do. `supervisor_id` and `recruiter_id` are each a `person_id`.",
  addresses: "A person's home address.",
  contacts: "Who a person's contacts are; `contact_id` is a `person_id`. Of several, items read the primary one.",
  locations: "Places of work.",
  organizations: "Departments.",
  jobs: "Jobs.",
  positions: "Positions.",
  grades: "Grades.",
  people_groups: "People groups.",
  salary_bases: "Which input value holds the salary, where `assignments.salary` is empty.",
  salary_proposals: "Salary changes.",
  performance_reviews: "Performance reviews.",
  applications: "Applications for a job.",
  recruitment_activities: "Recruitment activities.",
  events: "Interviews, courses and the like.",
  absences: "Absences. An absence type's balance counts the whole `duration` of all that have started.",
  absence_types: "Absence types.",
  payrolls: "Payrolls. One that is defined in YAML needs a row only for its segments.",
  payroll_periods: "Pay periods. One that is listed here takes the place of its payroll's own calendar.",
  payroll_runs: "The days for which an assignment was paid.",
  entries: `Element entries, which may overlap only if the element has \`multiple_entries\`. An entry of an element that is not
\`recurring\` counts throughout the pay period of its \`effective_from\`, or on its own days if the assignment has no payroll.`,
  balances: "Stored balances, which are zero where there is no row. A person's is the sum over their assignments.",
  balance_adjustments: "An amount that a payroll run adds to a balance, in the period of its date.",
  grade_rates: "The values of each grade rate.",
  pay_scale_rates: "The values of each pay scale rate.",
  cars: "Company cars, for the GB functions.",
  holidays: "Days that are not working days, for the GB functions.",
};

function describeTable({ name, required, from, to, columns }: Layout): string[] {
  const list = (names: readonly string[]) => names.map((each) => `\`${each}\``).join(", ");
  const isDated = !required.includes(from);
  const others = [...columns].filter(([column]) => ![...required, from, to].includes(column));
  const byType = ["text", "number", "date", "flag"].flatMap((type) => {
    const names = others.filter(([, each]) => each === type).map(([column]) => column);
    return names.length > 0 ? [`- ${type}: ${list(names)}`] : [];
  });
  const flexfields = Object.entries(FLEXFIELDS).flatMap(([flexfield, home]) => (home === name ? [flexfield] : []));
  const latest =
    from === to && name !== "absences" ? ` Items read the row with the latest \`${from}\` up to the run's date.` : "";
  const lines = [
    `- key: ${list(required)}${isDated && name !== "holidays" ? "; dated" : ""}`,
    ...byType,
    ...(flexfields.length > 0 ? [`- segments of: ${list(flexfields)}`] : []),
  ];
  return [`## ${name}`, PURPOSES[name] + latest, lines.join("\n")];
}

export function tableReference(): string {
  return `${[TABLES_INTRODUCTION, ...Object.values(standardLayouts()).flatMap(describeTable)].join("\n\n")}\n`;
}
