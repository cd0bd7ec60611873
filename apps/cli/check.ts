import { inFile } from "../../authoring/project/formula.js";
import { compileOptions } from "../../authoring/scenario/hints.js";
import type { Diagnostic } from "../../compiler/diagnostic.js";
import { WorkspaceError } from "../../hrms/problems.js";
import { standardOutput } from "../../node/files/output.js";
import { formulasIn } from "../../node/project/formula-files.js";
import { asDiagnostics } from "../../node/project/messages.js";
import { isWhole, ProjectReader } from "../../node/project/workspaces.js";
import { explain, FAILED, onceEach, REFUSED } from "./exit.js";
import type { FormulaOptions } from "./options.js";
import { paint, plural, render, say, show } from "./terminal.js";

export interface CheckOptions extends FormulaOptions {
  readonly json?: boolean;
  readonly denyWarnings?: boolean;
}

export async function check(paths: readonly string[], options: CheckOptions): Promise<void> {
  const reader = new ProjectReader(show);
  const settings = compileOptions(options, await reader.readData(options.data));
  const found: (Diagnostic & { readonly file: string })[] = [];
  let checked = 0;

  const onError = onceEach((error) => {
    if (error instanceof WorkspaceError) found.push(...asDiagnostics(error));
    return options.json && error instanceof WorkspaceError ? REFUSED : explain(error);
  });
  for (const path of paths) {
    const workspace = await reader.workspaceAbove(path).catch(onError);
    if (!workspace || !isWhole(workspace, path)) continue;
    const { checkRows, checkDefinitions } = await import("../../node/project/check-workspace.js");
    await checkRows(workspace, reader).catch(onError);
    await checkDefinitions(workspace).catch(onError);
  }
  for await (const formula of formulasIn(reader, paths, settings, onError)) {
    const { diagnostics } = formula.analysis;
    checked++;
    for (const diagnostic of diagnostics) found.push({ file: formula.file, ...diagnostic });
    if (diagnostics.some(({ severity }) => severity === "error" || (severity === "warning" && options.denyWarnings))) {
      process.exitCode ||= FAILED;
    }
    if (!options.json)
      await standardOutput(diagnostics.map((each) => `${render(inFile(formula, each), process.stdout)}\n`).join(""));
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
