// The numeric built-ins, and those that choose among values of any type. Their ids run from 1 to 29.

import { SCALAR_TYPES } from "../types.js";
import type { Builtin, Overload, Parameter } from "./builtin.js";

const number = (name: string): Parameter => ({ name, type: "number" });
const numberAndPlaces: Parameter[] = [number("n"), { name: "places", type: "number", optional: true }];

function choices(firstId: number, routine: string): Overload[] {
  return SCALAR_TYPES.map((type, index) => ({
    id: firstId + index,
    parameters: [
      { name: "a", type },
      { name: "b", type, repeats: true },
    ],
    returns: type,
    routine,
  }));
}

export const NUMBER_BUILTINS: readonly Builtin[] = [
  {
    names: ["ABS"],
    description: "The number without its sign.",
    overloads: [{ id: 1, parameters: [number("n")], returns: "number", routine: "absolute" }],
    examples: [["ABS(-42.5)", "42.5"]],
  },
  {
    names: ["FLOOR"],
    description: "The number without its fraction. Unlike SQL's, it takes a negative number toward zero.",
    overloads: [{ id: 2, parameters: [number("n")], returns: "number", routine: "roundTowardZero" }],
    examples: [
      ["FLOOR(7.9)", "7"],
      ["FLOOR(-2.5)", "-2"],
    ],
  },
  {
    names: ["ROUND"],
    description:
      "Rounds to a number of places: 0 unless given, at most 40, and perhaps negative. A half goes away from zero.",
    overloads: [{ id: 3, parameters: numberAndPlaces, returns: "number", routine: "roundHalfAway" }],
    examples: [
      ["ROUND(1.005, 2)", "1.01"],
      ["ROUND(-0.5)", "-1"],
      ["ROUND(1250, -2)", "1300"],
    ],
  },
  {
    names: ["ROUNDUP", "ROUND_UP"],
    description: "Rounds toward plus infinity, with places as in `ROUND`.",
    overloads: [{ id: 4, parameters: numberAndPlaces, returns: "number", routine: "roundUpward" }],
    examples: [
      ["ROUNDUP(8.001, 2)", "8.01"],
      ["ROUNDUP(-8.009, 2)", "-8"],
    ],
  },
  {
    names: ["TRUNC", "TRUNCATE"],
    description: "Rounds toward zero. Places are as in `ROUND`, but there may be any number of them.",
    overloads: [{ id: 5, parameters: numberAndPlaces, returns: "number", routine: "roundTowardZero" }],
    examples: [["TRUNC(19.999, 2)", "19.99"]],
  },
  {
    names: ["MOD"],
    since: "r12",
    description: "The remainder of a division, with the sign of `n`. With a divisor of zero it is `n`.",
    overloads: [{ id: 6, parameters: [number("n"), number("divisor")], returns: "number", routine: "modulo" }],
    examples: [
      ["MOD(37.5, 8)", "5.5"],
      ["MOD(-11, 4)", "-3"],
    ],
  },
  {
    names: ["POWER"],
    since: "r12",
    description: "Raises a number to a power. A negative number takes only whole exponents.",
    overloads: [{ id: 7, parameters: [number("n"), number("exponent")], returns: "number", routine: "power" }],
    examples: [
      ["POWER(1.05, 3)", "1.157625"],
      ["POWER(2, -2)", "0.25"],
      ["POWER(6.25, 0.5)", "2.5"],
    ],
  },
  {
    names: ["GREATEST", "GREATEST_OF"],
    description: "The largest number, the last text by code point, or the latest date.",
    overloads: choices(10, "greatest"),
    examples: [
      ["GREATEST(3, 12.5, -20)", "12.5"],
      ["GREATEST('Zoe', 'adam')", "adam"],
    ],
  },
  {
    names: ["LEAST", "LEAST_OF"],
    description: "The smallest number, the first text by code point, or the earliest date.",
    overloads: choices(13, "least"),
    examples: [["LEAST('05-APR-2024' (date), '31-MAR-2024' (date))", "2024-03-31"]],
  },
];
