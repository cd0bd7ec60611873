import assert from "node:assert/strict";
import { test } from "uvu";
import { readColumn, readTable } from "./read.js";

const SPELLINGS = {
  number: {
    1234.5: ["1,234.50", "1.234,50", "1 234,50", "1\u202f234,5", "£1,234.50", "1.234,50 €", "1'234.50", "+1234.5"],
    "-12": ["(12.00)", "12.00-", "-£12", "£-12", "(£12.00)", "−12", "-12,00 €"],
    1200: ["1.2E+3", "1,2e3", "1200.", "01200"],
    0.125: ["0,125", ".125", "0.125"],
    1234567: ["1,234,567", "1.234.567", "12,34,567"],
    "0.1234567890123456789": ["0.1234567890123456789"],
    "9007199254740993": ["9007199254740993"],
  },
  date: {
    "2024-03-25": [
      "2024-03-25",
      "2024/3/25",
      "20240325",
      "25.03.2024",
      "25/03/2024",
      "3/25/2024",
      "25-MAR-24",
      "25 March 2024",
      "March 25, 2024",
      "Mon, 25th Mar 2024",
      "25/03/24 00:00",
    ],
    "2024-03-25T20:30:00": [
      "2024-03-25T20:30:00.000Z",
      "25.03.2024 20:30",
      "3/25/2024 8:30 PM",
      "25-MAR-24 08.30.00.000000000 PM",
    ],
    "2024-03-25T00:05:00": ["3/25/2024 12:05:00 AM"],
    "2024-04-03": ["03.04.2024"],
    "2024-03-03": ["03/03/2024"],
    "1950-01-31": ["31-JAN-50"],
    "2049-01-31": ["31-JAN-49"],
  },
};

for (const [type, meanings] of Object.entries(SPELLINGS)) {
  test(`every spelling of a ${type} has its value`, async () => {
    for (const [value, spellings] of Object.entries(meanings)) {
      for (const spelling of spellings) {
        assert.deepEqual(await readColumn(type, [spelling]), { values: [value], problems: [] }, spelling);
      }
    }
  });
}

test("what is not a number or a date is a bad cell, never a guess", async () => {
  const bad = {
    number: ["12%", "1,23,4", "1 2", "-", "--1", "(-1)", "1e126", "N/A", "1.2.3", "0x10", "Infinity", "1£2", "."],
    date: [
      "31/02/2024",
      "13/13/2024",
      "45376",
      "2024-03",
      "25 Marsh 2024",
      "2024-03-25T08:00+01:00",
      "3/25/2024 13:00 PM",
    ],
  };
  for (const [type, cells] of Object.entries(bad)) {
    const { values, problems } = await readColumn(type, cells);
    assert.deepEqual([values, problems.length], [cells.map(() => null), cells.length]);
  }
});

test("a two-digit year follows RR in the second half of a century too", async () => {
  const { values } = await readColumn("date", ["31-JAN-49", "31-JAN-50"], { thisYear: 2050 });
  assert.deepEqual(values, ["2149-01-31", "2050-01-31"]);
});

test("a later value settles the earlier ones, however far down it is", async () => {
  const filler = Array(40_000).fill("");
  const first = async (type, cells) => (await readColumn(type, cells)).values[0];
  assert.equal(await first("number", ["1,234", ...filler, "2.5"]), "1234");
  assert.equal(await first("number", ["1,234", ...filler, "2,5"]), "1.234");
  assert.equal(await first("date", ["03/04/2024", ...filler, "25/04/2024"]), "2024-04-03");
  assert.equal(await first("date", ["03/04/2024", ...filler, "04/25/2024"]), "2024-03-04");
  assert.equal(await first("date", ["03.04.2024", "04.25.2024"]), "2024-03-04");
});

test("a lone point is decimal in a comma or tab file, and open to doubt in the others", async () => {
  for (const separator of ",\t")
    assert.deepEqual((await readColumn("number", ["1.234"], { separator })).values, ["1.234"]);
  for (const separator of ";|") await assert.rejects(readColumn("number", ["1.234"], { separator }), /1\.234 or 1234/);
  assert.deepEqual((await readColumn("number", ["1.234", "5,5"], { separator: ";" })).values, ["1234", "5.5"]);
});

test("a column that stays ambiguous is refused with its option, even from its last row", async () => {
  await assert.rejects(readColumn("number", [...Array(40_000).fill("7"), "1,234"]), {
    message: /row 40002, column x: "1,234" could be 1234 or 1.234/,
    hint: /--decimal point/,
  });
  await assert.rejects(readColumn("date", ["03/04/2024", "2024-12-25"]), { hint: /--date-order dmy for 2024-04-03/ });
  assert.deepEqual((await readColumn("number", ["1,234"], { decimal: "comma" })).values, ["1.234"]);
  assert.deepEqual((await readColumn("date", ["03/04/2024"], { dateOrder: "mdy" })).values, ["2024-03-04"]);
});

test("a later cell that disagrees is a bad cell", async () => {
  assert.deepEqual(await readColumn("number", ["1.5", "2,5"]), {
    values: ["1.5", null],
    problems: ['t.csv, row 3, column x: "2,5" does not fit the decimal point that "1.5" set for this column'],
  });
  assert.deepEqual((await readColumn("date", ["25/03/2024", "3/26/2024"])).values, ["2024-03-25", null]);
});

test("each column has its own convention", async () => {
  const { rows } = await readTable("a;b\n1,234;1,234\n0.5;0,5\n", { a: "number", b: "number" });
  assert.deepEqual(rows[0], ["1234", "1.234"]);
});

test.run();
