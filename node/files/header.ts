import type { RecordBlock } from "./records.js";

/** How far down the header is looked for, and how many rows below it show the table's shape. */
export const SAMPLE_ROWS = 100;

/** What is left of a heading or a name when they are compared: `Hourly Rate` is `hourly_rate`. */
export function columnKey(name: string): string {
  // A name of our own that differs only in its underscores, such as `__proto__`, is still another name.
  if (/^\w+$/.test(name)) return name.toUpperCase();
  const words = name
    .normalize("NFC")
    .toUpperCase()
    .match(/[\p{L}\p{N}]+/gu);
  return words?.join("_") ?? name;
}

export interface SampleRow {
  readonly line: number;
  readonly cells: readonly string[];
}

export interface Header extends SampleRow {
  /** How many of the expected names it has. */
  readonly matches: number;
  readonly above: readonly SampleRow[];
  readonly below: readonly SampleRow[];
}

/** The first rows that are not empty. */
export async function sampleRows(blocks: AsyncIterable<RecordBlock>): Promise<SampleRow[]> {
  const rows: SampleRow[] = [];
  for await (const block of blocks) {
    for (let record = 0; record < block.length && rows.length < SAMPLE_ROWS; record++) {
      if (!block.isEmpty(record)) rows.push({ line: block.lines[record], cells: block.texts(record) });
    }
    if (rows.length > 1) break;
  }
  return rows;
}

/** The first row with the most expected names. With none, it is the first that is over half as full as the fullest. */
export function findHeader(rows: readonly SampleRow[], expected: readonly string[]): Header | undefined {
  if (rows.length === 0) return undefined;
  const keys = new Set(expected.map(columnKey));
  const matches = rows.map(({ cells }) => new Set(cells.map(columnKey).filter((key) => keys.has(key))).size);
  const filled = rows.map(({ cells }) => cells.filter((cell) => cell !== "").length);
  const most = Math.max(...matches);
  const index = most > 0 ? matches.indexOf(most) : filled.findIndex((count) => 2 * count > Math.max(...filled));
  return { ...rows[index], matches: most, above: rows.slice(0, index), below: rows.slice(index + 1) };
}
