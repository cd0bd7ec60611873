import type { DateRange } from "../effective-dates.js";
import { checkVersions } from "../effective-dates.js";
import type { Place, Problems } from "../problems.js";
import type { ColumnType } from "../sources.js";
import { plain } from "../tables/cells.js";
import type { Named } from "./definitions.js";

/** The plain spelling of a value. One that is not of the type is reported, and comes back as nothing. */
export function typed(
  text: string,
  type: ColumnType,
  what: string,
  place: () => Place,
  problems: Problems,
): string | undefined {
  try {
    return plain(text, type, what);
  } catch (error) {
    problems.add(place(), "BAD_VALUE", (error as Error).message);
    return undefined;
  }
}

export interface Version extends DateRange, Pick<Named, "at"> {
  readonly text: string;
}

/** The versions of a definition that gives either `key` once, perhaps with dates, or a list of `versions`. */
export function versionsOf<Key extends string>(
  definition: Named & DateRange & { [_ in Key]?: string } & { versions?: readonly (DateRange & Record<Key, string>)[] },
  key: Key,
  what: string,
  problems: Problems,
): Version[] {
  const { from, to, at, versions: listed = [] } = definition;
  const text = definition[key];
  if (listed.length > 0 ? text !== undefined || from || to : text === undefined) {
    problems.add(
      at(),
      "BAD_VALUE",
      `${what} needs either ${key}, or versions that each have their own ${key} and dates`,
    );
    return [];
  }
  const versions: Version[] = listed.map((version, index) => ({
    from: version.from,
    to: version.to,
    text: version[key],
    at: (...path) => at("versions", index, ...path),
  }));
  if (text !== undefined) versions.push({ from, to, text, at });
  checkVersions(versions, what, (version) => version.at(), problems);
  return versions;
}
