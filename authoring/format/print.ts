// Chooses the line breaks, from left to right and from the outside in, as Oppen's and Wadler's printers do.

import { indentComment } from "./comments.js";
import { type Cell, type Group, INDENT } from "./layout.js";

const WIDTH = 100;

/** `unbroken` has the cells that must stay on the line of the one before. */
export function print(cells: readonly Cell[], unbroken: ReadonlySet<number>): string {
  const pieces: string[] = [];
  const broken = new Set<Group>();
  let column = 0;
  let indent = 0;

  const write = (text: string) => {
    if (text) pieces.push(text);
    column = columnAfter(column, text);
  };
  const startLine = (isAfterEmptyLine: boolean) => {
    if (pieces.length > 0) write(isAfterEmptyLine ? "\n\n" : "\n");
  };

  for (const [index, cell] of cells.entries()) {
    const { comments, breaks, allowsEmptyLine = false } = cell;
    const isDue =
      typeof breaks === "number"
        ? !fits(cells, index, breaks, column + Number(cell.isSpaced))
        : breaks === "always" || (breaks !== undefined && broken.has(breaks));
    if (comments.endsLine || (isDue && !unbroken.has(index))) {
      indent = cell.indent ?? indent;
      const margin = cell.indent ?? indent + INDENT;
      if (comments.trailing) write(` ${comments.trailing}`);
      for (const [place, line] of comments.above.entries()) {
        startLine(line.followsEmptyLine && (allowsEmptyLine || place > 0 || cell.commentIndent !== undefined));
        write(indentComment(line, " ".repeat(cell.commentIndent ?? margin)));
      }
      const precedesStatement = breaks === "always" && cell.commentIndent === undefined && comments.above.length > 0;
      startLine(comments.followsEmptyLine && (allowsEmptyLine || precedesStatement) && index < cells.length - 1);
      write(" ".repeat(margin));
    } else write(spaceBefore(cell));
    for (const group of cell.groups) if (!fits(cells, index, group.last, column)) broken.add(group);
    write(textOf(cell));
  }
  return pieces.join("");
}

/** Whether the cells fit on the line, with all that follows them before the next place where it could end. */
function fits(cells: readonly Cell[], first: number, last: number, start: number): boolean {
  let column = start;
  for (let index = first; index < cells.length; index++) {
    const cell = cells[index];
    if (index > last && (cell.breaks !== undefined || cell.comments.endsLine)) break;
    if (index > first && cell.comments.endsLine) return false;
    const text = (index > first ? spaceBefore(cell) : "") + textOf(cell);
    const lineEnd = text.indexOf("\n");
    if (column + (lineEnd < 0 ? text.length : lineEnd) > WIDTH) return false;
    column = columnAfter(column, text);
  }
  return true;
}

function spaceBefore(cell: Cell): string {
  return cell.isSpaced || (cell.comments.inline !== "" && isCloser(cell)) ? " " : "";
}

function textOf(cell: Cell): string {
  const { inline } = cell.comments;
  return inline ? `${inline}${isCloser(cell) ? "" : " "}${cell.text}` : cell.text;
}

function isCloser({ text }: Cell): boolean {
  return text === "," || text === ")" || text === "]";
}

function columnAfter(column: number, text: string): number {
  const lineEnd = text.lastIndexOf("\n");
  return lineEnd < 0 ? column + text.length : text.length - lineEnd - 1;
}
