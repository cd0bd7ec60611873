// Lists all that users may rely on: the declarations that the entry points export or mention, and the commands with
// their options. It reads what tsc wrote, in which each statement starts a line of its own, and leaves comments out.

import { readdirSync, readFileSync } from "node:fs";
import { Command } from "commander";

const ROOT = new URL("../../../", import.meta.url);
const DECLARATION =
  /^(?:export )?(?:declare )?(?:abstract )?(?:class|interface|type|function|const(?: enum)?|enum) (\w+)/;
const LINK = /^(import|export) (?:type )?(?:\{(.*)\}|\*) from "(\..*)\.js";$/s;

interface Module {
  /** Overloads share a name. */
  readonly declarations: Map<string, string[]>;
  /** Where each name that is imported or exported again comes from. */
  readonly links: Map<string, Reference>;
  readonly exported: Set<string>;
}

interface Reference {
  readonly file: string;
  readonly name: string;
}

const modules = new Map<string, Module>();

function moduleAt(file: string): Module {
  if (!modules.has(file)) modules.set(file, readModule(file));
  return modules.get(file) as Module;
}

function beside(file: string, path: string): string {
  return new URL(`${path}.d.ts`, file).href;
}

function readModule(file: string): Module {
  const module: Module = { declarations: new Map(), links: new Map(), exported: new Set() };
  const text = readFileSync(new URL(file), "utf8").replace(
    /\r|^ *(\/\*[\s\S]*?\*\/|private (?!constructor).*)\r?\n/gm,
    "",
  );
  for (const statement of text.trim().split(/\n(?=[a-z])/)) {
    const [, name] = DECLARATION.exec(statement) ?? [];
    const [, direction, list, path] = LINK.exec(statement) ?? [];
    if (name) {
      const bare = statement.replace(/^(export )?(declare )?/, "");
      module.declarations.set(name, [...(module.declarations.get(name) ?? []), bare]);
      if (statement.startsWith("export")) module.exported.add(name);
    } else if (path) {
      for (const entry of list?.split(",") ?? moduleAt(beside(file, path)).exported) {
        const [original, local = original] = entry.replace(/^ *(type )?| *$/g, "").split(" as ");
        if (original === "") continue;
        module.links.set(local, { file: beside(file, path), name: original });
        if (direction === "export") module.exported.add(local);
      }
    }
  }
  return module;
}

/** Adds a name's declaration to `found`, with all that it mentions. */
function collect({ file, name }: Reference, found: Map<string, string>): void {
  const { declarations, links } = moduleAt(file);
  const link = links.get(name);
  if (link) collect(link, found);
  const text = declarations.get(name)?.join("\n");
  if (text === undefined || found.has(`${name} ${file}`)) return;
  found.set(`${name} ${file}`, text.replace(/import\(".*?"\)\./g, ""));
  for (const [, path, mentioned] of text.matchAll(/(?:import\("(\..*?)\.js"\)\.)?\b([A-Z]\w*)/g)) {
    collect({ file: path ? beside(file, path) : file, name: mentioned }, found);
  }
}

async function listCommands(): Promise<string[]> {
  const program = new Command("fastformula");
  const folder = new URL("../cli/commands/", import.meta.url);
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

export async function apiListing(): Promise<string> {
  const { exports } = JSON.parse(readFileSync(new URL("package.json", ROOT), "utf8"));
  const found = new Map<string, string>();
  const entries = Object.entries<{ types?: string }>(exports).map(([path, { types }]) => {
    const title = `fastformula${path.slice(1)}`;
    if (!types) return title;
    const file = new URL(types, ROOT).href;
    const names = [...moduleAt(file).exported].sort();
    for (const name of names) collect({ file, name }, found);
    return [title, ...names].join("\n    ");
  });
  const declarations = [...found.keys()].sort().map((key) => found.get(key));
  const sections = [
    "The public API. `npm run api` writes this file, and a test fails when it is stale.",
    ...["# Entry points", ...entries],
    ...["# Commands", ...(await listCommands())],
    ...["# Declarations, and the types that they mention", ...declarations],
  ];
  return `${sections.join("\n\n")}\n`;
}
