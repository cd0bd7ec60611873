import { batch } from "@preact/signals";
import { writeSkeleton } from "../../../../authoring/editor/skeleton.js";
import { findContract } from "../../../../authoring/project/contracts.js";
import { plural } from "../../../../authoring/text/errors.js";
import { covers } from "../../../../hrms/effective-dates.js";
import { columnName } from "../../../../hrms/names.js";
import { CHANGED_ON_DISK, FORMULA_NAME, Refusal } from "../../protocol.js";
import { explain, request } from "../requests.js";
import { forms } from "./form.js";
import {
  chosenFile,
  current,
  dialects,
  drafts,
  formulas,
  type OpenFormula,
  playground,
  versionsOf,
} from "./formulas.js";
import { dockShown, notify } from "./layout.js";
import { problemsOf } from "./project.js";
import { shown } from "./run.js";
import { cards, plans } from "./simulation.js";
import { download, IS_PLAYGROUND, IS_WORKSPACE } from "./stored.js";
import { adopt, catalog, effectiveDate, refresh } from "./workspace.js";

export function fileStem({ name }: Pick<OpenFormula, "name">): string {
  return columnName(name) || "formula";
}

export function verify(): void {
  if (!shown.value) return;
  const { formula, checked } = shown.value;
  const [diagnostics, { inspection }] = [problemsOf(formula, checked), checked.analysis];
  const [errors, warnings] = ["error", "warning"].map((kind) => diagnostics.filter((each) => each.severity === kind));
  dockShown.value = "problems";
  if (errors.length > 0) notify(`${formula.name} has ${plural(errors.length, "error")}.`, "error");
  else {
    const but = warnings.length > 0 ? `, with ${plural(warnings.length, "warning")}` : "";
    notify(`${formula.name} is valid in ${inspection.dialect}${but}.`);
  }
}

export async function save(formula: OpenFormula): Promise<void> {
  if (IS_PLAYGROUND) return download(`${fileStem(formula)}.ff`, formula.source);
  if (!formula.isUnsaved) return;
  await writeFormula(formula).then(
    () => notify(`Saved ${formula.file}.`),
    (error) => notify(`Not saved: ${explain(error)}`, "error"),
  );
}

export async function saveAll(): Promise<void> {
  const unsaved = formulas.value.filter(({ isUnsaved }) => isUnsaved);
  const failures: string[] = [];
  for (const formula of unsaved)
    await writeFormula(formula).catch((error) => failures.push(`Not saved: ${explain(error)}`));
  const saved = `Saved ${plural(unsaved.length - failures.length, "formula")}.`;
  notify([saved, ...failures].join("\n"), failures.length > 0 ? "error" : "success");
}

/** Throws a `Refusal`. */
export async function writeFormula({ file, source }: OpenFormula): Promise<void> {
  try {
    const view = await request("save-formula", { file, source, revision: drafts.get(file)?.revision });
    const revision = view.formulas.find((each) => each.file === file)?.revision;
    // More may have been typed while the server was writing.
    const latest = drafts.get(file)?.source ?? source;
    batch(() => {
      adopt(view);
      drafts.set(file, latest === source ? undefined : { source: latest, revision });
    });
  } catch (error) {
    if (error instanceof Refusal && error.status === CHANGED_ON_DISK) await refresh();
    throw error;
  }
}

/** Makes the draft one of the file as it now is, so that saving will replace that. */
export function keepDraft({ file, source, saved }: OpenFormula): void {
  drafts.set(file, { source, revision: saved?.revision });
  notify("Save will now replace what is on disk.");
}

export function discardDraft({ file }: OpenFormula): void {
  drafts.set(file, undefined);
  notify("Your changes are dropped.");
}

/** Throws if a formula cannot be given this name. */
export function checkNewName(name: string): void {
  if (!FORMULA_NAME.test(name)) throw new Error("A name starts with a letter, and has only letters, digits and _.");
  if (versionsOf(name).length > 0) throw new Error(`There is already a formula ${name}.`);
}

/** A copy of `original`, or else a new formula that starts from its type's skeleton. Throws if it cannot be made. */
export async function create(name: string, type: string, original?: OpenFormula): Promise<void> {
  checkNewName(name);
  if (/[*|]/.test(type)) throw new Error("A type cannot have * or | in it.");
  const contract = findContract(type, catalog.value, name);
  const source =
    !original && contract ? writeSkeleton(contract, name) : withHeading(original?.source ?? "", name, type);
  const file = await addFormula(name, source);
  if (original) forms.set(file, forms.get(original.file));
  chosenFile.value = file;
}

/** Gives its file. */
export async function addFormula(name: string, source: string): Promise<string> {
  if (IS_PLAYGROUND) {
    const file = String(Math.max(Date.now(), ...playground.value.map((each) => Number(each.file) + 1)));
    playground.value = [...playground.value, { file, revision: "", source, options: { name } }];
    return file;
  }
  // In a plain folder, a new formula joins the one on show.
  const folder = IS_WORKSPACE ? "formulas/" : (current.value?.file.replace(/[^/]*$/, "") ?? "");
  const file = `${folder}${fileStem({ name })}.ff`;
  adopt(await request("save-formula", { file, source }));
  return file;
}

/** Throws a `Refusal`. */
export async function deleteFormula({ file, name, saved }: OpenFormula): Promise<void> {
  const view = !IS_PLAYGROUND && saved && (await request("delete-formula", { file, revision: saved.revision }));
  batch(() => {
    if (view) adopt(view);
    if (IS_PLAYGROUND) playground.value = playground.value.filter((each) => each.file !== file);
    for (const kept of [drafts, forms, dialects, cards, plans]) kept.set(file, undefined);
  });
  notify(`Deleted ${IS_PLAYGROUND ? name : file}.`);
}

/** Puts the name and type in the comments that have them, or else in a new one. */
function withHeading(source: string, name: string, type: string): string {
  const missing: string[] = [];
  for (const [label, value] of [
    ["Name", name],
    ["Type", type],
  ]) {
    const line = new RegExp(
      `(formula[ _]${label}[ \\t]*:[ \\t]*)[^*|\\n]*?(?=[ \\t]*(?:[*|\\n]|formula[ _]type|$))`,
      "i",
    );
    if (line.test(source)) source = source.replace(line, (_, start) => start + value);
    else if (value) missing.push(`Formula ${label}: ${value}`);
  }
  return missing.length > 0 ? `/* ${missing.join("\n   ")} */\n\n${source}` : source;
}

/** The effective date picks the version, so this moves the date. */
export function chooseVersion(version: OpenFormula): void {
  batch(() => {
    chosenFile.value = version.file;
    if (!covers(version, effectiveDate.value)) effectiveDate.value = version.from ?? version.to ?? effectiveDate.value;
  });
}
