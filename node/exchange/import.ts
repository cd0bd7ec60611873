// `import`: reads every file first, then works out each change, refuses any that would stop the workspace from loading,
// and only then writes. It adds and updates, and never removes a definition.

import { join } from "node:path";
import { contextEntries, functionEntries, itemRows } from "../../authoring/exchange/catalog.js";
import type { Entry, Section } from "../../authoring/exchange/entry.js";
import { Export, type ExportOptions } from "../../authoring/exchange/export.js";
import { formulaEntries, globalEntries } from "../../authoring/exchange/formulas.js";
import { lookupEntries, tableEntries, valueSetEntries } from "../../authoring/exchange/tables.js";
import { warning } from "../../authoring/text/errors.js";
import { itemName } from "../../hrms/names.js";
import type { OracleKeys } from "../../hrms/schema/rules.js";
import { inFolder } from "../workspace/load.js";
import { importItems } from "./items.js";
import { changesOf, describe, isTaken, type Plan, planEntry, withOursKept } from "./plan.js";
import { ExportReader, type ReadOptions } from "./read-export.js";
import { digestOf, Target } from "./target.js";
import { withoutMistakes } from "./validate.js";

export interface ImportOptions extends ExportOptions, ReadOptions {
  /** Takes the export's side over local edits: everywhere, or for these names. */
  readonly overwrite?: boolean | readonly string[];
  /** Takes the workspace's side in the conflicts of these names, and records the export as seen. */
  readonly keep?: readonly string[];
  /** Works out the changes, and writes nothing. */
  readonly dryRun?: boolean;
}

/** `kept` was edited here alone. `conflict` differs on both sides, and has been left as it is here. */
export type Status = "added" | "changed" | "unchanged" | "kept" | "conflict";

export interface Change {
  readonly section: Section | "items";
  readonly name: string;
  readonly status: Status;
  readonly details?: readonly string[];
}

export interface ImportResult {
  readonly isNew: boolean;
  readonly changes: readonly Change[];
  /** How many rows and definitions could not be taken. Each has been reported. */
  readonly refused: number;
  /** The paths of the export's formulas, as they now stand in the workspace. */
  readonly formulaFiles: readonly string[];
}

/** After a formula's file, this names the export's text where that is in conflict. */
const THEIRS = ".theirs";

export async function importFiles(
  paths: readonly string[],
  folder: string,
  options: ImportOptions,
): Promise<ImportResult> {
  const source = new Export(options);
  await new ExportReader(source, options).readAll(paths);
  const target = await inFolder(folder, async () => new Target(folder, settingsFor(source)));
  const known = target
    .sectionOf("formulas")
    .values()
    .map(({ name, definition: { type, oracle } }) => ({
      name,
      type: type as string | undefined,
      oracle: oracle as OracleKeys | undefined,
    }));
  const entries: Entry[] = [
    ...formulaEntries(source, known),
    ...globalEntries(source),
    ...tableEntries(source),
    ...functionEntries(source),
    ...contextEntries(source),
    ...lookupEntries(source),
    ...valueSetEntries(source),
  ];
  const { overwrite = false } = options;
  const named = new Set(typeof overwrite === "boolean" ? [] : overwrite.map(itemName));
  const kept = new Set(options.keep?.map(itemName));
  const isIn = (names: Set<string>, name: string) => names.size > 0 && names.has(itemName(name));
  const overwrites = (name: string): boolean => !isIn(kept, name) && (overwrite === true || isIn(named, name));
  const all: Plan[] = [];
  for (const entry of entries) {
    const plan = await planEntry(entry, target);
    all.push(isIn(kept, entry.name) ? withOursKept(plan) : plan);
  }

  const changing = all.filter((plan) => ["added", "changed"].includes(statusOf(plan, overwrites(plan.entry.name))));
  const sound = withoutMistakes(changing, target, source, overwrites);
  const unsound = new Set(changing.filter((plan) => !sound.has(plan)));
  const plans = all.filter((plan) => !unsound.has(plan));
  const changes = [
    ...plans.map((plan) => apply(plan, target, overwrites(plan.entry.name))),
    ...(await importItems(itemRows(source), target, overwrites, (name) => isIn(kept, name))),
  ];
  for (const name of [...named, ...kept]) {
    if (!changes.some((change) => itemName(change.name) === name))
      source.notify(warning(`${name} is not in the export, so there is nothing to keep or overwrite`));
  }
  const isFirstOf = (section: string) =>
    changes.some((change) => change.section === section) &&
    !target.definitions.complete.some((each) => each === section);
  for (const section of ["items", "functions"].filter(isFirstOf)) target.addToList(section, "complete", section);
  if (!options.dryRun && changes.length > 0) await target.save();

  const formulaFiles = plans
    .filter(({ entry }) => entry.section === "formulas")
    .flatMap(({ files }) =>
      files.flatMap(({ file, text }) => (text !== null && target.digestAt(file) ? join(folder, file) : [])),
    );
  return { isNew: target.isNew, changes, refused: source.refused, formulaFiles };
}

function settingsFor({ dialect }: Export): string {
  return [
    "format: 1",
    dialect
      ? `dialect: ${dialect}`
      : "# dialect: fusion, or r12 for E-Business Suite. Without it, each formula's type or text settles its own.",
    "infer: true # Items and functions are inferred from their use, until a catalog of them is imported.",
    "release_11: false",
    "",
  ].join("\n");
}

function statusOf({ isNew, keys, files }: Plan, overwrites: boolean): Status {
  const verdicts = [...keys.values(), ...files.map(({ verdict }) => verdict)];
  if (isNew) return "added";
  if (!overwrites && verdicts.includes("conflict")) return "conflict";
  if (verdicts.some((verdict) => isTaken(verdict, overwrites))) return "changed";
  return verdicts.includes("keep") ? "kept" : "unchanged";
}

function apply(plan: Plan, target: Target, overwrites: boolean): Change {
  const { entry, id, imported, files } = plan;
  const { section, name } = entry;
  const status = statusOf(plan, overwrites);
  if (status === "conflict") {
    for (const { file, text, verdict } of files)
      if (verdict === "conflict" && text !== null) target.write(file + THEIRS, text);
    return { section, name, status, details: describe(plan, ["conflict"], target) };
  }
  const details =
    status === "added"
      ? []
      : describe(plan, overwrites ? ["take", "keep", "conflict"] : [status === "kept" ? "keep" : "take"], target);
  const changes = changesOf(plan, overwrites);
  if (Object.keys(changes).length > 0) target.define(section, name, changes);
  const { record } = target;
  const known = Object.entries(imported).filter(([, value]) => value !== undefined);
  record.definitions[id] = Object.fromEntries([...Object.entries(record.definitions[id] ?? {}), ...known]);
  for (const { file, text, verdict } of files) {
    if (isTaken(verdict, overwrites)) target.write(file, text);
    target.write(file + THEIRS, null);
    if (text === null) delete record.files[file];
    else record.files[file] = digestOf(text);
  }
  return { section, name, status, details };
}
