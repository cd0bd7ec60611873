// The definitions that put formulas to use outside a run: formula types, assignment sets, reports and payment files.

import { TYPES } from "../../runtime/format/types.js";
import { described, description, fields, flag, integer, listOf, name, named, oneOf, optional, text } from "./parts.js";

const contractEntry = fields({
  type: oneOf(...TYPES),
  required: optional("Whether every formula of the type must have it.", flag),
});

export const formulaType = fields({
  description,
  inputs: optional("The only inputs that it may declare. Left out, any.", named(contractEntry)),
  outputs: optional("The only names that it may return. Left out, any.", named(contractEntry)),
  other_outputs: optional("Lets it return other names too: of any type, or of this one.", oneOf("any", ...TYPES)),
  contexts: optional("The contexts that its runs have. Left out, all.", listOf(name)),
  forbidden_functions: optional("The functions that it may not call.", listOf(name)),
});

const editedCopy = optional("A formula to run in place of the generated one, such as an edited copy.", name);

export const COMPARATORS = ["=", "<>", "<", "<=", ">", ">=", "like", "not like", "is empty", "is not empty"] as const;

const criterion = fields({
  join: optional("How it joins the criteria before it. The default is and, which binds before or.", oneOf("and", "or")),
  item: described("A database item or a global.", name),
  operator: optional("The default is =.", oneOf(...COMPARATORS)),
  value: optional("The constant that the item is compared with.", text),
  other_item: optional("An item or a global to compare with, in place of a value.", name),
});

export const assignmentSet = fields({
  description,
  criteria: optional("The conditions that its assignments meet.", listOf(criterion)),
  formula: editedCopy,
  include: optional("Ids of assignments that belong whatever the criteria say.", listOf(name)),
  exclude: optional("Ids of assignments that never belong.", listOf(name)),
});

export const report = fields({
  description,
  layout: optional(
    "Lines of text with items in braces: {ITEM}, {TEXT:width}, {NUMBER:format}, {DATE:format}. {ITEM?} leaves its line out when it is empty or zero.",
    text,
  ),
  formula: editedCopy,
  set: optional("The assignment set that it is printed for, unless the command names another.", name),
});

const tapeField = fields({
  name: optional("The output of the record's formula that fills it.", name),
  text: optional("A constant that fills it. With neither name nor text, it is blank.", text),
  width: optional("Its characters. A constant needs none, and in CSV it is only a limit.", integer),
  heading: optional("In CSV, for a field of the payment record: its heading, in the file's first line.", text),
  decimals: optional("For a number: the places after its point, which only CSV writes. The default is 0.", integer),
  cut: optional("For text: whether a value that is too long is cut, and not refused.", flag),
});

const tapeRecord = fields({
  formula: described("A Magnetic Tape formula.", name),
  fields: described("Its fields, from left to right.", listOf(tapeField)),
});

export const paymentFile = fields({
  description,
  balance: described("The balance whose ASG_RUN value is paid, such as Net Pay.", name),
  format: optional("The default is fixed, in which each field has a width.", oneOf("fixed", "csv")),
  width: optional("The width of every record. Shorter ones are filled with spaces.", integer),
  line_end: optional("What follows each record. The default is lf.", oneOf("lf", "crlf", "none")),
  header: optional("The first record.", tapeRecord),
  payment: described("The record of each payment.", tapeRecord),
  trailer: optional("The last record.", tapeRecord),
});
