// Lists all that users may rely on: the declarations that the entry points export or mention, and the commands with
// their options.

import { readdirSync } from "node:fs";
import { Command } from "commander";
import { readPublicDeclarations, withoutComments } from "./declarations.js";

async function listCommands(): Promise<string[]> {
  const program = new Command("fastformula");
  const folder = new URL("../apps/cli/commands/", import.meta.url);
  for (const file of readdirSync(folder).filter((name) => name.endsWith(".js"))) {
    const exports: Record<string, (program: Command) => void> = await import(new URL(file, folder).href);
    for (const [name, addTo] of Object.entries(exports)) if (/^add\w+Commands?$/.test(name)) addTo(program);
  }
  const describe = (command: Command, prefix: string): string[] => [
    [
      `${prefix} ${command.name()} ${command.usage()}`,
      ...command.options.map(({ flags, argChoices }) => `    ${flags} ${argChoices?.join("|") ?? ""}`.trimEnd()).sort(),
    ].join("\n"),
    ...command.commands.flatMap((inner) => describe(inner, `${prefix} ${command.name()}`)),
  ];
  return program.commands.flatMap((command) => describe(command, "fastformula")).sort();
}

/** Without what may change freely. */
function bare(declaration: string): string {
  return withoutComments(declaration)
    .replace(/^ +private (?!constructor).*\n|^(export )?(declare )?|import\(".*?"\)\./gm, "")
    .trimEnd();
}

export async function apiListing(): Promise<string> {
  const { entries, files } = readPublicDeclarations();
  const names = [...entries].map(([title, file]) => [title, ...[...(file?.exported ?? [])].sort()].join("\n    "));
  const declarations = [...files.values()]
    .flatMap((file) => [...file.declarations].filter(([name]) => file.reached.has(name)))
    .map(([name, text]) => [name, bare(text)])
    .sort()
    .map(([, text]) => text);
  const sections = [
    "The public API. `npm run api` writes this file, and a test fails when it is stale.",
    ...["# Entry points", ...names],
    ...["# Commands", ...(await listCommands())],
    ...["# Declarations, and the types that they mention", ...declarations],
  ];
  return `${sections.join("\n\n")}\n`;
}
