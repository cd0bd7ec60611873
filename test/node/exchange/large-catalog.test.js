// A large, plain item list is indexed and not read. It must give what the table reader gives.

import assert from "node:assert/strict";
import { loadWorkspace } from "fastformula/node";
import { test } from "uvu";
import { fastformula } from "../../support/command.js";
import { scratch } from "../../support/scratch.js";

const ODD = ['AÑO_工资,date,,yes,"Año, ""todo"""', "WITH SPACE (2),,A_ID B_ID,advised,'=1", "OWN,text,,,"];
const LINES = [
  ...Array.from({ length: 9000 }, (_, at) => `PER_ITEM_${at}_VALUE,number,C${at % 3}_ID,no, Item ${at} `),
  ...ODD,
];

function folderWith(lines, heading = "name") {
  return scratch({
    "fastformula.yaml":
      "format: 1\ninfer: true\nrelease_11: false\ncomplete: [items]\nitem_lists: [items.csv]\nitems: { OWN: { type: number } }",
    "items.csv": `\ufeff${heading},type,contexts,default_required,description\r\n${lines.join("\r\n")}\r\n`,
    "f.ff":
      "DEFAULT FOR AÑO_工资 IS '2026-01-31' (date)\nx = PER_ITEM_8999_VALUE + OWN + GET_CONTEXT(C2_ID, 0)\nd = AÑO_工资\nRETURN x, d",
    "typo.ff": "x = PER_ITEM_8999_VALEU + EPR_ITEM_17_VALUE RETURN x",
  });
}

test("the index and the table reader give the same catalog", async () => {
  // Another case in a heading is enough to send a list to the table reader.
  const [indexed, read] = await Promise.all(
    ["name", "Name"].map((heading) => loadWorkspace(folderWith(LINES, heading))),
  );
  assert.deepEqual(
    [indexed, read].map(({ sources }) => Boolean(sources.tables[0].index)),
    [true, false],
  );
  assert.deepEqual(indexed.catalog.items.AÑO_工资, {
    type: "date",
    contexts: undefined,
    defaultRequired: true,
    description: 'Año, "todo"',
  });
  assert.equal(indexed.catalog.items.PER_ITEM_9000_VALUE, undefined);
  assert.deepEqual({ ...indexed.catalog.items }, { ...read.catalog.items });
  assert.deepEqual(indexed.items(), read.items());
  assert.equal(structuredClone(indexed.sources.tables)[0].rows.length, LINES.length);
});

test("formulas are checked and run against it", () => {
  const folder = folderWith(LINES);
  const { stdout } = fastformula("run f.ff PER_ITEM_8999_VALUE=1 OWN=2 --json", folder);
  assert.deepEqual(JSON.parse(stdout), { x: "3", d: "2026-01-31" });
  assert.match(
    fastformula("check typo.ff", folder).stdout,
    /did you mean PER_ITEM_8999_VALUE[\s\S]*did you mean PER_ITEM_17_VALUE/,
  );
});

test("a mistake anywhere in a large list is still reported, and a name in lower case is still found", async () => {
  for (const [line, message] of [
    ["LAST,numbr,,,", /items.csv:9005: LAST has the unknown type/],
    ["PER_ITEM_5_VALUE,text,,,", /is listed as text here/],
  ]) {
    await assert.rejects(loadWorkspace(folderWith([...LINES, line])), message);
  }
  for (const name of ["Lower", "Añ"]) {
    assert.equal(
      (await loadWorkspace(folderWith([...LINES, `${name},date,,,`]))).catalog.items[name.toUpperCase()].type,
      "date",
    );
  }
});

test.run();
