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
  /** The spaces that bring it to the file's width, and the line end. */
  readonly ending: string;
}

export interface PaymentFile extends Named {
  readonly balance: Balance;
  readonly dimension: Dimension;
  readonly header?: RecordLayout;
  readonly payment: RecordLayout;
  readonly trailer?: RecordLayout;
}

const WIDEST = 9999;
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
    const [header, payment, trailer] = RECORD_KINDS.map((kind) => readRecord(definition, kind, problems));
    if (balance && dimension && payment) files.set(name, { name, at, balance, dimension, header, payment, trailer });
  }
  return files;
}

function readRecord(file: Definition<"payment_files">, kind: RecordKind, problems: Problems): RecordLayout | undefined {
  const record = file[kind];
  if (!record) return undefined;
  const at: Named["at"] = (...path) => file.at(kind, ...path);
  const fields = record.fields.map((given, index): Field => {
    const field = { ...given, width: given.width ?? given.text?.length ?? 0, at: () => at("fields", index) };
    const fault = faultOfField(field);
    if (fault) problems.add(field.at(), "BAD_VALUE", fault);
    return field;
  });
  const used = fields.reduce((sum, { width }) => sum + width, 0);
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
      ending: " ".repeat(width - used) + LINE_ENDS[file.line_end ?? "lf"],
    };
  return undefined;
}

function faultOfField({ name, text, width, decimals = 0 }: Field): string | undefined {
  if (name !== undefined && text !== undefined) return "a field has a name or a text, and not both";
  if (width < 1) return "a field needs a width of 1 or more";
  if (decimals < 0 || decimals > width) return "decimals must be from 0 to the field's width";
  if (text && NOT_PLAIN.test(text)) return "a payment file holds only printable ASCII characters";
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
export function writeRecord({ fields, ending }: RecordLayout, valueFor: (name: string) => Value | undefined): string {
  let record = "";
  for (const field of fields) {
    if (field.name === undefined) {
      record += (field.text ?? "").padEnd(field.width);
      continue;
    }
    const value = valueFor(field.name);
    if (value === undefined || value === null) {
      throw new FieldError(`${field.name} has no value; for a blank field, return ' '`);
    }
    record += value instanceof Decimal ? fitNumber(value, field) : fitText(value as string, field);
  }
  return record + ending;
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
