// The loader's escaping: what is written is read back, and reading agrees with a model that writes with any marks.

import assert from "node:assert/strict";
import { test } from "uvu";
import { formatLine, readDat } from "../../../dist/authoring/exchange/dat.js";
import { EFFORT, seededRandom } from "../../support/random.js";

function valuesIn(text) {
  return [...readDat(text, "A.dat", assert.fail)].map(({ values }) => values);
}

function randomRows(random, pieces) {
  const width = random.integer(1, 5);
  const value = () => Array.from({ length: random.integer(0, 6) }, () => random.pick(pieces)).join("");
  const rows = Array.from({ length: 3 }, () => Array.from({ length: width }, value));
  return { heading: ["METADATA", "A", ...rows[0].map((_, at) => `C${at}`)], rows };
}

test("a bar, a backslash and a line break are escaped as the manual says", () => {
  assert.equal(formatLine(["a|b", "c\\n", "d\ne\r\nf\rg", ""]), "a\\|b|c\\\\n|d\\ne\\nf\\ng|\n");
  assert.deepEqual(valuesIn("SET FILE_NEW_LINE brk\nMETADATA|A|B|C\nMERGE|A|a\\brkb\\n|C:\\temp"), [
    ["a\nb\\n", "C:\\temp"],
  ]);
});

test("any values come back as they were written", () => {
  const random = seededRandom(1);
  for (let round = 0; round < 2000 * EFFORT; round++) {
    const { heading, rows } = randomRows(random, [
      "|",
      "\\",
      "n",
      "\n",
      " ",
      "a",
      "é",
      "😀",
      "#NULL",
      "SET ",
      "\u2028",
    ]);
    const text = [heading, ...rows.map((row) => ["MERGE", "A", ...row])].map(formatLine).join("");
    assert.equal(text.split("\n").length, 5);
    assert.deepEqual(valuesIn(text), rows, text);
  }
});

test("values come back under any delimiter, escape and newline word", () => {
  const random = seededRandom(2);
  for (let round = 0; round < 2000 * EFFORT; round++) {
    const [delimiter, mark, word] = [
      [",", "<>", "~!~"],
      ["/", "^^", "\\"],
      ["n", "brk"],
    ].map(random.pick);
    const { heading, rows } = randomRows(random, [delimiter, mark, word, "\n", "|", "a", " "]);
    const escaped = (value) =>
      value
        .replaceAll(mark, mark + mark)
        .replaceAll(delimiter, mark + delimiter)
        .replaceAll("\n", mark + word);
    const lines = [heading, ...rows.map((row) => ["MERGE", "A", ...row])].map((cells) =>
      cells.map(escaped).join(delimiter),
    );
    const text = [
      `SET FILE_DELIMITER ${delimiter}`,
      `SET FILE_ESCAPE ${mark}`,
      `SET ${random.pick(["FILE_NEW_LINE", "FILE_NEWLINE"])} ${word}`,
      ...lines,
    ].join("\n");
    assert.deepEqual(valuesIn(text), rows, text);
  }
});

test("a line with the wrong count of values is named, and the rest are read", () => {
  const mistakes = [];
  const records = [
    ...readDat("METADATA|A|B|C\nMERGE|A|1\nMERGE|A|1|2|3\nMERGE|Z|1\nMERG|A|1|2\nMERGE|A|1|2||", "A.dat", (error) =>
      mistakes.push(error.place.line),
    ),
  ];
  assert.deepEqual([mistakes, records.map(({ line, values }) => [line, values])], [[2, 3, 4, 5], [[6, ["1", "2"]]]]);
});

test.run();
