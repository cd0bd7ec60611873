// Holds every `js` and `ts` block of the manual to a user's strict tsc. A `js` block must pass when it is pasted into a
// TypeScript file, unless it gives its types in JSDoc comments. A file that its page itself gives to tsc is left to the page.

import assert from "node:assert/strict";
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { ROOT } from "../support/command.js";
import { scratch } from "../support/scratch.js";
import { typeErrors } from "../support/typescript.js";
import { blocksOf, PAGES } from "./pages.js";

function examplesOf(page) {
  const text = readFileSync(join(ROOT, page), "utf8");
  const checkedByPage = [...text.matchAll(/^\$ (?:npx )?tsc .* (\S+)$/gm)].map(([, file]) => file);
  return blocksOf(text)
    .filter(({ info, file }) => /^(js|ts|javascript|typescript)\b/.test(info) && !checkedByPage.includes(file))
    .map(({ code, line }) => {
      const extension = /\*\s+@(type|param|this)\b/.test(code) ? "mjs" : "mts";
      // Blank lines make tsc's line numbers those of the page.
      return [`${page}.${line}.${extension}`, "\n".repeat(line) + code];
    });
}

test("every example in the manual passes a strict tsc", () => {
  const examples = PAGES.flatMap(examplesOf);
  assert.ok(examples.length > 0 || process.env.DOCS_PAGE);
  const folder = scratch({ ...Object.fromEntries(examples), "empty.mts": "" });
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(ROOT, join(folder, "node_modules/fastformula"));
  for (const name of ["@types", "decimal.js"])
    symlinkSync(join(ROOT, "node_modules", name), join(folder, "node_modules", name));
  const errors = typeErrors(folder, { allowJs: true, checkJs: true });
  assert.ok(errors === "", errors);
});

test.run();
