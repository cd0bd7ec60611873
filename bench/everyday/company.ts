// The people and the plain host that every everyday workload shares. The host declares nothing about itself.

import type { Catalog, Contexts, Input } from "fastformula";

export const PEOPLE = 4000;

let seed = 7;

export function below(limit: number): number {
  seed = (seed * 48_271) % 2_147_483_647;
  return seed % limit;
}

export const oneOf = <T>(...choices: T[]): T => choices[below(choices.length)];
export const amount = (least: number, most: number): number => (100 * least + below(100 * (most - least))) / 100;
export const listOf = <T>(length: number, make: (index: number) => T): T[] =>
  Array.from({ length }, (_, index) => make(index));

function dayIn(firstYear: number, years: number): string {
  return new Date(Date.UTC(firstYear, 0, 1 + below(365 * years))).toISOString().slice(0, 10);
}

const people = listOf<Record<string, Input>>(PEOPLE, (id) => ({
  ASG_LOCATION: oneOf("LONDON", "LEEDS", "LEEDS", "CARDIFF", null),
  ASG_SALARY: amount(19_000, 92_000),
  ASG_FTE: oneOf(1, 1, 1, 0.8, 0.5, null),
  MILES_ASG_YTD: below(14_000),
  EMP_START_DATE: dayIn(2004, 22),
  EMP_CATEGORY: oneOf("PERMANENT", "PERMANENT", "PERMANENT", "CASUAL"),
  CONTACT_IDS: listOf(2 + below(5), (index) => 8 * id + index),
}));
const contacts = listOf<Record<string, Input>>(8 * PEOPLE, () => ({
  CONTACT_TYPE: oneOf("SPOUSE", "CHILD", "CHILD", "EMERGENCY"),
  CONTACT_COVER: 500 * (2 + below(60)),
}));
const TABLES: Record<string, Record<string, Record<string, string>>> = {
  Mileage: { CAR: { First: "0.45", Later: "0.25" }, CYCLE: { First: "0.2", Later: "0.2" } },
  Weighting: { Percent: { LONDON: "12.5", LEEDS: "2", CARDIFF: "1.5", HOME: "0" } },
};

export const host = {
  item: (name: string, { ASSIGNMENT_ID, CONTACT_ID }: Contexts): Input =>
    (CONTACT_ID === undefined ? people[ASSIGNMENT_ID as number] : contacts[CONTACT_ID as number])[name],
  global: (_name: string, _contexts: Contexts): number => 10_000,
  table: (table: string, column: string, row: string, _contexts: Contexts): string => TABLES[table][column][row],
  lookup: (_type: string, code: string, _contexts: Contexts): string => (code === "CAR" ? "Car" : "Bicycle"),
  call: (_name: string, _args: unknown[], _contexts: Contexts): number => 14.25,
};

const BY_ASSIGNMENT = ["ASSIGNMENT_ID"];

export const catalog: Catalog = {
  contexts: { ASSIGNMENT_ID: { type: "number" }, CONTACT_ID: { type: "number" } },
  globals: { MILEAGE_THRESHOLD: { type: "number" } },
  functions: { BASE_RATE: { returns: "number", parameters: [{ type: "text" }] } },
  items: {
    ASG_LOCATION: { type: "text", contexts: BY_ASSIGNMENT },
    ASG_SALARY: { type: "number", contexts: BY_ASSIGNMENT },
    ASG_FTE: { type: "number", contexts: BY_ASSIGNMENT },
    MILES_ASG_YTD: { type: "number", contexts: BY_ASSIGNMENT },
    EMP_START_DATE: { type: "date", contexts: BY_ASSIGNMENT },
    EMP_CATEGORY: { type: "text", contexts: BY_ASSIGNMENT },
    CONTACT_IDS: { type: "number_number", contexts: BY_ASSIGNMENT },
    CONTACT_TYPE: { type: "text", contexts: ["CONTACT_ID"] },
    CONTACT_COVER: { type: "number", contexts: ["CONTACT_ID"] },
  },
};
