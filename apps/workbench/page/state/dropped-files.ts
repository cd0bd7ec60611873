// Files that are dropped on the page, or opened with its button. A formula joins the list, and a data file or a time
// card goes to the formula on show.

import { batch, signal } from "@preact/signals";
import { stem } from "../../../../authoring/project/project.js";
import { parseDocument } from "../../../../authoring/text/document.js";
import { decodeText } from "../../../../authoring/text/encoding.js";
import { FileError, plural } from "../../../../authoring/text/errors.js";
import { FILE_LIMITS, formatBytes } from "../../../../authoring/text/limits.js";
import { readHeading } from "../../../../compiler/index.js";
import { mappingAt } from "../../protocol.js";
import { explain } from "../requests.js";
import { CARD_FILE, readCard } from "./card-files.js";
import { changeForm, formOf, MORE_DATA } from "./form.js";
import { addFormula } from "./formula-actions.js";
import { chosenFile, current, edit, findFormula, versionsOf } from "./formulas.js";
import { notify, openDialog, showSimulation, windowShown } from "./layout.js";
import { cards, driver, planOf, plans } from "./simulation.js";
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

/** What came of opening some files. */
class Opening {
  added = 0;
  /** The first formula's file. */
  first?: string;
  readonly done: string[] = [];
  readonly notes: string[] = [];
  readonly waiting: Replacement[] = [];
  private readonly onNote = (note: string) => void this.notes.push(note);

  async open(file: File): Promise<void> {
    const { name } = file;
    if (FORMULA_FILE.test(name)) return this.openFormula(name, decodeText(await bytesOf(file), name, this.onNote));
    const formula = current.value;
    if (formula && driver.value === "time card" && CARD_FILE.test(name)) {
      const card = await readCard(name, await bytesOf(file), formula, this.onNote);
      this.put(name, `the card of ${formula.name}`, cards.get(formula.file) !== undefined, () =>
        cards.set(formula.file, card),
      );
      return showSimulation();
    }
    if (!DATA_FILE.test(name)) throw new FileError({ file: name }, whyNot(name));
    if (!formula) throw new FileError({ file: name }, "a data file needs a formula, so open one first");
    const data = decodeText(await bytesOf(file), name, this.onNote);
    if (driver.value === "accrual" && "accrual_plan" in mappingAt(parseDocument(data, name).data)) {
      this.put(name, `the plan of ${formula.name}`, plans.get(formula.file) !== undefined, () =>
        plans.set(formula.file, { ...planOf(formula), data }),
      );
      return showSimulation();
    }
    this.put(name, `${MORE_DATA} of ${formula.name}`, formOf(formula).more.trim() !== "", () =>
      changeForm(formula, { more: data }),
    );
  }

  private async openFormula(file: string, text: string): Promise<void> {
    const name = readHeading(text).name ?? stem(file).toUpperCase();
    const known = findFormula(name, effectiveDate.value) ?? versionsOf(name).at(0);
    const path = known?.file ?? (await addFormula(name, text));
    if (!known) this.added++;
    else if (known.source === text) this.done.push(`${name} is here already.`);
    else this.put(file, name, true, () => edit(known, text));
    this.first ??= path;
    chosenFile.value = this.first;
  }

  private put(file: string, place: string, isTaken: boolean, replace: () => void): void {
    if (isTaken) this.waiting.push({ what: `${place}, with ${file}`, replace });
    else {
      replace();
      this.done.push(`${file} is now ${place}.`);
    }
  }
}

async function openFiles(files: readonly File[]): Promise<void> {
  const opening = new Opening();
  const { done, notes, waiting } = opening;
  const rank = ({ name }: File) => Number(!FORMULA_FILE.test(name));
  // Formulas go first, so that a data file goes to the one that came with it.
  for (const file of files.toSorted((left, right) => rank(left) - rank(right))) {
    await opening.open(file).catch((error) => notes.push(`Not opened: ${explain(error)}`));
  }
  const lines = [opening.added > 0 ? `Added ${plural(opening.added, "formula")}.` : [], shortened(done), notes].flat();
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
  if (CARD_FILE.test(name))
    return "a time card needs a time rule on show, and an export from Oracle is read by fastformula import";
  if (/\.(dat|zip|xml)$/i.test(name)) return "if it is an export from Oracle, fastformula import reads it";
  return "a formula's file ends in .ff, .txt or .sql, and a data file in .yaml or .json; of a folder, drop the files";
}

async function bytesOf(file: File): Promise<Uint8Array> {
  if (file.size > FILE_LIMITS.textBytes) {
    throw new FileError({ file: file.name }, `it is larger than the limit of ${formatBytes(FILE_LIMITS.textBytes)}`);
  }
  const bytes = await file.arrayBuffer().catch(() => {
    throw new FileError({ file: file.name }, "the browser could not read it");
  });
  return new Uint8Array(bytes);
}
