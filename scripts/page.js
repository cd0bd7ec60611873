// Bundles the workbench's page into dist/workbench, with the licences of the packages that it takes in, and joins those
// files into playground.html, which needs no other.

import { createHash } from "node:crypto";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { build } from "esbuild";
import { licencesOf } from "./licences.js";

const SOURCE = "apps/workbench/page";
const TARGET = "dist/workbench";

/** @satisfies {import("esbuild").BuildOptions} */
const SETTINGS = {
  outdir: TARGET,
  bundle: true,
  // A browser will not load a module from a file: address.
  format: /** @type {const} */ ("iife"),
  minify: true,
  metafile: /** @type {const} */ (true),
  legalComments: /** @type {const} */ ("none"),
};

/** @type {import("esbuild").Plugin} */
const builtVm = {
  name: "the built VM",
  setup: (bundler) => bundler.onResolve({ filter: /vm\/binary\.js$/ }, () => ({ path: resolve("dist/vm/binary.js") })),
};

const worker = await build({
  ...SETTINGS,
  entryPoints: [`${SOURCE}/worker/main.ts`],
  write: false,
  plugins: [builtVm],
});
const page = await build({
  ...SETTINGS,
  entryPoints: [
    { in: `${SOURCE}/main.tsx`, out: "page" },
    { in: `${SOURCE}/styles/index.css`, out: "page" },
  ],
  define: { WORKER_SCRIPT: JSON.stringify(worker.outputFiles[0].text) },
  banner: { js: "/* fastformula. licenses.txt has its licence, and those of the packages in this file. */" },
  plugins: [builtVm],
});

const bundled = [worker, page].flatMap(({ metafile }) =>
  Object.values(metafile.outputs).flatMap(({ inputs }) => Object.keys(inputs)),
);
writeFileSync(`${TARGET}/licenses.txt`, licencesOf(bundled));
copyFileSync(`${SOURCE}/index.html`, `${TARGET}/index.html`);
writeFileSync(`${TARGET}/playground.html`, joined());

function joined() {
  const [html, script, styles, licences] = ["index.html", "page.js", "page.css", "licenses.txt"].map((file) =>
    readFileSync(`${TARGET}/${file}`, "utf8"),
  );
  // Either would change where the browser takes the element to end.
  if (/<\/?script/i.test(script + licences)) throw new Error("the page's script cannot stand inside HTML");
  const digest = createHash("sha256").update(script).digest("base64");
  // A function as the replacement keeps `$&` and its kin in the text as they are.
  return html
    .replace("script-src 'self'", `script-src 'sha256-${digest}'`)
    .replace("style-src 'self'", "style-src")
    .replace(" connect-src 'self';", "")
    .replace(/<link rel="stylesheet".*>/, () => `<style>${styles}</style>`)
    .replace(/ *<script defer.*\n/, "")
    .replace(
      "</body>",
      () => `<script type="text/plain" id="licenses.txt">\n${licences}</script>\n<script>${script}</script>\n</body>`,
    );
}
