// One bad definition stops a whole workspace from loading, so each change is first tried by the workspace's own rules.

import type { Export } from "../../authoring/exchange/export.js";
import { decodeText } from "../../authoring/text/encoding.js";
import { FileError } from "../../authoring/text/errors.js";
import { FILE_LIMITS, formatBytes } from "../../authoring/text/limits.js";
import { readDefinitions } from "../../hrms/definitions/definitions.js";
import { readFormulas } from "../../hrms/definitions/formulas.js";
import { columnName } from "../../hrms/names.js";
import { type Problem, Problems, WorkspaceError } from "../../hrms/problems.js";
import type { Document, TableFile } from "../../hrms/sources.js";
import { buildModel } from "../../hrms/workspace/model.js";
import { changesOf, type Plan } from "./plan.js";
import type { Target } from "./target.js";

/** The plans that can be carried out together. Each of the others is refused. */
export function withoutMistakes(
  plans: readonly Plan[],
  target: Target,
  source: Export,
  overwrites: (name: string) => boolean,
): Set<Plan> {
  const sound = new Set(plans);
  const refuse = (plan: Plan, reason: string): void => {
    if (sound.delete(plan)) source.refuse(plan.entry.place, `${plan.entry.name} is not imported: ${reason}`);
  };
  for (const plan of plans) {
    const reason =
      plan.entry.section === "formulas" && plan.files.map(({ text }) => whyUnreadable(text ?? "")).find(Boolean);
    if (reason) refuse(plan, reason);
  }
  // Mistakes of form hide those of meaning, so it can take more than one round.
  for (let size = -1; size !== sound.size; ) {
    size = sound.size;
    const tried = [...sound].filter(({ entry }) => entry.section !== "value_sets");
    const owners = new Map(
      tried.flatMap((plan) => [labelOf(plan), ...plan.files.map(({ file }) => file)].map((file) => [file, plan])),
    );
    for (const { file, message } of tried.length > 0 ? problemsWith(tried, target, overwrites) : []) {
      const plan = owners.get(file);
      if (plan) refuse(plan, message);
    }
  }
  return sound;
}

/** Stands for a file's name in the workspace's messages, which may point to a definition that is not written yet. */
function labelOf({ entry: { section, name, place } }: Plan): string {
  return `${name} among the ${section.replace("_", " ")} of ${place.file}`;
}

function whyUnreadable(text: string): string | undefined {
  const bytes = Buffer.from(text);
  if (bytes.length > FILE_LIMITS.textBytes)
    return `its text is over the limit of ${formatBytes(FILE_LIMITS.textBytes)}`;
  try {
    return void decodeText(bytes, "");
  } catch (error) {
    if (error instanceof FileError) return error.reason;
    throw error;
  }
}

/** Each plan's definition stands in a document of its own, so that a problem's file tells whose it is. */
function problemsWith(
  plans: readonly Plan[],
  target: Target,
  overwrites: (name: string) => boolean,
): readonly Problem[] {
  const replaced = new Set<unknown>();
  const tables: TableFile[] = [];
  const added = plans.map((plan): Document => {
    const { section, name } = plan.entry;
    const held = target.sectionOf(section).get(name)?.definition;
    replaced.add(held);
    const [headings = [], ...lines] = plan.rows ?? [];
    const rows = lines.map((line) => Object.fromEntries(line.map((cell, at) => [columnName(headings[at]), cell])));
    if (plan.rows) tables.push({ file: plan.files[0].file, rows });
    const keys = Object.entries({ ...held, ...changesOf(plan, overwrites(name)) }).filter(
      ([, value]) => value !== null,
    );
    return { file: labelOf(plan), content: { [section]: Object.fromEntries([[name, Object.fromEntries(keys)]]) } };
  });
  const without = (entries: unknown) =>
    typeof entries === "object" && entries && !Array.isArray(entries)
      ? Object.fromEntries(Object.entries(entries).filter(([, definition]) => !replaced.has(definition)))
      : entries;
  const kept = target.documents.map(({ file, content }) => ({
    file,
    content: Object.fromEntries(Object.entries(content ?? {}).map(([section, entries]) => [section, without(entries)])),
  }));
  const problems = new Problems();
  try {
    const definitions = readDefinitions([...kept, ...added]);
    buildModel(definitions, tables, problems);
    readFormulas(definitions, [], problems);
  } catch (error) {
    if (!(error instanceof WorkspaceError)) throw error;
    return error.problems;
  }
  // Formulas' files are not given here.
  return problems.list.filter(({ code }) => code !== "FILE_NOT_FOUND");
}
