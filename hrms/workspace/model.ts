import type { Catalog } from "../../runtime/catalog.js";
import { type AssignmentSet, readSets } from "../definitions/assignment-sets.js";
import type { Definitions } from "../definitions/definitions.js";
import { checkNamesakes } from "../definitions/formula-text.js";
import { linkDefinitions } from "../definitions/index.js";
import { type Report, readReports } from "../definitions/reports.js";
import { type GbFunction, readGbFunctions } from "../gb/functions.js";
import type { ItemModel } from "../items/context.js";
import { gatherItems } from "../items/index.js";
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
  const model = { ...linked, gbFunctions: readGbFunctions(definitions), items: gatherItems(linked, problems) };
  checkNamesakes(definitions, problems);
  return { ...model, sets: readSets(model, problems), reports: readReports(model, problems) };
}

export function catalogOf(model: Model): Catalog {
  const byName = <T extends { name: string }, Entry>(list: readonly T[], entry: (value: T) => Entry) =>
    Object.fromEntries(list.map((value) => [value.name, entry(value)]));
  const items = [...model.items.values()].filter((item) => !SYSTEM_ITEMS.includes(item));
  return {
    items: byName(items, ({ type, contexts, defaultRequired, description }) => ({
      type,
      contexts,
      defaultRequired,
      description,
    })),
    globals: byName(model.globals.values(), ({ type, description }) => ({ type, description })),
    functions: {
      ...Object.fromEntries([...model.gbFunctions].map(([name, { read: _, ...signature }]) => [name, signature])),
      ...byName(model.functions.values(), ({ signature }) => signature),
    },
    formulaTypes: byName(model.formulaTypes.values(), ({ contract }) => contract),
    contexts: byName(model.contexts.values(), ({ type }) => ({ type })),
  };
}
