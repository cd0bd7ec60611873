// Simulations in the workbench. The figures are those worked by hand in the examples' own tests.

import { test } from "uvu";
import { launchChromium } from "../../support/chromium.js";
import { assertTestsPass, withPage, withWorkbench } from "./support.js";

const browser = await launchChromium("the workbench's simulations");
test.after(() => browser.close());

function walk(name, example, work) {
  test(name, () =>
    withWorkbench(
      {},
      (workbench) => withPage(browser, workbench.address, (user, page) => work(user, page, workbench)),
      example,
    ),
  );
}

walk(
  "a plan's balance is charted, saved as a test, and stepped through",
  "vacation-plan",
  async (user, page, { folder, read }) => {
    await user.click("XX_VACATION_MATRIX");
    await user.drop({ "plan.yaml": read("plan.yaml") });
    await user.fill({ From: "2026-06-01", To: "2027-01-31" });
    await user.run();
    const balances = ["1", "3", "3", "5", "7", "8", "4.25", "6.75"];
    await user.sees("td.balance", balances);
    await page
      .locator(".chart rect")
      .nth(balances.length - 1)
      .waitFor();
    await user.click("Save as test");
    await user.click("Save test");
    await user.sees("dialog", []);
    assertTestsPass(folder, 1);

    await page.getByRole("button", { name: /Step through XX_VACATION_CARRYOVER/ }).click();
    await user.sees(".toolbar h2", ["XX_VACATION_CARRYOVER"]);
    await page.keyboard.press("F10");
    await user.seesVariables("IV_CARRYOVER 3");

    // The plan stays as the editor moves on to another of its formulas.
    await user.paste(read("xx_vacation_carryover.ff").replace("/ 2", "/ 0"));
    await user.run();
    await user.sees(".failure", /At the period from 2026-12-01:.*zero.*XX_VACATION_CARRYOVER, line 9/);
  },
);

walk(
  "a card is dropped, edited and pasted over, with the outputs beside it",
  "time-card",
  async (user, _page, { read }) => {
    await user.click("XX_WEEKLY_OVERTIME");
    await user.drop({
      "card.csv": read("card.csv")
        .replace(/2026-03-(\d\d)/g, "$1-Mar-2026")
        .replaceAll(",", ";"),
    });
    await user.fill({ WEEKLY_LIMIT: "35" });
    await user.run();
    await user.sees(".card tbody tr:last-child .output", ["8", "3.75", "4.25"]);
    await user.fill({ "Stop of entry 6": "07:00" });
    await user.sees(".results header", /out of date/);
    await user.run();
    await user.sees(".card tbody tr:last-child .output", ["9", "3.75", "5.25"]);
    await user.fill({ "Date of entry 2": "the 3rd" });
    await user.run();
    await user.sees(".failure", /the card, row 2, column Date.*the 3rd/);

    await user.click("XX_LONG_DAY");
    await user.field("Date of entry 1").evaluate((input) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData("text/plain", "Day\tHours\r\n2026-03-02\t6\r\n2026-03-02\t5.5\r\n2026-03-03\t4\r\n");
      input.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
    });
    await user.fill({ DAILY_LIMIT: "10" });
    await user.run();
    await user.sees(".card .record", ["End of 2026-03-02 11.5 hours is over 10 step"]);
    await user.field("Call to step through").selectOption({ label: "the END_DAY record of 2026-03-03" });
    await user.sees(".steps", /END_DAY record of 2026-03-03.*l_hours = 4/);
  },
);

if (browser) test.run();
