// Files that are dropped on the page, or opened with its button. A formula joins the list, and a data file goes to the
// form of the formula on show.

import { batch, signal } from "@preact/signals";
import { decodeText } from "../../../../authoring/text/encoding.js";
import { FileError, plural } from "../../../../authoring/text/errors.js";
import { FILE_LIMITS, spellBytes } from "../../../../authoring/text/limits.js";
import { readHeading } from "../../../../compiler/index.js";
import { explain } from "../requests.js";
import { changeForm, formOf, MORE_DATA } from "./form.js";
import { addFormula } from "./formula-actions.js";
import { chosenFile, current, edit, findFormula, versionsOf } from "./formulas.js";
import { notify, openDialog, windowShown } from "./layout.js";
import { effectiveDate } from "./workspace.js";

export interface Replacement {
  readonly what: string;
  replace(): void;
}

/** What the dropped files would write over, for the user to confirm. */
export const replacements = signal<readonly Replacement[]>([]);
export const isDraggedOver = signal(false);

const DRAG_MILLISECONDS = 400;
const MOST_LISTED = 6;
let dragTimer: ReturnType<typeof setTimeout> | undefined;

export function onDragOver(event: DragEvent): void {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  isDraggedOver.value = true;
  // The event repeats while the files are over the page, and none says for sure that they have left it.
  clearTimeout(dragTimer);
  dragTimer = setTimeout(() => {
    isDraggedOver.value = false;
  }, DRAG_MILLISECONDS);
}

export function onDrop(event: DragEvent): void {
  if (!event.dataTransfer?.files.length) return;
  event.preventDefault();
  event.stopPropagation();
  isDraggedOver.value = false;
  openFiles([...event.dataTransfer.files]);
}

export function chooseFiles(): void {
  const input = Object.assign(document.createElement("input"), { type: "file", multiple: true });
  input.onchange = () => openFiles([...(input.files ?? [])]);
  input.click();
}

const FORMULA_FILE = /\.(ff|txt|sql)$/i;
const DATA_FILE = /(?<!\.test)\.(ya?ml|json)$/i;

async function openFiles(files: readonly File[]): Promise<void> {
  const [done, notes, waiting]: [string[], string[], Replacement[]] = [[], [], []];
  const isFormula = ({ name }: File) => FORMULA_FILE.test(name);
  let added = 0;
  let first: string | undefined;
  // Formulas go first, so that a data file goes to the one that came with it.
  for (const file of [...files.filter(isFormula), ...files.filter((each) => !isFormula(each))]) {
    try {
      if (!isFormula(file) && !DATA_FILE.test(file.name)) throw new FileError({ file: file.name }, whyNot(file.name));
      const text = await readDropped(file, (note) => notes.push(note));
      if (isFormula(file)) {
        const name = readHeading(text).name ?? file.name.replace(FORMULA_FILE, "").toUpperCase();
        const known = findFormula(name, effectiveDate.value) ?? versionsOf(name).at(0);
        const path = known?.file ?? (await addFormula(name, text));
        if (!known) added++;
        else if (known.source === text) done.push(`${name} is here already.`);
        else waiting.push({ what: `${name}, with ${file.name}`, replace: () => edit(known, text) });
        first ??= path;
        chosenFile.value = first;
      } else {
        const formula = current.value;
        if (!formula) throw new FileError({ file: file.name }, "a data file needs a formula, so open one first");
        const replace = () => changeForm(formula, { more: text });
        if (formOf(formula).more.trim())
          waiting.push({ what: `${MORE_DATA} of ${formula.name}, with ${file.name}`, replace });
        else {
          replace();
          done.push(`${file.name} is under ${MORE_DATA} of ${formula.name}.`);
        }
      }
    } catch (error) {
      notes.push(`Not opened: ${explain(error)}`);
    }
  }
  const lines = [added > 0 ? `Added ${plural(added, "formula")}.` : [], shortened(done), notes].flat();
  batch(() => {
    windowShown.value = "formulas";
    replacements.value = waiting;
    if (waiting.length > 0) openDialog("replace");
    if (lines.length > 0) notify(lines.join("\n"), notes.length > 0 ? "error" : "success");
  });
}

function shortened(lines: readonly string[]): readonly string[] {
  return lines.length > MOST_LISTED
    ? [...lines.slice(0, MOST_LISTED), `And ${lines.length - MOST_LISTED} more.`]
    : lines;
}

function whyNot(name: string): string {
  if (/\.test\.\w+$/i.test(name)) return "tests are run by fastformula test";
  if (/\.(dat|zip|xml|csv|xlsx)$/i.test(name)) return "if it is an export from Oracle, fastformula import reads it";
  return "a formula's file ends in .ff, .txt or .sql, and a data file in .yaml or .json; of a folder, drop the files";
}

async function readDropped(file: File, onNote: (note: string) => void): Promise<string> {
  if (file.size > FILE_LIMITS.textBytes) {
    throw new FileError({ file: file.name }, `it is larger than the limit of ${spellBytes(FILE_LIMITS.textBytes)}`);
  }
  const bytes = await file.arrayBuffer().catch(() => {
    throw new FileError({ file: file.name }, "the browser could not read it");
  });
  return decodeText(new Uint8Array(bytes), file.name, onNote);
}
