// The pieces that the schema is made of. YAML gives numbers as they were typed and programs give JavaScript's, so a
// piece takes both. Each `error` completes the words "expected …". zod/mini never compiles code, as a page's policy asks.

import * as z from "zod/mini";
import { SCALAR_TYPES } from "../../runtime/format/types.js";
import { FormulaDate } from "../../runtime/values/date.js";
import { Decimal } from "../../runtime/values/decimal.js";

/** Editors show these, from the JSON Schema. */
export const descriptions = z.registry<{ description: string }>();

export function described<T extends z.ZodMiniType>(description: string, schema: T): T {
  const copy = z.clone(schema);
  descriptions.add(copy as z.ZodMiniType, { description });
  return copy;
}

export function optional<T extends z.ZodMiniType>(description: string, schema: T): z.ZodMiniOptional<T> {
  return described(description, z.optional(schema));
}

export function oneOf<const T extends readonly string[]>(...choices: T) {
  const spellings = new Map(choices.map((choice) => [choice.toLowerCase(), choice]));
  return inAnyCase(spellings, z.enum(choices, { error: `one of: ${choices.join(", ")}` }));
}

function inAnyCase<T extends z.ZodMiniType>(meanings: ReadonlyMap<string, unknown>, schema: T) {
  const read = (value: unknown) => (typeof value === "string" ? (meanings.get(value.toLowerCase()) ?? value) : value);
  return z.pipe(z.transform(read), schema as z.ZodMiniType<z.output<T>, unknown>);
}

export function listOf<T extends z.ZodMiniType>(schema: T) {
  return z.array(schema, { error: "a list" });
}

export function fields<T extends z.core.$ZodLooseShape>(shape: T) {
  // The keys stand in the message of an unknown key, which is all that zod hands on.
  // zod reports an issue with the fields that this adds to it.
  const error = (issue: object) => {
    const { knownKeys } = Object.assign(issue, { knownKeys: Object.keys(shape) });
    return `keys and values (${knownKeys.join(", ")})`;
  };
  return z.strictObject(shape, { error });
}

/** Users' names, each with a value, as a list of pairs. */
export function named<T extends z.ZodMiniType>(schema: T) {
  const record = z.record(z.string(), schema, { error: "names, each followed by a colon and its definition" });
  const pairs = (value: Record<string, z.output<T>>) =>
    Object.entries(value).map(([name, entry]): [string, z.output<T>] => [restoreKey(name), entry]);
  return z.pipe(z.pipe(z.transform(shelterKeys), record), z.transform(pairs));
}

/** zod drops this key, which is an ordinary name here. */
const SHELTERED = "\0__proto__";

function shelterKeys(value: unknown): unknown {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, entry]) => [key === "__proto__" ? SHELTERED : key, entry]),
  );
}

export function restoreKey(key: string): string {
  return key === SHELTERED ? "__proto__" : key;
}

function scalar(error: string, accepts: (text: string) => boolean) {
  const spelled = z.pipe(
    z.union([z.string(), z.number()], { error }),
    z.transform((value) => String(value)),
  );
  return spelled.check(z.refine(accepts, { error }));
}

export function succeeds(attempt: () => unknown): boolean {
  try {
    attempt();
    return true;
  } catch {
    return false;
  }
}

export const text = scalar("text", () => true);
export const name = scalar("a name", (value) => value.trim() !== "");
export const number = scalar("a number such as 1234.50", (value) => succeeds(() => Decimal.from(value)));
export const integer = z.pipe(
  scalar("a whole number", (value) => /^[+-]?\d{1,9}$/.test(value)),
  z.transform((value) => Number(value)),
);
const FLAGS = new Map(Object.entries({ true: true, yes: true, false: false, no: false }));
export const flag = inAnyCase(FLAGS, z.boolean({ error: "true or false" }));
export const scalarType = oneOf(...SCALAR_TYPES);

const DAY = "a date such as 2026-01-31";
export const day = z
  .string({ error: DAY })
  .check(z.refine((value) => value.length === 10 && succeeds(() => FormulaDate.from(value)), { error: DAY }));

export const description = optional("What it is for.", text);
export const span = {
  from: optional("The first day on which it applies.", day),
  to: optional("The last day on which it applies.", day),
};
