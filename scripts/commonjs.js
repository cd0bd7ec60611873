// Writes the entry points again as CommonJS, in dist/cjs/, for Jest and for a Node that cannot `require` a module.
// Whatever can load the modules themselves is sent to those by package.json, so a program has one copy of each class.

import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, relative, sep } from "node:path";
import { build, transform } from "esbuild";

const { exports: published } = JSON.parse(readFileSync("package.json", "utf8"));
/** @type {{ default: string, require: string, types: { require: string } }[]} */
const entries = Object.values(published).filter((entry) => entry.require);

/** @type {import("esbuild").Plugin} */
const keepPlaces = {
  name: "keep places",
  setup(linker) {
    linker.onLoad({ filter: /\.js$/ }, ({ path }) => {
      const file = relative("dist", path).replaceAll(sep, "/");
      return { contents: readFileSync(path, "utf8").replaceAll("import.meta.url", `urlInDist("${file}")`) };
    });
  },
};
const URL_IN_DIST = `
function urlInDist(file) {
  return require("node:url").pathToFileURL(require("node:path").join(__dirname, "..", file)).href;
}
`;

// esbuild shares code among entry points only as modules, so they are linked as modules first and converted after.
const { outputFiles } = await build({
  entryPoints: entries.map((entry) => ({ in: entry.default, out: basename(entry.require, ".js") })),
  outdir: "dist/cjs",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "neutral",
  packages: "external",
  plugins: [keepPlaces],
  write: false,
});

rmSync("dist/cjs", { recursive: true, force: true });
mkdirSync("dist/cjs");
writeFileSync("dist/cjs/package.json", '{ "type": "commonjs" }\n');
for (const { path, text } of outputFiles) {
  const { code } = await transform(text, { format: "cjs", platform: "node", banner: '"use strict";' });
  // Jest refuses `import()`.
  const required = code.replace(/\bimport\(("[^"]+")\)/g, "Promise.resolve().then(() => require($1))");
  writeFileSync(path, code.includes("urlInDist(") ? required + URL_IN_DIST : required);
}
for (const entry of entries) {
  const ignore = "// @ts-ignore: older settings forbid importing a module here, but only its types are wanted.";
  writeFileSync(entry.types.require, `${ignore}\nexport * from "${entry.default.replace("./dist", "..")}";\n`);
}
