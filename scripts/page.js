// Bundles the workbench's page into dist/workbench, with the licences of the packages that it takes in.

import { copyFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { build } from "esbuild";
import { licencesOf } from "./licences.js";

const SOURCE = "apps/workbench/page";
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
writeFileSync(`${TARGET}/licenses.txt`, licencesOf(bundled));
copyFileSync(`${SOURCE}/index.html`, `${TARGET}/index.html`);
