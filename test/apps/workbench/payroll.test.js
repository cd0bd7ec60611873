// A payroll's formulas in the workbench, which must give what the payroll itself pays.

import assert from "node:assert/strict";
import { parse } from "csv-parse/sync";
import { test } from "uvu";
import { launchChromium } from "../../support/chromium.js";
import { fastformula } from "../../support/command.js";
import { assertTestsPass, withPage, withWorkbench } from "./support.js";

const browser = await launchChromium("the workbench on a payroll");
test.after(() => browser.close());

function walk(name, work) {
  test(name, () =>
    withWorkbench(
      {},
      (workbench) => withPage(browser, workbench.address, (user, page) => work(user, page, workbench)),
      "uk-payroll",
    ),
  );
}

walk("an assignment gives the entry's inputs and the balances so far", async (user, page, { folder, read }) => {
  assert.equal(await user.field("Effective date").inputValue(), "2023-04-30");
  await user.click("SALARY");
  await user.fill({ Assignment: "101" });
  await user.run();
  // A twelfth of 68,000.
  await user.seesResults("salary 5666.67");
  await user.click("PAYE");
  await user.run();
  await user.sees(".results .values", /^tax 1646\.86/);
  assert.equal(await user.field("tax_code").getAttribute("placeholder"), "1257L");
  await user.click("Save as test");
  await user.click("Save test");
  await user.sees("dialog", []);
  assertTestsPass(folder, 1);

  // A fifth of 5666.67 + 1500 - 430, in whole pounds.
  await user.fill({ tax_code: "BR" });
  await user.run();
  await user.sees(".results .values", /^tax 1347\.2\b/);

  fastformula("payroll --period 2023-04 --output april", folder);
  fastformula("payroll --period 2023-05 --opening april --output may", folder);
  const [, , , , inMay] = parse(read("may/results.csv")).find(([id, , element]) => id === "101" && element === "PAYE");
  await user.fill({ tax_code: "", "Effective date": "2023-05-10" });
  await user.run();
  await user.sees(".results .values", new RegExp(`^tax ${inMay}\\b`));

  await user.paste(
    "/* Formula Type: Oracle Payroll */\nINPUTS ARE tax_code (text)\ntax = 1\ncapped = TO_TEXT(GROSS_PAY_ASG_YTD)\nRETURN tax, capped",
  );
  await user.run();
  // Two salaries and the bonus, from a balance that only the unsaved text reads.
  await user.seesResults("tax 1", "capped '12833.34'");
  await page.locator(".assignment .note", { hasText: "PAYE in 2023-05" }).waitFor();
});

walk("one of several entries is chosen, and the lack of any is said", async (user) => {
  await user.click("HOURLY_PAY");
  await user.fill({ Assignment: "104" });
  await user.field("Entry").selectOption("3");
  await user.run();
  // 6 hours at 17.16.
  await user.sees(".results .values", /102\.96/);
  await user.fill({ Assignment: "101" });
  await user.sees(".assignment .note", /does not run this formula for them/);
});

if (browser) test.run();
