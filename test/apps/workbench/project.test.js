// The workbench on a consultant's project, in Chromium: a plain folder, or a workspace that infers.

import assert from "node:assert/strict";
import { appendFileSync, existsSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { launchChromium } from "../../support/chromium.js";
import { assertTestsPass, withPage, withWorkbench } from "./support.js";

const browser = await launchChromium("the workbench on a project");
test.after(() => browser.close());

function walk(name, files, work) {
  test(name, () =>
    withWorkbench(
      files,
      (workbench) => withPage(browser, workbench.address, (user, page) => work(user, page, workbench)),
      null,
    ),
  );
}

const CALLS = {
  "rate.ff": "INPUTS ARE worked_hours\npay = worked_hours * 10\nRETURN pay\n",
  "rate.test.yaml": "version: 1\ncases:\n  - { given: { worked_hours: 2 }, expect: { pay: 20 } }\n",
  "week.ff": "CALL_FORMULA('RATE', 8 > 'hours', total < 'pay' DEFAULT 0)\nRETURN total\n",
  "more/year.txt": "CALL_FORMULA('WEEK', one < 'total' DEFAULT 0)\nall = one * 52\nRETURN all\n",
  "export.txt": "\0\0\0\0\0\0\0\x01",
};

walk("a plain folder's calls are checked, mended, run and saved as a test", CALLS, async (user, page, { folder }) => {
  await user.sees(".sidebar .aside", /Passed over export\.txt/);
  await user.sees(".listed:has(.has-problem.warning)", ["WEEK"]);
  await user.field("Whose problems").selectOption("all");
  await page.locator(".problem").click();
  await user.sees(".toolbar h2", ["WEEK"]);
  await user.field("Whose problems").selectOption("");
  await user.sees(".problems li", /RATE has no input hours/);
  await page.locator(".fix").click();
  await user.sees(".listed:has(.has-problem)", []);

  await user.click("YEAR");
  await user.run();
  await user.seesResults("all 4160");
  await user.click("Save as test");
  await user.click("Save test");
  await user.sees(".notice", ["Added the case to more/year.test.yaml."]);
  assertTestsPass(folder, 2);
});

walk(
  "uses are found, and a name or a formula is renamed wherever it stands",
  { ...CALLS, "week.ff": CALLS["week.ff"].replace("'hours'", "'worked_hours'") },
  async (user, page, { folder, read }) => {
    await user.click("RATE");
    await user.command("Find what calls the formula");
    await user.sees(".hits li", /^WEEK 1 CALL_FORMULA\('RATE'.*\nYEAR 1 CALL_FORMULA\('WEEK'.*through WEEK$/);
    await page.keyboard.press("ControlOrMeta+Shift+F");
    await user.fill({ "Search all formulas": "one  *" });
    await page.locator(".hits button").click();
    await user.sees(".toolbar h2", ["YEAR"]);
    await page.waitForFunction(() => String(getSelection()) === "one *");

    await page
      .locator(".cm-content")
      .getByText("'WEEK'")
      .click({ modifiers: ["ControlOrMeta"] });
    await user.sees(".toolbar h2", ["WEEK"]);
    await user.point("'worked_hours'");
    await page.keyboard.press("F2");
    await user.fill({ "New name": "pay" });
    await user.confirm("Rename");
    await user.sees("dialog .failure", /pay is in use/);
    await user.fill({ "New name": "hours" });
    await user.confirm("Rename");
    await user.sees(".listed:has(.unsaved)", ["RATE", "WEEK"]);
    await user.command("Save all");
    await user.sees(".notice", ["Saved 2 formulas."]);
    assert.equal(read("rate.ff"), "INPUTS ARE hours\npay = hours * 10\nRETURN pay\n");

    await user.click("RATE");
    await user.fill({ hours: "3" });
    await user.command("Rename the formula…");
    await user.fill({ "New name": "hourly" });
    await user.confirm("Rename");
    await user.sees(".toolbar h2", ["HOURLY"]);
    await user.run();
    await user.seesResults("pay 30");
    assert.match(read("week.ff"), /^CALL_FORMULA\('HOURLY', 8 > 'hours'/);
    assert.equal(read("hourly.test.yaml"), CALLS["rate.test.yaml"]);

    await user.command("Delete the formula…");
    await user.sees("dialog .mistake", ["It is called by WEEK."]);
    await user.confirm("Delete");
    await user.sees(".listed", ["WEEK", "YEAR"]);
    assert.deepEqual(
      ["rate.ff", "hourly.ff"].filter((file) => existsSync(join(folder, file))),
      [],
    );
  },
);

walk(
  "a new formula starts from its type, and Show Items follows the product",
  { "old.ff": "x = MY_OWN_ITEM\nRETURN x" },
  async (user, page, { read }) => {
    const seesItems = async (search, names) => {
      await user.click("Show Items", "tab");
      await user.fill({ "Search items": search });
      await user.sees(".items code", names);
    };
    await seesItems("per_date*birth", ["PER_DATE_OF_BIRTH"]);
    await seesItems("my_own", ["MY_OWN_ITEM"]);
    await user.click("New formula");
    await user.fill({ Name: "cap", Type: "global absence ceiling" });
    await user.click("Create");
    await user.sees(".toolbar h2", ["CAP"]);
    assert.match(read("cap.ff"), /Formula Type: Global Absence Ceiling.*RETURN ceiling/s);
    await seesItems("per_date*birth", []);
    await seesItems("per_*date*birth", ["PER_PER_DATE_OF_BIRTH"]);
    await user.click("Type", "tab");
    await user.sees(".type-names", /IV_CALEDARSTARTDATE/);
    await page.keyboard.press("ControlOrMeta+Enter");
    await user.seesResults("ceiling 0");
  },
);

walk(
  "in a workspace that infers, the form gives what the workspace does not",
  {
    "fastformula.yaml": `format: 1
dialect: fusion
infer: true
release_11: false
item_lists: [items.csv]
globals: { XX_RATE: { type: number, value: 2 } }
functions: { XX_BONUS: { returns: number, stand_in: true } }
`,
    "items.csv": "name,type,contexts,description\nXX_GRADE,text,HR_ASSIGNMENT_ID,The grade's code\n",
    "sets/two.csv": "P;Value\n0;x\n1;from the table\n",
    "formulas/a.ff": `DEFAULT FOR XX_GRADE IS 'none'
total = XX_RATE * XX_HOURS + XX_BONUS() + TO_NUM(GET_TABLE_VALUE('Extra', 'Amount', 'A'))
name = XX_GRADE + GET_VALUE_SET('XX_ONE', '') + GET_VALUE_SET('XX_TWO', '|=P=1')
l_log = ESS_LOG_WRITE(name)
IF total > 100 THEN l_log = RAISE_ERROR(0, 'too much')
RETURN total, name`,
  },
  async (user, page, { folder }) => {
    assert.equal(await user.field("Assignment").count(), 0);
    await user.fill({ XX_HOURS: "4", XX_BONUS: "10", "Extra › Amount › A": "0.5", XX_ONE: "1", XX_TWO: "2" });
    await user.run();
    await user.seesResults("total 18.5", "name 'none12'");
    await user.click("Log 1", "tab");
    await user.sees(".log", ["none12"]);
    await user.drop({ "value-sets.yaml": "value_sets: { XX_TWO: { table: ../two.csv } }" });
    await user.sees(".notice", /is now More data/);
    await user.run();
    await user.sees(".failure", /outside the workspace/);
    await page.locator("summary", { hasText: "More data" }).click();
    await user.fill({ "More data": "value_sets: { XX_TWO: { table: sets/two.csv } }" });
    await user.run();
    await user.seesResults("total 18.5", "name 'none1from the table'");
    await user.click("Save as test");
    await user.click("Save test");
    await user.sees("dialog", []);
    assertTestsPass(folder, 1);

    await user.fill({ XX_BONUS: "100" });
    await user.run();
    await user.sees(".failure", /too much.*A, line 5/);
    await page.keyboard.press("ControlOrMeta+i");
    await user.fill({ "Search items": "grade's" });
    await user.sees(".items code", ["XX_GRADE"]);

    // Fusion's sample is offered only until the catalog is said to be whole.
    await user.fill({ "Search items": "acp_" });
    await user.sees(".items code", ["ACP_HIRE_DATE"]);
    appendFileSync(join(folder, "fastformula.yaml"), "complete: [items]\n");
    await page.evaluate(() => dispatchEvent(new Event("focus")));
    await user.sees(".items code", []);
  },
);

if (browser) test.run();
