import type { Command } from "commander";

export function addInitCommand(program: Command): void {
  program
    .command("init")
    .description("make a workspace that runs")
    .argument("[folder]", "where to make it", ".")
    .option("--from <example>", "the example to copy", "starter")
    .action(async (folder: string, { from }: { from: string }) => (await import("../init.js")).init(folder, from));
}
