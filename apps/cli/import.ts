// `import`: shows what changed, and then which of the formulas do not compile.

import { groupBy } from "../../authoring/exchange/export.js";
import { diagnosticsOf } from "../../authoring/project/formula.js";
import type { DateOrder } from "../../authoring/text/dates.js";
import { formatCount } from "../../compiler/diagnostics/reporter.js";
import { type Change, importFiles, type Status } from "../../node/exchange/import.js";
import { standardOutput } from "../../node/files/output.js";
import { readFormula } from "../../node/project/formula-files.js";
import { ProjectReader } from "../../node/project/workspaces.js";
import { alignColumns } from "./align.js";
import { FAILED } from "./exit.js";
import { paint, plural, printable, report, say, show } from "./terminal.js";

export interface ImportCommandOptions {
  readonly into: string;
  readonly map?: readonly string[];
  readonly sheet?: string;
  readonly dateOrder?: DateOrder;
  readonly group?: string;
  readonly overwrite?: boolean;
  readonly overwriteOnly?: readonly string[];
  readonly keep?: readonly string[];
  readonly dryRun?: boolean;
}

const NOUNS: Record<Change["section"], string> = {
  formulas: "formula",
  globals: "global",
  tables: "user table",
  items: "item",
  functions: "function",
  contexts: "context",
  lookups: "lookup type",
  value_sets: "value set",
};
const WORDS: Record<Status, string> = {
  added: "added",
  changed: "changed",
  unchanged: "unchanged",
  kept: "kept as edited here",
  conflict: "in conflict",
};
/** Of one kind and status. A catalog has too many to list. */
const MOST_LISTED = 50;
const MOST_DETAILS = 4;

export async function importCommand(files: readonly string[], options: ImportCommandOptions): Promise<void> {
  const { into, dryRun, overwrite, overwriteOnly } = options;
  const result = await importFiles(files, into, { ...options, overwrite: overwrite ?? overwriteOnly, notify: show });
  const { isNew, changes, refused, formulaFiles } = result;
  await standardOutput([...(isNew ? [] : listed(changes)), ...totals(changes)].map((line) => `${line}\n`).join(""));
  if (!dryRun) await reportErrors(into, formulaFiles);

  const conflicts = changes.filter(({ status }) => status === "conflict");
  if (conflicts.length > 0) {
    const { name } = conflicts[0];
    const typed = /^\w+$/.test(name) ? name : `"${name}"`;
    const theirs = dryRun ? "" : "\nwhere a file differs, the export's is beside it, with a name that ends .theirs";
    const hint = `take the export's side with --overwrite-only ${typed}, or yours with --keep ${typed}${theirs}`;
    report(
      "error",
      `${plural(conflicts.length, "definition")} changed here too, and ${conflicts.length === 1 ? "was" : "were"} left alone`,
      hint,
    );
  }
  if (refused > 0) say(paint("error", `${plural(refused, "row")} could not be imported; the errors above say why.`));
  if (conflicts.length + refused > 0) process.exitCode = FAILED;
  if (dryRun || changes.length === 0) say("Nothing was written.");
  else if (isNew) say(`Made a workspace in ${printable(into)}.`);
}

function listed(changes: readonly Change[]): string[] {
  const groups = groupBy(
    changes.filter(({ status }) => status !== "unchanged"),
    ({ section, status }) => `${status} ${section}`,
  );
  const rows = [...groups.values()].flatMap((group) => {
    const [{ section, status }] = group;
    const most = section === "formulas" && status !== "added" ? group.length : MOST_LISTED;
    const lines = group.slice(0, most).map(({ name, details = [] }) => {
      const more = details.length > MOST_DETAILS ? [`${details.length - MOST_DETAILS} more`] : [];
      return [status, NOUNS[section], name, [...details.slice(0, MOST_DETAILS), ...more].join("; ")];
    });
    return group.length > most
      ? [...lines, [status, NOUNS[section], `and ${formatCount(group.length - most)} more`, ""]]
      : lines;
  });
  return alignColumns(rows);
}

function totals(changes: readonly Change[]): string[] {
  return [...groupBy(changes, ({ section }) => section).values()].map((group) => {
    const byStatus = groupBy(group, ({ status }) => status);
    const counts = Object.entries(WORDS).flatMap(([status, word]) => {
      const count = byStatus.get(status)?.length;
      return count ? `${formatCount(count)} ${word}` : [];
    });
    return `${plural(group.length, NOUNS[group[0].section])}: ${counts.join(", ")}`;
  });
}

/** Each with its first error alone, since `check` gives the rest. */
async function reportErrors(folder: string, files: readonly string[]): Promise<void> {
  if (files.length === 0) return;
  const workspace = await new ProjectReader(show).workspaceAbove(folder);
  const errors = files.flatMap((file) =>
    diagnosticsOf(readFormula(workspace, file, { infer: true }), "error").slice(0, 1),
  );
  errors.forEach(show);
  if (errors.length === 0) return;
  const verb = errors.length === 1 ? "does not compile, and is" : "do not compile, and are";
  report(
    "warning",
    `${plural(errors.length, "formula")} ${verb} imported all the same`,
    `fastformula check ${folder} lists every error`,
  );
}
