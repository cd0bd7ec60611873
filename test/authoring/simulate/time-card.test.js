import assert from "node:assert/strict";
import { test } from "uvu";
import { fastformula } from "../../support/command.js";
import { workbook } from "../../support/workbook.js";

const TYPE = "/* Formula Type: Time Calculation Rules */\n";
const CARD = "Date;Hours;Pay Type\n13.03.2026;1,5;B\n12.03.2026;8;A\n13.03.2026;2;\n";

function simulate(formula, card = CARD, name = "card.csv") {
  const result = fastformula(`simulate rule.ff --input ${name} --json`, { "rule.ff": TYPE + formula, [name]: card });
  return { ...result, rows: result.status === 0 ? JSON.parse(result.stdout) : assert.ok(result.stderr) };
}

test("a plain rule runs for each day's entries, then its END_DAY, and last END_PERIOD", () => {
  const { rows } = simulate(`DEFAULT FOR PAY_TYPE IS '-' INPUTS ARE PAY_TYPE (text)
    n = GET_WRK_NUM(GET_CONTEXT(HWM_FFS_ID, 0), 'N', 0, 0) + 1
    l = SET_WRK_NUM(GET_CONTEXT(HWM_FFS_ID, 0), 'N', 0, n)
    seen = GET_CONTEXT(HWM_RECORD_POSITION, '?') || PAY_TYPE || TO_CHAR(GET_CONTEXT(HWM_MEASURE_DAY, 0)) || '/' || TO_CHAR(GET_CONTEXT(HWM_MEASURE_PERIOD, 0))
    RETURN n, seen`);
  assert.deepEqual(
    rows.map(({ line, n, seen }) => `${n} ${line} ${seen}`),
    [
      "1 3 DETAILA8/8",
      "2 null END_DAY-8/8",
      "3 2 DETAILB1.5/9.5",
      "4 4 DETAIL-3.5/11.5",
      "5 null END_DAY-3.5/11.5",
      "6 null END_PERIOD-3.5/11.5",
    ],
  );
});

test("an array rule runs once, with a header at index 1 and gaps at the markers", () => {
  const { rows } = simulate(`INPUTS ARE HWM_CTXARY_RECORD_POSITIONS (text_number), measure (number_number)
    positions = HWM_CTXARY_RECORD_POSITIONS twice[4] = 2 * measure[4] twice[20] = 1 entries = measure.COUNT
    RETURN positions, twice, entries`);
  assert.deepEqual(
    rows.map(({ record, positions, twice, entries }) => [record, positions, twice, entries].join(" ").trim()),
    [
      "HEADER HEADER",
      "DETAIL DETAIL",
      "END_DAY END_DAY",
      "DETAIL DETAIL 3",
      "DETAIL DETAIL",
      "END_DAY END_DAY",
      "END_PERIOD END_PERIOD  3",
      "index 20  1",
    ],
  );
});

test("a workbook's dates and times are read, and a night shift stops on the next day", () => {
  const time = (hours) => ({ value: hours / 24, style: 2 });
  const card = workbook(
    {
      Card: [
        ["Date", "Start Time", "Stop Time"],
        [{ date: 46083 }, time(22), time(6.5)],
      ],
    },
    { formats: [14, 20] },
  );
  const { rows } = simulate("INPUTS ARE StopTime (date_number) ends = StopTime RETURN ends", card, "card.xlsx");
  assert.deepEqual([rows[0].Date, rows[0].measure, rows[0].ends], ["2026-03-02", "8.5", "2026-03-03T06:30:00"]);
});

test("an error names its record, and a bad card its line", () => {
  const plain = "INPUTS ARE measure x = 1 / (measure - 2) RETURN x";
  assert.match(simulate(plain).stderr, /needs a DEFAULT\nerror: at the END_DAY record of 2026-03-12, RULE failed/);
  assert.match(simulate(`DEFAULT FOR measure IS 0 ${plain}`).stderr, /at line 4 of card.csv, RULE failed/);
  const cards = {
    "date,measure\n2026-03-02,eight\n": /row 2, column measure/,
    "date,measure\n2026-03-02,\n": /card.csv:2: this entry has no hours/,
    "measure,note\n8,a\n": /has no day/,
    "date,start,stop\n2026-03-02,25:00,26:00\n": /column start/,
    "StartTime,StopTime\n2026-03-02 09:00,2026-03-02 08:00\n": /stops before it starts/,
    "date,measure\n": /has no entry/,
  };
  for (const [card, message] of Object.entries(cards)) assert.match(simulate(plain, card).stderr, message);
});

const HOURS = "INPUTS ARE measure (number_number) hours = measure RETURN hours";
const measures = ({ rows, stderr }) => rows?.map((row) => row["hours (output)"] ?? row.hours).join(" ") ?? stderr;

test("hours may be written like 7:30, and times like 9am", () => {
  assert.equal(
    measures(simulate(HOURS, "date,measure\n2026-03-02,7:30\n2026-03-03,0:45:18\n2026-03-04,2\n")),
    "7.5 0.755 2",
  );
  assert.equal(measures(simulate(HOURS, "date,start,stop\n2026-03-02,9am,5:15 PM\n2026-03-03,10 PM,12am\n")), "8.25 2");
  const late = `date,start,stop,measure\n${"2026-03-02,,,1\n".repeat(500)}2026-03-03,09:00,11:30,\n`;
  assert.match(measures(simulate(HOURS, late)), / 1 2\.5$/);
});

test("a workbook's durations are hours, and its times may reach or pass midnight", () => {
  const time = (hours, style = 2) => ({ value: hours / 24, style });
  const Card = [
    ["Date", "Start", "Stop", "measure"],
    [{ date: 46083 }, time(16), time(24)],
    [{ date: 46084 }, time(22), time(28.5)],
    [{ date: 46085 }, null, null, time(7.5)],
    [{ date: 46086 }, null, null, time(25, 3)],
  ];
  for (const settings of ["", '<workbookPr date1904="1"/>']) {
    const card = workbook({ Card }, { formats: [14, 20, 46], settings });
    assert.equal(measures(simulate(HOURS, card, "card.xlsx")), "8 6.5 7.5 25");
  }
});

test("a card is refused if its times are unclear, or if it is of several people", () => {
  const cards = {
    "date,start,stop\n2026-03-02,9.30,1700\n": /column start: "9.30" is not a time\n.*09:30/,
    "date,start,stop\n2026-03-02,22:00,24:00:30\n": /column stop/,
    "date,start,stop\n2026-03-02,2026-04-02 09:00,17:00\n": /is for 2026-03-02, but starts on 2026-04-02/,
    "Person Number,date,measure\nE1,2026-03-02,8\n,2026-03-03,8\nE2,2026-03-02,8\n": /row 4.*both "E1" and "E2"/,
  };
  for (const [card, message] of Object.entries(cards)) assert.match(measures(simulate(HOURS, card)), message);
});

test.run();
