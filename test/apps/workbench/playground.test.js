// The playground as one HTML file, opened from the disk with no server.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { test } from "uvu";
import { launchChromium } from "../../support/chromium.js";
import { fastformula } from "../../support/command.js";
import { scratch } from "../../support/scratch.js";
import { withPage } from "./support.js";

const browser = await launchChromium("the playground");
const { cwd } = fastformula("workbench --html playground.html");
test.after(() => browser.close());

function walk(name, work) {
  test(name, () => withPage(browser, pathToFileURL(join(cwd, "playground.html")).href, work));
}

test("the static files work too", () => {
  const index = join(fastformula("workbench --static site").cwd, "site/index.html");
  return withPage(browser, pathToFileURL(index).href, async (user) => {
    await user.run();
    // 40 hours at 18.50, and 6 at time and a half.
    await user.seesResults("pay 906.5", "message '6 hours of overtime'");
  });
});

const SHIFTS = `/* Formula Name: SHIFTS */
DEFAULT FOR hours IS EMPTY_NUMBER_NUMBER
INPUTS ARE hours (number_number), grade (text)
rate = TO_NUM(GET_TABLE_VALUE('Rates', 'Hourly', grade))
i = hours.FIRST(0)
WHILE hours.EXISTS(i) LOOP
(
  pay[i] = hours[i] * rate * XX_FACTOR(i) + shift_extra
  i = hours.NEXT(i, 0)
)
today = SYSDATE
RETURN pay, today`;

walk("the form asks for what a pasted formula needs, and the download is a test that passes", async (user, page) => {
  await user.paste(SHIFTS);
  await user.fill({ hours: "8, 7.5", grade: "A", XX_FACTOR: "2", SHIFT_EXTRA: "0.1" });
  await user.run();
  await user.sees(".failure", /NO_DATA_FOUND/);
  await page.getByRole("button", { name: /^Fill in Rates › Hourly › A/ }).click();
  await page.keyboard.type("10.10");
  await user.fill({ SYSDATE: "1/2/2026" });
  await user.sees(".field .mistake", /SYSDATE is a date/);
  await user.fill({ SYSDATE: "" });
  await page.reload();
  await user.run();
  await user.sees(".results .array div", ["[1] 161.7", "[2] 151.6"]);

  await page.getByText("More data").click();
  await user.fill({ "More data": "functions:\n  XX_FACTOR:\n    - { args: [2], returns: 3 }\n    - { returns: 1 }" });
  await user.run();
  await user.sees(".results .array div", ["[1] 80.9", "[2] 227.35"]);

  const folder = scratch();
  const download = async (start) => {
    const [file] = await Promise.all([page.waitForEvent("download"), start()]);
    await file.saveAs(join(folder, file.suggestedFilename()));
  };
  await download(() => user.click("Download"));
  await user.click("Save as test");
  await download(() => page.keyboard.press("Enter"));
  assert.equal(readFileSync(join(folder, "shifts.ff"), "utf8"), SHIFTS);
  assert.match(readFileSync(join(folder, "shifts.test.yaml"), "utf8"), /2: 227\.35/);
  const { status, stdout, stderr } = fastformula("test", folder);
  assert.equal(status, 0, stdout + stderr);
});

walk("stepping leads into a called formula, and an edit there stays there", async (user, page) => {
  await user.paste("/* Formula Name: INNER */\nINPUTS ARE n\nx = 10 / n\nRETURN x");
  await user.click("New formula");
  await user.fill({ Name: "OUTER" });
  await user.click("Create");
  await user.sees(".toolbar h2", ["OUTER"]);
  await user.paste("CALL_FORMULA('INNER', 0 > 'n', y < 'x' DEFAULT 0)\nRETURN y");
  await user.run();
  await user.click("INNER, line 3, called from OUTER, line 1");
  await user.sees(".current-step", /^x = 10 \/ n.*zero/);
  await user.seesVariables("n 0");

  await user.field("Formula text").press("ControlOrMeta+End");
  await page.keyboard.type(", n ");
  await user.sees(".cm-content", /x = 10 \/ n RETURN x, n$/);
  await user.click("OUTER");
  await user.sees(".cm-content", /RETURN y$/);
});

