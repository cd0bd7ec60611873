import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { test } from "uvu";
import { ROOT } from "../support/command.js";
import { scratch } from "../support/scratch.js";

/** For what might be imported, the folders that may. */
const ALLOWED = {
  "vm/dispatch.js": "vm",
  "vm/number/wide.js": "vm",
  "vm/binary.js": "vm runtime",
  "vm/shared/layout.js": "vm runtime compiler",
  "runtime/format/opcodes.js": "runtime compiler hrms authoring node apps",
  "runtime/values/date.js": "runtime compiler hrms authoring node apps",
  "runtime/engine/engine.js": "runtime hrms authoring node apps",
  "runtime/index.js": "runtime hrms authoring node apps",
  "compiler/parser/parse.js": "compiler hrms authoring node apps",
  "index.js": "hrms authoring node apps",
  "hrms/model.js": "hrms authoring node apps",
  "authoring/run/runner.js": "authoring node apps",
  "node/files/text.js": "node apps",
  "apps/cli/terminal.js": "apps",
  "scripts/link.js": "",
  "node:fs": "node apps",
  fs: "node apps",
  "@assemblyscript/loader": "runtime node apps",
  moo: "compiler node apps",
  "zod/mini": "hrms node apps",
  yaml: "authoring node apps",
  commander: "apps",
  "fastformula/node": "node apps",
};
const FORMS = [(target) => `export * from "${target}";`, (target) => `export const later = () => import("${target}");`];

/** In the order of the architecture page's rows. */
function subfoldersOf(folder) {
  const firstCells = readFileSync(join(ROOT, "docs/architecture.md"), "utf8")
    .match(/^\|[^|]*/gm)
    .join();
  return [...firstCells.matchAll(new RegExp(`\`${folder}/([\\w-]+)/\``, "g"))].map(([, name]) => name);
}

test("the architecture page maps every subfolder, and none imports a later one", () => {
  for (const folder of ["compiler", "hrms", "authoring", "node"]) {
    const order = subfoldersOf(folder);
    const found = readdirSync(join(ROOT, folder), { withFileTypes: true }).filter((entry) => entry.isDirectory());
    assert.deepEqual(order.toSorted(), found.map(({ name }) => name).sort());
    for (const [position, subfolder] of order.entries()) {
      const base = join(ROOT, folder, subfolder);
      const later = order.slice(position + 1).map((other) => join(ROOT, folder, other, sep));
      for (const file of readdirSync(base, { recursive: true }).filter((name) => name.endsWith(".ts"))) {
        for (const [, path] of readFileSync(join(base, file), "utf8").matchAll(/(?:from |import\()"(\.[^"]*)"/g)) {
          const target = join(base, dirname(file), path);
          assert.ok(!later.some((other) => target.startsWith(other)), `${folder}/${subfolder}/${file} imports ${path}`);
        }
      }
    }
  }
});

test("the linter lets each folder import what its layer allows, and nothing else", () => {
  const settings = readFileSync(join(ROOT, "biome.json"), "utf8");
  const plugins = settings.match(/[\w./-]+\.grit/g) ?? [];
  const files = Object.fromEntries(["biome.json", ...plugins].map((file) => [file, readFileSync(join(ROOT, file))]));
  const trials = new Map();
  for (const folder of ["vm", "runtime", "compiler", "hrms", "authoring", "node", "apps"]) {
    for (const [target, allowed] of Object.entries(ALLOWED)) {
      const isOwn = target.startsWith(`${folder}/`);
      const specifier = isOwn ? target.replace(folder, "..") : target.endsWith(".js") ? `../../${target}` : target;
      for (const form of FORMS) {
        const file = `${folder}/inner/trial-${trials.size}.ts`;
        files[file] = `${form(specifier)}\n`;
        trials.set(file, { title: `${folder}: ${form(specifier)}`, isAllowed: allowed.split(" ").includes(folder) });
      }
    }
  }
  const order = subfoldersOf("hrms");
  for (const [position, folder] of order.entries()) {
    const outside = { "../../node/files/text.js": false, yaml: false, "../../runtime/host.js": true };
    const inside = Object.fromEntries(order.map((other, at) => [`../${other}/any.js`, at <= position]));
    for (const [specifier, isAllowed] of Object.entries({ ...outside, ...inside })) {
      const file = `hrms/${folder}/trial-${trials.size}.ts`;
      files[file] = `${FORMS[0](specifier)}\n`;
      trials.set(file, { title: `hrms/${folder}: ${specifier}`, isAllowed });
    }
  }
  const biome = [
    join(ROOT, "node_modules/@biomejs/biome/bin/biome"),
    "lint",
    "--reporter=github",
    "--max-diagnostics=none",
    "--vcs-enabled=false",
  ];
  const { stdout, stderr } = spawnSync(process.execPath, biome, { cwd: scratch(files), encoding: "utf8" });
  const refused = [...stdout.matchAll(/^::error title=\S+(?:noRestrictedImports|noNodejsModules),file=([^,]+)/gm)];
  const isRefused = (file) => refused.some(([, path]) => path.replaceAll("\\", "/").endsWith(file));
  const wrong = [...trials].filter(([file, { isAllowed }]) => isAllowed === isRefused(file));
  assert.deepEqual(
    wrong.map(([, { title }]) => title),
    [],
    stderr,
  );
});

test.run();
