export interface Place {
  readonly file: string;
  /** In a table, the row: its line in a CSV file, or its number in a workbook. */
  readonly line?: number;
  /** A position in a line of text, or the heading of a table's column. */
  readonly column?: number | string;
}

/** A file cannot be read or written as it stands. The message starts with the place, and `reason` is the rest. */
export class FileError extends Error {
  override readonly name = "FileError";

  constructor(
    readonly place: Place,
    readonly reason: string,
    readonly hint?: string,
  ) {
    super(`${spellPlace(place)}: ${reason}`);
  }
}

export function spellPlace({ file, line, column }: Place): string {
  if (typeof column !== "string") return [file, line, column].filter((part) => part !== undefined).join(":");
  // A heading may be wrapped over lines.
  return `${file}${line === undefined ? "" : `, row ${line}`}, column ${column.replace(/\s+/g, " ")}`;
}

export const NO_SUCH_FILE = "there is no such file or folder";

const SYSTEM_REASONS = new Map([
  ["ENOENT", NO_SUCH_FILE],
  ["ENOTDIR", "a part of this path is not a folder"],
  ["EISDIR", "this is a folder, not a file"],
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
  if (!(error instanceof Error && "syscall" in error && "code" in error) || error.code === "EPIPE") return error;
  return new FileError({ file }, SYSTEM_REASONS.get(String(error.code)) ?? error.message);
}

/** A user's text inside a message: short, on one line, and with nothing that a terminal would obey. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}
