// A time card from a file, or from cells that are pasted.

import { parse } from "csv-parse/browser/esm/sync";
import { decodeText } from "../../../../authoring/text/encoding.js";
import { FileError } from "../../../../authoring/text/errors.js";
import { type Card, hasHeadings } from "../../model/simulation.js";
import { request } from "../requests.js";
import type { OpenFormula } from "./formulas.js";
import { IS_PLAYGROUND } from "./stored.js";

export const CARD_FILE = /(?<!\.test)\.(csv|tsv|xlsx)$/i;

export function parseCells(text: string, delimiter: string): string[][] {
  return parse(text, {
    delimiter,
    relax_column_count: true,
    relax_quotes: true,
    skip_records_with_empty_values: true,
    trim: delimiter !== "\t",
  });
}

/** The server reads it as the command does. The playground has no server, so it takes only plain CSV, with cells as typed. */
export async function readCard(
  file: string,
  bytes: Uint8Array,
  { source }: OpenFormula,
  onNote: (note: string) => void,
): Promise<Card> {
  if (!IS_PLAYGROUND) {
    const content = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
    const { card, notes } = await request("read-card", { file, content, source });
    notes.forEach(onNote);
    return card;
  }
  if (/\.xlsx$/i.test(file))
    throw new FileError({ file }, "the playground reads no workbook", "copy its cells, and paste them into the card");
  const text = decodeText(bytes, file, onNote);
  const cells = parseCells(text, /^[^\n]*?([,;\t])/.exec(text)?.[1] ?? ",");
  const [headings, ...rows] = cells;
  if (!hasHeadings(cells))
    throw new FileError({ file }, "its first row must be headings, with Date or StartTime among them");
  const long = rows.findIndex((row) => row.slice(headings.length).some(Boolean));
  if (long >= 0) throw new FileError({ file }, `entry ${long + 1} has more cells than there are headings`);
  return { headings, rows };
}
