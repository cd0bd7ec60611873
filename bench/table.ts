import type { Figure } from "./measure.js";

export function spellRatio(ratio: number): string {
  return `${ratio.toFixed(ratio >= 20 ? 0 : ratio >= 2 ? 1 : 2)}×`;
}

function cellsOf({ work, name, perSecond, unit, ratio, note }: Figure, previous: Figure | undefined): string[] {
  return [
    work === previous?.work ? "" : work,
    name,
    perSecond === undefined ? "" : `${Number(perSecond.toPrecision(3)).toLocaleString("en-US")} ${unit}`,
    ratio === undefined ? "" : spellRatio(ratio),
    note ?? "",
  ];
}

/** A Markdown table, padded so that it reads in a terminal too. */
export function renderTable(figures: readonly Figure[]): string {
  const heading = ["Work", "Done by", "A second", "Ratio", "Note"];
  const rows = [heading, ...figures.map((figure, index) => cellsOf(figure, figures[index - 1]))];
  const widths = heading.map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const isNumeric = (column: number) => column === 2 || column === 3;
  const pad = (cell: string, column: number) =>
    isNumeric(column) ? cell.padStart(widths[column]) : cell.padEnd(widths[column]);
  const rule = widths.map((width, column) => "-".repeat(width - 1) + (isNumeric(column) ? ":" : "-"));
  return rows
    .toSpliced(1, 0, rule)
    .map((row) => `| ${row.map(pad).join(" | ")} |`)
    .join("\n");
}
