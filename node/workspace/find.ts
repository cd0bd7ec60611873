import { existsSync } from "node:fs";
import { dirname, isAbsolute, join, relative, resolve } from "node:path";
import { FileError } from "../../authoring/text/errors.js";

export const ROOT_FILE = "fastformula.yaml";

/** The nearest folder at or above a path that has a `fastformula.yaml`. It is relative if the path is. */
export function findWorkspace(path: string): string | undefined {
  for (let folder = resolve(path); ; folder = dirname(folder)) {
    if (existsSync(join(folder, ROOT_FILE))) return isAbsolute(path) ? folder : relative(".", folder) || ".";
    // Passing it over would check formulas loosely, and run them with no data.
    const misnamed = join(folder, "fastformula.yml");
    if (existsSync(misnamed)) throw new FileError({ file: relative(".", misnamed) }, `rename this file ${ROOT_FILE}`);
    if (dirname(folder) === folder) return undefined;
  }
}
