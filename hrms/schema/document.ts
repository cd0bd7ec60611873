// A workspace's YAML. `fastformula.yaml` has the settings; it and every file of definitions may have any section.

import * as z from "zod/mini";
import { FLEXFIELDS, type FlexfieldName } from "../tables/layouts.js";
import {
  described,
  description,
  descriptions,
  fields,
  flag,
  integer,
  listOf,
  name,
  named,
  number,
  oneOf,
  optional,
  scalarType,
  text,
} from "./parts.js";
import { assignmentStatus, balance, dimension, element, payroll } from "./payroll.js";
import { context, dialect, formula, global, hostFunction, item, lookup, userTable } from "./rules.js";
import { assignmentSet, formulaType, paymentFile, report } from "./uses.js";

export const FORMAT_VERSION = 1;

const rate = fields({ description });

const absenceType = fields({
  description,
  balance: optional(
    "Whether absences add to the balance (the default) or use it up.",
    oneOf("increasing", "decreasing"),
  ),
  opening: optional("The balance before any absence.", number),
});

const segment = fields({
  description,
  type: optional("The default is text.", scalarType),
  column: optional("The column that holds it, if not one of its own name.", name),
});

/** The sections that map names to definitions. A name is defined once among all the files. */
export const SECTIONS = {
  formulas: formula,
  globals: global,
  tables: userTable,
  functions: hostFunction,
  items: item,
  contexts: context,
  elements: element,
  balances: balance,
  dimensions: dimension,
  payrolls: payroll,
  assignment_statuses: assignmentStatus,
  grade_rates: rate,
  pay_scale_rates: rate,
  absence_types: absenceType,
  formula_types: formulaType,
  assignment_sets: assignmentSet,
  reports: report,
  payment_files: paymentFile,
};

export type SectionName = keyof typeof SECTIONS;

function mapsOf<Key extends string, T extends z.ZodMiniType>(schemas: Record<Key, T>) {
  const entries = Object.entries<T>(schemas).map(([key, schema]) => [key, z.optional(named(schema))]);
  return Object.fromEntries(entries) as Record<Key, z.ZodMiniOptional<ReturnType<typeof named<T>>>>;
}

const segments = Object.fromEntries(Object.keys(FLEXFIELDS).map((key) => [key, segment]));

const definitions = {
  ...mapsOf<SectionName, z.ZodMiniType>(SECTIONS),
  lookups: optional("Lookup types.", named(lookup)),
  messages: optional("For GET_MESG: applications, each with names and texts.", named(named(text))),
  item_lists: optional(
    "Tables of items that stand-ins give, with the columns name, type, contexts, default_required and description.",
    listOf(name),
  ),
  complete: optional(
    "What the workspace lists in full, and so does not infer. An import of the catalog sets it.",
    listOf(oneOf("items", "functions")),
  ),
  flexfields: optional(
    "The segments of each flexfield.",
    fields(mapsOf(segments as Record<FlexfieldName, typeof segment>)),
  ),
};

const dataSettings = fields({
  source: optional("Where HR rows are. The default is csv.", oneOf("csv", "postgresql", "sqlite")),
  folder: optional("For csv: the folder of the tables. The default is data.", name),
  decimal: optional("For csv: the decimal mark, where 1,234 leaves it open.", oneOf("point", "comma")),
  date_order: optional("For csv: the order, where 03/04/2024 leaves it open.", oneOf("dmy", "mdy")),
  environment: optional("For a database: the variable that holds its URL or path, if not FASTFORMULA_DATABASE.", name),
  schema: optional("For postgresql: the schema of the tables, if they are not on the search path.", name),
  time_zone: optional(
    "For postgresql: the zone in which a timestamptz is read, such as Europe/London. The default is UTC.",
    name,
  ),
  timeout_seconds: optional("How long PostgreSQL may take to connect or to answer. The default is 30.", number),
});

const settings = {
  format: described("The version of the workspace format: 1.", integer),
  name: optional("The business group's name.", text),
  business_group_id: optional("The context BUSINESS_GROUP_ID. The default is 1.", integer),
  legislation: optional("A country code, such as GB.", name),
  currency: optional("A currency code, such as GBP.", name),
  tax_year_starts: optional("Month and day, as 04-06. The default is that for GB, and otherwise 01-01.", name),
  dialect: optional("Left out, each formula takes the earliest in which it is valid.", dialect),
  infer: optional("Whether unknown items, functions and contexts are inferred, as they are outside a workspace.", flag),
  release_11: optional("If false, there are none of Release 11's items, formula types or GB functions.", flag),
  drop_formula_types: optional("Standard formula types whose contracts are not to bind.", listOf(name)),
  module: optional("The JavaScript module that implements the functions. The default is functions.mjs.", name),
  data: z.optional(dataSettings),
};

export const definitionsDocument = fields(definitions);
export const rootDocument = fields({ ...settings, ...definitions });

export type Settings = z.output<ReturnType<typeof fields<typeof settings>>>;
export type Segment = z.output<typeof segment>;

/** For editors. It fits `fastformula.yaml` and files of definitions alike, so it does not insist on `format`. */
export function jsonSchema(): object {
  const { required: _, ...schema } = z.toJSONSchema(rootDocument, {
    io: "input",
    target: "draft-7",
    metadata: descriptions,
    // A key with nothing after it is an empty definition.
    override({ jsonSchema: part }) {
      if (part.type === "object" && !part.required) Object.assign(part, { type: ["object", "null"] });
    },
  });
  return { title: "fastformula workspace", ...schema };
}
