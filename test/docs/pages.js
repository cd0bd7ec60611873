import { readdirSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../support/command.js";

/** From the project's root. The variable `DOCS_PAGE` keeps only those whose paths contain it. */
export const PAGES = [
  "README.md",
  "CONTRIBUTING.md",
  ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`),
].filter((page) => page.endsWith(".md") && page.includes(process.env.DOCS_PAGE ?? ""));

export const FENCED_BLOCK = /^```(.*)\n([\s\S]*?)^```$/gm;

/** `line` is that of the opening fence, and `file` what `file=` names there. */
export function blocksOf(text) {
  return [...text.matchAll(FENCED_BLOCK)].map(({ 1: info, 2: code, index }) => ({
    info,
    code,
    line: text.slice(0, index).split("\n").length,
    file: /\bfile=(\S+)/.exec(info)?.[1],
  }));
}
