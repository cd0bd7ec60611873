// Merges imported items into the workspace's item list. The record keeps one digest for the whole list, since it may have
// 200,000 rows. So once the list has been edited here, any row of it that differs from the export is a conflict.

import { join } from "node:path";
import { ITEM_LIST_COLUMNS } from "../../hrms/items/stand-ins.js";
import { columnName } from "../../hrms/names.js";
import type { Change, Status } from "./import.js";
import { readCells, toCsv } from "./plan.js";
import { digestOf, type Target } from "./target.js";

const FILE = "catalog/items.csv";
const HEADINGS = [...ITEM_LIST_COLUMNS.columns.keys()];

/** `imported` has the cells that follow each name. */
export async function importItems(
  imported: ReadonlyMap<string, readonly string[]>,
  target: Target,
  overwrites: (name: string) => boolean,
  keeps: (name: string) => boolean,
): Promise<Change[]> {
  if (imported.size === 0) return [];
  const digest = target.digestAt(FILE);
  const [own, ...lines] = digest ? await readCells(join(target.folder, FILE), HEADINGS) : [HEADINGS];
  // Columns of the user's own stay, after ours.
  const headings = [...HEADINGS, ...own.filter((heading) => !HEADINGS.includes(columnName(heading)))];
  const positions = headings.map((heading) => own.findIndex((each) => columnName(each) === columnName(heading)));
  const rows = new Map(lines.map((line) => [line[positions[0]]?.toUpperCase(), positions.map((at) => line[at] ?? "")]));
  const isEdited = digest !== undefined && digest !== target.record.files[FILE];

  const changes = [...imported].map(([name, cells]): Change => {
    const row = rows.get(name);
    // An export with fewer columns than the last says nothing of the others.
    const differing = HEADINGS.filter((_, at) => at > 0 && cells[at - 1] !== "" && cells[at - 1] !== row?.[at]);
    const ifDiffering = !isEdited || overwrites(name) ? "changed" : keeps(name) ? "kept" : "conflict";
    const status: Status = !row ? "added" : differing.length === 0 ? "unchanged" : ifDiffering;
    if (status === "added" || status === "changed")
      rows.set(
        name,
        headings.map((_, at) => (at === 0 ? name : cells[at - 1] || (row?.[at] ?? ""))),
      );
    return { section: "items", name, status, details: row && differing };
  });
  if (changes.some(({ status }) => status === "added" || status === "changed")) {
    const text = toCsv([headings, ...[...rows.keys()].sort().map((name) => rows.get(name) as string[])]);
    target.write(FILE, text);
    if (!isEdited) target.record.files[FILE] = digestOf(text);
  }
  if (!target.definitions.itemLists.some(({ name }) => name === FILE)) target.addToList("items", "item_lists", FILE);
  return changes;
}
