import { type BundleFile, spellDates } from "../../node/project/bundle-file.js";
import type { Formula } from "../../runtime/format/formula.js";
import { alignColumns } from "./align.js";

/** What `inspect` prints for a whole bundle: an entry for each version of each formula. */
export function listContents({ all }: BundleFile, json: boolean | undefined): string {
  if (json) return `${JSON.stringify({ formulas: all.map(summarise) }, null, 2)}\n`;
  const names = (list: readonly { readonly name: string }[]): string => list.map(({ name }) => name).join(", ");
  const rows = all.map((formula) => {
    const { name, type = "", dialect, inputs, outputs } = formula;
    return [name, type, dialect, spellDates(formula), `(${names(inputs)}) → ${names(outputs) || "nothing"}`];
  });
  const heading = ["Formula", "Type", "Dialect", "Applies", "Inputs and outputs"];
  const isUsed = heading.map((_, column) => column === 0 || rows.some((row) => row[column] !== ""));
  return `${alignColumns([heading, ...rows].map((row) => row.filter((_, column) => isUsed[column]))).join("\n")}\n`;
}

function summarise({ name, type, dialect, effectiveFrom, effectiveTo, inputs, outputs }: Formula): object {
  return { name, type, dialect, effectiveFrom, effectiveTo, inputs, outputs };
}
