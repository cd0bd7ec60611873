// The built-ins that go from one type to another. Their ids run from 150.

import { SCALAR_TYPES } from "../types.js";
import type { Builtin, Overload, Parameter } from "./builtin.js";
import { date, number, optional, text } from "./parameters.js";

const model = (format: Parameter["format"]): Parameter => ({ ...text("format"), format });

const formattedNumber: Overload = {
  id: 151,
  parameters: [number("number"), model("number")],
  returns: "text",
  routine: "formatNumber",
};

const toText: readonly Overload[] = [
  { id: 150, parameters: [number("number")], returns: "text", routine: "numberToText" },
  formattedNumber,
  { id: 152, parameters: [date("date"), optional(model("date"))], returns: "text", routine: "formatDate" },
];

export const CONVERSION_BUILTINS: readonly Builtin[] = [
  {
    names: ["TO_TEXT", "TO_CHAR"],
    description:
      "A number or a date as text. With no format, a number takes at most 40 characters, and a date is " +
      "`DD-MON-YYYY` in `r11` and `YYYY/MM/DD HH24:MI:SS` later.",
    overloads: toText,
    examples: [
      ["TO_TEXT(0.50)", ".5"],
      ["TO_CHAR(0.5, 'FM0.00')", "0.50"],
      ["TO_TEXT('03-JUL-2026' (date), 'FMDay, ddth Month YYYY')", "Friday, 3rd July 2026"],
    ],
  },
  {
    names: ["DATE_TO_TEXT"],
    since: "r12",
    description: "Another name for `TO_TEXT`.",
    overloads: toText,
    examples: [["DATE_TO_TEXT('03-JUL-2026' (date), 'YYYYMMDD')", "20260703"]],
  },
  {
    names: ["NUM_TO_CHAR"],
    description: "A number as text in a format. One that does not fit comes out as `#` signs.",
    overloads: [formattedNumber],
    examples: [
      ["NUM_TO_CHAR(2480.5, '99,990.00')", "  2,480.50"],
      ["NUM_TO_CHAR(2480.5, '990')", "####"],
    ],
  },
  {
    names: ["TO_NUM", "TO_NUMBER"],
    description: "The number that a text spells, with an optional sign and exponent. Otherwise `INVALID_NUMBER`.",
    overloads: [{ id: 153, parameters: [text("text")], returns: "number", routine: "textToNumber" }],
    examples: [
      ["TO_NUM(' -037.50')", "-37.5"],
      ["TO_NUMBER('1.2E3')", "1200"],
    ],
  },
  {
    names: ["TO_DATE"],
    description:
      "The date that a text spells. With no format, `r11` reads `DD-MON-YYYY` and later dialects read any " +
      "spelling of a date constant.",
    overloads: [
      {
        id: 154,
        parameters: [text("text"), optional(model("date input"))],
        returns: "date",
        routine: "textToDate",
        readsClock: true,
      },
    ],
    examples: [
      ["TO_DATE('6-apr-2026')", "2026-04-06"],
      ["TO_DATE('06/04/2026 5:30 pm', 'DD/MM/YYYY HH:MI AM')", "2026-04-06T17:30:00"],
    ],
  },
  {
    names: ["ISNULL"],
    since: "r12",
    description: "In `r12`, `'Y'` for a null and `'N'` for a value. In `fusion`, the other way round.",
    overloads: SCALAR_TYPES.map((type, index) => ({
      id: 155 + index,
      parameters: [{ name: "value", type }],
      returns: "text",
      routine: "nullAnswer",
      takesNull: true,
    })),
    examples: [["ISNULL('')", "N"]],
  },
];
