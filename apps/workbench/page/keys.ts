import { batch } from "@preact/signals";
import { cursor, editor, formatShown } from "./editor/editor.js";
import { verify } from "./state/formula-actions.js";
import { dialogShown, dockShown, sideShown, windowShown } from "./state/layout.js";
import { askToRename } from "./state/renaming.js";
import { canBeTest, run, showStep, stepBy } from "./state/run.js";
import { searchFor, showUses, targetOf } from "./state/search.js";

const COMMAND = /Mac|iPhone|iPad/.test(navigator.platform) ? "⌘" : "Ctrl";

interface Shortcut {
  readonly keys: string;
  readonly label: string;
  /** Absent for those that the editor handles itself. */
  act?(): void;
}

/** Once the page has caught up with a change of state. */
function soon(work: () => void): void {
  requestAnimationFrame(work);
}

function inFormulas(act: () => void): () => void {
  return () =>
    batch(() => {
      windowShown.value = "formulas";
      act();
    });
}

function showItems(): void {
  sideShown.value = "items";
  soon(() => document.getElementById("item-search")?.focus());
}

function showSearch(): void {
  const { from, to } = editor.state.selection.main;
  if (from < to) searchFor(editor.state.sliceDoc(from, to));
  dockShown.value = "search";
  soon(() => document.querySelector<HTMLInputElement>("#formula-search")?.select());
}

function saveAsTest(): void {
  if (canBeTest.value) dialogShown.value = "test";
}

export const SHORTCUTS = {
  run: { keys: `${COMMAND}+Enter`, label: "Run", act: inFormulas(run) },
  verify: { keys: `${COMMAND}+Shift+Enter`, label: "Verify", act: inFormulas(verify) },
  save: { keys: `${COMMAND}+S`, label: "Save", act: () => document.getElementById("save")?.click() },
  test: { keys: `${COMMAND}+Shift+S`, label: "Save the run as a test", act: inFormulas(saveAsTest) },
  items: { keys: `${COMMAND}+I`, label: "Show items", act: inFormulas(showItems) },
  editor: { keys: `${COMMAND}+E`, label: "Go to the editor", act: inFormulas(() => soon(() => editor.focus())) },
  forward: { keys: "F10", label: "Step forward", act: inFormulas(() => stepBy(1)) },
  back: { keys: "F9", label: "Step back", act: inFormulas(() => stepBy(-1)) },
  whole: { keys: "Shift+F9", label: "Show the whole run", act: inFormulas(() => showStep(undefined)) },
  problem: { keys: "F8", label: "Go to the next problem" },
  complete: { keys: "Ctrl+Space", label: "Complete a name" },
  find: { keys: `${COMMAND}+F`, label: "Find and replace" },
  search: { keys: `${COMMAND}+Shift+F`, label: "Search all formulas", act: inFormulas(showSearch) },
  format: { keys: "Shift+Alt+F", label: "Format", act: inFormulas(formatShown) },
  uses: {
    keys: "Shift+F12",
    label: "Find the uses of this name",
    act: inFormulas(() => showUses(targetOf(cursor()) ?? targetOf())),
  },
  rename: { keys: "F2", label: "Rename this name…", act: inFormulas(() => askToRename(targetOf(cursor()))) },
  definition: { keys: `${COMMAND}+click`, label: "Go to a variable or a called formula" },
  fold: { keys: COMMAND === "⌘" ? "⌘+Alt+[, ]" : "Ctrl+Shift+[, ]", label: "Fold, unfold" },
  leave: { keys: "Esc, Tab", label: "Leave the editor" },
} satisfies Record<string, Shortcut>;

export function tip({ label, keys }: Shortcut): string {
  return `${label} (${keys})`;
}

export function onKeyDown(event: KeyboardEvent): void {
  const { ctrlKey, metaKey, shiftKey, altKey, key = "" } = event;
  const hasCommand = COMMAND === "⌘" ? metaKey : ctrlKey;
  // On a Mac, Alt with a letter types another character.
  const name = altKey && !/^\w+$/.test(key) ? event.code.replace(/^Key/, "") : key;
  const pressed = [hasCommand && COMMAND, shiftKey && "Shift", altKey && "Alt", name].filter(Boolean).join("+");
  const shortcuts: Shortcut[] = Object.values(SHORTCUTS);
  const act = shortcuts.find(({ keys }) => keys.toLowerCase() === pressed.toLowerCase())?.act;
  if (!act || dialogShown.value) return;
  event.preventDefault();
  event.stopPropagation();
  act();
}
