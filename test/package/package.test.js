import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, posix } from "node:path";
import { gzipSync } from "node:zlib";
import { publint } from "publint";
import { formatMessage } from "publint/utils";
import { test } from "uvu";
import { ROOT } from "../support/command.js";
import { bundleForBrowser } from "../support/esbuild.js";
import { scratch } from "../support/scratch.js";
import { typeErrors } from "../support/typescript.js";

const read = (path) => readFileSync(join(ROOT, path), "utf8");
const manifest = JSON.parse(read("package.json"));
const [tarball] = JSON.parse(execSync("npm pack --dry-run --json --ignore-scripts", { cwd: ROOT, stdio: "pipe" }));
const packed = tarball.files.map(({ path }) => path);

test("publint finds nothing", async () => {
  const files = packed.map((path) => ({ name: `package/${path}`, data: readFileSync(join(ROOT, path)) }));
  const { messages } = await publint({ pkgDir: "package", pack: { files }, strict: true, level: "warning" });
  assert.deepEqual(
    messages.map((message) => formatMessage(message, manifest)),
    [],
  );
});

test("the tarball holds the built code, the licence, the manual and the examples, and no more", () => {
  const wanted =
    /^(package\.json|LICENSE|(README|CONTRIBUTING)\.md|(docs|examples)\/.*|dist\/(?!\.|bench|scripts).*\.(js|d\.ts|wasm|json|html|css|txt))$/;
  assert.deepEqual(
    packed.filter((path) => !wanted.test(path)),
    [],
  );
  assert.equal(manifest.license, "MIT");
  assert.match(read("LICENSE"), /^MIT License/);
});

test("no link of its README or its manual leads out of the tarball", () => {
  const isPacked = (target) => packed.some((path) => path === target || path.startsWith(posix.join(target, "/")));
  const links = packed
    .filter((path) => path.endsWith(".md"))
    .flatMap((page) =>
      [
        ...read(page)
          .replace(/^```[\s\S]*?^```$|`.*?`/gm, "")
          .matchAll(/\]\((?!https?:|#)([^)#]+)/g),
      ].map(([, target]) => ({ page, target: posix.join(posix.dirname(page), target) })),
    );
  assert.ok(links.some(({ page }) => page === "README.md"));
  assert.deepEqual(
    links.filter(({ target }) => !isPacked(target)),
    [],
  );
});

test("require gives all that import does, and the very same classes on a Node that can require a module", async () => {
  const require = createRequire(import.meta.url);
  for (const [path, entry] of Object.entries(manifest.exports).filter(([, each]) => each.require)) {
    const name = posix.join("fastformula", path);
    const module = await import(name);
    assert.deepEqual(Object.keys(require(join(ROOT, entry.require))).sort(), Object.keys(module));
    if (process.features.require_module) assert.deepEqual({ ...require(name) }, { ...module });
  }
});

test("all that its code and its public types import is in it, or is a dependency, and each dependency is used", () => {
  const IMPORTS = /(?:^(?:import|export)\b[^;]*? from |\bimport\(|\(import\.meta\.url\)\()"([^"]+)"/gm;
  const entries = Object.values(manifest.exports).flatMap((entry) => entry.types?.default.slice(2) ?? []);
  const files = new Set([...packed.filter((path) => /^dist\/(?!workbench\/).*\.js$/.test(path)), ...entries]);
  const packages = new Set();
  for (const file of files) {
    assert.ok(packed.includes(file), `${file} is not packed`);
    for (const [, specifier] of read(file).matchAll(IMPORTS)) {
      const path = posix.join(posix.dirname(file), specifier);
      if (specifier.startsWith(".")) files.add(file.endsWith(".d.ts") ? path.replace(/\.js$/, ".d.ts") : path);
      else if (!/^(node:|fastformula\b)/.test(specifier)) packages.add(/^(@[^/]+\/)?[^/]+/.exec(specifier)[0]);
    }
  }
  for (const optional of Object.keys(manifest.peerDependencies)) packages.delete(optional);
  assert.deepEqual([...packages].sort(), Object.keys(manifest.dependencies));
});

test("the types of all four entry points pass a strict tsc, with no DOM and no other package", () => {
  const types = packed.filter((path) => path.endsWith(".d.ts") || path === "package.json");
  const entries = ["", "/runtime", "/hrms", "/node"].map(
    (path, index) => `export * as e${index} from "fastformula${path}";`,
  );
  const installed = Object.fromEntries(types.map((path) => [`node_modules/fastformula/${path}`, read(path)]));
  assert.equal(typeErrors(scratch({ ...installed, "main.mts": entries.join("\n") })), "");
});

test("the runtime holds neither moo nor the compiler, and is at most 90 KB gzipped", async () => {
  const foreign = (files) => files.filter((file) => !/^dist\/(runtime|vm)\//.test(file));
  const { code, files } = await bundleForBrowser("fastformula/runtime");
  assert.deepEqual(
    foreign(files).map((file) => file.replace(/.*node_modules\//, "")),
    ["@assemblyscript/loader/index.js"],
  );
  assert.ok(files.includes("dist/vm/binary.js"));
  assert.ok(gzipSync(code).length <= 90_000, `it is ${gzipSync(code).length} bytes`);
});

test("the lock file names no registry", () => {
  assert.doesNotMatch(read("package-lock.json"), /"resolved"/);
});

test.run();
