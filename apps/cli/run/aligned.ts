import { parse } from "csv-parse/sync";
import { unguard } from "../../../node/files/guard.js";
import type { Sink } from "../../../node/files/output.js";
import { alignColumns } from "../align.js";

/** Shows the CSV that `work` writes as columns for people to read, without its error column if that is empty. */
export async function writeAligned(work: (write: Sink) => Promise<void>, write: Sink): Promise<void> {
  const pieces: Buffer[] = [];
  await work(async (data) => {
    pieces.push(Buffer.from(data));
  });
  const rows: string[][] = parse(Buffer.concat(pieces));
  const hasErrors = rows.slice(1).some((row) => row.at(-1) !== "");
  const cells = rows.map((row) => (hasErrors ? row : row.slice(0, -1)).map(unguard));
  const [heading, ...body] = alignColumns(cells, { heading: true });
  await write([heading, "─".repeat(heading.length), ...body, ""].join("\n"));
}
