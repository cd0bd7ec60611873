import { ColumnTable } from "../../hrms/columns/column-table.js";
import { byKey, type Indexes, marked, range } from "../../hrms/columns/indexes.js";
import { type OwnedRows, PEOPLE_IN_CHUNK } from "../../hrms/payroll/chunk/chunk.js";
import type { RowChunk } from "../../hrms/tables/source.js";
import { Cursor, OutOfOrder, type RowLocator, type TableSource } from "./cursor.js";
import { placeOf } from "./people-index.js";
import type { Stretch } from "./streamed-tables.js";

/** Stands in for a cursor over a file that is out of order. It holds one worker's rows as columns, sorted into parts. */
export class HeldRows {
  /** It reads to the end, whoever its people are. */
  readonly line = undefined;
  readonly count: number;
  private readonly parts: Indexes[];

  private constructor(
    private readonly frame: ColumnTable,
    parts: Indexes,
    readonly strays: RowChunk,
  ) {
    this.parts = byKey(range(frame.length), parts).reverse();
    this.count = frame.length + strays.rows.length;
  }

  /** The worker that has the first people also has the strays. */
  static async read(
    source: TableSource,
    places: Int32Array,
    [first, end]: Stretch,
    columns?: readonly string[],
  ): Promise<HeldRows> {
    const cursor = await Cursor.open(source, { columns });
    const [own, strays]: ColumnTable[][] = [[], []];
    const parts: number[] = [];
    try {
      for await (const frame of cursor.frames()) {
        const found = Int32Array.from(frame.texts("assignment_id"), (id) => placeOf(places, id));
        const isOwn = found.map((place) => Number(first <= place && place < end));
        for (const place of marked(found, isOwn, 1)) parts.push(Math.floor((place - first) / PEOPLE_IN_CHUNK));
        own.push(frame.pick(marked(range(frame.length), isOwn, 1)));
        if (first === 0 && found.includes(-1)) strays.push(frame.pick(marked(range(frame.length), found, -1)));
      }
    } finally {
      await cursor.close();
    }
    return new HeldRows(
      ColumnTable.join(source.file, own),
      Int32Array.from(parts),
      ColumnTable.join(source.file, strays).chunk(),
    );
  }

  /** The rows of the next part, in the file's order. */
  take(judge: RowLocator): OwnedRows {
    const frame = this.frame.pick(this.parts.pop() ?? range(0));
    const owners = Int32Array.from(frame.texts("assignment_id"), judge);
    if (owners.some((slot) => slot < 0)) throw new OutOfOrder(frame.file);
    return { frame, owners };
  }

  close(): void {}
}
