// Real formulas log a great deal, and making the lines can cost more than the rule. A line that nobody listens to need
// not be made, so long as making it could not fail. That is easy to prove for the usual line, which joins constants,
// variables, and the texts of numbers and dates: each variable has a value, and the whole is not too long.

import { OVERLOADS } from "../../format/builtins/index.js";
import type { Operand } from "./lowered.js";

/** No number, and no date in a dialect's own format, makes a longer text. */
const LONGEST_NUMBER = 40;
const LONGEST_DATE = 19;
/** Formats that are sure to be valid, and to make a text no longer than themselves. */
const PLAIN_DATE_FORMAT = /^((YYYY|MON|MM|DD|HH24|MI|SS)([-/ :.,]|$))+$/i;
const MOST_PARTS = 64;

export interface LogLine {
  /** The slots of its variables. */
  readonly slots: number[];
  /** What is left of the longest text for those that are texts. */
  readonly room: number;
}

/** Nothing, if the line has any other kind of part. */
export function measureLogLine(line: Operand, longestText: number): LogLine | undefined {
  const slots: number[] = [];
  const parts = [line];
  let room = longestText;
  for (let index = 0; index < parts.length && index < MOST_PARTS; index++) {
    const part = parts[index];
    if (part.pushedBy.op === "CONCATENATE" || part.pushedBy.op === "BUILTIN") {
      room -= part.pushedBy.op === "BUILTIN" ? longestConversion(part) : 0;
      parts.push(...part.parts.slice(0, part.pushedBy.op === "BUILTIN" ? 1 : 2));
    } else if (part.constant !== undefined) {
      room -= typeof part.constant === "string" ? part.constant.length : 0;
    } else if (part.variableSlot && part.variableSlot.freshness === part.slot) {
      slots.push(part.slot);
    } else {
      return undefined;
    }
  }
  return room >= 0 && parts.length <= MOST_PARTS ? { slots, room } : undefined;
}

function longestConversion({ pushedBy, parts: [, format] }: Operand): number {
  const routine = OVERLOADS.get(pushedBy.a)?.routine;
  if (routine === "numberToText") return LONGEST_NUMBER;
  if (routine === "formatDate" && !format) return LONGEST_DATE;
  const isPlain =
    routine === "formatDate" && typeof format.constant === "string" && PLAIN_DATE_FORMAT.test(format.constant);
  return isPlain ? (format.constant as string).length : Number.POSITIVE_INFINITY;
}
