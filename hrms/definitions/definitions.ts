// Validates a workspace's documents and gathers their sections. Each other file here gives one section its meaning.

import type * as z from "zod/mini";
import { itemName, NameMap, suggest } from "../names.js";
import { formatPlace, type Place, Problems, WorkspaceError } from "../problems.js";
import {
  definitionsDocument,
  FORMAT_VERSION,
  rootDocument,
  SECTIONS,
  type SectionName,
  type Segment,
  type Settings,
} from "../schema/document.js";
import { placeIn, validate } from "../schema/validate.js";
import type { Document, Path } from "../sources.js";
import type { FlexfieldName } from "../tables/layouts.js";

export interface Named {
  /** As the user spelled it. */
  readonly name: string;
  /** Where the definition stands, or something inside it. */
  at(...path: Path): Place;
}

export type Definition<Section extends SectionName> = z.output<(typeof SECTIONS)[Section]> & Named;
export type Texts = Named & { readonly texts: readonly [string, string][] };

export type Definitions = { readonly [Section in SectionName]: NameMap<Definition<Section>> } & {
  readonly settings: Settings & Pick<Named, "at">;
  readonly lookups: NameMap<Texts>;
  readonly messages: NameMap<Texts>;
  /** Each is named by its file. */
  readonly itemLists: readonly Named[];
  readonly complete: readonly ("items" | "functions")[];
  readonly segments: readonly (Segment & Named & { readonly flexfield: FlexfieldName })[];
};

/** Throws a `WorkspaceError` with every mistake of form. */
export function readDefinitions(documents: readonly Document[]): Definitions {
  const problems = new Problems();
  const [root = { file: "fastformula.yaml", content: {} }, ...others] = documents;
  checkFormat(root);
  const settings = validate(rootDocument, root, problems);
  const contents = [settings, ...others.map((document) => validate(definitionsDocument, document, problems))];
  problems.throwAny();

  const sections = [...(Object.keys(SECTIONS) as SectionName[]), "lookups", "messages"] as const;
  const maps = sections.map((section) => [section, new NameMap<Named>()] as const);
  const segments: Definitions["segments"][number][] = [];
  const itemLists: Named[] = [];
  for (const [index, document] of documents.entries()) {
    const file = { at: (...path: Path) => placeIn(document, path) };
    for (const [section, map] of maps) {
      const pairs = contents[index]?.[section]?.map(([name, value]): [string, object] => [
        name,
        Array.isArray(value) ? { texts: value } : (value as object),
      ]);
      for (const definition of within(file, [section], pairs)) define(map, definition, problems);
    }
    for (const [position, path] of contents[index]?.item_lists?.entries() ?? []) {
      const name = path.replace(/^\.\//, "");
      if (!itemLists.some((list) => list.name === name))
        itemLists.push({ name, at: () => file.at("item_lists", position) });
    }
    for (const [flexfield, pairs] of Object.entries(contents[index]?.flexfields ?? {})) {
      const found = within(file, ["flexfields", flexfield], pairs);
      segments.push(...found.map((segment) => ({ ...segment, flexfield: flexfield as FlexfieldName })));
    }
  }
  problems.throwAny();
  const at = (...path: Path) => placeIn(root, path);
  const complete = contents.flatMap((content) => content?.complete ?? []);
  return {
    ...Object.fromEntries(maps),
    settings: { ...settings, at },
    itemLists,
    complete,
    segments,
  } as unknown as Definitions;
}

/** Checked first, since a later format may have keys that would only be reported as unknown. */
function checkFormat(root: Document): void {
  const format = Number((root.content as { format?: unknown } | undefined)?.format ?? FORMAT_VERSION);
  if (format === FORMAT_VERSION || Number.isNaN(format)) return;
  const message = `this workspace has format ${format}, and this release reads format ${FORMAT_VERSION}`;
  const hint = format > FORMAT_VERSION ? "upgrade fastformula" : `write format: ${FORMAT_VERSION}`;
  throw new WorkspaceError([{ ...placeIn(root, ["format"]), code: "UNKNOWN_FORMAT", message, hint }]);
}

/** Gives the definitions under a key of another their names and places. */
export function within<T extends object>(
  parent: Pick<Named, "at">,
  path: Path,
  pairs: readonly [string, T][] = [],
): (T & Named)[] {
  return pairs.map(([name, value]) => ({ ...value, name, at: (...rest: Path) => parent.at(...path, name, ...rest) }));
}

export function define<T extends Named>(map: NameMap<T>, definition: T, problems: Problems): void {
  const { name, at } = definition;
  const earlier = map.get(name);
  if (itemName(name) === "") problems.add(at(), "BAD_VALUE", `the name ${JSON.stringify(name)} has no letter or digit`);
  else if (!earlier) map.set(name, definition);
  else
    problems.add(
      at(),
      "DUPLICATE_NAME",
      `${name} is already defined at ${formatPlace(earlier.at())}`,
      "rename or remove one",
    );
}

/** The definition that a name refers to. Reports it if there is none. */
export function refer<T extends { name: string }>(
  map: NameMap<T>,
  name: string,
  kind: string,
  place: Place,
  problems: Problems,
): T | undefined {
  const found = map.get(name);
  if (!found) problems.add(place, "UNKNOWN_NAME", `there is no ${kind} ${name}`, suggestFrom(map, name));
  return found;
}

export function suggestFrom(map: NameMap<{ name: string }>, name: string): string | undefined {
  return suggest(
    name,
    map.values().map((entry) => entry.name),
  );
}
