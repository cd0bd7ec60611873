// The workbench on a workspace, in Chromium. In the starter, assignment 101 earns 42,000 in 2026 and 40,000 before,
// and has an award of 600; the bonus is 7.5 percent in 2026 and 5 before.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { launchChromium } from "../../support/chromium.js";
import { fastformula, ROOT } from "../../support/command.js";
import { assertTestsPass, withPage, withWorkbench } from "./support.js";

const browser = await launchChromium("the workbench's page");
test.after(() => browser.close());

function walk(name, files, work) {
  test(name, () =>
    withWorkbench(files, (workbench) =>
      withPage(browser, workbench.address, async (user, page) => {
        await user.fill({ "Effective date": "2026-01-31" });
        await work(user, page, workbench);
      }),
    ),
  );
}

const ALLOWANCE = `DEFAULT FOR asg_salary IS 0
INPUTS ARE months
share = asg_salary * bonus_percent / 100
IF months < 12 THEN
  share = share * months / 12
ELSE
  share = share + 1
note = 'For ' + months
RETURN share, note`;

walk(
  "paste, see an error, fix it, run, step, save a test, change a global, reload",
  {},
  async (user, page, { folder, read }) => {
    await user.click("New formula");
    await user.fill({ Name: "allowance", Type: "Oracle Payroll" });
    await user.click("Create");
    await user.sees(".sidebar li", ["ORACLE PAYROLL ALLOWANCE", "NO TYPE BONUS", "OVERTIME_PAY"]);
    await user.paste(ALLOWANCE);
    await user.sees(".problems li", /^error 8:15 cannot add a number to text/);
    await user.sees(".cm-lintRange-error", ["+"]);

    await page.locator(".problem").click();
    await page.keyboard.press("End");
    await page.keyboard.press("ControlOrMeta+Shift+ArrowLeft");
    await page.keyboard.type("TO_TEXT(months)");
    await user.click("Verify");
    await user.sees(".notice", ["ALLOWANCE is valid in r11."]);

    await user.fill({ Assignment: "101", months: "4" });
    await user.sees(".holder", ["Ada Okafor"]);
    await user.run();
    await user.seesResults("share 1050", "note 'For 4'");
    await user.sees(".value:not(.read)", [
      "share = 3150",
      "true",
      "share = 1050",
      "note = 'For 4'",
      "share = 1050",
      "note = 'For 4'",
    ]);
    await user.sees(".not-run", ["ELSE", "share = share + 1"]);

    for (let step = 0; step < 4; step++) await page.keyboard.press("F10");
    await user.sees(".current-step", /^share = share \* months/);
    await user.seesVariables("months 4", "ASG_SALARY 42000", "BONUS_PERCENT 7.5", "share 1050");
    await user.click("Step back");
    await user.sees(".current-step", /^IF months/);
    await user.seesVariables("months 4", "ASG_SALARY 42000", "BONUS_PERCENT 7.5", "share 3150");

    await user.click("Save as test");
    await user.click("Save test");
    await user.sees(".notice", ["Added the case to formulas/allowance.test.yaml."]);
    assert.match(read("formulas/allowance.ff"), /TO_TEXT\(months\)/);
    assertTestsPass(folder, 1);

    const rules = read("definitions/rules.yaml");
    await user.click("Globals", "tab");
    await user.click("New value from 2026-01-31");
    await user.fill({ "Value of version 3": "9" });
    await page.reload();
    await user.sees(".listed .detail", ["9"]);
    await user.click("Save");
    await user.sees(".notice", ["Saved BONUS_PERCENT in definitions/rules.yaml."]);
    const versions = "{ value: 7.5, from: 2026-01-01, to: 2026-01-30 }\n      - { value: 9, from: 2026-01-31 }";
    assert.equal(read("definitions/rules.yaml"), rules.replace("{ value: 7.5, from: 2026-01-01 }", versions));
    assert.equal(fastformula("test", folder).status, 1);

    await user.click("Formulas", "tab");
    await user.field("Formula text").press("ControlOrMeta+End");
    await page.keyboard.insertText(", months");
    await page.reload();
    await user.sees(".listed:has(.unsaved)", ["ALLOWANCE"]);
    await user.run();
    await user.seesResults("share 1260", "note 'For 4'", "months 4");
    assert.doesNotMatch(read("formulas/allowance.ff"), /note, months/);
  },
);

