import { existsSync, statSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { FileError } from "../../authoring/text/errors.js";
import { findFiles } from "../../node/files/find.js";
import { standardOutput, writeWholeFile, writeWholeFolder } from "../../node/files/output.js";
import { findWorkspace } from "../../node/workspace/find.js";
import { FORMULAS_FOLDER } from "../../node/workspace/load.js";
import { readBuiltFile, readPageFiles } from "../workbench/server/page-files.js";
import { startWorkbench, type Workbench } from "../workbench/server/server.js";
import { CommandError } from "./exit.js";
import { printable, say } from "./terminal.js";

interface WorkbenchOptions {
  readonly port?: number;
  readonly playground?: boolean;
  readonly static?: string;
  readonly html?: string;
}

/** A browser keeps unsaved work by port, so each start tries the same ones. */
const USUAL_PORTS = Array.from({ length: 20 }, (_, index) => 4712 + index);

export async function workbench(path: string | undefined, options: WorkbenchOptions): Promise<void> {
  const isPlayground = options.playground || (options.static ?? options.html) !== undefined;
  if (isPlayground && path !== undefined)
    throw new CommandError("the playground has no workspace", `leave out ${path}`);
  if (options.static !== undefined) return writeStaticFiles(options.static);
  if (options.html !== undefined) return writeOneFile(options.html);

  const folder = isPlayground ? undefined : folderToServe(path);
  const { address } = await listen(folder, options.port === undefined ? USUAL_PORTS : [options.port]);
  const what = folder === undefined ? "The playground" : `The workbench for ${folder === "." ? "this folder" : folder}`;
  say(`${printable(what)} is at this address until you press Ctrl+C:`);
  await standardOutput(`${address}\n`);
}

/** The workspace at or above the path, or else the path's own folder. The current one must show a formula to count. */
function folderToServe(path: string | undefined): string | undefined {
  if (path === undefined) {
    const hasFormulas = (folder: string) =>
      existsSync(folder) && findFiles(folder, /\.ff$/i, { recursive: false }).length > 0;
    return findWorkspace(".") ?? ([".", FORMULAS_FOLDER].some(hasFormulas) ? "." : undefined);
  }
  if (!existsSync(path)) throw new FileError({ file: path }, "there is no such file or folder");
  return findWorkspace(path) ?? (statSync(path).isDirectory() ? path : dirname(path));
}

async function listen(folder: string | undefined, [port, ...others]: readonly number[]): Promise<Workbench> {
  try {
    return await startWorkbench(folder, port);
  } catch (error) {
    const { syscall, code } = Object(error);
    if (syscall !== "listen") throw error;
    if (others.length > 0) return listen(folder, others);
    const reason = code === "EADDRINUSE" ? "is in use" : `cannot be used (${code})`;
    throw new CommandError(`port ${port} ${reason}`, "choose another with --port, or any that is free with --port 0");
  }
}

async function writeStaticFiles(folder: string): Promise<void> {
  await writeWholeFolder(folder, async (path) => {
    for (const [name, { content }] of readPageFiles()) await writeFile(join(path, name), content);
  });
  say(`Wrote the playground to ${printable(folder)}. Open its index.html, or put the folder on any web server.`);
}

async function writeOneFile(file: string): Promise<void> {
  if (!/\.html?$/i.test(file))
    throw new CommandError(`a browser would not open ${file} as a page`, "end its name with .html");
  await writeWholeFile(file, (write) => write(readBuiltFile("playground.html")));
  say(`Wrote the playground to ${printable(file)}. Open it in a browser: it needs nothing else.`);
}
