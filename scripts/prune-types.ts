// Cuts dist/'s declarations down to the public API. The rest would only weigh on the package, and would not pass a
// user's type checker, since they name members that are marked internal and so are left out.

import { readdirSync, rmSync, writeFileSync } from "node:fs";
import { type DeclarationFile, ROOT, readPublicDeclarations } from "./declarations.js";

function pruned({ reached, links, declarations, exported }: DeclarationFile): string {
  const linked = [...links]
    .filter(([local]) => reached.has(local))
    .flatMap(([local, { path, name }]) => {
      const rest = `{ ${name === local ? name : `${name} as ${local}`} } from "${path}";\n`;
      return [`import ${rest}`, ...(exported.has(local) ? [`export ${rest}`] : [])];
    });
  const declared = [...declarations].flatMap(([name, text]) => (reached.has(name) ? text : []));
  return [...linked, ...declared, "export {};\n"].join("");
}

const { entries, files } = readPublicDeclarations();
const entryFiles = new Set(entries.values());
const dist = new URL("dist/", ROOT);
for (const path of readdirSync(dist, { recursive: true, encoding: "utf8" })) {
  const url = new URL(path, dist);
  const file = files.get(url.href);
  if (!path.endsWith(".d.ts") || (file && entryFiles.has(file))) continue;
  if (file?.reached.size) writeFileSync(url, pruned(file));
  else rmSync(url);
}
