// The records of a payment file: where each field stands, and how a value is fitted into it.

import type { Formula } from "../../runtime/format/formula.js";
import { Decimal } from "../../runtime/values/decimal.js";
import type { Value } from "../../runtime/values/value.js";
import { NameMap, suggest } from "../names.js";
import type { Problems } from "../problems.js";
import type { Balance, Dimension } from "./balances.js";
import { type Definition, type Definitions, type Named, refer } from "./definitions.js";

export const RECORD_KINDS = ["header", "payment", "trailer"] as const;
type RecordKind = (typeof RECORD_KINDS)[number];
type FieldDefinition = Definition<"payment_files">["payment"]["fields"][number];

export interface Field extends FieldDefinition, Pick<Named, "at"> {
  readonly width: number;
}

export interface RecordLayout extends Pick<Named, "at"> {
  readonly kind: RecordKind;
  readonly formula: string;
  readonly fields: readonly Field[];
  readonly isCsv: boolean;
  /** The spaces that bring it to the file's width, and the line end. */
  readonly ending: string;
}

export interface PaymentFile extends Named {
  readonly balance: Balance;
  readonly dimension: Dimension;
  /** The first line of a CSV file whose fields have headings. */
  readonly headings?: string;
  readonly header?: RecordLayout;
  readonly payment: RecordLayout;
  readonly trailer?: RecordLayout;
}

const WIDEST = 9999;
const MOST_DIGITS = 40;
const LINE_ENDS = { lf: "\n", crlf: "\r\n", none: "" };
const NOT_PLAIN = /[^ -~]/u;
const PAYMENT_INPUT = /^payment_(amount|number)$/i;

/** The Latin letters and marks that Unicode does not split into a plain letter and an accent. */
const PLAIN_FORMS = new Map(
  "ßss ẞSS æae ÆAE œoe ŒOE øo ØO łl ŁL đd ĐD ðd ÐD þth ÞTH ıi ħh ĦH ’' ‘' –-"
    .split(" ")
    .map((pair) => [pair[0], pair.slice(1)]),
);

export function readPaymentFiles(
  definitions: Definitions,
  balances: NameMap<Balance>,
  problems: Problems,
): NameMap<PaymentFile> {
  const files = new NameMap<PaymentFile>();
  for (const definition of definitions.payment_files.values()) {
    const { name, at } = definition;
    const balance = refer(balances, definition.balance, "balance", at("balance"), problems);
    const dimension = balance?.dimensions.get("ASG_RUN");
    if (balance && !dimension) {
      problems.add(at("balance"), "BAD_VALUE", `to be paid, ${balance.name} needs the dimension ASG_RUN`);
    }
    if (definition.format === "csv" && (definition.width !== undefined || definition.line_end === "none")) {
      problems.add(at("format"), "BAD_VALUE", "a CSV file has no width, and each of its records ends a line");
    }
    const [header, payment, trailer] = RECORD_KINDS.map((kind) => readRecord(definition, kind, problems));
    if (!balance || !dimension || !payment) continue;
    const hasHeadings = payment.fields.some(({ heading }) => heading);
    const headings = hasHeadings
      ? payment.fields.map(({ heading = "" }) => quoted(heading)) + payment.ending
      : undefined;
    files.set(name, { name, at, balance, dimension, headings, header, payment, trailer });
  }
  return files;
}

function readRecord(file: Definition<"payment_files">, kind: RecordKind, problems: Problems): RecordLayout | undefined {
  const record = file[kind];
  if (!record) return undefined;
  const at: Named["at"] = (...path) => file.at(kind, ...path);
  const isCsv = file.format === "csv";
  const fields = record.fields.map((given, index): Field => {
    const width = given.width ?? (isCsv ? WIDEST : (given.text?.length ?? 0));
    const field = { ...given, width, at: () => at("fields", index) };
    const isHeadingAmiss = given.heading !== undefined && !(isCsv && kind === "payment");
    const fault = isHeadingAmiss ? "only the payment record of a CSV file has headings" : faultOfField(field, isCsv);
    if (fault) problems.add(field.at(), "BAD_VALUE", fault);
    return field;
  });
  const used = isCsv ? 0 : fields.reduce((sum, { width }) => sum + width, 0);
  const width = file.width ?? used;
  if (fields.length === 0) problems.add(at("fields"), "BAD_VALUE", `the ${kind} record needs a field`);
  else if (used > width) {
    problems.add(at(), "BAD_VALUE", `the ${kind} record's fields take ${used} characters, and the width is ${width}`);
  } else if (width > WIDEST) problems.add(at(), "BAD_VALUE", `a record has at most ${WIDEST} characters`);
  else
    return {
      kind,
      at,
      formula: record.formula,
      fields,
      isCsv,
      ending: " ".repeat(width - used) + LINE_ENDS[file.line_end ?? "lf"],
    };
  return undefined;
}

function faultOfField({ name, text, width, decimals = 0 }: Field, isCsv: boolean): string | undefined {
  if (name !== undefined && text !== undefined) return "a field has a name or a text, and not both";
  if (width < 1) return "a field needs a width of 1 or more";
  if (decimals < 0 || decimals > width) return "decimals must be from 0 to the field's width";
  if (text && !isCsv && NOT_PLAIN.test(text)) return "a payment file holds only printable ASCII characters";
  if (text && text.length > width) return `this text has ${text.length} characters, and its width is ${width}`;
  return undefined;
}

