import type { Command } from "commander";

export function addItemsCommand(program: Command): void {
  program
    .command("items")
    .description("search the database items of the workspace, or the static ones outside a workspace")
    .argument("[pattern...]", "words of a name or a description; % or * stands for any text")
    .option("--workspace <folder>", "the workspace, if not the one at or above this folder")
    .option("--json", "print an array of objects")
    .action(async (words: string[], options) => (await import("../items.js")).showItems(words.join(" "), options));
}
