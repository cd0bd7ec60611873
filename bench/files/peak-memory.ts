// Loaded with --import. As the process ends, it writes its peak resident memory, in kilobytes, to standard output.

import { writeSync } from "node:fs";

process.on("exit", () => writeSync(1, String(process.resourceUsage().maxRSS)));
