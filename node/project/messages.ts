// Errors as messages for the user.

import { join } from "node:path";
import { CannotRun, FileError, type Message, plural, RequestError } from "../../authoring/text/errors.js";
import type { Diagnostic } from "../../compiler/diagnostic.js";
import { WorkspaceError } from "../../hrms/problems.js";
import { FormulaError } from "../../runtime/errors.js";
import { readText } from "../files/text.js";

const PROBLEMS_SHOWN = 20;

/** What to tell the user of a mistake of theirs. Any other error gives nothing. */
export function messagesOf(error: unknown): Message[] | undefined {
  if (error instanceof AggregateError) return error.errors.flatMap((each) => messagesOf(each) ?? []);
  if (error instanceof WorkspaceError) return problemMessages(error);
  if (error instanceof FormulaError) return [{ severity: "error", message: error.message, code: error.code }];
  if (!(error instanceof FileError || error instanceof RequestError)) return undefined;
  const diagnostics = error instanceof CannotRun ? error.diagnostics : [];
  return [...diagnostics, { severity: "error", message: error.message, hint: error.hint }];
}

export function problemMessages({ problems, folder = "" }: WorkspaceError): Message[] {
  const shown = problems.slice(0, PROBLEMS_SHOWN).map((problem): Message => {
    const file = join(folder, problem.file);
    return { ...problem, severity: "error", file, source: problem.column === undefined ? undefined : sourceOf(file) };
  });
  const more = problems.length - shown.length;
  return more > 0 ? [...shown, { severity: "note", message: `and ${plural(more, "more mistake")}` }] : shown;
}

/** All of a workspace's problems, in the shape of a formula's. */
export function asDiagnostics({ problems, folder = "" }: WorkspaceError): (Diagnostic & { readonly file: string })[] {
  return problems.map(({ file, code, message, line = 1, column = 1, hint }) => {
    return { file: join(folder, file), severity: "error", code, message, line, column, length: 1, hint };
  });
}

export function sourceOf(file: string): string | undefined {
  try {
    return readText(file);
  } catch {
    return undefined;
  }
}
