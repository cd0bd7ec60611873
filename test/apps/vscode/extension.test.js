// One visit to a real VS Code, as a newcomer would make it. Given docs/vscode.png as its argument, it takes that again.

import assert from "node:assert/strict";
import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { ROOT } from "../../support/command.js";
import { eventually } from "../../support/eventually.js";
import { scratch } from "../../support/scratch.js";
import { openVsCode } from "./support.js";

const folder = join(
  scratch({
    "pay/cap/cap.ff": "INPUTS ARE pay\nIF pay > 10 THEN\n  capped = 10\nELSE\n  capped = pay\nRETURN capped\n",
    "pay/cap/cap.test.yaml": "cases:\n  - { name: a wrong case, given: { pay: 11 }, expect: { capped: 7 } }\n",
    "pay/draft.ff": "total=1\nmessage='Total '+total\nreturn message",
    "pay/new.ff": "",
    "pay/office/fastformula.yaml": "format: 1\nfunctions:\n  TAX: { returns: number }\n",
    "pay/office/functions.mjs": `import { writeFileSync } from "node:fs";
      writeFileSync(new URL("ran", import.meta.url), "");
      export function TAX() { console.log("not for the protocol"); return 42; }`,
    "pay/office/formulas/net.ff": "tax = TAX()\nRETURN tax\n",
    "pay/office/formulas/net.data.yaml": "version: 1\n",
    "pay/office/formulas/net.test.yaml": "cases:\n  - expect: { tax: 42 }\n",
  }),
  "pay",
);
cpSync(join(ROOT, "examples/proration"), folder, { recursive: true });
const read = (name) => readFileSync(join(folder, name), "utf8");
const screenshot = process.argv.find((each) => each.endsWith(".png"));

const vscode = await openVsCode(folder);
if (vscode) {
  const { page, sees, open, command, pick } = vscode;
  const press = (key) => page.keyboard.press(key);
  const EDITOR = ".editor-group-container.active .view-lines";
  test.after(() => vscode.close());

  test("in a folder that is not trusted, it checks, fixes and formats", async () => {
    await open("draft.ff", 2, 17);
    await page.locator(".squiggly-error").waitFor();
    await command("Quick Fix...");
    await sees(".action-widget", /Convert with TO_TEXT/);
    await press("Enter");
    await sees(EDITOR, /TO_TEXT/);
    await command("Format Document");
    await sees(EDITOR, /RETURN message/);
    await press("Control+s");
    await eventually(() => read("draft.ff"), "total = 1\nmessage = 'Total ' + TO_TEXT(total)\nRETURN message\n");
  });

  test("it completes a called formula's input, and follows a file that is added on disk", async () => {
    writeFileSync(join(folder, "late.ff"), "INPUTS ARE worked_hours\n");
    await open("new.ff");
    await page.keyboard.type("CALL_FORMULA('LATE', 1 > 'wor");
    const isOffered = async () => {
      await press("Control+Space");
      return page.locator(".suggest-widget.visible", { hasText: "worked_hours" }).isVisible();
    };
    await eventually(isOffered, true);
    await press("Tab");
    await sees(EDITOR, /^CALL_FORMULA\('LATE', 1 > 'worked_hours'\)$/);
  });

  test("but it runs nothing there", async () => {
    await open("office/formulas/net.ff");
    await command("FastFormula: Run Formula");
    await sees(".notifications-toasts", /only in a folder that you trust/);
    assert.ok(!existsSync(join(folder, "office/ran")));
  });

  test("a skeleton for a formula type is named after its file", async () => {
    await open("new.ff");
    await command("Snippets: Fill File with Snippet");
    await sees(".quick-input-list", /A new formula of this type/);
    await page.locator(".quick-input-box input").fill("Element Skip");
    await pick("formula Element Skip");
    await sees(EDITOR, /Formula Name: NEW/);
    await press("Escape");
    await press("Control+s");
  });

  test("once it is trusted, a formula runs with its workspace's functions, or with the data file beside it", async () => {
    await vscode.trust();
    await open("office/formulas/net.ff");
    await command("FastFormula: Run Formula");
    await sees(".repl", /tax = 42/);
    await open("salary_proration.ff");
    await command("FastFormula: Run Formula");
    // 9 of May's 19 working days.
    await sees(".repl", /prorated_amount = 1989\.47/);
  });

  test("a new data file lists what the formula needs", async () => {
    await open("cap/cap.ff");
    await command("FastFormula: Run Formula");
    await pick("New data file");
    await sees(EDITOR, /pay:/);
    await command("View: Close Editor");
    writeFileSync(join(folder, "cap/cap.data.yaml"), read("cap/cap.data.yaml").replace("pay:", "pay: 3"));
    await command("FastFormula: Run Formula");
    await sees(".repl", /capped = 3/);
  });

  test("the debugger stops in a called formula, and steps forward and back", async () => {
    await open("working_days.ff", 15);
    await press("F9");
    await open("salary_proration.ff");
    await press("F5");
    await sees(".debug-call-stack", /XX_WORKING_DAYS[\s\S]*XX_SALARY_PRORATION/);
    // VS Code opens the first scope by itself only if its view was already showing.
    await sees(".debug-variables", /Inputs and locals/);
    const isOpen = async () => {
      const row = page.locator(".debug-variables .monaco-list-row").first();
      if ((await row.getAttribute("aria-expanded")) === "true") return true;
      await row.click();
      return false;
    };
    await eventually(isOpen, true);
    await sees(".debug-variables", /working_days =\s*0[\s\S]*l_day =\s*2026-05-01/);
    await press("F10");
    await sees(".debug-variables", /working_days =\s*1/);
    await page.locator(".debug-toolbar [aria-label^='Step Back']").click();
    await sees(".debug-variables", /working_days =\s*0/);
    await press("F5");
    // The weekend and the holiday come between.
    await sees(".debug-variables", /l_day =\s*2026-05-05/);
    if (screenshot) await page.screenshot({ path: screenshot });
    await press("Shift+F5");
    await page.locator(".debug-toolbar").waitFor({ state: "hidden" });
  });

  test("the Testing view runs every test file, and coverage shows in the gutter", async () => {
    await command("Testing: Focus on Test Explorer View");
    await sees(".test-explorer", /cap\.test\.yaml/);
    await command("Test: Run All Tests with Coverage");
    await sees(".test-explorer .result-summary", /6\/7/);
    await open("cap/cap.ff");
    await sees(".editor-group-container.active .line-numbers.coverage-deco-miss", /\b5\b/);
    await sees(".editor-group-container.active .line-numbers.coverage-deco-hit", /\b3\b/);
  });

  test("a case is debugged from its test file, and stops at the same breakpoint", async () => {
    await open("working_days.test.yaml", 9, 5);
    await command("Test: Debug Test at Cursor");
    await sees(".repl", /with working_days\.test\.yaml/);
    await sees(".debug-call-stack", /XX_WORKING_DAYS[\s\S]*15:5/);
    await press("Shift+F5");
  });

  test.run();
}
