import type { Diagnostic } from "../../compiler/diagnostic.js";
import { FileError } from "../files/errors.js";
import { FORMULA_FILE, findFiles } from "../files/find.js";
import { standardOutput } from "../files/output.js";
import { explain, FAILED } from "./exit.js";
import { compileOptions, FormulaFile, readDataFile } from "./formula-files.js";
import type { FormulaOptions } from "./formula-options.js";
import { paint, plural, say } from "./terminal.js";

export interface CheckOptions extends FormulaOptions {
  readonly json?: boolean;
  readonly denyWarnings?: boolean;
}

export async function check(paths: readonly string[], options: CheckOptions): Promise<void> {
  const settings = compileOptions(options, await readDataFile(options.data));
  const found: (Diagnostic & { readonly file: string })[] = [];
  let checked = 0;

  for (const file of new Set(paths.flatMap((path) => goingOn(() => formulasAt(path)) ?? []))) {
    const formula = goingOn(() => new FormulaFile(file, settings));
    if (!formula) continue;
    const { diagnostics } = formula.analysis;
    checked++;
    for (const diagnostic of diagnostics) found.push({ file, ...diagnostic });
    if (diagnostics.some(({ severity }) => severity === "error" || (severity === "warning" && options.denyWarnings))) {
      process.exitCode ||= FAILED;
    }
    if (!options.json)
      await standardOutput(diagnostics.map((each) => `${formula.render(each, process.stdout)}\n`).join(""));
  }

  if (options.json) await standardOutput(`${JSON.stringify(found, null, 2)}\n`);
  else if (checked > 0) {
    const count = (severity: string): string =>
      plural(found.filter((each) => each.severity === severity).length, severity);
    say(
      paint(
        process.exitCode ? "error" : "good",
        `Checked ${plural(checked, "formula")}: ${count("error")}, ${count("warning")}.`,
      ),
    );
  }
}

function formulasAt(path: string): string[] {
  const files = findFiles(path, FORMULA_FILE);
  if (files.length === 0) throw new FileError({ file: path }, "this folder has no .ff, .txt or .sql file");
  return files;
}

/** One unreadable file must not hide the errors of the rest. */
function goingOn<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    process.exitCode = explain(error);
    return undefined;
  }
}
