import assert from "node:assert/strict";
import { compile } from "fastformula";
import { test } from "uvu";
import { engine } from "./evaluate.js";

/** Walks a day at a time from Saturday 1 January 1583, which was in week 52 of 1582. It shares no formula with the VM. */
function* everyYear() {
  let [weekday, isoYear, isoWeek] = [6, 1582, 52];
  for (let year = 1583; year <= 9999; year++) {
    const february = year % 400 === 0 || (year % 4 === 0 && year % 100 !== 0) ? 29 : 28;
    const days = { dates: [], weeks: [] };
    for (const [index, length] of [31, february, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31].entries()) {
      for (let day = 1; day <= length; day++) {
        if (weekday === 1) {
          const holdsFourthOfJanuary = (index === 11 && day >= 29) || (index === 0 && day <= 4);
          [isoYear, isoWeek] = holdsFourthOfJanuary ? [isoYear + 1, 1] : [isoYear, isoWeek + 1];
        }
        days.dates.push(((year * 100 + index + 1) * 100 + day) * 1000 + days.dates.length + 1);
        days.weeks.push((isoYear * 100 + isoWeek) * 10 + (weekday % 7) + 1);
        weekday = (weekday % 7) + 1;
      }
    }
    yield days;
  }
}

// The formula compares, so that three million rows need not come back as strings.
const formula = compile(`
  INPUTS ARE elapsed, expected_date, expected_week
  today = ADD_DAYS('01-JAN-1583' (date), elapsed)
  IF TO_NUM(TO_TEXT(today, 'YYYYMMDD""DDD')) <> expected_date OR TO_NUM(TO_TEXT(today, 'IYYYIWD')) <> expected_week THEN
    wrong = TO_TEXT(today, 'YYYY-MM-DD DDD IYYY-IW D')
  ELSE
    wrong = ''
  RETURN wrong`);

test("every day from 1583 to 9999 has the right date, day of the year, ISO week and weekday", () => {
  let elapsed = 0;
  for (const { dates, weeks } of everyYear()) {
    const batch = engine.runBatch(formula, {
      elapsed: new Float64Array(dates.map(() => elapsed++)),
      expected_date: new Float64Array(dates),
      expected_week: new Float64Array(weeks),
    });
    assert.deepEqual(
      batch.column("wrong").filter((wrong) => wrong !== null),
      [],
    );
  }
  assert.equal(elapsed, (Date.UTC(10000, 0, 1) - Date.UTC(1583, 0, 1)) / 86_400_000);
});

test.run();
