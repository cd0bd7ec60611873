import assert from "node:assert/strict";
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { startWorkbench } from "../../../dist/apps/workbench/server/server.js";
import { fastformula, ROOT } from "../../support/command.js";
import { scratch } from "../../support/scratch.js";

/** Does the work with a workbench on these files, over a copy of an example without its tests. With `null` there is none. */
export async function withWorkbench(files, work, example = "starter") {
  const folder = scratch(files);
  const options = { recursive: true, force: false, filter: (path) => !/\.test\./.test(path) };
  if (example) cpSync(join(ROOT, "examples", example), folder, options);
  const { address, close } = await startWorkbench(folder, 0);
  try {
    await work({ address, folder, read: (file) => readFileSync(join(folder, file), "utf8") });
  } finally {
    await close();
  }
}

/** Does the work in a new browser profile, and fails if the page threw, or asked for anything from elsewhere. */
export async function withPage(browser, address, work, options = {}) {
  const context = await browser.newContext({ viewport: { width: 1366, height: 768 }, ...options });
  const faults = [];
  const base = address.endsWith("playground.html") ? address : new URL(".", address).href;
  // The worker's script is made in the page.
  const isOwn = (url) => url.startsWith(base) || url.startsWith("blob:");
  context.setDefaultTimeout(120_000);
  context.on("request", (request) => isOwn(request.url()) || faults.push(request.url()));
  context.on("weberror", (error) => faults.push(error.error().stack));
  try {
    const page = await context.newPage();
    await page.goto(address);
    await work(new Driver(page), page);
  } finally {
    await context.close();
    assert.deepEqual(faults, []);
  }
}

export function assertTestsPass(folder, count) {
  const { status, stdout, stderr } = fastformula("test", folder);
  assert.equal(status, 0, stdout + stderr);
  assert.match(stdout + stderr, new RegExp(`\\b${count} passed`));
}

/** What a user does, and what they see. Each `sees…` waits until it is so. */
class Driver {
  constructor(page) {
    this.page = page;
  }

  click(name, role = "button") {
    return this.page.getByRole(role, { name, exact: true }).click();
  }

  async command(name) {
    await this.click("More commands");
    await this.click(name, "menuitem");
  }

  /** Drops files, given by name and text, on the editor. */
  async drop(files) {
    await this.page.locator(".work").evaluate((target, entries) => {
      const dataTransfer = new DataTransfer();
      for (const [name, content] of entries)
        dataTransfer.items.add(new File([Array.isArray(content) ? new Uint8Array(content) : content], name));
      (target.querySelector(".cm-content") ?? target).dispatchEvent(
        new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }),
      );
    }, Object.entries(files));
  }

  field(label) {
    return this.page.getByLabel(label, { exact: true });
  }

  async fill(values) {
    for (const [label, value] of Object.entries(values)) await this.field(label).fill(value);
  }

  async paste(text) {
    await this.field("Formula text").press("ControlOrMeta+a");
    await this.field("Formula text").evaluate((editor, pasted) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData("text/plain", pasted);
      editor.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
    }, text);
  }

  /** Puts the cursor in the first place where the editor shows this text. */
  point(text) {
    return this.page.locator(".cm-content").getByText(text, { exact: true }).first().click();
  }

  async confirm(verb) {
    await this.page.getByRole("dialog").getByRole("button", { name: verb, exact: true }).click();
  }

  async run() {
    await this.page.keyboard.press("ControlOrMeta+Enter");
    await this.sees("[aria-busy=true]", []);
  }

  /** The text of each element that the selector finds, or a pattern for all of it. */
  async sees(selector, expected) {
    for (const deadline = Date.now() + 60_000; ; await this.page.waitForTimeout(25)) {
      const texts = (await this.page.locator(selector).allInnerTexts()).map((text) => text.replace(/\s+/g, " ").trim());
      try {
        return expected instanceof RegExp
          ? assert.match(texts.join("\n"), expected)
          : assert.deepEqual(texts, expected);
      } catch (error) {
        if (Date.now() > deadline) throw new Error(`${selector}: ${error.message}`);
      }
    }
  }

  seesResults(...expected) {
    return this.sees(".results .values > div", expected);
  }

  seesVariables(...expected) {
    return this.sees(".variables .values > div", expected);
  }
}
