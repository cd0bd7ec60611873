// The one place where an error becomes a message and an exit status.

import { CommanderError } from "commander";
import { explainSystemError, FileError, MissingFile } from "../../authoring/text/errors.js";
import { WorkspaceError } from "../../hrms/problems.js";
import { FormulaError } from "../../runtime/errors.js";
import { reportProblems } from "./problems.js";
import { report, say } from "./terminal.js";
import { missingFileHint } from "./typos.js";

/** A formula, a row or a test failed. A command that has said so itself sets `process.exitCode` to this. */
export const FAILED = 1;
/** Bad usage or unreadable input. */
export const REFUSED = 2;

/** Ends a command with a message. */
export class CommandError extends Error {
  override readonly name = "CommandError";

  constructor(
    message: string,
    readonly hint?: string,
    readonly status: typeof FAILED | typeof REFUSED = REFUSED,
    /** Rendered already, and shown before the message. */
    readonly diagnostics: readonly string[] = [],
  ) {
    super(message);
  }
}

export function endOnError(error: unknown): void {
  const status = explain(error);
  // Standard error may be a pipe that is still being written.
  process.stderr.write("", () => process.exit(status));
}

/** Tells the user what went wrong, and gives the exit status for it. */
export function explain(thrown: unknown): number {
  if (thrown instanceof CommanderError) return thrown.exitCode === 0 ? 0 : REFUSED;
  if (thrown instanceof AggregateError && thrown.errors.length > 0) return Math.max(...thrown.errors.map(explain));
  const { code, path } = Object(thrown);
  // Whoever was reading, `head` perhaps, has all that they want.
  if (code === "EPIPE") return Number(process.exitCode ?? 0);

  const error = explainSystemError(path ?? "standard output", thrown);
  if (error instanceof FileError || error instanceof CommandError) {
    if (error instanceof CommandError) for (const diagnostic of error.diagnostics) say(diagnostic);
    const isMissing = error instanceof MissingFile;
    report("error", error.message, error.hint ?? (isMissing ? missingFileHint(error.place.file) : undefined));
    return error instanceof CommandError ? error.status : REFUSED;
  }
  if (error instanceof WorkspaceError) {
    reportProblems(error);
    return REFUSED;
  }
  if (error instanceof FormulaError) {
    report("error", `${error.message} [${error.code}]`);
    return FAILED;
  }
  if (process.env.FASTFORMULA_DEBUG) console.error(error);
  const hint = "this may be a fault in fastformula; set FASTFORMULA_DEBUG=1 to see where it arose";
  report("error", error instanceof Error ? error.message : String(error), hint);
  return REFUSED;
}
