// Items that a workspace knows by type alone: those that it declares with no query, and those of its item lists. They have
// no rows here, so a stand-in must give each value. A list may be a customer's whole catalog, of 200,000 rows.

import { TYPES } from "../../runtime/format/types.js";
import type { Definition, Definitions } from "../definitions/definitions.js";
import { itemName } from "../names.js";
import type { Problems } from "../problems.js";
import type { Columns, Row, TableFile } from "../sources.js";
import type { Item, Items } from "./context.js";
import { IndexedItems } from "./indexed.js";

export const ITEM_LIST_COLUMNS: Columns = {
  columns: new Map(["name", "type", "contexts", "default_required", "description"].map((name) => [name, "text"])),
  required: ["name"],
};

const DEFAULT_REQUIRED = new Map<string, Item["defaultRequired"]>([
  ...["", "no", "n", "false"].map((word) => [word, false] as const),
  ...["yes", "y", "true"].map((word) => [word, true] as const),
  ["advised", "warn"],
]);

export function needsStandIn(kind: string, name: string): Error {
  return new Error(`the workspace has no data for the ${kind} ${name}, so only a stand-in can give it`);
}

/** All of them share this, since a closure each would double the cost of a large list. */
function read(this: Item): never {
  throw needsStandIn("item", this.name);
}

export function isStandInItem(item: Item): boolean {
  return item.read === read;
}

export function declaredItem(definition: Definition<"items">): Item {
  const { type, contexts = [], default_required: defaultRequired = false, description = "" } = definition;
  const name = itemName(definition.name);
  return { name, type, contexts: contexts.map(itemName), defaultRequired, description, source: "a stand-in", read };
}

/** An item that the workspace defines in any other way outranks a list's row. */
export function withListedItems(
  items: Map<string, Item>,
  { itemLists }: Definitions,
  files: readonly TableFile[],
  problems: Problems,
): Items {
  const contextLists = new Map<string, string[]>();
  // Several lists must be read whole, to be held against each other.
  const only = itemLists.length === 1 ? files.find(({ file }) => file === itemLists[0].name) : undefined;
  if (only?.index)
    return new IndexedItems(
      items,
      only.index,
      (row) => listedItem(row, only.file, contextLists, () => undefined) as Item,
    );
  const lists = new Set(itemLists.map(({ name }) => name));
  for (const { name: file, at } of itemLists) {
    const table = files.find((each) => each.file === file);
    if (!table) problems.add(at(), "FILE_NOT_FOUND", `there is no item list ${file}`);
    for (const [index, row] of table?.rows.entries() ?? []) {
      const refuse = (message: string, hint?: string): undefined =>
        void problems.add({ file, line: table?.lines?.[index] }, "BAD_VALUE", message, hint);
      const item = listedItem(row, file, contextLists, refuse);
      if (!item) continue;
      const earlier = items.get(item.name);
      if (!earlier || earlier.typeUnknown) items.set(item.name, item);
      else if (lists.has(earlier.source) && !item.typeUnknown && earlier.type !== item.type)
        refuse(
          `${item.name} is listed as ${item.type} here, and as ${earlier.type} in ${earlier.source}`,
          "remove one",
        );
    }
  }
  return items;
}

/** Rows with the same contexts share one list of them, from `contextLists`. */
function listedItem(
  row: Row,
  source: string,
  contextLists: Map<string, string[]>,
  refuse: (message: string, hint?: string) => undefined,
): Item | undefined {
  const name = row.name?.trim().toUpperCase();
  const stated = row.type?.trim().toLowerCase();
  const type = TYPES.find((each) => each === (stated || "text"));
  const defaultRequired = DEFAULT_REQUIRED.get(row.default_required?.trim().toLowerCase() ?? "");
  if (!name) return refuse("this row has no name");
  if (!type) return refuse(`${name} has the unknown type ${row.type}`, `leave it blank, or use ${TYPES.join(", ")}`);
  if (defaultRequired === undefined)
    return refuse(`default_required of ${name} is ${row.default_required}`, "write yes, no or advised");
  const text = row.contexts ?? "";
  if (!contextLists.has(text) && /[^\p{L}\p{N}_\s,;]/u.test(text))
    return refuse(`the contexts of ${name} are not names`, "write them as in PERSON_ID HR_ASSIGNMENT_ID");
  const contexts = contextLists.get(text) ?? text.toUpperCase().match(/[^\s,;]+/g) ?? [];
  contextLists.set(text, contexts);
  const item = { name, type, contexts, defaultRequired, description: row.description ?? "", source, read };
  return stated ? item : { ...item, typeUnknown: true };
}