walk("an endless loop ends, and its trace says that it was cut short", async (user) => {
  await user.paste("i = 0\nWHILE i >= 0 LOOP i = i + 1");
  await user.run();
  await user.sees(".failure", /LIMIT_EXCEEDED/);
  await user.sees(".steps .aside", /keeps the first 10,000 events/);
});

walk("Stop ends a long run, and the page answers meanwhile", async (user, page) => {
  await user.paste("i = 0\nWHILE i >= 0 LOOP\n  i = i + POWER(1.0001, 0.37 + i / 7000000)");
  await page.keyboard.press("ControlOrMeta+Enter");
  await page.getByRole("button", { name: "Stop" }).waitFor();
  await user.click("Log", "tab");
  await user.sees(".dock .empty", /What a run logs/);
  await user.click("Stop");
  await user.sees(".failure", /You stopped the run/);
  await user.paste("x = 1\nRETURN x");
  await user.sees(".results header", /out of date/);
  await user.run();
  await user.seesResults("x 1");
});

walk("dropped files join the list, and replace nothing unasked", async (user) => {
  const price =
    "DEFAULT FOR hours IS EMPTY_NUMBER_NUMBER\r\nINPUTS ARE hours\r\nx = '£' + TO_TEXT(hours[3] * RATE)\r\nRETURN x";
  await user.drop({
    "data.yaml": "items: { RATE: 2 }",
    "price.txt": [...Buffer.from(price, "latin1")],
    "b.ff": "y = 1",
    "x.zip": "PK",
  });
  await user.sees(".notice", /Added 2 formulas.*Windows-1252.*x\.zip.*fastformula import/);
  await user.sees(".listed", ["B", "MY_FORMULA", "PRICE"]);
  await user.fill({ hours: "2: 5, 3: 4.5" });
  await user.run();
  await user.seesResults("x '£9'");

  await user.drop({ "b.ff": "y = 2" });
  await user.confirm("Cancel");
  await user.sees(".cm-content", ["y = 1"]);
  await user.drop({ "b.ff": "y = 2" });
  await user.confirm("Replace");
  await user.sees(".cm-content", ["y = 2"]);
});

walk(
  "in a long formula errors come first, and a failed run opens its fold and scrolls to its line",
  async (user, page) => {
    const lines = Array.from({ length: 600 }, (_, index) => `x=x+${index}`).join("\n");
    await user.paste(`x = 0\nIF 'a' = '' THEN x = 1\n${lines}\nx = x + 'a'`);
    await user.sees(".problems .severity", ["error", "warning"]);
    await user.paste(`x = 0 if x = 0 then (\n${lines}\ny = 1 / (x - x))`);
    await user.command("Format");
    await user.field("Formula text").press("ControlOrMeta+Home");
    await user.sees(".cm-content", /^x = 0 IF x = 0 THEN \( x = x \+ 0 x = x \+ 1/);
    await user.command("Fold all");
    await user.sees(".cm-content", ["x = 0 IF x = 0 THEN…"]);
    await user.run();
    await page.waitForFunction(() => {
      const [error, editor] = [".value.error", ".editor"].map((part) =>
        document.querySelector(part)?.getBoundingClientRect(),
      );
      return error && error.top > editor.top && error.bottom < editor.bottom;
    });
  },
);

walk("it follows the system's light or dark until told otherwise, and fits a laptop", async (user, page) => {
  const isDark = () => page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.body).backgroundColor)) < 128);
  assert.equal(await isDark(), false);
  await page.emulateMedia({ colorScheme: "dark" });
  assert.equal(await isDark(), true);
  await user.click("Switch between light and dark");
  await page.reload();
  await user.run();
  assert.equal(await isDark(), false);
  await page.setViewportSize({ width: 1280, height: 640 });
  for (const part of [".run-bar", ".results .values", ".variables", "#save"]) {
    const { x, y, width, height } = await page.locator(part).boundingBox();
    assert.ok(x + width <= 1280 && y + height <= 641, part);
  }
});

if (browser) test.run();
