import { readFileSync } from "node:fs";

export interface PageFile {
  readonly type: string;
  readonly content: string;
}

const TYPES = {
  "index.html": "text/html",
  "page.js": "text/javascript",
  "page.css": "text/css",
  "licenses.txt": "text/plain",
};

/** The page as the build left it, by file name. As it is, it is the playground. */
export function readPageFiles(): Map<string, PageFile> {
  return new Map(Object.entries(TYPES).map(([name, type]) => [name, { type, content: readBuiltFile(name) }]));
}

export function readBuiltFile(name: string): string {
  return readFileSync(new URL(`../../../workbench/${name}`, import.meta.url), "utf8");
}
