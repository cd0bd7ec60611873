// A global's values by date, between the two ways that a file may write them.

import { isList } from "../../../authoring/scenario/scenario.js";
import { addDays, covers } from "../../../hrms/effective-dates.js";
import type { Mapping } from "../protocol.js";

export type Version = { readonly value?: string; readonly from?: string; readonly to?: string };

export function versionsIn(global: Mapping): readonly Version[] {
  if (isList(global.versions ?? null)) return global.versions as Version[];
  return [Object.fromEntries(Object.entries(global).filter(([key]) => ["value", "from", "to"].includes(key)))];
}

/** The keys of a global to set, or to remove where they are undefined. One value stays out of a list if it was. */
export function withVersions(global: Mapping, versions: readonly Version[]): Partial<Mapping> {
  const none = { value: undefined, from: undefined, to: undefined };
  return versions.length === 1 && !global.versions ? { ...none, ...versions[0] } : { ...none, versions };
}

/** Starts a new version on the day, as Oracle's Update does. It lasts as long as the one that it cuts short would have. */
export function splitOn(versions: readonly Version[], day: string): Version[] {
  const index = versions.findIndex((version) => covers(version, day));
  if (index >= 0) {
    const { value, to } = versions[index];
    const earlier = { ...versions[index], to: addDays(day, -1) };
    return versions.toSpliced(index, 1, earlier, { value, from: day, ...(to && { to }) });
  }
  const [nextStart] = versions.flatMap(({ from }) => (from && from > day ? from : [])).sort();
  const next = nextStart ? versions.findIndex(({ from }) => from === nextStart) : versions.length;
  return versions.toSpliced(next, 0, { from: day, ...(nextStart && { to: addDays(nextStart, -1) }) });
}
