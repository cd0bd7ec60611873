// How soon the command refuses an input that is far past a limit, and in how much memory.

import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { costOfCommand } from "../files/command.js";
import { OVERSIZED } from "../files/oversized.js";
import type { Figure } from "../measure.js";

export default async function refusals(): Promise<Figure[]> {
  const folder = mkdtempSync(join(tmpdir(), "fastformula-bench-"));
  try {
    const costs = OVERSIZED.map(({ name, args, files, status, message }) => {
      for (const [file, content] of Object.entries(files())) writeFileSync(join(folder, file), content);
      const cost = costOfCommand(folder, ["run", "f.ff", ...args]);
      if (cost.status !== status || !message.test(cost.stderr)) throw new Error(`${name} gave: ${cost.stderr}`);
      return { name, ...cost };
    });
    const [slowest] = costs.toSorted((a, b) => b.milliseconds - a.milliseconds);
    const [largest] = costs.toSorted((a, b) => b.megabytes - a.megabytes);
    const work = `Refusing ${costs.length} oversized inputs`;
    return [
      { work, name: "the slowest", note: `${(slowest.milliseconds / 1000).toFixed(1)} s, for ${slowest.name}` },
      { work, name: "the most memory", note: `${largest.megabytes} MB, for ${largest.name}` },
    ];
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
