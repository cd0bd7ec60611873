// The guide's Bulk Compile.

import { statSync } from "node:fs";
import { resolve } from "node:path";
import { FileError } from "../../authoring/text/errors.js";
import { declareFormulas, TYPES_MARK } from "../../compiler/typescript.js";
import { isBundleFile } from "../../node/files/find.js";
import { writeWholeFile } from "../../node/files/output.js";
import { readText } from "../../node/files/text.js";
import { compileOptions, type FormulaFile, readDataFile } from "../../node/project/formula-files.js";
import { readBundle, writeBundle } from "../../runtime/format/bundle.js";
import { type Formula, overlap } from "../../runtime/format/formula.js";
import { CommandError, explain, FAILED } from "./exit.js";
import { formulasIn, type GoingOn } from "./formula-paths.js";
import type { FormulaOptions } from "./options.js";
import { paint, plural, printable, report, say } from "./terminal.js";

export interface BuildOptions extends FormulaOptions {
  readonly output: string;
  readonly types?: string;
  readonly denyWarnings?: boolean;
}

export async function build(paths: readonly string[], options: BuildOptions): Promise<void> {
  const { output, types, data } = options;
  checkOutputs(options);
  const files = await compileAll(paths, options);
  if (process.exitCode) return say(paint("error", "Nothing was written."));
  if (files.length === 0) throw new FileError({ file: paths.join(", ") }, "there is no formula here");
  noteDoubts(files);

  const bytes = writeBundle(files.map((file) => file.compiled()));
  const bundle = readBundle(bytes);
  const inputs = [...files.map(({ file }) => file), ...(data === undefined ? [] : [data])];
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

/** It replaces only what an earlier build wrote, since a typo here could cost a formula or a program. */
function checkOutputs({ output, types }: BuildOptions): void {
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
async function compileAll(paths: readonly string[], options: BuildOptions): Promise<FormulaFile[]> {
  const refused = new Set<unknown>();
  const goingOn: GoingOn = (work) =>
    work().catch((error) => {
      if (!refused.has(error)) process.exitCode = explain(error);
      refused.add(error);
      return undefined;
    });
  const files: FormulaFile[] = [];
  const counts = { error: 0, warning: 0 };
  for await (const file of formulasIn(paths, compileOptions(options, await readDataFile(options.data)), goingOn)) {
    files.push(file);
    for (const diagnostic of file.analysis.diagnostics) {
      if (diagnostic.severity === "info") continue;
      counts[diagnostic.severity]++;
      say(file.render(diagnostic));
    }
  }
  counts.error += reportClashes(files);
  if (counts.error > 0 || (counts.warning > 0 && options.denyWarnings)) {
    process.exitCode ||= FAILED;
    const found = `${plural(counts.error, "error")}, ${plural(counts.warning, "warning")}`;
    say(paint("error", `Compiled ${plural(files.length, "formula")}: ${found}.`));
  }
  return files;
}

function reportClashes(files: readonly FormulaFile[]): number {
  const byName = new Map<string, { readonly file: string; readonly formula: Formula }[]>();
  let clashes = 0;
  for (const { file, analysis } of files) {
    const { formula } = analysis;
    if (!formula) continue;
    const earlier = byName.get(formula.name.toUpperCase()) ?? [];
    const rival = earlier.find((each) => overlap(each.formula, formula));
    byName.set(formula.name.toUpperCase(), [...earlier, { file, formula }]);
    if (!rival) continue;
    clashes++;
    const hint = "rename one, or give them effective dates in a workspace";
    report("error", `the formula ${formula.name} is in both ${rival.file} and ${file}`, hint);
  }
  return clashes;
}

/** What is legal, but might be found out only where the bundle runs. */
function noteDoubts(files: readonly FormulaFile[]): void {
  const names = new Set(files.map(({ inspection }) => inspection.name.toUpperCase()));
  for (const { file, inspection, analysis } of files) {
    const { formulas, items, contexts, functions } = inspection;
    if (analysis.statements.length === 0) report("note", `${file} has no statement, so its formula does nothing`);
    for (const { name, line, column } of formulas.filter((callee) => !names.has(callee.name.toUpperCase()))) {
      report("note", `${file}:${line}:${column} calls ${name}, which is not in the bundle`);
    }
    for (const use of [...items.filter(({ read }) => read), ...contexts, ...functions]) {
      if (!use.typeAssumed) continue;
      const type = "returns" in use ? use.returns : use.type;
      const doubt = `nothing shows the type of ${use.name}, so the bundle takes it as ${type}`;
      report("note", `${file}:${use.line}:${use.column} ${doubt}`, "if it is not, give its type with --data");
    }
  }
}
