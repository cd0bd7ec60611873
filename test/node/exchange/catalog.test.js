// Items, functions, contexts, globals, user tables, lookups and value sets, each judged by what a formula then gets.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { ROOT } from "../../support/command.js";
import { csv, formula, site, xml } from "./support.js";

const ITEMS = [
  {
    DBI_NAME: "PER_ASG_FTE_VALUE",
    DBI_DATA_TYPE: "N",
    ROUTE_CONTEXT_USAGES: "<1,HR_ASSIGNMENT_ID>, <2,EFFECTIVE_DATE>",
    SELECT_CLAUSE: "x",
  },
  { DBI_NAME: "PER_PHONES", DBI_DATA_TYPE: "TN", ROUTE_CONTEXT_USAGES: "" },
];

test("the workspace infers items until it has a catalog of them, and functions until it has one of those", () => {
  const s = site({
    "f.xml": xml([formula("XX_CAP", "ceiling = XX_RATE(PER_ASG_FTE_VALU) RETURN ceiling")]),
    "items.csv": csv(ITEMS),
    "functions.csv": csv([
      { BASE_FUNCTION_NAME: "XX_RATES", DATA_TYPE: "N" },
      { BASE_FUNCTION_NAME: "ROUND", DATA_TYPE: "N" },
    ]),
  });
  s.import("f.xml");
  s.run("check ws");
  s.import("items.csv");
  assert.equal(
    s.read("catalog/items.csv"),
    "name,type,contexts,default_required,description\nPER_ASG_FTE_VALUE,number,HR_ASSIGNMENT_ID EFFECTIVE_DATE,,\nPER_PHONES,text_number,,,\n",
  );
  const first = s.run("check ws", 1).stdout;
  assert.match(first, /unknown name PER_ASG_FTE_VALU; did you mean PER_ASG_FTE_VALUE/);
  assert.doesNotMatch(first, /unknown function/);
  assert.match(s.import("functions.csv").stderr, /passed over 1 function that the language has built in/);
  assert.match(s.run("check ws", 1).stdout, /unknown function XX_RATE; did you mean XX_RATES/);
  s.write(
    "ws/formulas/XX_CAP.ff",
    "l = ADD_RLOG(1, 2, 'a') ceiling = ROUND(XX_RATES(PER_ASG_FTE_VALUE), 1) RETURN ceiling",
  );
  s.write("data.yaml", "functions: { XX_RATES: [{ args: [0.5], returns: 1.25 }] }");
  assert.deepEqual(s.outputs("ws/formulas/XX_CAP.ff PER_ASG_FTE_VALUE=0.5 --data data.yaml"), { ceiling: "1.3" });
});