walk(
  "the date picks versions; the form stands in for an assignment, or overrides it",
  {},
  async (user, page, { folder }) => {
    const saveTest = async (name) => {
      await user.click("Save as test");
      await user.fill({ "Name of the case": name });
      await page.keyboard.press("Enter");
      await user.sees("dialog", []);
    };
    await user.run();
    await user.sees(".failure", /Choose an assignment/);
    await user.fill({ YEARS_OF_SERVICE: "11" });
    await user.run();
    await user.seesResults("amount 600", "award 600");
    await saveTest("by default");

    await user.fill({ YEARS_OF_SERVICE: "", Assignment: "101" });
    await user.sees(".results header", /out of date/);
    await page.getByText("Override the workspace's values").click();
    await user.fill({ BONUS_PERCENT: "10" });
    await user.run();
    await user.seesResults("amount 4800", "award 600");
    await saveTest("overridden");

    await user.fill({ "Effective date": "2025-06-30" });
    await user.sees(".place", /bonus_2025/);
    await user.run();
    await user.seesResults("amount 2000");
    await saveTest("earlier");
    assertTestsPass(folder, 3);

    await user.fill({ "Effective date": "2020-01-01" });
    await user.sees(".banner", /BONUS has no version on 2020-01-01/);
  },
);

walk(
  "a save does not replace what changed on disk, until the user says so",
  {},
  async (user, page, { folder, read }) => {
    await user.paste("mine = 1");
    writeFileSync(join(folder, "formulas/bonus.ff"), "theirs = 1");
    await page.keyboard.press("ControlOrMeta+s");
    await user.sees(".notice", /Not saved: .*changed on disk/);
    assert.equal(read("formulas/bonus.ff"), "theirs = 1");
    await user.click("Keep mine");
    await user.click("Save");
    await user.sees(".notice", ["Saved formulas/bonus.ff."]);
    assert.equal(read("formulas/bonus.ff"), "mine = 1");

    await user.command("Copy the formula…");
    await user.click("Create");
    await user.sees(".toolbar h2", ["BONUS_COPY"]);
    assert.equal(read("formulas/bonus_copy.ff"), "/* Formula Name: BONUS_COPY */\n\nmine = 1");
  },
);

walk("completion, hover and Show Items, by keyboard", {}, async (user, page) => {
  await user.paste("x = ");
  await page.keyboard.type("bonus_p");
  await user.sees(".cm-completionInfo", /in percent of salary/);
  // CodeMirror takes no choice in the moment after its list opens.
  await page.waitForTimeout(200);
  await page.keyboard.press("Enter");
  await page.keyboard.type(" * ");
  await page.keyboard.press("ControlOrMeta+i");
  await page.locator("#item-search:focus").waitFor();
  await page.keyboard.type("grade*rate_value");
  await page.keyboard.press("Enter");
  await page.keyboard.type(" + 1");
  await user.sees(".cm-content", ["x = BONUS_PERCENT * GRADE_OVERTIME_RATE_VALUE + 1"]);
  await page.locator(".cm-content .ff-global").hover();
  await user.sees(".cm-tooltip-hover", ["global BONUS_PERCENT: number The yearly bonus, in percent of salary"]);
});

walk(
  "a new signature is checked at once, and runs the module as it now is",
  {},
  async (user, page, { folder, read }) => {
    const rules = read("definitions/rules.yaml");
    await user.fill({ Assignment: "101" });
    await user.run();
    await user.click("Functions", "tab");
    await user.click("New function");
    await user.click("Add a parameter");
    await user.click("Add a parameter");
    await user.fill({ Name: "HALVE", "Name of parameter 1": "amount", "Name of parameter 2": "rest" });
    await user.field("Mode of parameter 2").selectOption("out");
    await user.field("parameter 2 is continuing").check();
    await user.click("Save");
    await user.sees(".banner", /rest is continuing, so it must also be optional/);
    await user.field("parameter 2 is continuing").uncheck();
    await page.keyboard.press("ControlOrMeta+s");
    await user.sees(".notice", /Saved HALVE/);
    const parameters = "      - { name: amount, type: number }\n      - { name: rest, type: number, mode: out }\n";
    assert.ok(read("definitions/rules.yaml").includes(`  HALVE:\n    returns: number\n    parameters:\n${parameters}`));
    assert.ok(read("definitions/rules.yaml").startsWith(rules.slice(0, rules.indexOf("contexts:"))));

    writeFileSync(
      join(folder, "functions.mjs"),
      'export function HALVE(n) { this.setOut("rest", n.minus(3)); return 3; }',
    );
    await user.click("Formulas", "tab");
    await user.paste("half = HALVE(7, rest)\nRETURN half, rest");
    await user.run();
    await user.seesResults("half 3", "rest 4");
  },
);

