// The database items that Show Items and completion offer for the formula on show.

import { computed } from "@preact/signals";
import type { ItemDescription } from "../../../../hrms/items/context.js";
import { FUSION_ITEMS } from "../../../../hrms/items/fusion.js";
import { searchItems } from "../../../../hrms/items/index.js";
import { STATIC_ITEMS, SYSTEM_ITEMS } from "../../../../hrms/items/static.js";
import type { Catalog } from "../../../../runtime/catalog.js";
import { summaries } from "./problems.js";
import { shown } from "./run.js";
import { IS_WORKSPACE } from "./stored.js";
import { catalog, workspaceItems } from "./workspace.js";

const RELEASE_11_ITEMS = searchItems(STATIC_ITEMS);

export const isFusion = computed(() => shown.value?.checked.analysis.inspection.dialect === "fusion");
const infers = computed(() => Boolean(shown.value?.checked.options.infer) && !catalog.value?.hasEveryItem);

/** Where any name would pass, these are the likely ones: the product's own, and those that the formulas already read. */
const likelyItems = computed((): ItemDescription[] => {
  if (!infers.value) return [];
  const product = isFusion.value ? FUSION_ITEMS : IS_WORKSPACE ? [] : RELEASE_11_ITEMS;
  const likely = new Map(product.map((item) => [item.name, item]));
  for (const { name: user, dialect, items } of [...summaries.value.values()].map(({ inspection }) => inspection)) {
    if ((dialect === "fusion") !== isFusion.value) continue;
    for (const { name, type } of items.filter((item) => !likely.has(item.name))) {
      likely.set(name, {
        name,
        type,
        description: `Read by ${user}`,
        contexts: [],
        defaultRequired: false,
        source: user,
      });
    }
  }
  return [...likely.values()].filter(({ name }) => !Object.hasOwn(workspaceItems.value, name));
});

const ownItems = computed((): ItemDescription[] => {
  const own = Object.entries(workspaceItems.value).map(([name, item]) => ({
    contexts: [],
    defaultRequired: false,
    description: "",
    ...item,
    name,
  }));
  return IS_WORKSPACE ? searchItems([...own, ...SYSTEM_ITEMS]) : [];
});

export const items = computed((): readonly ItemDescription[] => [...ownItems.value, ...likelyItems.value]);

const MOST_OFFERED = 2000;

/** What completion offers. A customer's whole catalog would take seconds, so it is cut to names that hold what is typed. */
export function offeredFor(typed: string): { catalog: Catalog; isWhole: boolean } {
  const isWhole = items.value.length <= MOST_OFFERED;
  const wanted = typed.toUpperCase();
  const offered = items.value.filter(({ name }) => isWhole || name.includes(wanted)).slice(0, MOST_OFFERED);
  const entries = offered.flatMap((item) =>
    SYSTEM_ITEMS.some(({ name }) => name === item.name) ? [] : [[item.name, item]],
  );
  return { catalog: { ...catalog.value, items: Object.fromEntries(entries) }, isWhole };
}