const SIGNATURE = {
  returns: "number",
  contexts: ["PERSON_ID"],
  parameters: [
    { name: "P_GRADE", type: "text" },
    { name: "P_DAY", type: "date", mode: "out" },
  ],
};
const HEAD = { FUNCTION_ID: "1", BASE_FUNCTION_NAME: "XX_RATE", DATA_TYPE: "N" };
const OTHER = { FUNCTION_ID: "2", BASE_FUNCTION_NAME: "XX_RATE", DATA_TYPE: "T" };
const PARAMETERS = [
  { SEQUENCE_NUMBER: "10", NAME: "P_DAY", DATA_TYPE: "D", CLASS: "O" },
  { SEQUENCE_NUMBER: "2", NAME: "P_GRADE", DATA_TYPE: "T", CLASS: "I" },
];
const FUNCTIONS = {
  "one query": {
    "a.csv": csv([
      ...PARAMETERS.map(({ NAME, DATA_TYPE, ...rest }) => ({
        ...HEAD,
        ...rest,
        CONTEXTS: "PERSON_ID",
        PARAMETER_NAME: NAME,
        PARAMETER_DATA_TYPE: DATA_TYPE,
      })),
      OTHER,
    ]),
  },
  "nested groups": { "a.xml": xml([{ ...HEAD, G_2: PARAMETERS, G_3: [{ BASE_CONTEXT_NAME: "PERSON_ID" }] }, OTHER]) },
  "the separate views": {
    "a.csv": csv([HEAD, OTHER]),
    "b.csv": csv(PARAMETERS.map((each) => ({ FUNCTION_ID: "1", ...each }))),
    "c.csv": csv([{ FUNCTION_ID: "1", CONTEXT_ID: "9", SEQUENCE_NUMBER: "1" }]),
    "d.csv": csv([{ CONTEXT_ID: "9", BASE_CONTEXT_NAME: "PERSON_ID", DATA_TYPE: "N" }]),
  },
};
for (const [shape, files] of Object.entries(FUNCTIONS)) {
  test(`a function's overloads, parameters and contexts come from ${shape}`, () => {
    const s = site(files);
    s.import(Object.keys(files).join(" "));
    assert.deepEqual(s.defined("functions"), {
      XX_RATE: { stand_in: "true", ...SIGNATURE, overloads: [{ returns: "text" }] },
    });
    assert.match(s.import(Object.keys(files).join(" ")).stdout, /^1 function: 1 unchanged/);
  });
}

test("globals keep their versions and every digit, and a bad one leaves the others", () => {
  const s = site({
    "G.dat": `METADATA|FastFormulaGlobal|EffectiveStartDate|GlobalCode|GlobalName|DataType|GlobalValue
MERGE|FastFormulaGlobal|2020/01/01|XX_RATE|Rate|N|0.12345678901234567890123
MERGE|FastFormulaGlobal|2026/04/06|XX_RATE|||2
MERGE|FastFormulaGlobal|2020/01/01|XX_DAY|Day|D|2026-02-03
MERGE|FastFormulaGlobal|2020/01/01|XX_CODE|Code|T|007
MERGE|FastFormulaGlobal|2020/01/01|XX_BAD|Bad|N|1,5`,
    "items.csv": csv([...ITEMS, { DBI_NAME: "XX_RATE", DBI_DATA_TYPE: "N" }]),
    "ws/f.ff": "a = XX_RATE b = XX_DAY c = XX_CODE RETURN a, b, c",
  });
  assert.match(s.import("G.dat items.csv", 1).stderr, /G.dat:6 error: the global XX_BAD is a number/);
  assert.deepEqual(s.outputs("ws/f.ff --date 2026-04-05"), {
    a: "0.12345678901234567890123",
    b: "2026-02-03",
    c: "007",
  });
  assert.equal(s.outputs("ws/f.ff --date 2026-04-06").a, "2");
});

