import assert from "node:assert/strict";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { loadWorkspace } from "fastformula/node";
import { test } from "uvu";
import { launchChromium } from "../support/chromium.js";
import { ROOT } from "../support/command.js";

const PAGE = `
import { createEngine } from "fastformula";
import { createWorkspace } from "fastformula/hrms";
import * as functions from "./examples/starter/functions.mjs";

globalThis.bonus = async (json) => {
  const workspace = createWorkspace(JSON.parse(json));
  const data = {
    people: [{ person_id: 1, hire_date: "2020-01-31" }],
    assignments: [{ assignment_id: 7, person_id: 1, salary: "1000.10" }],
  };
  const engine = await createEngine({ host: workspace.createHost({ data, functions }) });
  const options = { contexts: { ASSIGNMENT_ID: 7 }, effectiveDate: "2026-01-31" };
  return String((await engine.runAsync(workspace.formula("bonus"), {}, options)).amount);
};`;

const browser = await launchChromium("a workspace in a page");
if (browser) {
  test.after(() => browser.close());

  test("a workspace that was loaded from a folder runs in a page", async () => {
    const { outputFiles } = buildSync({ stdin: { contents: PAGE, resolveDir: ROOT }, bundle: true, write: false });
    const { sources } = await loadWorkspace(join(ROOT, "examples/starter"));
    const page = await browser.newPage();
    await page.addScriptTag({ content: outputFiles[0].text });
    // 7.5% of 1,000.10 is 75.01 to the penny, and six years earn 250.
    assert.equal(await page.evaluate((json) => bonus(json), JSON.stringify(sources)), "325.01");
  });

  test.run();
}
