// Puts a whole run's figures into the manual: the table of docs/performance.md, and the chart that the README shows.

import { readFileSync, writeFileSync } from "node:fs";
import { renderChart } from "./chart.js";
import type { Figure } from "./measure.js";
import { monthlyPay } from "./pay/monthly-pay.js";

const CHARTED = ["decimal.js, by hand", "runBatch", "run, a row at a time"];
const PAGE = new URL("../../docs/performance.md", import.meta.url);
const CHART = new URL("../../docs/speed.svg", import.meta.url);

export function publish(report: string, figures: readonly Figure[]): void {
  const page = readFileSync(PAGE, "utf8");
  writeFileSync(
    PAGE,
    page.replace(/(?<=<!-- figures -->\n)[\s\S]*(?=<!-- end of figures -->)/, () => `\n${report}\n\n`),
  );
  const barsOf = (wanted: string) => figures.filter(({ work, name }) => work === wanted && CHARTED.includes(name));
  const panels = [
    { title: "Everyday formulas, with items, tables, contexts and calls", figures: barsOf(figures[0].work) },
    { title: "The best case: straight-line arithmetic", figures: barsOf(monthlyPay.name) },
  ];
  writeFileSync(CHART, renderChart("Times as fast as decimal.js by hand", panels));
}
