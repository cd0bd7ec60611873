// node by-hand.js INPUT OUTPUT
// The baseline of `run --input`: a streaming script on papaparse and decimal.js that writes the same file.

import { createReadStream, openSync, writeFileSync } from "node:fs";
import Papa from "papaparse";
import { monthlyPay } from "../pay/monthly-pay.js";
import { Exact } from "../pay/workload.js";

const [input, output] = process.argv.slice(2);
const calculate = monthlyPay.onDecimals;
const results = ["gross", "pension", "tax", "dues", "net"];
const textColumn = "union";

const descriptor = openSync(output, "w");
let header: string[] | undefined;

function withResults(cells: string[]): string[] {
  if (!header) {
    header = cells;
    return [...cells, ...results, "error"];
  }
  const row: Record<string, Exact | string | undefined> = {};
  for (let index = 0; index < header.length; index++) {
    const cell = cells[index];
    row[header[index]] = header[index] === textColumn ? cell : cell === "" ? undefined : new Exact(cell);
  }
  for (const result of calculate(row as never)) cells.push(result.toFixed());
  cells.push("");
  return cells;
}

Papa.parse<string[]>(createReadStream(input, "utf8"), {
  delimiter: ",",
  skipEmptyLines: true,
  chunk: ({ data }) => {
    if (data.length > 0) writeFileSync(descriptor, `${Papa.unparse(data.map(withResults), { newline: "\n" })}\n`);
  },
  complete: () => {},
});
