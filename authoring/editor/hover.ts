import type { Project } from "../project/project.js";
import { mentionAt } from "./calls.js";
import type { CheckedSource, Range } from "./checked-source.js";
import { calleeEntries, type Entry, entriesOf, formulaEntry } from "./entries.js";
import { same } from "./navigation.js";

/** What the name at an offset stands for. An alias gives what it is an alias of. */
export function hover(checked: CheckedSource, offset: number, project?: Project): (Entry & Range) | undefined {
  const occurrence = checked.occurrenceAt(offset);
  if (!occurrence) return project && hoverOverMention(checked, offset, project);
  const { name, kind, type, from, to } = occurrence;
  const entries = entriesOf(checked, checked.options.catalog, (each) => same(each, name));
  return { ...(entries.find((each) => each.kind === kind) ?? { name, kind, type, notes: [] }), from, to };
}

function hoverOverMention(checked: CheckedSource, offset: number, project: Project): (Entry & Range) | undefined {
  const mention = mentionAt(checked, offset);
  const [callee] = mention?.formula ? project.versionsOf(mention.formula) : [];
  if (!mention || !callee) return undefined;
  const { kind, name, from, to } = mention;
  const entry =
    kind === "formula" ? formulaEntry(callee) : calleeEntries(callee, kind).find((each) => same(each.name, name));
  return entry && { ...entry, from, to };
}
