// The definitions that formulas use directly: other formulas, globals, lookups, user tables, functions and queries.

import type * as z from "zod/mini";
import { DIALECT_NAMES } from "../../runtime/format/dialects.js";
import { PARAMETER_MODES } from "../../runtime/format/formula.js";
import { TYPES } from "../../runtime/format/types.js";
import {
  described,
  description,
  fields,
  flag,
  listOf,
  name,
  named,
  oneOf,
  optional,
  scalarType,
  span,
  text,
} from "./parts.js";

const file = described("A path from the workspace's folder.", name);
const contexts = optional("The contexts that it needs, in order.", listOf(name));
export const dialect = oneOf(...DIALECT_NAMES);

const oracleKeys = fields({
  code: optional("Its base name, if the workspace calls it something else.", name),
  name: optional("Its display name.", name),
  source_owner: optional("With source_id, the source key by which the loader knows it.", name),
  source_id: optional("The other half of that key.", name),
  group_name: optional("Its legislative data group.", name),
  group_source_id: optional("That group's source system id.", name),
  group_id: optional("That group's id on the server, or that of its business group.", name),
  legislation: optional("Its legislation code.", name),
  formula_id: optional("Its id on the server, where only that tells it from a namesake.", name),
  global: optional("Whether it is known to be in no group.", flag),
});

export type OracleKeys = z.output<typeof oracleKeys>;

export const formula = fields({
  description,
  type: optional("The formula type, if its file has no `Formula Type:` comment.", name),
  dialect: optional("Takes the place of the workspace's dialect.", dialect),
  file: optional("Its file, if it has one version.", name),
  ...span,
  versions: optional("A file for each span of dates.", listOf(fields({ file, ...span }))),
  oracle: optional("How Oracle knows it. An import fills this in, and build --hdl writes it back.", oracleKeys),
});

export const global = fields({
  description,
  type: scalarType,
  value: optional("Its value, if it has one version.", text),
  ...span,
  versions: optional("A value for each span of dates.", listOf(fields({ value: text, ...span }))),
});

export const lookup = described("Each code with its meaning.", named(text));

export const userColumn = fields({
  description,
  type: optional("A number or a date is checked and given its plain spelling. The default is text.", scalarType),
  validation: optional("A User Table Validation formula that checks each of its values.", name),
});

export const userTable = fields({
  description,
  match: optional("Whether a row matches one value (the default) or a range of numbers.", oneOf("exact", "range")),
  columns: named(userColumn),
  file: optional("A table of its rows: row, or low and high; effective_from; effective_to; and its columns.", name),
  rows: optional(
    "Its rows, if they are not in a file.",
    listOf(
      fields({
        row: optional("The value that it matches, or the label of a range.", text),
        low: optional("The least number in the range.", text),
        high: optional("The greatest number in the range.", text),
        ...span,
        values: named(text),
      }),
    ),
  ),
});

const parameters = optional(
  "What a formula passes, after the contexts.",
  listOf(
    fields({
      name,
      type: oneOf(...TYPES),
      mode: optional("The default is in. The others need r12 or fusion.", oneOf(...PARAMETER_MODES)),
      optional: optional("Whether it may be left out.", flag),
      continuing: optional("Whether it may be given any number of times. It must be optional and last.", flag),
    }),
  ),
);

export const hostFunction = fields({
  description,
  alias: optional("Another name for it.", name),
  returns: oneOf(...TYPES),
  class: optional("An external function takes no contexts.", oneOf("user defined", "external")),
  definition: optional("The name that the module exports for it, if not its own.", name),
  contexts,
  parameters,
  stand_in: optional("Whether a data file or a test gives its results, so that no module implements it.", flag),
  parameters_unknown: optional("For a stand-in: whether only its name is known, so that each call is inferred.", flag),
  overloads: optional(
    "For a stand-in: its other signatures.",
    listOf(fields({ returns: oneOf(...TYPES), contexts, parameters })),
  ),
});

export const item = fields({
  description,
  type: oneOf(...TYPES),
  query: optional(
    "A SELECT of one column, in which :ASSIGNMENT_ID and other contexts are bound. With none, stand-ins give the item.",
    name,
  ),
  contexts: optional("For an item with no query: the contexts that it depends on.", listOf(name)),
  default_required: optional("Whether a formula that reads it must give a DEFAULT.", flag),
});

export const context = fields({ description, type: scalarType });
