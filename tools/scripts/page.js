// Bundles the workbench's page into dist/workbench, with the licences of the packages that it takes in.

import { copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { build } from "esbuild";

const SOURCE = "tools/workbench/page";
const TARGET = "dist/workbench";

const { metafile } = await build({
  entryPoints: [
    { in: `${SOURCE}/main.tsx`, out: "page" },
    { in: `${SOURCE}/styles/index.css`, out: "page" },
  ],
  outdir: TARGET,
  bundle: true,
  // A browser will not load a module from a file: address.
  format: "iife",
  minify: true,
  metafile: true,
  legalComments: "none",
  banner: { js: "/* fastformula. licenses.txt has its licence, and those of the packages in this file. */" },
  plugins: [
    {
      name: "the built VM",
      setup: (bundler) =>
        bundler.onResolve({ filter: /vm\/binary\.js$/ }, () => ({ path: resolve("dist/vm/binary.js") })),
    },
  ],
});

const bundled = Object.keys(metafile.outputs[`${TARGET}/page.js`].inputs);
const folders = new Set(bundled.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []));
const licences = [".", ...[...folders].sort()].map((folder) => {
  const { name, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
  const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
  return `## ${name}\n\n${file ? readFileSync(`${folder}/${file}`, "utf8").trim() : license}\n`;
});
writeFileSync(`${TARGET}/licenses.txt`, licences.join("\n"));
copyFileSync(`${SOURCE}/index.html`, `${TARGET}/index.html`);
