import { computed, signal } from "@preact/signals";
import type { ItemDescription } from "../../../../hrms/items/context.js";
import { searchItems } from "../../../../hrms/items/index.js";
import { STATIC_ITEMS } from "../../../../hrms/items/static.js";
import type { Catalog } from "../../../../runtime/catalog.js";
import type { WorkspaceView } from "../../protocol.js";
import { explain, request } from "../requests.js";
import { IS_PLAYGROUND, stored } from "./stored.js";

/** As it was last read whole. A playground has none. */
export const workspace = signal<WorkspaceView | undefined>(undefined);
/** Why it could not be read just now. */
export const workspaceTrouble = signal("");

export const effectiveDate = stored("date", today());

function today(): string {
  const now = new Date();
  return new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
}

/** A view that is the same as the last is passed over, so that a run's results stay on show. */
export function adopt(view: WorkspaceView): void {
  if (JSON.stringify(view) !== JSON.stringify(workspace.value)) workspace.value = view;
  workspaceTrouble.value = "";
}

export async function refresh(): Promise<void> {
  if (IS_PLAYGROUND) return;
  try {
    adopt(await request("workspace", {}));
  } catch (error) {
    workspaceTrouble.value = explain(error);
  }
}

const STATIC = searchItems(STATIC_ITEMS);

/** What the playground offers in completion, having no catalog of its own. */
export const USUAL_CATALOG: Catalog = { items: Object.fromEntries(STATIC.map((item) => [item.name, item])) };

export const items = computed((): readonly ItemDescription[] => workspace.value?.items ?? STATIC);
