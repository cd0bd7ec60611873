// Results appear whole or not at all: they are written under a hidden name, and renamed when complete.

import { existsSync, renameSync, statSync, writeFileSync } from "node:fs";
import { chmod, mkdir, open, readdir, realpath } from "node:fs/promises";
import { dirname, resolve, sep } from "node:path";
import { FileError, onFile } from "../../authoring/text/errors.js";
import { removeAbandoned, withTemporaryPath } from "./temporary.js";

/** Settles once the data has been taken, after which its memory may be used again. */
export type Sink = (data: Uint8Array | string) => Promise<void>;

export interface OutputOptions {
  /** What the results are made from. The output may not be one of these, nor a folder that holds one. */
  readonly inputs?: readonly string[];
}

export const standardOutput: Sink = (data) =>
  onFile("standard output", () => {
    return new Promise((done, fail) => process.stdout.write(data, (error) => (error ? fail(error) : done())));
  });

/** If `work` throws, an earlier file of that name stays as it was. */
export function writeWholeFile<T>(
  file: string,
  work: (write: Sink) => Promise<T>,
  options: OutputOptions = {},
): Promise<T> {
  return onFile(file, async () => {
    const earlier = statSync(file, { throwIfNoEntry: false });
    // A device or a pipe cannot be replaced, and holds nothing to lose.
    if (earlier && !earlier.isFile()) return writeTo(file, "w", work);
    for (const input of options.inputs ?? []) {
      const source = statSync(input, { throwIfNoEntry: false });
      if (earlier && source?.ino === earlier.ino && source.dev === earlier.dev) throw wouldReplace(file, input);
    }
    const target = earlier ? await realpath(file) : file;
    return withTemporaryPath(target, async (path) => {
      const result = await writeTo(path, "wx", work, earlier?.mode);
      if (earlier) await chmod(path, earlier.mode);
      renameSync(path, target);
      return result;
    });
  });
}

/** `work` fills the folder that it is given. One that exists and is not empty gives way only with `replace`. */
export function writeWholeFolder<T>(
  folder: string,
  work: (path: string) => Promise<T>,
  options: OutputOptions & { readonly replace?: boolean } = {},
): Promise<T> {
  return onFile(folder, async () => {
    const exists = existsSync(folder);
    const target = exists ? await realpath(folder) : resolve(folder);
    for (const input of exists ? (options.inputs ?? []) : []) {
      if (((await realpath(input)) + sep).startsWith(target + sep)) throw wouldReplace(folder, input);
    }
    if (exists && (await readdir(target)).length > 0 && !options.replace) {
      throw new FileError({ file: folder }, "this folder is not empty", "choose another, or remove it first");
    }
    await mkdir(dirname(target), { recursive: true });
    return withTemporaryPath(target, async (path) => {
      await mkdir(path);
      const result = await work(path);
      if (options.replace && existsSync(target))
        await withTemporaryPath(target, async (old) => swap(path, target, old));
      else renameSync(path, target);
      removeAbandoned(target);
      return result;
    });
  });
}

/** Synchronous, so that no signal is handled between the two steps. */
function swap(fresh: string, target: string, old: string): void {
  renameSync(target, old);
  try {
    renameSync(fresh, target);
  } catch (error) {
    renameSync(old, target);
    throw error;
  }
}

async function writeTo<T>(
  path: string,
  flags: "w" | "wx",
  work: (write: Sink) => Promise<T>,
  mode?: number,
): Promise<T> {
  const handle = await open(path, flags, mode);
  try {
    const result = await work(async (data) => writeFileSync(handle.fd, data));
    if (flags === "wx") await handle.datasync();
    return result;
  } finally {
    await handle.close();
  }
}

function wouldReplace(file: string, input: string): FileError {
  return new FileError({ file }, `the output would replace ${input}, which it is made from`, "choose another name");
}
