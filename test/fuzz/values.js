// Random values, as the reference holds them: a number is its plain spelling, and a date its ISO one with the time.

import * as model from "../support/oracle-number.js";

/** Where a 32-bit integer, a double or a 64-bit coefficient stops being exact, and the square roots of those places. */
const EDGES = [
  ...[15n, 16n, 26n, 29n, 30n, 31n, 32n, 52n, 53n, 58n, 62n, 63n, 64n].map((bits) => 2n ** bits),
  ...[9n, 14n, 15n, 17n, 18n, 19n].map((digits) => 10n ** digits),
  94_906_266n,
  3_037_000_500n,
];
const RATES = "0 1 2 3 4 5 6 7 12 13 26 39 52 100 260 365 0.5 0.2 0.4 0.08 0.138 0.005 1.5 19.5 37.5 1048 4189".split(
  " ",
);
const TEXTS = [
  "A",
  "a",
  "B",
  "Y",
  "N",
  "1257L",
  "12.5",
  "-3",
  "007",
  " x ",
  "a%b",
  "a_c",
  "abcabc",
  "Zoë",
  "😀a",
  "it's",
];
const LONG_TEXTS = ["a long text that is the same for a while: 1", "a long text that is the same for a while: 2"];

const signed = (random, chance, digits, places) =>
  model.parse(`${random.chance(chance) ? "-" : ""}${digits}e${-places}`);

export const NUMBERS = {
  rate: (random) => random.pick(RATES),
  pennies: (random) => signed(random, 0.05, random.digits(random.integer(1, 7)), 2),
  whole: (random) => signed(random, 0.1, random.digits(random.integer(1, 4)), 0),
  half: (random) => signed(random, 0.2, `${random.digits(random.integer(0, 5))}5`, random.integer(1, 3)),
  edge: (random) =>
    signed(random, 0.3, random.pick(EDGES) + BigInt(random.integer(-2, 2)), random.pick([0, 0, 0, 1, 2, 2, 4, 9, 18])),
  long: (random) => signed(random, 0.3, random.digits(random.integer(8, 40)), random.integer(0, 30)),
  extreme: (random) => signed(random, 0.3, random.digits(random.integer(1, 3)), random.integer(-120, 130)),
};

const EVERYDAY = ["rate", "pennies", "pennies", "whole", "half"];

/** Which kinds of number a formula and its rows draw on. A fast path may need every row to be an everyday one. */
export const TEMPERS = [EVERYDAY, EVERYDAY, [...EVERYDAY, "edge"], ["rate", "edge", "edge"], Object.keys(NUMBERS)];

export function randomText(random) {
  return random.pick(random.chance(0.9) ? TEXTS : LONG_TEXTS);
}

export function randomDate(random) {
  const year = random.chance(0.9) ? random.integer(2023, 2026) : random.pick([1900, 2000, 4712, 9999]);
  const day = random.pick([0, 0, 1, 15, 28, random.integer(1, 28)]);
  const seconds = random.chance(0.8) ? 0 : random.integer(0, 86_399);
  return new Date(Date.UTC(year, random.integer(1, 11), day, 0, 0, seconds)).toISOString().slice(0, 19);
}

export function randomValue(random, type, temper) {
  if (type === "number") return NUMBERS[random.pick(temper)](random);
  if (type === "text") return randomText(random);
  if (type === "date") return randomDate(random);
  const [element, index] = type.split("_");
  const entry = (_, position) => [
    index === "number" ? String(position + 1) : random.pick(["A", "B", "Y", "1257L"]),
    randomValue(random, element, temper),
  ];
  return new Map(Array.from({ length: random.integer(0, 4) }, entry));
}

/** As the API's JSON has it. */
export function toJson(value, type) {
  if (value instanceof Map) {
    return Object.fromEntries([...value].map(([index, element]) => [index, toJson(element, type.split("_")[0])]));
  }
  return type === "date" && value ? value.replace("T00:00:00", "") : value;
}
