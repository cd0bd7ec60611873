import { createEngine } from "fastformula";
import { createWorkspace } from "fastformula/hrms";
import { parse } from "yaml";

export const engine = await createEngine();

/** `formulas` maps names to sources. */
export function workspaceOf(yaml, formulas = {}) {
  return createWorkspace({
    documents: [{ file: "fastformula.yaml", content: parse(`format: 1\n${yaml}`) }],
    formulas: Object.entries(formulas).map(([name, source]) => ({ file: `${name}.ff`, source })),
  });
}

/** Rows from lines of cells between commas, of which the first names the columns. */
export function rows(text) {
  const [columns, ...lines] = text
    .trim()
    .split("\n")
    .map((line) => line.trim().split(","));
  return lines.map((cells) => Object.fromEntries(columns.map((column, index) => [column, cells[index] || null])));
}

export async function gather(pieces) {
  const all = [];
  for await (const piece of pieces) all.push(piece);
  return all;
}
