// The lines of an HCM Data Loader file: an instruction, a discriminator and values, with a delimiter between.

import type { FormulaDate } from "../../runtime/values/date.js";
import { FileError, plural, quote } from "../text/errors.js";

/** With the loader's usual marks. A line break of any kind becomes its one word for that. */
export function formatLine(cells: readonly string[]): string {
  return `${cells.map(escapeValue).join("|")}\n`;
}

function escapeValue(value: string): string {
  return /[\\|\r\n]/.test(value) ? value.replace(/[\\|]/g, "\\$&").replace(/\r\n?|\n/g, "\\n") : value;
}

/** `2026/01/31`, followed by `08:30:00` when it has a time. */
export function formatDate(date: FormulaDate | string): string {
  return String(date).replaceAll("-", "/").replace("T", " ");
}

/** A `MERGE` or `DELETE` line. */
export interface DatRecord {
  readonly line: number;
  readonly instruction: "MERGE" | "DELETE";
  readonly discriminator: string;
  /** The names of its `METADATA` line, and a value for each. */
  readonly attributes: readonly string[];
  readonly values: readonly string[];
}

const LONGEST_MARK = 10;
const SETTINGS = new Map<string, keyof Marks>([
  ["FILE_DELIMITER", "delimiter"],
  ["FILE_ESCAPE", "escape"],
  ["FILE_NEW_LINE", "newline"],
  ["FILE_NEWLINE", "newline"],
]);

interface Marks {
  delimiter: string;
  escape: string;
  newline: string;
}

/** A line that cannot be read goes to `onMistake`, and the rest are still given. */
export function* readDat(text: string, file: string, onMistake: (error: FileError) => void): Generator<DatRecord> {
  const marks: Marks = { delimiter: "|", escape: "\\", newline: "n" };
  const headings = new Map<string, string[]>();
  for (const [index, content] of text.split("\n").entries()) {
    const line = index + 1;
    const refuse = (reason: string, hint?: string) => onMistake(new FileError({ file, line }, reason, hint));
    if (/^\s*(COMMENT|$)/i.test(content)) continue;
    const [isSet, name = "", value = ""] = /^\s*SET +(\w+) *(.*?) *$/is.exec(content) ?? [];
    if (isSet) {
      const mark = SETTINGS.get(name.toUpperCase());
      if (mark && (value === "" || value.length > LONGEST_MARK)) {
        throw new FileError({ file, line }, `${name} takes from 1 to ${LONGEST_MARK} characters`);
      }
      if (mark) marks[mark] = value;
      continue;
    }
    const [first, second = "", ...values] = splitLine(content, marks);
    const [instruction, discriminator] = [first.trim().toUpperCase(), second.trim()];
    const attributes = headings.get(discriminator.toUpperCase());
    // A spreadsheet pads every line to the width of the widest.
    const width = values.findLastIndex((each) => each.trim() !== "") + 1;
    if (instruction === "" && discriminator === "" && width === 0) continue;
    if (instruction === "METADATA") headings.set(discriminator.toUpperCase(), values.slice(0, width));
    else if (instruction !== "MERGE" && instruction !== "DELETE") {
      refuse(`${quote(first)} is not METADATA, MERGE, DELETE, SET or COMMENT`, `the delimiter is ${marks.delimiter}`);
    } else if (!attributes) refuse(`no METADATA line for ${quote(discriminator)} comes before this one`);
    else if (width > attributes.length || values.length < attributes.length) {
      const reason = `this line has ${plural(values.length, "value")}, and its METADATA line names ${attributes.length}`;
      const { delimiter, escape: mark } = marks;
      refuse(reason, width > attributes.length ? `write a ${delimiter} in a value as ${mark}${delimiter}` : undefined);
    } else yield { line, instruction, discriminator, attributes, values: values.slice(0, attributes.length) };
  }
}

/** An escape before anything but a mark stands for itself, as it does in a Windows path. */
function splitLine(line: string, { delimiter, escape: mark, newline }: Marks): string[] {
  const escapes = [delimiter, mark, newline];
  const values: string[] = [];
  let value = "";
  for (let at = 0; at < line.length; ) {
    const escaped = line.startsWith(mark, at)
      ? escapes.find((each) => line.startsWith(each, at + mark.length))
      : undefined;
    if (escaped !== undefined) {
      value += escapes.indexOf(escaped) === 2 ? "\n" : escaped;
      at += mark.length + escaped.length;
    } else if (line.startsWith(delimiter, at)) {
      values.push(value);
      value = "";
      at += delimiter.length;
    } else value += line[at++];
  }
  return [...values, value];
}
