// The commands that make a workspace, and look into one.

import { type Command, InvalidArgumentError, Option } from "commander";

export function addInitCommand(program: Command): void {
  program
    .command("init")
    .description("make a workspace that runs")
    .argument("[folder]", "where to make it", ".")
    .option("--from <example>", "the example to copy", "starter")
    .action(async (folder: string, { from }: { from: string }) => (await import("../init.js")).init(folder, from));
}

export function addItemsCommand(program: Command): void {
  program
    .command("items")
    .description("search the database items of the workspace, or the static ones outside a workspace")
    .argument("[pattern...]", "words of a name or a description; % or * stands for any text")
    .option("--workspace <folder>", "the workspace, if not the one at or above this folder")
    .option("--json", "print an array of objects")
    .action(async (words: string[], options) => (await import("../items.js")).showItems(words.join(" "), options));
}

export function addWorkbenchCommand(program: Command): void {
  program
    .command("workbench")
    .description("edit, run and debug formulas in the browser")
    .argument("[workspace]", "a workspace or any folder of formulas, if not the one at or above this folder")
    .option("--port <number>", "the port to listen on; 0 takes any that is free", readPort)
    .option("--playground", "leave the workspace aside")
    .addOption(new Option("--static <folder>", "write the playground there as static files, and end").conflicts("port"))
    .addOption(
      new Option("--html <file>", "write the playground there as one HTML file, and end").conflicts(["port", "static"]),
    )
    .action(async (path, options) => (await import("../workbench.js")).workbench(path, options));
}

function readPort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError("A port is a whole number from 0 to 65535.");
}

export function addLanguageServerCommand(program: Command): void {
  program
    .command("lsp")
    .description("serve an editor by the Language Server Protocol")
    .requiredOption("--stdio", "talk on standard input and output")
    .option("--clientProcessId <id>", "end when this process ends")
    .action(async () => {
      (await import("../../language-server/server.js")).serve(process.stdin, process.stdout);
    });
}
