// Finds the declarations that users can reach from the entry points. It reads what tsc wrote, in which each statement
// and each comment above one starts a line.

import { readFileSync } from "node:fs";

export const ROOT = new URL("../../", import.meta.url);
const DECLARATION =
  /^(?:export )?(?:declare )?(?:abstract )?(?:class|interface|type|function|const(?: enum)?|enum) (\w+)/;
const LINK = /^(import|export) (?:type )?(?:\{(.*)\}|\*) from "(\..*)";$/s;
const MENTION = /(?:import\("(\..*?)"\)\.)?\b([A-Z]\w*|(?<=typeof )\w+)/g;

export class DeclarationFile {
  /** Each with its comments. Overloads share a name. */
  readonly declarations = new Map<string, string>();
  /** Where each name that is imported or exported again comes from. */
  readonly links = new Map<string, { readonly path: string; readonly name: string }>();
  readonly exported = new Set<string>();
  /** The names of both kinds that the public API needs. */
  readonly reached = new Set<string>();

  constructor(
    readonly url: URL,
    private readonly all: Map<string, DeclarationFile>,
  ) {
    all.set(url.href, this);
    let comment = "";
    for (const statement of readFileSync(url, "utf8")
      .replaceAll("\r", "")
      .trim()
      .split(/\n(?=[a-z/])/)) {
      if (!statement.startsWith("/")) this.add(statement, comment);
      comment = statement.startsWith("/") ? `${statement}\n` : "";
    }
  }

  /** Marks a name as needed, with all that its declaration mentions. */
  reach(name: string): void {
    const link = this.links.get(name);
    const text = this.declarations.get(name);
    if (this.reached.has(name) || !(link || text)) return;
    this.reached.add(name);
    if (link) this.beside(link.path).reach(link.name);
    for (const [, path, mentioned] of withoutComments(text ?? "").matchAll(MENTION)) {
      (path ? this.beside(path) : this).reach(mentioned);
    }
  }

  private add(statement: string, comment: string): void {
    const [, name] = DECLARATION.exec(statement) ?? [];
    const [, direction, list, path] = LINK.exec(statement) ?? [];
    if (name) {
      this.declarations.set(name, `${this.declarations.get(name) ?? ""}${comment}${statement}\n`);
      if (statement.startsWith("export")) this.exported.add(name);
    } else if (path) {
      for (const entry of list?.split(",") ?? this.beside(path).exported) {
        const [original, local = original] = entry.replace(/^ *(type )?| *$/g, "").split(" as ");
        if (original === "") continue;
        this.links.set(local, { path, name: original });
        if (direction === "export") this.exported.add(local);
      }
    }
  }

  private beside(path: string): DeclarationFile {
    const url = new URL(path.replace(/\.js$/, ".d.ts"), this.url);
    return this.all.get(url.href) ?? new DeclarationFile(url, this.all);
  }
}

export function withoutComments(text: string): string {
  return text.replace(/^ *\/\*.*?\*\/\n/gms, "");
}

/** `entries` has a file for each entry point with types, and `files` all that those lead to. */
export function readPublicDeclarations(): {
  entries: Map<string, DeclarationFile | undefined>;
  files: Map<string, DeclarationFile>;
} {
  const { exports } = JSON.parse(readFileSync(new URL("package.json", ROOT), "utf8"));
  const files = new Map<string, DeclarationFile>();
  const entries = new Map<string, DeclarationFile | undefined>();
  for (const [path, { types }] of Object.entries<{ types?: { default: string } }>(exports)) {
    const url = types === undefined ? undefined : new URL(types.default, ROOT);
    const file = url && (files.get(url.href) ?? new DeclarationFile(url, files));
    for (const name of file?.exported ?? []) file?.reach(name);
    entries.set(`fastformula${path.slice(1)}`, file);
  }
  return { entries, files };
}
