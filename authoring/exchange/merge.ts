// Weighs three states of one thing: what the export has, what the workspace has, and what the last import brought.
// A change on one side alone is taken. Where both sides changed, and differently, it is a conflict.

import { type Definition, withVersions } from "./entry.js";
import { groupBy } from "./export.js";

export type Verdict = "same" | "take" | "keep" | "conflict";

/** `base` is absent for what no import brought, and `local` for what the workspace lacks. */
export function weigh(imported: unknown, local: unknown, base: unknown): Verdict {
  const [theirs, ours, before] = [imported, local, base].map(canonical);
  if (theirs === ours) return "same";
  if (ours === before) return "take";
  return theirs === before ? "keep" : "conflict";
}

/** Whatever the order of its keys. Scalars are compared as text, which is how YAML is read here. */
export function canonical(value: unknown): string {
  if (value === null || value === undefined) return "null";
  if (typeof value !== "object") return JSON.stringify(String(value));
  if (Array.isArray(value)) return `[${value.map(canonical).join()}]`;
  const entries = Object.entries(value).filter(([, each]) => each !== undefined && each !== null);
  const parts = entries.map(([key, each]) => `${JSON.stringify(key)}:${canonical(each)}`).sort();
  return parts.length === 0 ? "null" : `{${parts.join()}}`;
}

/** The verdict on each key that the import knows. The user's own keys are never among them. */
export function weighKeys(imported: Definition, local: Definition, base: Definition): Map<string, Verdict> {
  const own = (definition: Definition, key: string) => (Object.hasOwn(definition, key) ? definition[key] : undefined);
  const known = Object.entries(imported).filter(([, value]) => value !== undefined);
  return new Map(known.map(([key, value]) => [key, weigh(value, own(local, key), own(base, key))]));
}

/** Which lines of the new text differ from the old, such as `lines 4 to 6`. */
export function changedLines(before: string, after: string): string {
  const [old, fresh] = [before, after].map((text) => text.split(/\r?\n/));
  let [start, end] = [0, 0];
  while (start < fresh.length - 1 && old[start] === fresh[start]) start++;
  while (end < Math.min(old.length, fresh.length) - start - 1 && old.at(-1 - end) === fresh.at(-1 - end)) end++;
  const last = fresh.length - end;
  return last > start + 1 ? `lines ${start + 1} to ${last}` : `line ${start + 1}`;
}

type Rows = readonly (readonly string[])[];

/**
 * A loader file may bring only some values of a user table, so the known ones stay, each up to where an imported one
 * begins. Both have their headings first, and their first `keys` columns are a row's key and then its two dates.
 */
export function withCells(known: Rows, imported: Rows, keys: number): Rows {
  const columns = [
    ...new Map(
      [known, imported].flatMap(([own]) => own.slice(keys).map((each) => [each.toUpperCase(), each])),
    ).values(),
  ];
  const [before, after] = [known, imported].map(([own, ...lines]) => {
    const values = lines.flatMap((line) =>
      line.slice(keys).flatMap((value, at) => {
        const [key, [from, to]] = [line.slice(0, keys - 2), line.slice(keys - 2, keys)];
        const column = columns.findIndex((each) => each.toUpperCase() === own[keys + at].toUpperCase());
        return value ? { key, column, value, from: from || undefined, to: to || undefined } : [];
      }),
    );
    return groupBy(values, ({ key, column }) => [...key, column].join("\n"));
  });
  const rows = new Map<string, string[]>();
  for (const cell of new Set([...before.keys(), ...after.keys()])) {
    for (const { key, column, value, from = "", to = "" } of withVersions(
      before.get(cell) ?? [],
      after.get(cell) ?? [],
    )) {
      const start = [...key, from, to];
      const row = rows.get(start.join("\n")) ?? [...start, ...columns.map(() => "")];
      row[keys + column] = value;
      rows.set(start.join("\n"), row);
    }
  }
  return [[...imported[0].slice(0, keys), ...columns], ...[...rows.values()].sort(byRowAndDate(keys))];
}

/** The order of a user table's file. */
export function byRowAndDate(keys: number): (left: readonly string[], right: readonly string[]) => number {
  const { compare } = new Intl.Collator("en", { numeric: true });
  return (left, right) => compare(left[0], right[0]) || compare(left[keys - 2], right[keys - 2]);
}
