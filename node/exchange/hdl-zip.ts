// Writes formulas as a zip for HCM Data Loader.

import { readFileSync, statSync } from "node:fs";
import { zipSync } from "fflate";
import { type LoadOptions, loaderFiles, type OutgoingFormula } from "../../authoring/exchange/hdl.js";
import type { SourceFormula } from "../../authoring/project/formula.js";
import { decodeExactly } from "../../authoring/text/encoding.js";
import { readHeading } from "../../compiler/index.js";
import { type ProjectReader, versionAt } from "../project/workspaces.js";

/** A zip keeps a time with no zone, so this is the same wherever it is made. */
const FIXED_TIME = new Date(2000, 0, 1, 12);

/** The same formulas give the same bytes. `type` is that of the command, if it gave one. */
export async function loaderZip(
  reader: ProjectReader,
  formulas: readonly SourceFormula[],
  options: LoadOptions & { readonly type?: string },
): Promise<Uint8Array> {
  const outgoing: OutgoingFormula[] = [];
  for (const { file, source, inspection, from, to } of formulas) {
    const workspace = await reader.workspaceAbove(file);
    const version = workspace && versionAt(workspace, file);
    const { description, oracle } = (version && workspace.model.definitions.formulas.get(version.name)) ?? {};
    // Which of a type's names the loader wants is unknown, so the user's spelling goes unchanged.
    const type = options.type ?? version?.type ?? readHeading(source).type;
    const text = statSync(file).isFile() ? decodeExactly(readFileSync(file), file) : source;
    outgoing.push({ file, name: inspection.name, type, description, oracle, text, from, to });
  }
  const files = [...loaderFiles(outgoing, options)].map(([path, text]) => [path, Buffer.from(text)]);
  return zipSync(Object.fromEntries(files), { mtime: FIXED_TIME });
}
