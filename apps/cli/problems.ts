// A workspace's mistakes, shown as a formula's are.

import { join } from "node:path";
import type { Diagnostic } from "../../compiler/diagnostic.js";
import { renderDiagnostic } from "../../compiler/diagnostics/render.js";
import type { WorkspaceError } from "../../hrms/problems.js";
import { readText } from "../../node/files/text.js";
import { hasColour, plural, say } from "./terminal.js";

const PROBLEMS_SHOWN = 20;

export function asDiagnostics({ problems, folder = "" }: WorkspaceError): (Diagnostic & { readonly file: string })[] {
  return problems.map(({ file, code, message, line = 1, column = 1, hint }) => {
    return { file: join(folder, file), severity: "error", code, message, line, column, length: 1, hint };
  });
}

export function reportProblems({ problems, folder = "" }: WorkspaceError): void {
  for (const problem of problems.slice(0, PROBLEMS_SHOWN)) {
    const file = join(folder, problem.file);
    const source = problem.column === undefined ? undefined : sourceOf(file);
    say(renderDiagnostic({ ...problem, severity: "error" }, { file, source, colour: hasColour(process.stderr) }));
  }
  if (problems.length > PROBLEMS_SHOWN) say(`and ${plural(problems.length - PROBLEMS_SHOWN, "more mistake")}`);
}

function sourceOf(file: string): string | undefined {
  try {
    return readText(file);
  } catch {
    return undefined;
  }
}
