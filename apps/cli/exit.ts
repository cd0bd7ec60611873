// The one place where an error becomes a message and an exit status.

import { CommanderError } from "commander";
import { CannotRun, explainSystemError, MissingFile, RequestError } from "../../authoring/text/errors.js";
import { messagesOf } from "../../node/project/messages.js";
import { FormulaError } from "../../runtime/errors.js";
import { report, show } from "./terminal.js";
import { missingFileHint } from "./typos.js";

/** A formula, a row or a test failed. A command that has said so itself sets `process.exitCode` to this. */
export const FAILED = 1;
/** Bad usage or unreadable input. */
export const REFUSED = 2;

/** Ends a command with a message. */
export class CommandError extends RequestError {
  constructor(
    message: string,
    hint?: string,
    readonly status: typeof FAILED | typeof REFUSED = REFUSED,
  ) {
    super(message, hint);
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
  const messages = messagesOf(error);
  if (messages) {
    const hint = error instanceof MissingFile ? missingFileHint(error.place.file) : undefined;
    for (const message of messages) show({ ...message, hint: message.hint ?? hint });
    if (error instanceof CommandError) return error.status;
    return error instanceof CannotRun || error instanceof FormulaError ? FAILED : REFUSED;
  }
  if (process.env.FASTFORMULA_DEBUG) console.error(error);
  const hint = "this may be a fault in fastformula; set FASTFORMULA_DEBUG=1 to see where it arose";
  report("error", error instanceof Error ? error.message : String(error), hint);
  return REFUSED;
}

/** For a command that goes on after an error. Several paths may lead to one, which is handled only the first time. */
export function onceEach(handle: (error: unknown) => number = explain): (error: unknown) => void {
  const seen = new Set<unknown>();
  return (error) => {
    if (!seen.has(error)) process.exitCode = handle(error);
    seen.add(error);
  };
}
