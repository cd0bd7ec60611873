// Loaded with --import. As the process ends, it writes its peak resident memory, in kilobytes, to standard output.

import { existsSync, readFileSync, writeSync } from "node:fs";

const STATUS = "/proc/self/status";

/** On Linux, `maxRSS` starts at what the parent held when it forked. */
function peakKilobytes(): string {
  const own = existsSync(STATUS) ? /^VmHWM:\s*(\d+)/m.exec(readFileSync(STATUS, "utf8"))?.[1] : undefined;
  return own ?? String(process.resourceUsage().maxRSS);
}

process.on("exit", () => writeSync(1, peakKilobytes()));
