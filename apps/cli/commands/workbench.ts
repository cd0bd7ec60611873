import { type Command, InvalidArgumentError, Option } from "commander";

export function addWorkbenchCommand(program: Command): void {
  program
    .command("workbench")
    .description("edit, run and debug formulas in the browser")
    .argument("[workspace]", "its folder, if not the one at or above this folder")
    .option("--port <number>", "the port to listen on; 0 takes any that is free", readPort)
    .option("--playground", "leave the workspace aside")
    .addOption(new Option("--static <folder>", "write the playground there as static files, and end").conflicts("port"))
    .action(async (path, options) => (await import("../workbench.js")).workbench(path, options));
}

function readPort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError("A port is a whole number from 0 to 65535.");
}