/** What only the compiled formula can show: that it fills each field, and asks for nothing that its record lacks. */
export function checkRecord({ kind, at, fields }: RecordLayout, formula: Formula, problems: Problems): void {
  const { name, inputs, outputs, bytecode } = formula;
  for (const field of fields) {
    if (field.name === undefined) continue;
    const type = outputs.find((output) => output.name.toUpperCase() === field.name?.toUpperCase())?.type;
    const refuse = (message: string, hint?: string) => problems.add(field.at(), "BAD_FIELD", message, hint);
    if (!type) {
      const names = outputs.map((output) => output.name);
      refuse(`${name} does not return ${field.name}`, suggest(field.name, names));
    } else if (type !== "text" && type !== "number") {
      refuse(`${field.name} must be text or a number`, "spell a date with TO_TEXT and a format");
    } else if (type === "text" && field.decimals !== undefined) refuse(`${field.name} is text, so it has no decimals`);
    else if (type === "number" && field.cut) refuse(`${field.name} is a number, which is never cut`);
  }
  if (kind === "payment") return;
  const lacking = [
    ...inputs.filter((input) => PAYMENT_INPUT.test(input.name) && !input.hasDefault),
    ...bytecode.variables.filter(({ contexts }) => contexts?.includes("ASSIGNMENT_ID")),
  ];
  // A formula that changes contexts can choose an assignment for itself.
  if (lacking.length === 0 || formula.dialect === "fusion") return;
  const message = `${name} reads ${lacking[0].name}, and a ${kind} is about no one assignment or payment`;
  problems.add(at("formula"), "MISSING_CONTEXT", message);
}

/** A value does not go into its field. */
export class FieldError extends Error {}

/** `valueFor` gives what the record's formula returned under a name. Throws a `FieldError`. */
export function writeRecord(layout: RecordLayout, valueFor: (name: string) => Value | undefined): string {
  const { fields, isCsv, ending } = layout;
  const cells = fields.map((field) => {
    if (field.name === undefined) return isCsv ? quoted(field.text ?? "") : (field.text ?? "").padEnd(field.width);
    const value = valueFor(field.name);
    if (value === undefined || value === null) {
      throw new FieldError(`${field.name} has no value; for a blank field, return ' '`);
    }
    if (value instanceof Decimal) return isCsv ? csvNumber(value, field) : fitNumber(value, field);
    return isCsv ? csvText(value as string, field) : fitText(value as string, field);
  });
  return cells.join(isCsv ? "," : "") + ending;
}

function csvNumber(value: Decimal, field: Field): string {
  const { decimals = 0 } = field;
  const digits = fitNumber(value, { ...field, width: Math.min(field.width, MOST_DIGITS) })
    .replace(/^0+/, "")
    .padStart(decimals + 1, "0");
  return decimals === 0 ? digits : `${digits.slice(0, -decimals)}.${digits.slice(-decimals)}`;
}

/** Our other files put an apostrophe before what a spreadsheet would run, but a bank would take that for data. */
function csvText(value: string, { name, width, cut }: Field): string {
  const characters = [...value.trim()];
  if (/^[=+@-]/.test(characters[0] ?? "")) {
    throw new FieldError(`${name} starts with ${characters[0]}, which a spreadsheet would take for a formula`);
  }
  if (characters.length <= width || cut) return quoted(characters.slice(0, width).join(""));
  throw new FieldError(`${name} has ${characters.length} characters, and its field has ${width}`);
}

function quoted(text: string): string {
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Digits alone, with zeros in front. Nothing is rounded away, since that would be somebody's money. */
function fitNumber(value: Decimal, { name, width, decimals = 0 }: Field): string {
  if (value.compare(0) < 0) throw new FieldError(`${name} is ${value}, and a field has no sign`);
  if (value.scale > decimals) throw new FieldError(`${name} is ${value}, and its field has ${decimals} decimal places`);
  const digits = value.coefficient === 0 ? "" : value.coefficient + "0".repeat(decimals - value.scale);
  if (digits.length > width) throw new FieldError(`${name} is ${value}, which needs more than its ${width} digits`);
  return digits.padStart(width, "0");
}

/** A bank counts bytes, so accents are dropped and anything else beyond ASCII is refused. */
function fitText(value: string, { name, width, cut }: Field): string {
  let text = value;
  if (NOT_PLAIN.test(text)) {
    text = text.normalize("NFD").replace(/[^ -~]/gu, (each) => PLAIN_FORMS.get(each) ?? each.replace(/\p{M}/u, ""));
    const other = NOT_PLAIN.exec(text)?.[0];
    if (other)
      throw new FieldError(`${name} has ${JSON.stringify(other)}, and a payment file holds only printable ASCII`);
  }
  if (text.length <= width) return text.padEnd(width);
  if (cut) return text.slice(0, width);
  throw new FieldError(`${name} has ${text.length} characters, and its field has ${width}`);
}
