// What goes wrong in reading a file or carrying out a request, and the messages that tell the user. All are data.

import type { Renderable } from "../../compiler/diagnostics/render.js";
import { formatCount } from "../../compiler/diagnostics/reporter.js";
import { formatPlace, type Place } from "../../hrms/problems.js";

/** Something to tell the user, as data. `renderDiagnostic` makes text of it, with the line of `source` if it has one. */
export interface Message extends Renderable {
  readonly file?: string;
  readonly source?: string;
  /** The calls that led to a run-time error, the nearest first. */
  readonly callers?: readonly Place[];
}

/** A file cannot be read or written as it stands. The message starts with the place, and `reason` is the rest. */
export class FileError extends Error {
  override readonly name = "FileError";

  constructor(
    readonly place: Place,
    readonly reason: string,
    readonly hint?: string,
  ) {
    super(`${formatPlace(place)}: ${reason}`);
  }
}

/** A path leads nowhere, so a front end can look for the file that was meant. */
export class MissingFile extends FileError {
  constructor(file: string) {
    super({ file }, "there is no such file or folder");
  }
}

const SYSTEM_REASONS = new Map([
  ["ENOTDIR", "a part of this path is not a folder"],
  ["EISDIR", "this is a folder, not a file"],
  ["ENOTEMPTY", "something else has written to this folder meanwhile"],
  ["EACCES", "permission is denied"],
  ["EPERM", "permission is denied"],
  ["EROFS", "the disk is read-only"],
  ["ENOSPC", "the disk is full"],
  ["EDQUOT", "the disk quota is used up"],
  ["EFBIG", "the file would be larger than the system allows"],
  ["EBUSY", "another program has this file open"],
  ["ELOOP", "its links go round in a circle"],
]);

/** Does some work on a file, and puts a refusal by the operating system into plain words. */
export async function onFile<T>(file: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw explainSystemError(file, error);
  }
}

export function explainSystemError(file: string, error: unknown): unknown {
  // Under Jest, Node's errors are of another realm, and no instances of our `Error`.
  const { syscall, code, message } = Object(error);
  if (!syscall || !code || code === "EPIPE") return error;
  if (code === "ENOENT") return new MissingFile(file);
  return new FileError({ file }, SYSTEM_REASONS.get(code) ?? message);
}

/** A user's text inside a message: short, on one line, and with nothing that a terminal would obey. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}

/** Hears what was assumed or passed over, and anything else that does not stop the work. */
export type Notify = (message: Message) => void;

export function note(message: string, hint?: string): Message {
  return { severity: "note", message, hint };
}

export function warning(message: string, hint?: string): Message {
  return { severity: "warning", message, hint };
}

/** What was asked for makes no sense, as when it names a formula that is not there. */
export class RequestError extends Error {
  override readonly name: string = "RequestError";

  constructor(
    message: string,
    readonly hint?: string,
  ) {
    super(message);
  }
}

/** The request is sound, but the formula cannot run: it has errors, say, or no version on the day. */
export class CannotRun extends RequestError {
  override readonly name = "CannotRun";

  constructor(
    message: string,
    hint?: string,
    readonly diagnostics: readonly Message[] = [],
  ) {
    super(message, hint);
  }
}

/** `1 row`, `2,000 rows`. */
export function plural(count: number, noun: string, nouns = `${noun}s`): string {
  return `${formatCount(count)} ${count === 1 ? noun : nouns}`;
}
