// Takes docs/workbench.png again: node test/apps/workbench/screenshot.js

import { join } from "node:path";
import { startWorkbench } from "../../../dist/apps/workbench/server/server.js";
import { launchChromium } from "../../support/chromium.js";
import { ROOT } from "../../support/command.js";
import { withPage } from "./support.js";

const workbench = await startWorkbench(join(ROOT, "examples/uk-payroll"), 0);
const browser = await launchChromium("the screenshot");

async function pose(user, page) {
  await user.fill({ "Effective date": "2023-04-30" });
  await user.click("NATIONAL_INSURANCE");
  await user.fill({ Assignment: "101", category: "A" });
  await page.getByText("Override the workspace's values").click();
  await user.fill({ NIABLE_PAY_ASG_RUN: "5666.67" });
  await page.getByText("Override the workspace's values").click();
  await user.run();
  await user.sees(".holder", ["Ada Okafor"]);
  for (let step = 0; step < 4; step++) await page.keyboard.press("F9");
  await page.locator(".current-step").waitFor();
  await page.evaluate(() => document.activeElement.blur());
  await page.mouse.move(0, 0);
  await page.screenshot({ path: join(ROOT, "docs/workbench.png") });
}

await withPage(browser, workbench.address, pose, {
  viewport: { width: 1500, height: 860 },
  deviceScaleFactor: 1.5,
}).finally(() => Promise.all([browser.close(), workbench.close()]));
