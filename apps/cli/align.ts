import { printable } from "./terminal.js";

const NUMBER = /^-?\d+(\.\d+)?$/;

/** Lines of cells in columns. With a heading, which is the first row, a column of numbers is aligned on its points. */
export function alignColumns(rows: readonly (readonly string[])[], { heading = false } = {}): string[] {
  const cells = rows.map((row) => row.map((cell) => printable(cell).replace(/[\n\t]/g, " ")));
  const longest = (texts: readonly string[]): number =>
    texts.reduce((most, text) => Math.max(most, [...text].length), 0);
  const columns = (cells[0] ?? []).map((_, index) => {
    let texts = cells.map((row) => row[index] ?? "");
    const isNumeric = heading && texts.slice(1).every((text) => text === "" || NUMBER.test(text));
    if (isNumeric) {
      const fractionOf = (text: string): string => /\.\d+$/.exec(text)?.[0] ?? "";
      const places = longest(texts.slice(1).map(fractionOf));
      texts = texts.map((text, row) => (row === 0 ? text : text + " ".repeat(places - fractionOf(text).length)));
    }
    const width = longest(texts);
    return texts.map((text) => {
      const padding = " ".repeat(width - [...text].length);
      return isNumeric ? padding + text : text + padding;
    });
  });
  return cells.map((_, row) =>
    columns
      .map((column) => column[row])
      .join("  ")
      .trimEnd(),
  );
}
