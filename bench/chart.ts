import type { Figure } from "./measure.js";
import { spellRatio } from "./table.js";

const WIDTH = 640;
const ROW = 28;
const TITLE = 40;
const LABELS = 180;
const LONGEST_BAR = 380;

const STYLE = `
text { font: 13px system-ui, sans-serif; fill: #1f2328 }
.title { font-weight: 600; font-size: 14px }
.ours { fill: #0969da } .baseline { fill: #6e7781 }`;

function escapeText(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
}

/** The bars of each panel have a scale of their own, and its first figure is its baseline. */
export interface Panel {
  readonly title: string;
  readonly figures: readonly Figure[];
}

function renderPanel({ title, figures }: Panel, top: number): string {
  const longest = Math.max(...figures.map(({ ratio = 0 }) => ratio));
  const bars = figures.map(({ name, ratio = 0 }, index) => {
    const length = Math.max(2, Math.round((LONGEST_BAR * ratio) / longest));
    const y = top + TITLE + index * ROW;
    return [
      `<text x="${LABELS - 10}" y="${y + 14}" text-anchor="end">${escapeText(name)}</text>`,
      `<rect class="${index === 0 ? "baseline" : "ours"}" x="${LABELS}" y="${y}" width="${length}" height="19" rx="2"/>`,
      `<text x="${LABELS + length + 8}" y="${y + 14}">${spellRatio(ratio)}</text>`,
    ].join("");
  });
  return [`<text class="title" x="16" y="${top + 26}">${escapeText(title)}</text>`, ...bars].join("\n");
}

export function renderChart(title: string, panels: readonly Panel[]): string {
  let height = 0;
  const drawn = panels.map((panel) => {
    const top = height;
    height += TITLE + panel.figures.length * ROW + 4;
    return renderPanel(panel, top);
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" role="img">
<title>${escapeText(title)}</title>
<style>${STYLE}
</style>
<rect width="${WIDTH}" height="${height}" rx="6" fill="#fff"/>
${drawn.join("\n")}
</svg>
`;
}