const TUTORIAL = readFileSync(join(ROOT, "docs/tutorial.md"), "utf8");
const [SICK_PAY, CASES] = [/```ff file=.*\n([^`]*)/, /```yaml file=.*\n([^`]*)/].map(
  (block) => block.exec(TUTORIAL)[1],
);

walk(
  "the tutorial's steps in the browser",
  { "formulas/sick_pay.ff": SICK_PAY, "formulas/sick_pay.test.yaml": CASES },
  async (user, page, { folder }) => {
    const saveGlobal = async () => {
      await user.click("Save");
      await user.sees(".listed:has(.unsaved)", []);
      await user.click("Formulas", "tab");
    };
    await user.click("SICK_PAY");
    await user.fill({ Assignment: "Ada" });
    await page.locator("#assignments option[value='101']:only-child").waitFor({ state: "attached" });
    await user.fill({ Assignment: "101", days_off: "5" });
    await user.click("Globals", "tab");
    await user.click("New global");
    await user.fill({ Name: "SICK_PAY_PERCENT", "Value of version 1": "80" });
    await saveGlobal();
    await user.paste(SICK_PAY.replace("0.8", "sick_pay_percent / 100"));
    await user.run();
    await user.seesResults("amount 258.46", "message 'Days off: 5'");
    await user.click("Save as test");
    await user.click("Save test");
    await user.sees("dialog", []);

    await user.fill({ "Effective date": "2026-04-01" });
    await user.click("Globals", "tab");
    await user.click("New value from 2026-04-01");
    await page.locator(".in-effect input:focus").fill("90");
    await saveGlobal();
    await user.run();
    await user.seesResults("amount 290.77", "message 'Days off: 5'");
    assertTestsPass(folder, 2);
  },
);

walk("a workspace that breaks on disk is explained, and the draft waits", {}, async (user, page, { folder, read }) => {
  await user.paste("mine = 1");
  writeFileSync(join(folder, "definitions/bad.yaml"), "\nglobls: {}\n");
  await page.reload();
  await user.sees(".banner", /definitions\/bad.yaml:2.*did you mean globals/);
  writeFileSync(join(folder, "definitions/bad.yaml"), "globals: {}\n");
  await user.click("Try again");
  await user.sees(".cm-content", ["mine = 1"]);
  await user.click("Revert");
  await user.confirm("Revert");
  await user.sees(".cm-content", [read("formulas/bonus.ff").replace(/\s+/g, " ").trim()]);
});

const MARKUP = "<img src=x id=planted>";

walk(
  "text from formulas, definitions and data is never markup",
  {
    "fastformula.yaml": `format: 1\nname: ${MARKUP}\n`,
    "definitions/more.yaml": `globals: { AA: { type: text, value: "${MARKUP}", description: "${MARKUP}" } }`,
    "data/people.csv": `person_id,last_name\n1,${MARKUP}\n2,B\n`,
    "formulas/a.ff": `/* Formula Type: ${MARKUP} */\nx = DEBUG(aa)\nt = per_last_name\nRETURN t`,
  },
  async (user, page) => {
    const seesText = async (...selectors) => {
      for (const selector of selectors) await user.sees(selector, new RegExp(MARKUP, "i"));
      assert.equal(await page.locator("#planted").count(), 0);
    };
    await user.click("A");
    await user.fill({ Assignment: "101" });
    await user.run();
    await seesText("h1", ".sidebar", ".holder", ".results", ".line-values", ".steps", ".variables");
    await user.click("Log 1", "tab");
    await page.locator(".cm-content .ff-global").hover();
    await seesText(".log", ".cm-tooltip-hover");
    // The tooltip stays while the pointer does, and may lie over the tabs.
    await page.mouse.move(0, 0);
    await user.sees(".cm-tooltip-hover", []);
    await user.click("Globals", "tab");
    await seesText(".detail");
  },
);

if (browser) test.run();
