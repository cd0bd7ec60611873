// Finds where a worker's people start in a file, by halving. It is only a guess, since the file may be out of order or
// a line may start inside quotes. A run accepts it if each worker started on the line where the one before stopped.

import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import type { Cell } from "../../hrms/sources.js";
import type { TableColumn } from "../files/column-block.js";
import type { LineStart } from "../files/records.js";
import type { Table } from "../files/table.js";
import type { TableSource } from "../workspace/rows.js";

const LF = 10;
/** Skipping so many bytes costs about as much as one more probe. */
const NEAR_ENOUGH = 64 * 1024;
const PROBED_ROWS = 32;

/** The start of a line whose person comes before `person`, or nothing if the top will do. */
export async function seekPerson(
  table: Table,
  { path, layout }: TableSource,
  placeOf: (key: Cell) => number,
  person: number,
): Promise<LineStart | undefined> {
  if (!table.isSeekable || person === 0) return undefined;
  const column = table.find(layout.required[0]) as TableColumn;
  const file = openSync(path, "r");
  const buffer = Buffer.allocUnsafe(1 << 20);
  const read = (position: number, length: number) => buffer.subarray(0, readSync(file, buffer, 0, length, position));
  const isBefore = async (position: number): Promise<boolean> => {
    for await (const chunk of await table.read([{ column, type: "text" }], { position, line: table.headerLine + 1 })) {
      const places = (chunk.columns[0] as Cell[]).map(placeOf);
      return (places.find((place) => place >= 0) ?? person) < person;
    }
    return false;
  };
  try {
    table.chunkRows = PROBED_ROWS;
    let low = 0;
    for (let high = fstatSync(file).size; high - low > NEAR_ENOUGH; ) {
      const middle = Math.floor((low + high) / 2);
      const start = middle + read(middle, NEAR_ENOUGH / 4).indexOf(LF) + 1;
      if (start > middle && (await isBefore(start))) low = start;
      else high = middle;
    }
    let line = 1;
    for (let position = 0; position < low; position += buffer.length) {
      line += countLines(read(position, Math.min(buffer.length, low - position)));
    }
    return low === 0 ? undefined : { position: low, line };
  } finally {
    table.chunkRows = Number.POSITIVE_INFINITY;
    closeSync(file);
  }
}

/** Looks at four bytes at a time. They must start on a multiple of four in their buffer. */
function countLines(bytes: Buffer): number {
  const words = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length >> 2);
  let count = 0;
  for (let index = 0; index < words.length; index++) {
    const rest = words[index] ^ 0x0a0a0a0a;
    const topBitOfEachZero = ~(((rest & 0x7f7f7f7f) + 0x7f7f7f7f) | rest) & 0x80808080;
    count += Math.imul(topBitOfEachZero >>> 7, 0x01010101) >>> 24;
  }
  for (let index = 4 * words.length; index < bytes.length; index++) if (bytes[index] === LF) count++;
  return count;
}
