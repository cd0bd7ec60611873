import type { Catalog, ItemDefinition } from "../../runtime/catalog.js";
import { type AssignmentSet, readSets } from "../definitions/assignment-sets.js";
import type { Definitions } from "../definitions/definitions.js";
import { checkNamesakes } from "../definitions/formula-text.js";
import { linkDefinitions } from "../definitions/index.js";
import { type Report, readReports } from "../definitions/reports.js";
import { type GbFunction, readGbFunctions } from "../gb/functions.js";
import type { Item, ItemModel } from "../items/context.js";
import { gatherItems } from "../items/index.js";
import { IndexedItems } from "../items/indexed.js";
import { isStandInItem } from "../items/stand-ins.js";
import { SYSTEM_ITEMS } from "../items/static.js";
import type { NameMap } from "../names.js";
import type { Problems } from "../problems.js";
import type { TableFile } from "../sources.js";

/** All that a workspace defines, with the items and functions that follow from it. It holds no HR rows. */
export interface Model extends ItemModel {
  readonly gbFunctions: ReadonlyMap<string, GbFunction>;
  readonly sets: NameMap<AssignmentSet>;
  readonly reports: NameMap<Report>;
}

export function buildModel(definitions: Definitions, files: readonly TableFile[], problems: Problems): Model {
  const linked = linkDefinitions(definitions, files, problems);
  const model = { ...linked, gbFunctions: readGbFunctions(definitions), items: gatherItems(linked, files, problems) };
  checkNamesakes(definitions, problems);
  return { ...model, sets: readSets(model, problems), reports: readReports(model, problems) };
}

export function catalogOf(model: Model): Catalog {
  const byName = <T extends { name: string }, Entry>(list: readonly T[], entry: (value: T) => Entry) =>
    Object.fromEntries(list.map((value) => [value.name, entry(value)]));
  const { settings, itemLists, complete, functions, contexts: declared } = model.definitions;
  const indexed = model.items instanceof IndexedItems ? model.items : undefined;
  const items: Record<string, ItemDefinition> = {};
  for (const item of (indexed?.own ?? model.items).values()) {
    if (!SYSTEM_ITEMS.includes(item)) items[item.name] = definitionOf(item);
  }
  // The types of Release 11's contexts must not refuse a formula that infers other ones.
  const hasStandardContexts = !settings.infer || settings.release_11 !== false;
  const contexts = model.contexts.values().filter(({ name }) => hasStandardContexts || declared.get(name));
  return {
    // The compiler indexes a frozen record once, and any other for each formula.
    items: indexed?.recordOver(items, definitionOf) ?? (itemLists.length > 0 ? Object.freeze(items) : items),
    globals: byName(model.globals.values(), ({ type, description }) => ({ type, description })),
    functions: {
      ...Object.fromEntries([...model.gbFunctions].map(([name, { read: _, ...signature }]) => [name, signature])),
      ...Object.fromEntries(model.standInFunctions),
      ...byName(model.functions.values(), ({ signature }) => signature),
    },
    formulaTypes: byName(model.formulaTypes.values(), ({ contract }) => contract),
    contexts: byName(contexts, ({ type }) => ({ type })),
    ...(complete.includes("items") && { hasEveryItem: true }),
    ...(complete.includes("functions") && {
      onlyInferred: functions
        .values()
        .flatMap(({ name, parameters_unknown }) => (parameters_unknown ? name.toUpperCase() : [])),
    }),
  };
}

function definitionOf(item: Item): ItemDefinition {
  const { type, defaultRequired, description, typeUnknown } = item;
  // A stand-in whose contexts are not stated may depend on any.
  const contexts = item.contexts.length === 0 && isStandInItem(item) ? undefined : item.contexts;
  return typeUnknown
    ? { type, contexts, defaultRequired, description, typeUnknown }
    : { type, contexts, defaultRequired, description };
}