const value = (low, high, VALUE, from = "2020-01-01", to = "4712-12-31") => ({
  ROW_LOW_RANGE_OR_NAME: low,
  ROW_HIGH_RANGE: high,
  VALUE,
  EFFECTIVE_START_DATE: from,
  EFFECTIVE_END_DATE: to,
});
const VALUES = [
  value("0", "4", "24.0"),
  value("5", "99", "27", "2020-01-01", "2025-12-31"),
  value("5", "99", "28", "2026-01-01"),
];
const TABLE = { USER_TABLE_ID: "1", BASE_USER_TABLE_NAME: "XX_BANDS", RANGE_OR_MATCH: "R" };
const TABLE_DAT = `METADATA|UserDefinedTable|UserTableCode|RangeOrMatch
MERGE|UserDefinedTable|XX_BANDS|R
METADATA|UserDefinedTableColumn|UserTableCode|UserColumnCode
MERGE|UserDefinedTableColumn|XX_BANDS|DAYS
METADATA|UserDefinedTableRow|UserTableCode|DisplaySequence|EffectiveStartDate|RowLowRangeOrName|RowHighRange
MERGE|UserDefinedTableRow|XX_BANDS|1|2020/01/01|0|4
MERGE|UserDefinedTableRow|XX_BANDS|2|2020/01/01|5|99
METADATA|UserDefinedTableColumnInstance|UserTableCode|UserColumnCode|DisplaySequence|EffectiveStartDate|Value
MERGE|UserDefinedTableColumnInstance|XX_BANDS|DAYS|2|2026/01/01|28
MERGE|UserDefinedTableColumnInstance|XX_BANDS|DAYS|1|2020/01/01|24.0
MERGE|UserDefinedTableColumnInstance|XX_BANDS|DAYS|2|2020/01/01|27
`;
const TABLES = {
  "one query": { "a.xml": xml(VALUES.map((each) => ({ ...TABLE, BASE_USER_COLUMN_NAME: "DAYS", ...each }))) },
  "a loader file": { "a.dat": TABLE_DAT },
  "the four views": {
    "a.csv": csv([TABLE]),
    "b.csv": csv([{ USER_COLUMN_ID: "2", USER_TABLE_ID: "1", BASE_USER_COLUMN_NAME: "DAYS", DATA_TYPE: "N" }]),
    "c.csv": csv(
      [value("0", "4"), value("5", "99")].map(({ VALUE: _, ...row }) => ({
        USER_ROW_ID: row.ROW_HIGH_RANGE,
        USER_TABLE_ID: "1",
        ...row,
      })),
    ),
    "d.csv": csv(
      VALUES.map(({ ROW_LOW_RANGE_OR_NAME: _, ROW_HIGH_RANGE, ...rest }) => ({
        USER_ROW_ID: ROW_HIGH_RANGE,
        USER_COLUMN_ID: "2",
        ...rest,
      })),
    ),
  },
};
const BANDS =
  "low,high,effective_from,effective_to,DAYS\n0,4,2020-01-01,,24.0\n5,99,2020-01-01,2025-12-31,27\n5,99,2026-01-01,,28\n";
for (const [shape, files] of Object.entries(TABLES)) {
  test(`a user table comes from ${shape}`, () => {
    const s = site({ ...files, "ws/f.ff": "a = GET_TABLE_VALUE('XX_BANDS', 'DAYS', '7') RETURN a" });
    s.import(Object.keys(files).join(" "));
    assert.equal(s.read("tables/XX_BANDS.csv"), BANDS);
    assert.deepEqual(s.outputs("ws/f.ff --date 2026-01-01"), { a: "28" });
  });
}

test("a loader file with one new value keeps the table's others", () => {
  const s = site({
    "a.dat": TABLE_DAT,
    "b.dat": `${TABLE_DAT.split("\n").slice(0, 8).join("\n")}\nMERGE|UserDefinedTableColumnInstance|XX_BANDS|DAYS|1|2027/01/01|25\n`,
  });
  s.import("a.dat");
  s.import("b.dat");
  assert.deepEqual(
    s.read("tables/XX_BANDS.csv").split("\n").sort(),
    `${BANDS.replace(",,24.0", ",2026-12-31,24.0")}0,4,2027-01-01,,25\n`.split("\n").sort(),
  );
});

test("a table that would stop the workspace from loading is left out", () => {
  const rows = [value("0", "5", "1"), value("5", "9", "2")].map((each) => ({
    ...TABLE,
    BASE_USER_COLUMN_NAME: "DAYS",
    ...each,
  }));
  const s = site({ "a.xml": xml(rows), "f.xml": xml([formula("XX_CAP", "ceiling = 1 RETURN ceiling")]) });
  assert.match(s.import("a.xml f.xml", 1).stderr, /XX_BANDS is not imported: .*overlaps/);
  s.run("check ws");
});

