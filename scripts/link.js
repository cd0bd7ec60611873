// Joins the modules behind the command into a few files. Node takes about half a millisecond to find and read each
// one, and a run in a workspace needs 400. What a command imports only when it needs it stays in files apart.

import { readFileSync, writeFileSync } from "node:fs";
import { relative, resolve, sep } from "node:path";
import { build } from "esbuild";
import { licencesOf } from "./licences.js";

/** Each is replaced where it stands. They and their chunks are all two folders below dist/. */
const ENTRIES = ["dist/apps/cli/main.js", "dist/node/payroll/worker.js"];
/** A workspace's functions may import these classes from the package, so there must be only one of each. */
const SHARED = /^(runtime\/(errors|values\/.*)|vm\/binary)\.js$/;
/** The packages of many files. */
const INLINED = ["yaml", "zod"];

/** @param {string} path */
function inDist(path) {
  return relative("dist", path).replaceAll(sep, "/");
}

/** @type {import("esbuild").Plugin} */
const keepPlaces = {
  name: "keep places",
  setup(linker) {
    linker.onResolve({ filter: /^\./ }, ({ resolveDir, path }) => {
      const file = inDist(resolve(resolveDir, path));
      return SHARED.test(file) ? { path: `../../${file}`, external: true } : undefined;
    });
    linker.onLoad({ filter: /\.js$/ }, ({ path }) => {
      const ownUrl = `new URL("../../${inDist(path)}", import.meta.url).href`;
      return { contents: readFileSync(path, "utf8").replaceAll("import.meta.url", ownUrl) };
    });
  },
};

const { dependencies, peerDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const packages = Object.keys({ ...dependencies, ...peerDependencies });
const { metafile } = await build({
  entryPoints: ENTRIES,
  outbase: "dist",
  outdir: "dist",
  chunkNames: "apps/linked/[name]-[hash]",
  allowOverwrite: true,
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "neutral",
  external: ["node:*", ...packages.filter((name) => !INLINED.includes(name))],
  plugins: [keepPlaces],
  metafile: true,
});
writeFileSync("dist/apps/linked/licenses.txt", licencesOf(Object.keys(metafile.inputs)));
