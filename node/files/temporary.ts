import { readdirSync, rmSync } from "node:fs";
import { type FileHandle, open, rm } from "node:fs/promises";
import { constants, tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const unfinished = new Set<string>();

function removeAll(): void {
  for (const path of unfinished) rmSync(path, { recursive: true, force: true });
}

/** A program that handles the signal itself decides whether to end. */
function onSignal(signal: (typeof SIGNALS)[number]): void {
  if (process.listenerCount(signal) === 1) process.exit(128 + constants.signals[signal]);
}

function listen(method: "on" | "off"): void {
  process[method]("exit", removeAll);
  for (const signal of SIGNALS) process[method](signal, onSignal);
}

/** Gives an unused hidden path beside another, and removes what is there when the work or the process ends. */
export async function withTemporaryPath<T>(beside: string, work: (path: string) => Promise<T>): Promise<T> {
  const unique = `${process.pid}-${Math.random().toString(36).slice(2, 10)}`;
  const path = join(dirname(beside), `.${basename(beside).slice(0, 60)}.${unique}.partial`);
  if (unfinished.size === 0) listen("on");
  unfinished.add(path);
  try {
    return await work(path);
  } finally {
    await rm(path, { recursive: true, force: true }).catch(() => {});
    unfinished.delete(path);
    if (unfinished.size === 0) listen("off");
  }
}

export function isTemporary(name: string): boolean {
  return /^\..*\.\d+-[a-z\d]+\.partial$/.test(name);
}

/** A process that is killed cannot tidy up. This removes what such processes left beside a path. */
export function removeAbandoned(beside: string): void {
  const prefix = `.${basename(beside).slice(0, 60)}.`;
  for (const name of readdirSync(dirname(beside))) {
    const owner = name.startsWith(prefix) && /^(\d+)-[a-z\d]+\.partial$/.exec(name.slice(prefix.length))?.[1];
    if (owner && hasEnded(Number(owner))) rmSync(join(dirname(beside), name), { recursive: true, force: true });
  }
}

function hasEnded(pid: number): boolean {
  try {
    // Signal 0 only asks whether the process exists.
    return !process.kill(pid, 0);
  } catch (error) {
    return Object(error).code === "ESRCH";
  }
}

/** Copies a stream to a file that has no name, and so goes when it is closed. */
export function spool(stream: AsyncIterable<Buffer>): Promise<FileHandle> {
  return withTemporaryPath(join(tmpdir(), "fastformula"), async (path) => {
    const handle = await open(path, "wx+", 0o600);
    try {
      for await (const piece of stream) await handle.appendFile(piece);
      return handle;
    } catch (error) {
      await handle.close();
      throw error;
    }
  });
}
