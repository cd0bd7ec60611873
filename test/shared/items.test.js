import assert from "node:assert/strict";
import { createWorkspace } from "fastformula/hrms";
import { test } from "uvu";
import { readOutside } from "../support/outside-data.js";

const guide = readOutside("guide/fastformula-r11.txt");
const appendix = guide.slice(guide.indexOf("\nApplicant Information\n"), guide.lastIndexOf("Table B – 24"));
const [staticPart, dynamicPart] = appendix.split("\nDynamic Database Items\n");
const namesIn = (text) => [...text.matchAll(/^([A-Z<][A-Z\d_<>]{5,}) /gm)].map(([, name]) => name);
const itemNames = (content) =>
  createWorkspace({ documents: [{ file: "fastformula.yaml", content: { format: 1, ...content } }] })
    .items()
    .map(({ name }) => name);

test("the static items are the guide's", () => {
  assert.equal(namesIn(staticPart).length, 208);
  assert.deepEqual(itemNames({}), namesIn(staticPart).sort());
});

test("every dynamic pattern of the guide gives an item", () => {
  const patterns = namesIn(dynamicPart);
  const flexfields = patterns.flatMap((pattern) => /^(\w+)_<SEGMENT/.exec(pattern)?.[1].toLowerCase() ?? []);
  const names = itemNames({
    elements: { X: { inputs: { X: { unit: "money" } } } },
    grade_rates: { X: {} },
    pay_scale_rates: { X: {} },
    absence_types: { X: {} },
    flexfields: Object.fromEntries(flexfields.map((flexfield) => [flexfield, { X: {} }])),
  });
  assert.equal(patterns.length, 23 + 4 + 1 + 3 + 1 + 15 + 4 + 1);
  const wanted = patterns.map((pattern) => pattern.replace(/<[A-Z_]+>?/g, "X"));
  assert.deepEqual(
    wanted.filter((name) => !names.includes(name)),
    [],
  );
});

test.run();
