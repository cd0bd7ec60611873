// `references`: where a name is used.

import { computedNames, findReferences, type Reference, referencesIn } from "../../authoring/project/references.js";
import { linesOf } from "../../compiler/diagnostics/render.js";
import { itemName } from "../../hrms/names.js";
import { formatPlace } from "../../hrms/problems.js";
import { standardOutput } from "../../node/files/output.js";
import { definitionsUsing } from "../../node/project/definition-references.js";
import { readFormulas } from "../../node/project/formula-files.js";
import { ProjectReader } from "../../node/project/workspaces.js";
import { nearest } from "../../runtime/spelling.js";
import { alignColumns } from "./align.js";
import { CommandError, onceEach } from "./exit.js";
import { plural, report, say, show } from "./terminal.js";

const WIDEST_SOURCE = 100;
const PLACES_SHOWN = 5;

export async function references(name: string, paths: readonly string[], { json }: { json?: boolean }): Promise<void> {
  if (itemName(name) === "") throw new CommandError("give the name to look for, such as ASG_SALARY");
  const reader = new ProjectReader(show, paths);
  const formulas = await readFormulas(reader, paths, { infer: true }, onceEach());
  if (formulas.length === 0 && process.exitCode) return;
  const inFormulas = findReferences(formulas, name);
  const found = [...inFormulas, ...(await definitionsUsing(reader, paths, name, inFormulas))];
  const sources = new Map(formulas.map(({ file, source }) => [file, source]));
  const describe = ({ file, line, kind, through, formula }: Reference): string[] => {
    const source = sources.get(file);
    const text = source === undefined ? `names ${formula}` : (linesOf(source)[line - 1] ?? "").trim();
    const shown = text.length > WIDEST_SOURCE ? `${text.slice(0, WIDEST_SOURCE)}…` : text;
    return [through ? `through ${formatChain(through)}` : kind, shown];
  };
  const lines = alignColumns(found.map((each) => [formatPlace(each), ...describe(each)]));
  await standardOutput(json ? `${JSON.stringify(found, null, 2)}\n` : lines.map((line) => `${line}\n`).join(""));

  const listed = (places: readonly string[]) =>
    places.slice(0, PLACES_SHOWN).join(", ") + (places.length > PLACES_SHOWN ? ", …" : "");
  const broken = formulas.filter(({ analysis }) => !analysis.syntax || analysis.syntax.summary.unparsedLines.size > 0);
  if (broken.length > 0) report("note", `syntax errors may hide uses in ${listed(broken.map(({ file }) => file))}`);
  const kinds = new Set(found.map(({ kind }) => kind));
  const computed = formulas.flatMap(computedNames).filter(({ kind }) => found.length === 0 || kinds.has(kind));
  if (computed.length > 0)
    report("note", `only the run shows which name is used at ${listed(computed.map(formatPlace))}`);
  if (found.length > 0)
    return say(`${plural(found.length, "use")} in ${plural(new Set(found.map(({ file }) => file)).size, "file")}.`);
  const owners = formulas.filter(({ analysis }) =>
    analysis.occurrences.some((each) => /input|local/.test(each.kind) && itemName(each.name) === itemName(name)),
  );
  if (owners.length > 0)
    return report("note", `${name} is only a variable, of ${listed(owners.map(({ file }) => file))}`);
  const known = [...formulas.flatMap(referencesIn), ...formulas.map(({ inspection }) => inspection)];
  const meant = nearest(
    name,
    known.map((each) => each.name),
  );
  const hint = meant && meant.toUpperCase() !== name.toUpperCase() ? `did you mean ${meant}?` : undefined;
  report("note", `${name} is not used in ${plural(formulas.length, "formula")}`, hint);
}

/** One long chain would widen the column for every line. */
function formatChain(names: readonly string[]): string {
  return (names.length > 3 ? [names[0], "…", names.at(-1)] : names).join(" → ");
}
