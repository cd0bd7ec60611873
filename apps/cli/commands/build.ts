import type { Command } from "commander";
import { addFormulaOptions } from "../options.js";

export function addBuildCommand(program: Command): void {
  const command = program
    .command("build")
    .description("compile formulas into one bundle, if none has an error")
    .argument("<path...>", "formulas, folders of them, or a workspace")
    .requiredOption("--output <file>", "the bundle to write, such as pay.ffb")
    .option("--types <file>", "write TypeScript declarations of their inputs and outputs too")
    .option("--deny-warnings", "fail on a warning too");
  addFormulaOptions(command).action(async (paths, options) => {
    await (await import("../build.js")).build(paths, options);
  });
}
