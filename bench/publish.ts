// Puts a whole run's figures into the manual: the table of docs/performance.md, and the chart that the README shows.

import { readFileSync, writeFileSync } from "node:fs";
import { renderChart } from "./chart.js";
import type { Figure } from "./measure.js";

const PAGE = new URL("../../docs/performance.md", import.meta.url);
const CHART = new URL("../../docs/speed.svg", import.meta.url);

export function publish(report: string, figures: readonly Figure[]): void {
  const page = readFileSync(PAGE, "utf8");
  writeFileSync(
    PAGE,
    page.replace(/(?<=<!-- figures -->\n)[\s\S]*(?=<!-- end of figures -->)/, () => `\n${report}\n\n`),
  );
  const contest = figures.filter(({ work }) => work === figures[0].work);
  writeFileSync(CHART, renderChart("A gross-to-net calculation: times as fast as decimal.js by hand", contest));
}
