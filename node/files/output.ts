// Results appear whole or not at all: they are written under a hidden name, and renamed when complete.
//
// A folder that exists is never itself replaced. Its new contents are made inside it and then moved up, so it keeps its
// owner and permissions, and it may be a mount point, the current folder, or in one that we cannot write to.

import * as fs from "node:fs";
import { mkdir, open, realpath } from "node:fs/promises";
import { dirname, join, resolve, sep } from "node:path";
import { FileError, onFile } from "../../authoring/text/errors.js";
import { isTemporary, removeAbandoned, withTemporaryPath } from "./temporary.js";

/** Settles once the data has been taken, after which its memory may be used again. */
export type Sink = (data: Uint8Array | string) => Promise<void>;

export interface OutputOptions {
  /** What the results are made from. The output may not be one of these, nor a folder that holds one. */
  readonly inputs?: readonly string[];
}

export interface FolderOptions extends OutputOptions {
  /** Throws unless what the folder holds may give way. Without it, the folder must be empty. */
  readonly checkEarlier?: (names: readonly string[]) => void;
  /** The file whose presence says that the folder is whole. It is the first to leave, and the last to arrive. */
  readonly marker?: string;
}

/** What file managers, file systems and git put in a folder unasked. It is neither in the way nor removed. */
const INCIDENTAL = /^(\.DS_Store|\._.*|Thumbs\.db|desktop\.ini|\.directory|lost\+found|\.gitkeep|\.gitignore)$/i;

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
    const earlier = fs.statSync(file, { throwIfNoEntry: false });
    // A device or a pipe cannot be replaced, and holds nothing to lose.
    if (earlier && !earlier.isFile()) return writeTo(file, "w", work);
    for (const input of options.inputs ?? []) {
      const source = fs.statSync(input, { throwIfNoEntry: false });
      if (earlier && source?.ino === earlier.ino && source.dev === earlier.dev) throw wouldReplace(file, input);
    }
    const target = earlier ? await realpath(file) : file;
    return withTemporaryPath(target, async (path) => {
      const result = await writeTo(path, "wx", work, earlier && 0o600);
      if (earlier) copyPermissions(earlier, path);
      replaceFile(path, target);
      syncFolder(dirname(target));
      return result;
    });
  });
}

/** `work` fills the folder that it is given. If it throws, what was there stays as it was. */
export function writeWholeFolder<T>(
  folder: string,
  work: (path: string) => Promise<T>,
  options: FolderOptions = {},
): Promise<T> {
  return onFile(folder, () => (fs.existsSync(folder) ? refill(folder, work, options) : create(resolve(folder), work)));
}

/** The names in a folder that are someone's own. */
export function contentsOf(folder: string): string[] {
  return fs.readdirSync(folder).filter((name) => !INCIDENTAL.test(name) && !isTemporary(name));
}

async function create<T>(target: string, work: (path: string) => Promise<T>): Promise<T> {
  await mkdir(dirname(target), { recursive: true });
  return withTemporaryPath(target, async (path) => {
    await mkdir(path);
    const result = await work(path);
    syncFolder(path);
    fs.renameSync(path, target);
    syncFolder(dirname(target));
    removeAbandoned(target);
    return result;
  });
}

async function refill<T>(folder: string, work: (path: string) => Promise<T>, options: FolderOptions): Promise<T> {
  const target = await realpath(folder);
  for (const input of options.inputs ?? []) {
    if (((await realpath(input)) + sep).startsWith(target + sep)) throw wouldReplace(folder, input);
  }
  const earlierContents = () => {
    const names = contentsOf(target);
    if (options.checkEarlier) options.checkEarlier(names);
    else if (names.length > 0)
      throw new FileError({ file: folder }, "this folder is not empty", "choose another, or empty it first");
    return names;
  };
  earlierContents();
  const inside = join(target, "output");
  return withTemporaryPath(inside, async (path) => {
    const [fresh, old] = [join(path, "new"), join(path, "old")];
    await mkdir(path, 0o700);
    await Promise.all([mkdir(fresh), mkdir(old)]);
    const result = await work(fresh);
    // The folder is looked at again, since something may have been put there meanwhile.
    const markerLast = (a: string, b: string) => Number(a === options.marker) - Number(b === options.marker);
    const leaving = earlierContents().sort(markerLast).reverse();
    const arriving = fs.readdirSync(fresh).sort(markerLast);
    for (const name of arriving.filter((each) => leaving.includes(each))) {
      copyPermissions(fs.statSync(join(target, name)), join(fresh, name));
    }
    renameAll([
      ...leaving.map((name) => [join(target, name), join(old, name)] as const),
      ...arriving.map((name) => [join(fresh, name), join(target, name)] as const),
    ]);
    syncFolder(target);
    removeAbandoned(inside);
    return result;
  });
}

/** All or none. Synchronous, so that no signal is handled between two steps. */
function renameAll([first, ...others]: readonly (readonly [from: string, to: string])[]): void {
  if (!first) return;
  fs.renameSync(first[0], first[1]);
  try {
    renameAll(others);
  } catch (error) {
    fs.renameSync(first[1], first[0]);
    throw error;
  }
}

function replaceFile(fresh: string, target: string): void {
  try {
    fs.renameSync(fresh, target);
  } catch (error) {
    // A file that is mounted into a container can only be written over.
    if (Object(error).code !== "EBUSY") throw error;
    fs.copyFileSync(fresh, target);
  }
}

/** Only root may give a file away, and only a member may choose its group. Another group gets none of that one's rights. */
function copyPermissions({ uid, gid, mode }: fs.Stats, path: string): void {
  const canOwn = (user: number) => {
    try {
      fs.chownSync(path, user, gid);
      return true;
    } catch {
      return false;
    }
  };
  const hasGroup = canOwn(uid) || canOwn(-1) || fs.statSync(path).gid === gid;
  fs.chmodSync(path, hasGroup ? mode : mode & ~0o070);
}

/** A rename outlasts a power cut only once its folder is on disk. Windows and some network disks cannot be asked. */
function syncFolder(folder: string): void {
  let descriptor: number | undefined;
  try {
    descriptor = fs.openSync(folder, "r");
    fs.fsyncSync(descriptor);
  } catch (error) {
    if (!/^E(PERM|ACCES|ISDIR|INVAL|NOTSUP)$/.test(Object(error).code)) throw error;
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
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
    const result = await work(async (data) => fs.writeFileSync(handle.fd, data));
    if (flags === "wx") await handle.datasync();
    return result;
  } finally {
    await handle.close();
  }
}

function wouldReplace(file: string, input: string): FileError {
  return new FileError({ file }, `the output would replace ${input}, which it is made from`, "choose another name");
}
