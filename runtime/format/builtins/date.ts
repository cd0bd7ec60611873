// The date built-ins. Their ids run from 100.

import type { Builtin } from "./builtin.js";
import { date, number, optional, text } from "./parameters.js";

const subject = date("date");
const pair = [date("later"), date("earlier")];
const toUnit = [subject, { ...optional(text("unit")), format: "date unit" } as const];

export const DATE_BUILTINS: readonly Builtin[] = [
  {
    names: ["ADD_DAYS"],
    description: "A date some days later. `r11` drops a fraction of a day; later dialects keep it, to the second.",
    overloads: [{ id: 100, parameters: [subject, number("days")], returns: "date", routine: "addDays" }],
    examples: [["ADD_DAYS('25-FEB-2024' (date), 7)", "2024-03-03"]],
  },
  {
    names: ["ADD_MONTHS"],
    description: "A date some whole months later. The last day of a month stays the last day.",
    overloads: [{ id: 101, parameters: [subject, number("months")], returns: "date", routine: "addMonths" }],
    examples: [
      ["ADD_MONTHS('31-JAN-2025' (date), 1)", "2025-02-28"],
      ["ADD_MONTHS('30-APR-2025' (date), -1)", "2025-03-31"],
    ],
  },
  {
    names: ["ADD_YEARS"],
    description: "`ADD_MONTHS` with twelve months for each whole year.",
    overloads: [{ id: 102, parameters: [subject, number("years")], returns: "date", routine: "addYears" }],
    examples: [["ADD_YEARS('28-FEB-2023' (date), 1)", "2024-02-29"]],
  },
  {
    names: ["DAYS_BETWEEN"],
    description: "The first date less the second, in days, with a fraction when their times differ.",
    overloads: [{ id: 103, parameters: pair, returns: "number", routine: "daysBetween" }],
    examples: [["DAYS_BETWEEN('06-APR-2025' (date), '01-MAR-2025' (date))", "36"]],
  },
  {
    names: ["MONTHS_BETWEEN"],
    description:
      "The first date less the second, in months. It is whole for the same day of the month or two month ends; " +
      "otherwise a day counts as 1/31.",
    overloads: [{ id: 104, parameters: pair, returns: "number", routine: "monthsBetween" }],
    examples: [
      ["MONTHS_BETWEEN('30-JUN-2025' (date), '31-JAN-2025' (date))", "5"],
      ["ROUND(MONTHS_BETWEEN('11-MAR-2025' (date), '01-JAN-2025' (date)), 4)", "2.3226"],
    ],
  },
  {
    names: ["LAST_DAY"],
    since: "r12",
    description: "The last day of the date's month, at the same time.",
    overloads: [{ id: 105, parameters: [subject], returns: "date", routine: "lastDay" }],
    examples: [["LAST_DAY('10-FEB-2028' (date))", "2028-02-29"]],
  },
  {
    names: ["NEXT_DAY"],
    since: "r12",
    description: "The first later date on a day of the week, given by name or by number with Monday as 1.",
    overloads: [
      { id: 106, parameters: [subject, text("weekday")], returns: "date", routine: "nextDayNamed" },
      { id: 107, parameters: [subject, number("weekday")], returns: "date", routine: "nextDayNumbered" },
    ],
    examples: [
      ["NEXT_DAY('02-JAN-2026' (date), 'Friday')", "2026-01-09"],
      ["NEXT_DAY('02-JAN-2026' (date), 1)", "2026-01-05"],
    ],
  },
  {
    names: ["NEW_TIME"],
    since: "r12",
    description:
      "Moves a time between the zones GMT, NST, and AST, BST, CST, EST, HST, MST, PST, YST and their `DT` forms.",
    overloads: [{ id: 108, parameters: [subject, text("from"), text("to")], returns: "date", routine: "newTime" }],
    examples: [["NEW_TIME('2026-01-05 02:00:00' (date), 'GMT', 'EST')", "2026-01-04T21:00:00"]],
  },
  {
    names: ["ROUND"],
    since: "r12",
    description: "The nearest start of a day, or of another unit.",
    overloads: [{ id: 109, parameters: toUnit, returns: "date", routine: "roundDate" }],
    examples: [["ROUND('16-MAY-2025' (date), 'MONTH')", "2025-06-01"]],
  },
  {
    names: ["TRUNC", "TRUNCATE"],
    since: "r12",
    description: "The start of the date's day, or of another unit.",
    overloads: [{ id: 110, parameters: toUnit, returns: "date", routine: "truncateDate" }],
    examples: [
      ["TRUNC('2025-05-16 17:45:00' (date))", "2025-05-16"],
      ["TRUNC('16-MAY-2025' (date), 'Q')", "2025-04-01"],
    ],
  },
];
