import type { ScalarType } from "../../runtime/format/types.js";
import type { DateRange } from "../effective-dates.js";
import { itemName, NameMap } from "../names.js";
import type { Problems } from "../problems.js";
import { type Definitions, define, type Named } from "./definitions.js";
import { typed, versionsOf } from "./values.js";

export interface Global extends Named {
  readonly type: ScalarType;
  readonly description?: string;
  readonly versions: readonly (DateRange & { readonly value?: string })[];
}

export function readGlobals(definitions: Definitions, problems: Problems): NameMap<Global> {
  const globals = new NameMap<Global>();
  for (const definition of definitions.globals.values()) {
    const { type, description, at } = definition;
    const name = itemName(definition.name);
    const versions = versionsOf(definition, "value", `the global ${name}`, problems).map((version) => ({
      from: version.from,
      to: version.to,
      value: typed(version.text, type, `the global ${name}`, () => version.at("value"), problems),
    }));
    define(globals, { name, type, description, at, versions }, problems);
  }
  return globals;
}
