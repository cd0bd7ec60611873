import { batch, computed, signal } from "@preact/signals";
import { itemName } from "../../../../hrms/names.js";
import type { Catalog } from "../../../../runtime/catalog.js";
import { openingDate } from "../../model/opening-date.js";
import type { Answers, Response, WorkspaceView } from "../../protocol.js";
import { explain, request } from "../requests.js";
import { notify } from "./layout.js";
import { IS_PLAYGROUND, IS_WORKSPACE, stored } from "./stored.js";

/** As it was last read whole. A playground has none. */
export const workspace = signal<WorkspaceView | undefined>(undefined);
/** Why it could not be read just now. */
export const workspaceTrouble = signal("");

export const hasAssignments = computed(() => workspace.value?.hasAssignments ?? false);

export function workspaceAnswers(kind: keyof Answers, name: string): boolean {
  return workspace.value?.answers[kind]?.includes(itemName(name)) ?? false;
}

export const effectiveDate = stored("date", today());

function today(): string {
  const now = new Date();
  return new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
}

const knownItems = signal<Response<"items">>({ revision: "", items: {} });
export const workspaceItems = computed(() => knownItems.value.items);
/** As text, which stays equal while a view changes only in its formulas. */
const catalogText = computed(() => JSON.stringify(workspace.value?.catalog));

/** The same object for as long as it holds the same, so that nothing is checked again without need. */
export const catalog = computed((): Catalog | undefined =>
  // The compiler indexes a frozen record only once.
  IS_WORKSPACE && catalogText.value
    ? { ...JSON.parse(catalogText.value), items: Object.freeze(workspaceItems.value) }
    : undefined,
);

/** A view that is the same as the last is passed over, so that a run's results stay on show. */
export function adopt(view: WorkspaceView): void {
  if (JSON.stringify(view) !== JSON.stringify(workspace.value)) workspace.value = view;
  workspaceTrouble.value = "";
}

export async function refresh(): Promise<void> {
  if (IS_PLAYGROUND) return;
  try {
    let view = await request("workspace", {});
    let items = knownItems.value;
    if (view.itemsRevision !== items.revision) {
      items = await request("items", {});
      // That may have taken long enough for a save to come between.
      view = await request("workspace", {});
    }
    batch(() => {
      knownItems.value = items;
      adopt(view);
    });
  } catch (error) {
    workspaceTrouble.value = explain(error);
  }
}

const hasOpened = stored("has opened", false);

/** The first time that this browser shows a workspace, the date moves to one on which its formulas can run. */
export function chooseOpeningDate(): void {
  if (hasOpened.value || !workspace.value) return;
  hasOpened.value = true;
  const date = openingDate(workspace.value.ratesSpan, effectiveDate.value);
  if (date === effectiveDate.value) return;
  notify(`The user tables have no rows for ${effectiveDate.value}, so the effective date is ${date}.`);
  effectiveDate.value = date;
}
