// `build`: compiles formulas into a bundle, as Oracle's Bulk Compile does into the database, or packs their texts for
// HCM Data Loader.

import { statSync } from "node:fs";
import { resolve } from "node:path";
import { findClashes, findDoubts } from "../../authoring/project/bundle-checks.js";
import { inFile, type SourceFormula } from "../../authoring/project/formula.js";
import { compileOptions } from "../../authoring/scenario/hints.js";
import { FileError } from "../../authoring/text/errors.js";
import { nearest } from "../../compiler/index.js";
import { declareFormulas, TYPES_MARK } from "../../compiler/typescript.js";
import { itemName } from "../../hrms/names.js";
import { isBundleFile } from "../../node/files/find.js";
import { writeWholeFile } from "../../node/files/output.js";
import { readText } from "../../node/files/text.js";
import { readFormulas } from "../../node/project/formula-files.js";
import { ProjectReader } from "../../node/project/workspaces.js";
import { readBundle, writeBundle } from "../../runtime/format/bundle.js";
import { checkZipUsage, writeZip, type ZipOptions } from "./build-zip.js";
import { CommandError, FAILED, onceEach } from "./exit.js";
import type { FormulaOptions } from "./options.js";
import { paint, plural, printable, say, show } from "./terminal.js";

export interface BuildOptions extends FormulaOptions, ZipOptions {
  readonly output?: string;
  readonly formula?: readonly string[];
  readonly types?: string;
  readonly denyWarnings?: boolean;
}

export async function build(paths: readonly string[], options: BuildOptions): Promise<void> {
  const { output, data } = options;
  checkOutputs(options);
  const reader = new ProjectReader(show);
  const files = await compileAll(reader, paths, options);
  if (process.exitCode) return say(paint("error", "Nothing was written."));
  if (files.length === 0) throw new FileError({ file: paths.join(", ") }, "there is no formula here");
  const inputs = [...files.map(({ file }) => file), ...(data === undefined ? [] : [data])];
  if (options.hdl !== undefined) await writeZip(options.hdl, reader, files, inputs, options);
  if (output !== undefined) await writeBundleFile(output, files, inputs, options);
}

async function writeBundleFile(
  output: string,
  files: readonly SourceFormula[],
  inputs: string[],
  { types }: BuildOptions,
): Promise<void> {
  for (const doubt of findDoubts(files)) show(doubt);
  const bytes = writeBundle(files.map((file) => file.compiled()));
  const bundle = readBundle(bytes);
  // The bundle takes its name last, so it never appears without its types.
  await writeWholeFile(
    output,
    async (write) => {
      await write(bytes);
      if (types === undefined) return;
      const declarations = declareFormulas(bundle.names.map((name) => bundle.get(name)));
      await writeWholeFile(types, (writeTypes) => writeTypes(declarations), { inputs });
    },
    { inputs },
  );
  const versions = files.length > bundle.names.length ? ` in ${plural(files.length, "version")}` : "";
  const built = `${plural(bundle.names.length, "formula")}${versions}`;
  say(paint("good", `Wrote ${built} to ${printable(output)} (${plural(bytes.length, "byte")}).`));
}

/** It replaces only what an earlier build wrote, since a mistyped name here could cost a formula or a program. */
function checkOutputs(options: BuildOptions): void {
  const { output, types, hdl } = options;
  checkZipUsage(options);
  if (output === undefined) {
    if (types !== undefined) throw new CommandError("--types needs --output");
    if (hdl !== undefined) return;
    throw new CommandError("build needs --output for a bundle, or --hdl for a zip", "as in --output pay.ffb");
  }
  const refuse = (file: string, what: string) =>
    new FileError({ file }, `this is not ${what}, so it was not replaced`, "choose another name");
  if (hasContent(output) && !isBundleFile(output)) throw refuse(output, "a bundle");
  if (types === undefined) return;
  if (!/\.[cm]?ts$/.test(types)) throw new CommandError(`${types} is not a name that tsc reads`, "end it with .d.ts");
  if (resolve(types) === resolve(output)) throw new CommandError("--types and --output name the same file");
  if (hasContent(types) && !readText(types).includes(TYPES_MARK)) throw refuse(types, "a file that build wrote");
}

function hasContent(file: string): boolean {
  const found = statSync(file, { throwIfNoEntry: false });
  return found?.isFile() === true && found.size > 0;
}

/** Reports all that is wrong with every formula, and sets the exit status if anything is. */
async function compileAll(
  reader: ProjectReader,
  paths: readonly string[],
  options: BuildOptions,
): Promise<SourceFormula[]> {
  const settings = compileOptions(options, await reader.readData(options.data));
  const files = named(await readFormulas(reader, paths, settings, onceEach()), options.formula);
  const counts = { error: 0, warning: 0 };
  for (const file of files) {
    for (const diagnostic of file.analysis.diagnostics) {
      if (diagnostic.severity === "info") continue;
      counts[diagnostic.severity]++;
      show(inFile(file, diagnostic));
    }
  }
  const clashes = findClashes(files);
  clashes.forEach(show);
  counts.error += clashes.length;
  if (counts.error > 0 || (counts.warning > 0 && options.denyWarnings)) {
    process.exitCode ||= FAILED;
    const found = `${plural(counts.error, "error")}, ${plural(counts.warning, "warning")}`;
    say(paint("error", `Compiled ${plural(files.length, "formula")}: ${found}.`));
  }
  return files;
}

/** Every version of those that `--formula` names. It may list several, with commas between. */
function named(files: SourceFormula[], options: readonly string[] | undefined): SourceFormula[] {
  if (!options) return files;
  const names = files.map(({ inspection }) => itemName(inspection.name));
  const wanted = options.flatMap((option) => (names.includes(itemName(option)) ? option : option.split(",")));
  const unknown = wanted.find((name) => !names.includes(itemName(name)));
  if (unknown === undefined) return files.filter((_, at) => wanted.some((name) => itemName(name) === names[at]));
  const meant = nearest(unknown, names);
  throw new CommandError(`there is no formula ${unknown} here`, meant && `did you mean ${meant}?`);
}
