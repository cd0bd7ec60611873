import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { compile, writeBundle } from "fastformula";
import { test } from "uvu";
import { launchChromium } from "../support/chromium.js";
import { fastformula, ROOT } from "../support/command.js";
import { bundleForBrowser } from "../support/esbuild.js";
import { readScripts } from "../support/scripts-on-disk.js";

const POLICY = "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'";
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".wasm": "application/wasm" };
const read = (path) => readFileSync(join(ROOT, path));

/** Opens index.html among these files, and gives the page to `use`. */
async function withPage(files, use) {
  const server = createServer(({ url }, response) => {
    const content = files[url.slice(1)];
    const headers = { "content-type": TYPES[extname(url)] ?? "text/plain", "content-security-policy": POLICY };
    response.writeHead(content === undefined ? 404 : 200, headers).end(content);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const page = await browser.newPage();
  page.setDefaultTimeout(120_000);
  const errors = [];
  page.on("pageerror", (error) => errors.push(error));
  try {
    await page.goto(`http://127.0.0.1:${server.address().port}/index.html`);
    await use(page);
    assert.deepEqual(errors, []);
  } finally {
    await page.close();
    server.close();
    server.closeAllConnections();
  }
}

const browser = await launchChromium("the tests in a browser");

if (browser) {
  test.after(() => browser.close());

  test("three entry points and the language's scripts run in a page and in a worker, with no eval", async () => {
    const scripts = readScripts();
    const files = {
      "index.html": '<!doctype html><script type="module" src="trials.js"></script>',
      "trials.js": (await bundleForBrowser("test/browser/trials.js")).code,
      "scripts.json": JSON.stringify(scripts),
      "vm.wasm": readFileSync(new URL(import.meta.resolve("fastformula/vm.wasm"))),
    };
    const expected = {
      scripts: { ran: scripts.length, problems: [] },
      bundle: {
        bytes: [...writeBundle([compile("INPUTS ARE a\nb = ROUND(a / 8, 2)\nRETURN b", { name: "EIGHTH" })])],
        eighths: ["0", "0.13", "0.25", "0.38", "0.5", "0.63", "0.75", "0.88", "1"],
      },
      workspace: "33000.11",
      policy: { earlier: [], refused: "EvalError" },
    };
    await withPage(files, async (page) => {
      for (const place of ["page", "worker"]) {
        assert.deepEqual(await page.evaluate((key) => globalThis.results[key], place), expected);
      }
    });
  });

  test("the example page loads a bundle, and follows its form", async () => {
    const { cwd } = fastformula(["build", join(ROOT, "examples/gross-to-net"), "--output", "pay.ffb"]);
    const files = {
      "index.html": read("examples/page/index.html"),
      "style.css": read("examples/page/style.css"),
      "out/main.js": (await bundleForBrowser("examples/page/main.js")).code,
      "pay.ffb": readFileSync(join(cwd, "pay.ffb")),
    };
    await withPage(files, async (page) => {
      await page.getByRole("cell").first().waitFor();
      await page.getByLabel("salary").fill("36000");
      await page.getByLabel("Overtime").fill("");
      // 3,000 a month, less 5%, less 19% of what is then above 1,100, less dues of 0.6%.
      const amounts = ["3,000.00", "150.00", "332.50", "18.00", "2,499.50"];
      assert.deepEqual(await page.locator("td").allTextContents(), amounts);
      if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT });
      await page.getByLabel("salary").fill("<b>lots</b>");
      assert.equal(await page.getByRole("alert").textContent(), "input salary is not a number: '<b>lots</b>'");
      assert.equal(await page.locator("td").count(), 0);

      files["pay.ffb"] = files["pay.ffb"].subarray(0, 100);
      await page.reload();
      await page.getByText("cut short or altered").waitFor();
    });
  });
}

test.run();
