// Packs the VS Code extension: node dist/scripts/vscode.js [FILE.vsix]
//
// A .vsix is a zip of the extension's folder and two small XML files. Writing those here spares every contributor the
// hundreds of packages of the publishing tool, and a test installs the result in a real VS Code.

import { readFileSync, writeFileSync } from "node:fs";
import { basename, resolve } from "node:path";
import { type BuildOptions, build } from "esbuild";
import { zipSync } from "fflate";
import { grammar, snippets } from "./editor-files.js";
import { licencesOf } from "./licences.js";

const SOURCE = "apps/vscode";
const { version } = JSON.parse(readFileSync("package.json", "utf8"));
const manifest = { ...JSON.parse(readFileSync(`${SOURCE}/manifest.json`, "utf8")), version };
const target = process.argv[2] ?? `fastformula-${version}.vsix`;

/** The oldest VS Code that it supports has Node 20. */
const COMMON = {
  bundle: true,
  platform: "node",
  target: "node20",
  outdir: "extension",
  write: false,
  metafile: true,
} satisfies BuildOptions;
const bundles = await Promise.all([
  build({
    ...COMMON,
    entryPoints: [`dist/${SOURCE}/extension/extension.js`],
    format: "cjs",
    // The extension itself only lists tests, and never reaches the code that connects to a workspace's data.
    external: ["vscode", "*/workspace/connect.js", "*/workspace/load.js"],
    outExtension: { ".js": ".cjs" },
  }),
  build({
    ...COMMON,
    entryPoints: ["server", "job", "debug-adapter"].map((name) => `dist/${SOURCE}/processes/${name}.js`),
    format: "esm",
    splitting: true,
    outExtension: { ".js": ".mjs" },
    // A database's driver is the user's own, and is looked for in the workspace.
    external: ["pg", "better-sqlite3"],
    banner: {
      js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
    },
  }),
]);

const copied = [
  `${SOURCE}/language.json`,
  `${SOURCE}/README.md`,
  ...["workspace", "data", "test"].map((name) => `dist/${name}.schema.json`),
];
const files: Record<string, string> = {
  ...Object.fromEntries(
    bundles.flatMap(({ outputFiles = [] }) => outputFiles.map(({ path, text }) => [basename(path), text])),
  ),
  ...Object.fromEntries(copied.map((path) => [basename(path), readFileSync(path, "utf8")])),
  "package.json": JSON.stringify(manifest, null, 2),
  "grammar.json": JSON.stringify(grammar(), null, 2),
  "snippets.json": JSON.stringify(snippets(), null, 2),
  "LICENSE.txt": licencesOf(bundles.flatMap(({ metafile }) => Object.keys(metafile?.inputs ?? {}))),
};

const MEDIA_TYPES = {
  json: "application/json",
  cjs: "text/javascript",
  mjs: "text/javascript",
  md: "text/markdown",
  txt: "text/plain",
  vsixmanifest: "text/xml",
};
const entries = {
  "[Content_Types].xml": `<?xml version="1.0" encoding="utf-8"?>
<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
${Object.entries(MEDIA_TYPES)
  .map(([ending, type]) => `  <Default Extension=".${ending}" ContentType="${type}"/>`)
  .join("\n")}
</Types>
`,
  "extension.vsixmanifest": `<?xml version="1.0" encoding="utf-8"?>
<PackageManifest Version="2.0.0" xmlns="http://schemas.microsoft.com/developer/vsx-schema/2011">
  <Metadata>
    <Identity Language="en-US" Id="${manifest.name}" Version="${version}" Publisher="${manifest.publisher}"/>
    <DisplayName>${manifest.displayName}</DisplayName>
    <Description xml:space="preserve">${manifest.description}</Description>
    <Properties><Property Id="Microsoft.VisualStudio.Code.Engine" Value="${manifest.engines.vscode}"/></Properties>
  </Metadata>
  <Installation><InstallationTarget Id="Microsoft.VisualStudio.Code"/></Installation>
  <Dependencies/>
  <Assets><Asset Type="Microsoft.VisualStudio.Code.Manifest" Path="extension/package.json" Addressable="true"/></Assets>
</PackageManifest>
`,
  ...Object.fromEntries(Object.entries(files).map(([name, text]) => [`extension/${name}`, text])),
};
writeFileSync(
  target,
  zipSync(Object.fromEntries(Object.entries(entries).map(([path, text]) => [path, Buffer.from(text)]))),
);
console.log(`Wrote ${resolve(target)}`);
