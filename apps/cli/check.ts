import { inFile } from "../../authoring/project/formula.js";
import { compileOptions } from "../../authoring/scenario/hints.js";
import type { Message } from "../../authoring/text/errors.js";
import type { Diagnostic } from "../../compiler/diagnostic.js";
import { formatList } from "../../compiler/diagnostics/reporter.js";
import { WorkspaceError } from "../../hrms/problems.js";
import { standardOutput } from "../../node/files/output.js";
import { type CheckedFormula, checkFormulas } from "../../node/project/check-formulas.js";
import { readFormulas } from "../../node/project/formula-files.js";
import { asDiagnostics, sourceOf } from "../../node/project/messages.js";
import { isWhole } from "../../node/project/workspaces.js";
import { explain, FAILED, onceEach, REFUSED } from "./exit.js";
import type { FormulaOptions } from "./options.js";
import { readerFor } from "./project.js";
import { paint, plural, render, say } from "./terminal.js";

export interface CheckOptions extends FormulaOptions {
  readonly json?: boolean;
  readonly verbose?: boolean;
  readonly denyWarnings?: boolean;
}

export async function check(paths: readonly string[], options: CheckOptions): Promise<void> {
  const reader = readerFor(options, paths);
  const scenario = await reader.readData(options.data);
  const settings = compileOptions(options, scenario);
  const found: (Diagnostic & { readonly file: string })[] = [];

  const onError = onceEach((error) => {
    if (error instanceof WorkspaceError) found.push(...asDiagnostics(error));
    return options.json && error instanceof WorkspaceError ? REFUSED : explain(error);
  });
  for (const path of paths) {
    const workspace = await reader.workspaceAbove(path).catch(onError);
    if (!workspace || !isWhole(workspace, path)) continue;
    const { checkRows, checkDefinitions } = await import("../../node/project/check-workspace.js");
    await checkRows(workspace, reader).catch(onError);
    for (const warning of (await checkDefinitions(workspace).catch(onError)) || []) {
      found.push(warning);
      if (options.denyWarnings) process.exitCode ||= FAILED;
      if (!options.json)
        await standardOutput(`${render({ ...warning, source: sourceOf(warning.file) }, process.stdout)}\n`);
    }
  }
  const checked = await checkFormulas(reader, await readFormulas(reader, paths, settings, onError), settings, scenario);
  for (const { formula, diagnostics } of checked) {
    for (const diagnostic of diagnostics) found.push({ file: formula.file, ...diagnostic });
  }
  const count = (severity: string): number => found.filter((each) => each.severity === severity).length;
  if (count("error") > 0 || (options.denyWarnings && count("warning") > 0)) process.exitCode ||= FAILED;
  if (options.json) return standardOutput(`${JSON.stringify(found, null, 2)}\n`);

  const messages = checked.flatMap((each) => (options.verbose ? inFull(each) : folded(each)));
  for (const severity of ["error", "warning", "info"]) {
    const shown = messages.filter((each) => each.severity === severity);
    await standardOutput(shown.map((each) => `${render(each, process.stdout)}\n`).join(""));
  }
  if (checked.length === 0) return;
  const totals = `${plural(count("error"), "error")}, ${plural(count("warning"), "warning")}`;
  say(paint(process.exitCode ? "error" : "good", `Checked ${plural(checked.length, "formula")}: ${totals}.`));
  if (!options.verbose && found.some(({ code }) => code === "INFERRED"))
    say(paint("dim", "--verbose lists all that was inferred."));
}

function inFull({ formula, diagnostics }: CheckedFormula): Message[] {
  return diagnostics.map((each) => inFile(formula, each));
}

/** With one line for all that was inferred, the dialect included. */
function folded(checked: CheckedFormula): Message[] {
  const all = inFull(checked);
  if (!all.some(({ code }) => code === "INFERRED")) return all;
  const { file, inspection } = checked.formula;
  const counted = (noun: string, uses: readonly { name: string; inferred: boolean; read?: boolean }[]): string[] => {
    const { size } = new Set(uses.filter(({ inferred }) => inferred).map(({ name }) => name));
    return size > 0 ? [plural(size, noun)] : [];
  };
  const parts = [
    ...(all.some(({ code }) => code === "DIALECT_CHOSEN") ? [`the dialect ${inspection.dialect}`] : []),
    ...counted(
      "database item",
      inspection.items.filter(({ read }) => read),
    ),
    ...counted("context", inspection.contexts),
    ...counted("function", inspection.functions),
  ];
  const line: Message = { file, severity: "info", code: "INFERRED", message: `inferred ${formatList(parts, "and")}` };
  return [...all.filter(({ code }) => code !== "INFERRED" && code !== "DIALECT_CHOSEN"), line];
}
