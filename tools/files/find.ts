import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { explainSystemError } from "./errors.js";

export const FORMULA_FILE = /\.(ff|txt|sql)$/i;

/**
 * A file itself, whatever its name, or the files under a folder whose names match, in order. Hidden files,
 * `node_modules` and links to folders are passed over.
 */
export function findFiles(path: string, names: RegExp, { recursive = true } = {}): string[] {
  try {
    if (!statSync(path).isDirectory()) return [path];
    return readdirSync(path, { withFileTypes: true })
      .filter(({ name }) => !name.startsWith(".") && name !== "node_modules")
      .sort((a, b) => (a.name < b.name ? -1 : 1))
      .flatMap((entry) => {
        const child = join(path, entry.name);
        if (entry.isDirectory()) return recursive ? findFiles(child, names) : [];
        return names.test(entry.name) && statSync(child, { throwIfNoEntry: false })?.isFile() ? [child] : [];
      });
  } catch (error) {
    throw explainSystemError(path, error);
  }
}
