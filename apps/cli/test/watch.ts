// Each round is a new process, since Node keeps what a workspace's module imports. Changes are found by looking, which
// works alike on every system, on shared folders, and with editors that save by renaming.

import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { FileError } from "../../../authoring/text/errors.js";
import { findFiles } from "../../../node/files/find.js";
import { findTests, pathFrom } from "../../../node/testing/find.js";
import { findWorkspace } from "../../../node/workspace/find.js";
import { paint, say } from "../terminal.js";
import { checkUsage, type TestCommandOptions } from "./test.js";

const WATCHED_FILE = /\.(ff|txt|sql|ffb|ya?ml|json|csv|tsv|xlsx|dat|[cm]?js|sqlite3?|db)$/i;
const LOOK_MILLISECONDS = 250;

export async function watch(paths: readonly string[], options: TestCommandOptions): Promise<never> {
  checkUsage(options);
  let folders = foldersToWatch(paths, options);
  let round: ChildProcess | undefined;
  for (const signal of ["SIGINT", "SIGTERM"] as const) {
    process.once(signal, () => {
      round?.kill();
      process.exit(0);
    });
  }
  for (;;) {
    // Taken first, so that a change made during the round starts another.
    const before = fingerprint(folders);
    const args = process.argv.slice(1).filter((argument) => argument !== "--watch");
    round = spawn(process.execPath, [...process.execArgv, ...args], { stdio: ["ignore", "inherit", "inherit"] });
    await once(round, "close");
    say(paint("dim", "Watching for changes. Ctrl-C stops."));
    await change(folders, before);
    say(process.stderr.isTTY ? "\x1b[2J\x1b[H" : "");
    folders = unlessUnreadable(() => foldersToWatch(paths, options)) ?? folders;
  }
}

/** Waits until the files have changed, and then until they are still. */
async function change(folders: readonly string[], before: string): Promise<void> {
  for (let last = before; ; ) {
    const started = performance.now();
    const now = fingerprint(folders);
    if (now !== before && now === last) return;
    last = now;
    // A large tree is looked at less often.
    await pause(Math.max(LOOK_MILLISECONDS, 10 * (performance.now() - started)));
  }
}

/** Those of the paths and of all that their cases name, each widened to its workspace. */
function foldersToWatch(paths: readonly string[], { project }: TestCommandOptions): string[] {
  const named = findTests(paths)
    .flatMap(({ cases }) => (cases instanceof FileError ? [] : cases))
    .flatMap(({ formula, data, expects }) => [formula, data, expects.kind === "table" ? expects.table : undefined])
    .flatMap((reference) => (reference ? [pathFrom(reference)] : []));
  const folders = [...paths, ...named, ...(project ? [project] : [])].map((path) => {
    const isFolder = statSync(path, { throwIfNoEntry: false })?.isDirectory();
    return resolve(findWorkspace(path) ?? (isFolder ? path : dirname(path)));
  });
  return [...new Set(folders)];
}

function fingerprint(folders: readonly string[]): string {
  const files = new Set(folders.flatMap((folder) => unlessUnreadable(() => findFiles(folder, WATCHED_FILE)) ?? []));
  const marks = [...files].map((file) => {
    const { mtimeMs, size, ino } = statSync(file, { throwIfNoEntry: false }) ?? {};
    return `${file} ${mtimeMs} ${size} ${ino}`;
  });
  return marks.join("\n");
}

/** A folder may be gone for a moment, as when a branch is checked out. */
function unlessUnreadable<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof FileError) return undefined;
    throw error;
  }
}
