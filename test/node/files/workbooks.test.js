import assert from "node:assert/strict";
import { test } from "uvu";
import { workbook } from "../../support/workbook.js";
import { readTable } from "./read.js";

const readCells = async (type, cells, options) => {
  const { rows, problems } = await readTable(
    workbook({ Pay: [["x"], ...cells.map((cell) => [cell])] }),
    { x: type },
    options,
  );
  return { values: rows.flat(), problems };
};

test("a number is its shortest spelling, whatever the convention of the text around it", async () => {
  const cells = [{ xml: "><v>1.1000000000000001</v>" }, 1e-7, 1.234, "2,5", "1.234"];
  assert.deepEqual((await readCells("number", cells)).values, ["1.1", "0.0000001", "1.234", "2.5", "1234"]);
  assert.deepEqual((await readCells("text", ["007", 7, 1e21])).values, ["007", "7", "1000000000000000000000"]);
});

test("a date cell keeps its day and its second, and a bare number is no date", async () => {
  const { values, problems } = await readCells("date", [
    { date: 45376 },
    { date: 45376.354166666664 },
    "25-MAR-24",
    45376,
  ]);
  assert.deepEqual(values, ["2024-03-25", "2024-03-25T08:30:00", "2024-03-25", null]);
  assert.equal(problems.length, 1);
});

test("an error, or a formula never calculated, is a bad cell and not an empty one", async () => {
  const cells = [
    { xml: "><f>1+1</f><v>2</v>" },
    { xml: ' t="e"><f>NA()</f><v>#N/A</v>' },
    { xml: "><f>1+1</f><v></v>" },
  ];
  assert.deepEqual(await readCells("number", cells), {
    values: ["2", null, null],
    problems: [
      "t.csv, row 3, column x: the workbook has #N/A here, and no value",
      "t.csv, row 4, column x: the workbook has #UNCALCULATED here, and no value",
    ],
  });
});

test("the sheet is the one that has the columns, or the one asked for", async () => {
  const sheets = { Notes: [["Read me"]], March: [["Title"], [], [null, "X"], [null, 3]] };
  assert.deepEqual((await readTable(workbook(sheets), { x: "number" })).rows, [["3"]]);
  const both = workbook({ ...sheets, April: [["x"], [4]] });
  await assert.rejects(readTable(both, { x: "number" }), { hint: /"March", "April" with --sheet/ });
  for (const sheet of ["april", "3"])
    assert.deepEqual((await readTable(both, { x: "number" }, { sheet })).rows, [["4"]]);
  await assert.rejects(readTable(both, { x: "number" }, { sheet: "May" }), /there is no sheet "May"/);
});

test("a workbook that is cut short is refused", async () => {
  await assert.rejects(readTable(workbook({ Pay: [["x"]] }).subarray(0, 300), {}), /not a workbook that can be read/);
});

test.run();
