// The generated pages, and the steps of docs/databases.md that need a database.

import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { transformSync } from "esbuild";
import { loadWorkspace } from "fastformula/node";
import { test } from "uvu";
import { STATIC_ITEMS } from "../../dist/hrms/items/static.js";
import { itemReference, tableReference } from "../../dist/scripts/hr-reference.js";
import { fastformula, MAIN, ROOT } from "../support/command.js";
import { skip } from "../support/skip.js";
import { postgresqlSource, sqliteSource } from "./support/sources.js";
import { connected } from "./support/suite.js";

const page = (name) => readFileSync(new URL(`../../docs/${name}.md`, import.meta.url), "utf8").replaceAll("\r\n", "\n");
const blocks = (info) =>
  page("databases")
    .split(`\`\`\`${info}\n`)
    .slice(1)
    .map((rest) => rest.split("```")[0]);
const block = (info) => blocks(info)[0];

test("docs/items.md and docs/hr-tables.md are up to date, and list every static item", () => {
  assert.ok(page("items") === itemReference() && page("hr-tables") === tableReference(), "run `npm run docs`");
  assert.deepEqual(
    STATIC_ITEMS.filter(({ name }) => !page("items").includes(`| \`${name}\` |`)),
    [],
  );
});

function followSteps(kind, client, source) {
  if (!source) return;
  if (spawnSync(client, ["--version"]).status !== 0)
    return skip(`the steps for ${source.name}: ${client} is not installed`);
  test(`the starter workspace moves to ${source.name} as the page says`, async () => {
    const { cwd } = fastformula("init");
    const database = source.server?.url() ?? join(cwd, "hr.db");
    const sql = (text) => execFileSync(client, [database], { input: text });
    writeFileSync(join(cwd, "hr.sql"), block("sql hr.sql"));
    writeFileSync(join(cwd, "definitions/loans.yaml"), block("yaml definitions/loans.yaml"));
    const script = `fastformula() { rm -r data; "${process.execPath}" "${MAIN}" "$@"; }\n${block(`sh ${kind}`)}`;
    const env = { ...process.env, FASTFORMULA_DATABASE: source.server?.url() };
    assert.equal(
      execFileSync("bash", ["-ec", script], { cwd, env, encoding: "utf8" }),
      "amount = 3750\naward  = 600\n",
    );

    sql(`CREATE TABLE loans (assignment_id text, since date, owed text);
      INSERT INTO loans VALUES ('102', '2025-01-01', '900'), ('102', '2026-01-01', '450.25'), ('102', '2027-01-01', '0');`);
    const formula = `DEFAULT FOR loan_owed IS 0 DEFAULT FOR grade_overtime_rate_value IS 0
      owed = loan_owed pay = overtime_hours * grade_overtime_rate_value RETURN owed, pay`;
    const workspace = await loadWorkspace(cwd);
    // Seven and a half hours at 19.75.
    assert.deepEqual(await connected({ workspace, database }, ({ run }) => run(formula, 102, "2026-01-31")), {
      owed: "450.25",
      pay: "148.125",
    });

    mkdirSync(join(cwd, "node_modules"));
    symlinkSync(ROOT, join(cwd, "node_modules/fastformula"));
    symlinkSync(join(ROOT, "node_modules/pg"), join(cwd, "node_modules/pg"));
    for (const program of blocks(`ts ${kind}`)) {
      writeFileSync(join(cwd, "main.mjs"), transformSync(program, { loader: "ts", target: "node20" }).code);
      const options = { cwd, env: { ...env, TZ: "Europe/London", NO_COLOR: "1" }, encoding: "utf8", timeout: 60_000 };
      assert.equal(execFileSync(process.execPath, ["main.mjs"], options), /\/\/ → (.*\n)/.exec(program)[1]);
    }
  });
}

followSteps("postgresql", "psql", postgresqlSource());
followSteps("sqlite", "sqlite3", sqliteSource());
test.run();
