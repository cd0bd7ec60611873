// The host of generated formulas. Its answers follow from the question alone, so the reference gets the same ones.

import { seededRandom } from "../support/random.js";
import { NUMBERS, randomValue, TEMPERS } from "./values.js";

const BY_ASSIGNMENT = ["ASSIGNMENT_ID"];

export const catalog = {
  contexts: { ASSIGNMENT_ID: { type: "number" }, AREA: { type: "text" } },
  items: {
    SALARY: { type: "number", contexts: BY_ASSIGNMENT },
    HOURS: { type: "number", contexts: ["ASSIGNMENT_ID", "AREA"] },
    GRADE: { type: "text", contexts: BY_ASSIGNMENT },
    HIRED: { type: "date", contexts: BY_ASSIGNMENT },
    SHIFTS: { type: "number_number", contexts: BY_ASSIGNMENT },
  },
  functions: {
    ECHO: { returns: "number", parameters: [{ type: "number" }] },
    SWAP: { returns: "number", parameters: [{ type: "number" }, { type: "number", mode: "in out" }] },
  },
};

/** What an item's value depends on. */
export function itemKey(name, contexts) {
  return [name, ...catalog.items[name].contexts.map((context) => contexts[context] ?? "")].join(" ");
}

function randomFor(question) {
  return seededRandom([...question].reduce((sum, letter) => (sum * 31 + letter.codePointAt(0)) | 0, 0));
}

/** A table's cell or a lookup's meaning, by its keys. Those under RATES are numbers. `undefined` is no row. */
export function tableValue(keys) {
  const random = randomFor(keys.join(" "));
  if (random.chance(0.06)) return random.pick([null, undefined]);
  return keys[0] === "RATES" ? NUMBERS.rate(random) : randomValue(random, "text", TEMPERS[0]);
}

/** `undefined` is no row. */
export function itemValue(name, contexts) {
  const random = randomFor(itemKey(name, contexts));
  if (random.chance(0.12)) return random.pick([null, undefined]);
  return randomValue(random, catalog.items[name].type, random.pick(TEMPERS));
}

/** Each takes its arguments as a list, and assigns to those that are OUT. */
export const functions = {
  ECHO: ([value]) => (value === "7" ? null : value),
  SWAP(args) {
    const [given, held] = args;
    args[1] = given;
    return held;
  },
};
