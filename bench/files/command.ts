import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export const COMMAND = fileURLToPath(new URL("../../apps/cli/main.js", import.meta.url));
const PEAK_MEMORY = new URL("peak-memory.js", import.meta.url).href;

export interface Cost {
  readonly milliseconds: number;
  readonly megabytes: number;
  readonly status: number | null;
  readonly stderr: string;
}

/** Runs the command as a whole process. It must write nothing to standard output, where its peak memory is told. */
export function costOfCommand(cwd: string, args: readonly string[]): Cost {
  const started = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, ["--import", PEAK_MEMORY, COMMAND, ...args], {
    cwd,
    encoding: "utf8",
  });
  return { milliseconds: performance.now() - started, megabytes: Math.round(Number(stdout) / 1024), status, stderr };
}
