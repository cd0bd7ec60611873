// What an import brings, in the workspace's own terms.

import { addDays, byStart, covers } from "../../hrms/effective-dates.js";
import { itemName } from "../../hrms/names.js";
import type { Place } from "../../hrms/problems.js";
import type { Export, ExportRow } from "./export.js";

export type Section = "formulas" | "globals" | "tables" | "functions" | "contexts" | "lookups" | "value_sets";

/** As YAML has it. A key whose value is `undefined` is not known, and so is left as it is. */
export type Definition = Readonly<Record<string, unknown>>;

export interface Dated {
  readonly from?: string;
  readonly to?: string;
}

export interface Entry {
  readonly section: Section;
  readonly name: string;
  /** Of its first row. */
  readonly place: Place;
  readonly definition: Definition;
  /** A formula's texts, or a global's values. */
  readonly versions?: readonly (Dated & { readonly text: string })[];
  /** The rows of a user table or a value set, under their headings. */
  readonly table?: readonly (readonly string[])[];
  /** Where only some of a table came, how many of its first columns tell its rows apart. */
  readonly keyColumns?: number;
}

/** In order, each ending before the next begins if it has no end of its own. */
export function closed<T extends Dated>(versions: readonly T[]): T[] {
  return versions.toSorted(byStart).map((version, index, all) => {
    const next = all[index + 1]?.from;
    return next && !version.to && next !== version.from ? { ...version, to: addDays(next, -1) } : version;
  });
}

/** A server ends each version before the next, so a query's rows that do not may be of two records. */
export function warnOfOpenEnds(source: Export, rows: readonly ExportRow[], what: string): void {
  for (const { isLoaded, has, from = "", to, place } of rows) {
    if (isLoaded || to || !has.has("to")) continue;
    const next = rows.find((row) => row.place.file === place.file && (row.from ?? "") > from);
    if (!next) continue;
    const reason = `${what} has no end here, but starts again on ${next.from}, so this version is ended the day before`;
    source.warn(
      place,
      reason,
      "if they are of different legislative data groups, export LEGISLATIVE_DATA_GROUP_ID too",
    );
    return;
  }
}

/**
 * An export may have only the versions in force, so the known ones stay, up to where an imported one begins. One that
 * has no dates is no part of a history, and gives way.
 */
export function withVersions<T extends Dated>(known: readonly T[], imported: readonly T[]): T[] {
  const kept = known.flatMap((version) => {
    const { from = "", to } = version;
    if (
      (!from && !to && imported.length > 0) ||
      imported.some((each) => (each.from ?? "") === from || covers(each, from))
    )
      return [];
    const next = imported.find((each) => each.from && from < each.from && (!to || each.from <= to))?.from;
    return next ? { ...version, to: addDays(next, -1) } : version;
  });
  return [...kept, ...imported].sort(byStart);
}

/** One record's rows in order of date. In a loader file a blank carries the earlier value on, and `#NULL` clears it. */
export function history(rows: readonly ExportRow[]): ExportRow[] {
  let earlier = {};
  return rows.toSorted(byStart).map((row) => {
    if (!row.isLoaded) return row;
    const given = Object.entries(row).filter(([, value]) => value !== undefined);
    earlier = { ...earlier, ...Object.fromEntries(given), from: row.from, to: row.to };
    return Object.fromEntries(Object.entries(earlier).filter(([, value]) => value !== "#NULL")) as ExportRow;
  });
}

/** A name is never a path: only its letters, digits and underscores go into that of its file. */
export function fileStem(name: string): string {
  const stem = [...itemName(name)].slice(0, /^[ -~]*$/.test(name) ? 100 : 50).join("") || "UNNAMED";
  return /^(CON|PRN|AUX|NUL|COM\d|LPT\d)$/.test(stem) ? `${stem}_` : stem;
}
