import { closeSync, openSync, readdirSync, readSync, statSync } from "node:fs";
import { join } from "node:path";
import { explainSystemError } from "../../authoring/text/errors.js";
import { BUNDLE_MAGIC } from "../../runtime/format/bytes.js";

export const FORMULA_FILE = /\.(ff|txt|sql)$/i;

/**
 * A file itself, whatever its name, or the files under a folder whose names match, in order. Hidden files,
 * `node_modules` and links to folders are passed over.
 */
export function findFiles(
  path: string,
  names: RegExp,
  { recursive = true, enters = (_folder: string): boolean => true } = {},
): string[] {
  try {
    if (!statSync(path).isDirectory()) return [path];
    return readdirSync(path, { withFileTypes: true })
      .filter(({ name }) => !name.startsWith(".") && name !== "node_modules")
      .sort((a, b) => (a.name < b.name ? -1 : 1))
      .flatMap((entry) => {
        const child = join(path, entry.name);
        if (entry.isDirectory()) return recursive && enters(child) ? findFiles(child, names, { enters }) : [];
        return names.test(entry.name) && statSync(child, { throwIfNoEntry: false })?.isFile() ? [child] : [];
      });
  } catch (error) {
    throw explainSystemError(path, error);
  }
}

/** Whether a file starts as a bundle does, or is named as one, so that a damaged bundle is not read as source. */
export function isBundleFile(path: string): boolean {
  if (/\.ffb$/i.test(path)) return true;
  let descriptor: number | undefined;
  try {
    // Reading from a pipe would take its first bytes away.
    if (!statSync(path).isFile()) return false;
    const start = new Uint8Array(BUNDLE_MAGIC.length);
    descriptor = openSync(path, "r");
    readSync(descriptor, start);
    return BUNDLE_MAGIC.every((byte, index) => start[index] === byte);
  } catch {
    // Reading it as source will say what is wrong.
    return false;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