test("globals and tables of one name in two groups are never mixed, and a chosen group's own is taken", () => {
  const rows = [
    ["", "1", "2020-01-01"],
    ["UK", "2", "2024-01-01"],
  ];
  const inGroups = (make) =>
    csv(
      rows.map(([LEGISLATIVE_DATA_GROUP_NAME, amount, from]) => ({
        ...make(amount),
        LEGISLATIVE_DATA_GROUP_NAME,
        EFFECTIVE_START_DATE: from,
      })),
    );
  const s = site({
    "g.csv": inGroups((GLOBAL_VALUE) => ({ GLOBAL_NAME: "XX_RATE", DATA_TYPE: "N", GLOBAL_VALUE })),
    "t.csv": inGroups((VALUE) => ({ USER_TABLE_NAME: "T", USER_COLUMN_NAME: "C", ROW_LOW_RANGE_OR_NAME: "A", VALUE })),
  });
  assert.equal(s.import("g.csv t.csv", 1).stderr.match(/neither is imported/g).length, 2);
  s.import("g.csv t.csv --group uk");
  assert.deepEqual(s.defined("globals").XX_RATE, { type: "number", value: "2", from: "2024-01-01" });
  assert.equal(s.read("tables/T.csv"), "row,effective_from,effective_to,C\nA,2024-01-01,,2\n");
});

test("lookups answer a formula, and value sets are a data file", () => {
  const s = site({
    "types.txt": "LookupType | Meaning | Description\nXX_SIZE | Sizes | All\nXX_NONE | None |\n",
    "codes.txt":
      "LookupType | LookupCode | Meaning\nXX_SIZE | 007 | 1.50\nXX_SIZE | null | true\nXX_SIZE | __proto__ | a: b # c\n",
    "values.txt":
      "ValueSetCode | Value | EnabledFlag | IndependentValue\nXX_CITY | Leeds | N | UK\nXX_CITY | York | Y | UK\n",
    "ws/f.ff": `a = GET_LOOKUP_MEANING('XX_SIZE', '007') || GET_LOOKUP_MEANING('XX_SIZE', 'null') || GET_LOOKUP_MEANING('XX_SIZE', '__proto__')
      b = GET_VALUE_SET('XX_CITY', '|=INDEPENDENT_VALUE=''UK''') RETURN a, b`,
  });
  const { stderr } = s.import("types.txt codes.txt values.txt");
  assert.match(stderr, /1 lookup type with no codes here, such as XX_NONE[\s\S]*1 disabled value/);
  assert.deepEqual(s.outputs("ws/f.ff --data ws/value-sets.yaml"), { a: "1.50truea: b # c", b: "York" });
  assert.equal(s.import("codes.txt values.txt").stdout, "1 lookup type: 1 unchanged\n1 value set: 1 unchanged\n");
});

test("the columns of each of the manual's queries are those of a kind that is imported", () => {
  const page = readFileSync(join(ROOT, "docs/import.md"), "utf8");
  const lists = [...page.matchAll(/^SELECT ([\s\S]*?)\n {2}FROM/gm)].map(([, list]) => list);
  const cellOf = (heading) =>
    /data_type/.test(heading)
      ? "N"
      : /_date/.test(heading)
        ? "2026-01-01"
        : /name|contexts/.test(heading)
          ? heading
          : heading === "formula_text"
            ? "RETURN"
            : "1";
  const files = lists.map((list, at) => {
    const headings = list
      .match(/\w+(?=,|$)/g)
      .filter(
        (word) =>
          !/^(effective_(start|end)_date|base_context_name)$/.test(word) || new RegExp(`(AS |^)${word}`).test(list),
      );
    return [`${at}.csv`, csv([Object.fromEntries(headings.map((heading) => [heading, cellOf(heading)]))])];
  });
  const { stdout } = site(Object.fromEntries(files)).import(files.map(([name]) => name).join(" "));
  // The function's alias counts as one more.
  assert.deepEqual(stdout.match(/^.+(?=:)/gm).sort(), [
    "1 context",
    "1 formula",
    "1 global",
    "1 item",
    "1 user table",
    "2 functions",
  ]);
});

test.run();
