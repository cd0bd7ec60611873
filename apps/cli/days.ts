import { toScalar } from "../../authoring/scenario/values.js";
import type { FormulaDate } from "../../runtime/values/date.js";

/** The value of an option, in any spelling that is not ambiguous. */
export function readDay(flag: string, text: string): FormulaDate {
  return toScalar({ data: text || " ", place: () => ({ file: `${flag} ${text}` }) }, "date", flag) as FormulaDate;
}
