import type { CheckedSource, Range } from "./checked-source.js";
import { type Entry, entriesOf } from "./entries.js";

/** What the name at an offset stands for. An alias gives what it is an alias of. */
export function hover(checked: CheckedSource, offset: number): (Entry & Range) | undefined {
  const occurrence = checked.occurrenceAt(offset);
  if (!occurrence) return undefined;
  const { kind, type, from, to } = occurrence;
  const name = occurrence.name.toUpperCase();
  const entry = entriesOf(checked.analysis.inspection, checked.options.catalog).find(
    (each) => each.kind === kind && each.name.toUpperCase() === name,
  );
  return { ...(entry ?? { name: occurrence.name, kind, type, notes: [] }), from, to };
}
