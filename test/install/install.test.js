// Installs the package outside the checkout, as users do. It needs a registry, and the git install sees only commits.

import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { test } from "uvu";
import { ROOT } from "../support/command.js";
import { scratch } from "../support/scratch.js";
import { typeErrors } from "../support/typescript.js";
import { install, pack, shell } from "./npm.js";

const PROGRAM = `
  import { readFileSync } from "node:fs";
  import { compile, writeBundle } from "fastformula";
  import { createWorkspace } from "fastformula/hrms";
  import { loadWorkspace } from "fastformula/node";
  import { createEngine, readBundle } from "fastformula/runtime";

  const engine = await createEngine();
  const third = readBundle(writeBundle([compile("x = ROUND(1 / 3, 2) RETURN x", { name: "THIRD" })])).get("THIRD");
  const workspace = createWorkspace((await loadWorkspace("starter")).sources);
  const { pay } = engine.run(readBundle(readFileSync("wage.ffb")).get("WAGE"), { hours: 2 });
  console.log(String(engine.run(third).x), workspace.formula("BONUS")?.name, String(pay));`;

function tryOut(specifier) {
  const cwd = scratch({
    "package.json": '{"name": "trial", "private": true, "type": "module"}',
    "wage.ff": "INPUTS ARE hours\npay = hours * 12.21\nRETURN pay",
    "hours.csv": 'name,hours\n"Lee, ""Jo""",10\n',
    "main.js": PROGRAM,
    "main.ts": `${PROGRAM}\n// @ts-expect-error\ncompile(7);\n// @ts-expect-error\nworkspace.nothing;`,
  });
  install(cwd, specifier);
  const npx = (words, folder = cwd) => shell(`npx --no fastformula ${words}`, folder);
  assert.deepEqual(JSON.parse(npx("run wage.ff hours=37.5 --json")), { pay: "457.875" });
  assert.match(npx("run wage.ff --input hours.csv"), /,10,122\.1,\n$/);
  npx("build wage.ff --output wage.ffb --types wage.d.ts");

  const examples = readdirSync(join(ROOT, "examples")).filter((name) =>
    existsSync(join(ROOT, "examples", name, "fastformula.yaml")),
  );
  for (const example of examples) {
    npx(example === "starter" ? "init starter" : `init ${example} --from ${example}`);
    const [, firstCommand] = /^# Try: fastformula (.*)$/m.exec(
      readFileSync(join(cwd, example, "fastformula.yaml"), "utf8"),
    );
    npx(firstCommand, join(cwd, example));
  }
  npx("workbench --static site", join(cwd, "starter"));
  assert.ok(existsSync(join(cwd, "starter/site/index.html")));
  assert.equal(shell("node main.js", cwd), "0.33 BONUS 24.42\n");
  assert.equal(typeErrors(cwd), "");
  for (const heavy of ["typescript", "esbuild", "better-sqlite3", "pg"]) {
    assert.ok(!existsSync(join(cwd, "node_modules", heavy)), `${heavy} was installed`);
  }
}

test("installed from npm pack's tarball, the command and all four entry points work, with types", () => tryOut(pack()));

test("installed from a git URL, they work too", () => tryOut(`git+${pathToFileURL(ROOT)}`));

test.run();
