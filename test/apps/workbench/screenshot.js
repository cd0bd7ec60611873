// Takes the pictures of docs/workbench.md again: node test/apps/workbench/screenshot.js

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { startWorkbench } from "../../../dist/apps/workbench/server/server.js";
import { launchChromium } from "../../support/chromium.js";
import { ROOT } from "../../support/command.js";
import { withPage } from "./support.js";

const browser = await launchChromium("the screenshots");

async function take(picture, example, pose) {
  const workbench = await startWorkbench(join(ROOT, "examples", example), 0);
  const work = async (user, page) => {
    await pose(user, page);
    await user.sees(".notice", []);
    await page.evaluate(() => document.activeElement.blur());
    await page.mouse.move(0, 0);
    await page.screenshot({ path: join(ROOT, "docs", picture) });
  };
  const options = { viewport: { width: 1500, height: 860 }, deviceScaleFactor: 1.5 };
  await withPage(browser, workbench.address, work, options).finally(workbench.close);
}

try {
  await take("workbench.png", "uk-payroll", async (user, page) => {
    await user.click("NATIONAL_INSURANCE");
    await user.fill({ Assignment: "101" });
    await user.run();
    await user.sees(".holder", ["Ada Okafor"]);
    for (let step = 0; step < 4; step++) await page.keyboard.press("F9");
    await page.locator(".current-step").waitFor();
  });
  await take("workbench-accrual.png", "vacation-plan", async (user) => {
    await user.click("XX_VACATION_MATRIX");
    await user.drop({ "plan.yaml": readFileSync(join(ROOT, "examples/vacation-plan/plan.yaml"), "utf8") });
    await user.fill({ "Effective date": "2026-06-01", From: "2026-06-01", To: "2027-01-31" });
    await user.run();
  });
} finally {
  await browser.close();
}
