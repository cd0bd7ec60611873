import type { Command } from "commander";
import { addFormulaOptions } from "../options.js";

export function addCheckCommand(program: Command): void {
  const command = program
    .command("check")
    .description("report the errors of formulas, and give advice")
    .argument("<path...>", "formulas, or folders of .ff, .txt and .sql files")
    .option("--json", "print the diagnostics as an array")
    .option("--deny-warnings", "fail on a warning too");
  addFormulaOptions(command).action(async (paths, options) => {
    await (await import("../check.js")).check(paths, options);
  });
}
