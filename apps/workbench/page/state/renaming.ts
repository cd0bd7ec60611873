// Renaming a variable changes texts, which the user then saves. Renaming a formula also moves files and changes
// definitions, so it is saved at once.

import { batch, signal } from "@preact/signals";
import { applyEdits } from "../../../../authoring/editor/checked-source.js";
import type { Target } from "../../../../authoring/editor/navigation.js";
import { checkRenamable, rename } from "../../../../authoring/editor/rename.js";
import { plural } from "../../../../authoring/text/errors.js";
import { keyOf } from "../../model/fields.js";
import { explain, request } from "../requests.js";
import { changeForm, formOf, forms } from "./form.js";
import { checkNewName } from "./formula-actions.js";
import { chosenFile, current, dialects, drafts, formulaAt, type OpenFormula, setSource } from "./formulas.js";
import { notify, openDialog } from "./layout.js";
import { project } from "./project.js";
import { cards, plans } from "./simulation.js";
import { IS_PLAYGROUND, type StoredMap } from "./stored.js";
import { adopt, catalog, refresh } from "./workspace.js";

export const renamed = signal<Target | undefined>(undefined);

export function askToRename(target: Target | undefined): void {
  try {
    checkRenamable(target);
    renamed.value = target;
    openDialog("rename");
  } catch (error) {
    notify(`Not renamed: ${explain(error)}.`, "error");
  }
}

/** Throws if the name will not do, or the files cannot be changed. */
export async function renameTo(target: Target, name: string): Promise<void> {
  if (name === target.name) return;
  if (target.kind === "formula" && name !== target.name.toUpperCase()) checkNewName(name);
  const changed = [...rename(project(), target, name, catalog.value)].map(([{ file, source }, edits]) => ({
    formula: formulaAt(file) as OpenFormula,
    source: applyEdits(source, edits),
  }));
  const isSaved = target.kind === "formula" && !IS_PLAYGROUND;
  if (isSaved) await renameOnDisk(target.name, name, changed);
  else {
    batch(() => {
      for (const { formula, source } of changed) setSource(formula, source);
      for (const { file } of target.owners) moveField(file, target.name, name);
    });
  }
  const unsaved = isSaved || IS_PLAYGROUND || changed.length === 1 ? "" : " Save all, in the menu, saves them.";
  notify(`Renamed ${target.name} to ${name} in ${plural(changed.length, "formula")}.${unsaved}`);
}

function moveField(file: string, from: string, to: string): void {
  const { texts } = formOf({ file });
  const text = texts[keyOf(["inputs", from])];
  if (text) changeForm({ file }, { texts: { ...texts, [keyOf(["inputs", to])]: text } });
}

async function renameOnDisk(
  from: string,
  to: string,
  changed: readonly { formula: OpenFormula; source: string }[],
): Promise<void> {
  const edits = changed.map(({ formula: { file, saved }, source }) => ({
    file,
    source,
    revision: (drafts.get(file) ?? saved)?.revision ?? "",
  }));
  const { view, moved } = await request("rename-formula", { from, to, edits }).catch(async (error) => {
    await refresh();
    throw error;
  });
  const move = <T>(kept: StoredMap<T>, file: string) => {
    kept.set(moved[file], kept.get(file));
    kept.set(file, undefined);
  };
  const chosen = current.value?.file ?? "";
  batch(() => {
    adopt(view);
    for (const { file } of edits) drafts.set(file, undefined);
    for (const file of Object.keys(moved)) {
      move(forms, file);
      move(dialects, file);
      move(cards, file);
      move(plans, file);
    }
    chosenFile.value = moved[chosen] ?? chosen;
  });
}
