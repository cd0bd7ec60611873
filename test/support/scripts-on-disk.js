import { readdirSync, readFileSync } from "node:fs";

const folder = new URL("../language/", import.meta.url);

/** Every language test, as `{ name, source }`. */
export function readScripts() {
  return readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(".ff"))
    .sort()
    .map((name) => ({ name, source: readFileSync(new URL(name, folder), "utf8") }));
}
