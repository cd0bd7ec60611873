// Standard earnings and deductions: the input values that each kind has, and its formula.

import { columnName, itemName } from "../names.js";
import type { Definition } from "./definitions.js";
import { PAYROLL_TYPE } from "./formula-types.js";

type Kind = NonNullable<Definition<"elements">["standard"]>;

export const STANDARD_INPUTS: Readonly<Record<Kind, Record<string, "money" | "hours" | "number">>> = {
  "flat amount": { Amount: "money" },
  "hours times rate": { Hours: "hours", Rate: "money" },
  percentage: { Percentage: "number" },
};

/** The decimal places of the currencies that do not have two. */
const PLACES: readonly [places: number, codes: string][] = [
  [0, "BIF CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX VND VUV XAF XOF XPF"],
  [3, "BHD IQD JOD KWD LYD OMR TND"],
];

export function currencyPlaces(currency = ""): number {
  return PLACES.find(([, codes]) => codes.split(" ").includes(currency.toUpperCase()))?.[0] ?? 2;
}

export function standardFormula(
  { name, standard, percentage_of = "" }: Definition<"elements">,
  places: number,
): string {
  const kind = standard as Kind;
  const calculation = {
    "flat amount": "amount",
    "hours times rate": `ROUND(hours * rate, ${places})`,
    percentage: `ROUND(${itemName(percentage_of)} * percentage / 100, ${places})`,
  }[kind];
  return [
    `/* Formula Type: ${PAYROLL_TYPE} */`,
    `/* Generated from the element ${itemName(name)}: ${kind}. It is yours to edit. */`,
    "",
    `INPUTS ARE ${Object.keys(STANDARD_INPUTS[kind]).map(columnName).join(", ")}`,
    "",
    `pay_value = ${calculation}`,
    "",
    "RETURN pay_value",
    "",
  ].join("\n");
}
