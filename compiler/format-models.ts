// Checks a constant format model with the parsers that the VM itself uses.

import type { Parameter } from "../runtime/format/builtins/builtin.js";
import { MOST_DATE_ELEMENTS, parseDateModel, parseDateUnit, Unit } from "../vm/shared/date-model.js";
import { END, Flaw, flawAt, type Reader } from "../vm/shared/model-text.js";
import { LONGEST_NUMBER_MODEL, NumberModel, parseNumberModel } from "../vm/shared/number-model.js";

type ModelKind = NonNullable<Parameter["format"]>;

/** `offset` and `length` count UTF-16 units of the model. */
export interface ModelProblem {
  offset: number;
  length: number;
  message: string;
}

/** No dialect has longer text, and a longer constant is reported as such. */
const LONGEST_TEXT = 255;

export function checkFormatModel(kind: ModelKind, model: string): ModelProblem | undefined {
  const characters = [...model];
  if (characters.length === 0 || characters.length > LONGEST_TEXT) return undefined;
  const found = findFlaw(kind, (index) => characters[index]?.codePointAt(0) ?? END, characters.length);
  if (found === 0) return undefined;
  const start = (found >> 8) & 0xfff;
  const element = characters.slice(start, found >> 20).join("");
  const offset = characters.slice(0, start).join("").length;
  return { offset, length: element.length, message: explain(kind, found & 0xff, `'${element}'`) };
}

function findFlaw(kind: ModelKind, read: Reader, length: number): number {
  const ignore = () => {};
  if (kind === "number") return parseNumberModel(read, new NumberModel(), ignore);
  if (kind === "date unit") return parseDateUnit(read) === Unit.None ? flawAt(Flaw.UnknownElement, 0, length) : 0;
  return parseDateModel(read, kind === "date input", ignore);
}

function explain(kind: ModelKind, flaw: Flaw, element: string): string {
  switch (flaw) {
    case Flaw.Misplaced:
      return `${element} cannot stand here in a number format, whose order is FM, sign, currency, digits, point, digits, sign`;
    case Flaw.MixedSeparators:
      return `${element} mixes two kinds of separator: use G with D, or a comma with a point`;
    case Flaw.NoDigits:
      return `the number format ${element} has no digits: add 9 or 0 for each`;
    case Flaw.TooLong:
      return kind === "number"
        ? `a number format has at most ${LONGEST_NUMBER_MODEL} characters`
        : `a date format has at most ${MOST_DATE_ELEMENTS} elements`;
    case Flaw.OutputOnly:
      return `${element} can write a date but cannot read one`;
    case Flaw.Repeated:
      return `${element} reads a part of the date that the format has read already${/^'mm'$/i.test(element) ? "; minutes are MI" : ""}`;
    case Flaw.Conflicting:
      return `${element} conflicts with an earlier element: HH24 rules out AM and PM, and SYYYY rules out AD and BC`;
    default:
      if (kind === "number") return `${element} is not an element of a number format, such as 9, 0, a comma or a point`;
      if (kind === "date unit") return `${element} is not a unit of a date, such as YEAR, Q, MONTH, IW, DD, HH or MI`;
      return `${element} is not an element of a date format; put other text in double quotes`;
  }
}
