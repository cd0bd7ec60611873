import type { Figure } from "./measure.js";
import { spellRatio } from "./table.js";

const WIDTH = 760;
const ROW = 28;
const TOP = 44;
const LABELS = 280;
const LONGEST_BAR = 340;

const STYLE = `
text { font: 13px system-ui, sans-serif; fill: #1f2328 }
.title { font-weight: 600; font-size: 14px }
.ours { fill: #0969da } .exact { fill: #6e7781 } .inexact { fill: #d0d7de }`;

function escapeText(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
}

/** A bar for each figure of one contest, whose first is the baseline. Those of other engines have no target. */
export function renderChart(title: string, [baseline, ...others]: readonly Figure[]): string {
  const figures = [baseline, ...others].sort((left, right) => (right.ratio ?? 0) - (left.ratio ?? 0));
  const bars = figures.map((figure, index) => {
    const { name, ratio = 0, target } = figure;
    const kind = target ? "ours" : figure === baseline ? "exact" : "inexact";
    const length = Math.max(2, Math.round((LONGEST_BAR * ratio) / (figures[0].ratio ?? 1)));
    const y = TOP + index * ROW;
    const label = escapeText(target ? `fastformula ${name}` : name);
    const remark = kind === "inexact" ? " (not exact)" : "";
    return [
      `<text x="${LABELS - 10}" y="${y + 14}" text-anchor="end">${label}</text>`,
      `<rect class="${kind}" x="${LABELS}" y="${y}" width="${length}" height="19" rx="2"/>`,
      `<text x="${LABELS + length + 8}" y="${y + 14}">${spellRatio(ratio)}${remark}</text>`,
    ].join("");
  });
  const height = TOP + figures.length * ROW + 8;
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" role="img">
<title>${escapeText(title)}</title>
<style>${STYLE}
</style>
<rect width="${WIDTH}" height="${height}" rx="6" fill="#fff"/>
<text class="title" x="16" y="26">${escapeText(title)}</text>
${bars.join("\n")}
</svg>
`;
}
