import { closeSync, openSync, readFileSync, readSync, statSync } from "node:fs";
import { decodeText, encodeLike } from "../../authoring/text/encoding.js";
import { explainSystemError, FileError } from "../../authoring/text/errors.js";
import { FILE_LIMITS, formatBytes } from "../../authoring/text/limits.js";
import { writeWholeFile } from "./output.js";

/** A formula or another small file, in any encoding that we read, with `\n` for its line ends. `note` hears of a guess. */
export function readText(file: string, note?: (text: string) => void): string {
  const pieces: Buffer[] = [];
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, "r");
    // A pipe has no size to ask for, so the limit is kept while reading.
    for (let size = 0; size <= FILE_LIMITS.textBytes; ) {
      const piece = Buffer.allocUnsafe(65_536);
      const length = readSync(descriptor, piece);
      if (length === 0) return decodeText(Buffer.concat(pieces), file, note);
      pieces.push(piece.subarray(0, length));
      size += length;
    }
  } catch (error) {
    throw explainSystemError(file, error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
  throw new FileError({ file }, `the file is larger than the limit of ${formatBytes(FILE_LIMITS.textBytes)}`);
}

/** Replaces what `readText` gave, whole or not at all, in the file's own encoding and line ends. */
export async function rewriteText(file: string, text: string): Promise<void> {
  // The new file is renamed into place, which would replace even one that is marked read-only.
  if ((statSync(file).mode & 0o222) === 0) throw new FileError({ file }, "this file is read-only");
  await writeWholeFile(file, (write) => write(encodeLike(text, readFileSync(file), file)));
}
