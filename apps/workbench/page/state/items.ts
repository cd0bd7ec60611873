import { computed } from "@preact/signals";
import type { ItemDescription } from "../../../../hrms/items/context.js";
import { searchItems } from "../../../../hrms/items/index.js";
import { STATIC_ITEMS } from "../../../../hrms/items/static.js";
import type { Catalog } from "../../../../runtime/catalog.js";
import { workspace } from "./workspace.js";

const STATIC = searchItems(STATIC_ITEMS);

/** What the playground offers in completion, having no catalog of its own. */
export const USUAL_CATALOG: Catalog = { items: Object.fromEntries(STATIC.map((item) => [item.name, item])) };

export const items = computed((): readonly ItemDescription[] => workspace.value?.items ?? STATIC);
