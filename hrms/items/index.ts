// Database items. An item is a name, a type and a plain function from an `ItemContext` to a value. The static ones are
// the guide's, and read a column of the row that a link (`links.ts`) leads to from the assignment. The others follow
// from definitions: each element, input value, balance, rate and flexfield segment brings its own.

import type { Named } from "../definitions/definitions.js";
import type { LinkedDefinitions } from "../definitions/index.js";
import { formatPlace, type Problems } from "../problems.js";
import type { TableFile } from "../sources.js";
import type { Item, ItemDescription, Items } from "./context.js";
import { absenceItems, balanceItems, gradeRateItems, payScaleItems, queryItems, segmentItems } from "./dynamic.js";
import { elementItems, inputValueItems } from "./elements.js";
import { withListedItems } from "./stand-ins.js";
import { STATIC_ITEMS } from "./static.js";

/** Every item of a workspace, by its name. Two definitions that would give one name are an error. */
export function gatherItems(model: LinkedDefinitions, files: readonly TableFile[], problems: Problems): Items {
  const { definitions } = model;
  const statics = definitions.settings.release_11 === false ? [] : STATIC_ITEMS;
  const items = new Map(statics.map((item) => [item.name, item]));
  const owners = new Map<string, string>(statics.map(({ name }) => [name, "a static database item"]));
  const claim = (kind: string, definition: Named, names: readonly string[]) => {
    const clash = names.find((name) => owners.has(name));
    if (clash) {
      const message = `the ${kind} ${definition.name} would give the name ${clash}, as does ${owners.get(clash)}`;
      problems.add(definition.at(), "DUPLICATE_NAME", message, "rename one of them");
    }
    const owner = `the ${kind} ${definition.name} (${formatPlace(definition.at())})`;
    for (const name of names) owners.set(name, owner);
  };
  const add = <T extends Named>(kind: string, list: readonly T[], make: (definition: T) => Item[]) => {
    for (const definition of list) {
      const made = make(definition);
      claim(
        kind,
        definition,
        made.map(({ name }) => name),
      );
      for (const item of made) items.set(item.name, item);
    }
  };

  add("element", model.elements.values(), (element) => elementItems(element, definitions.settings.currency));
  for (const element of model.elements.values()) {
    add("input value", element.inputs.values(), (input) => inputValueItems(element, input));
  }
  add("balance", model.balances.values(), balanceItems);
  add("grade rate", definitions.grade_rates.values(), gradeRateItems);
  add("pay scale rate", definitions.pay_scale_rates.values(), payScaleItems);
  add("absence type", definitions.absence_types.values(), absenceItems);
  add("segment", definitions.segments, (segment) => segmentItems(segment, model.layouts, problems));
  add("item", definitions.items.values(), (definition) => queryItems(definition, model.contexts, problems));
  for (const global of model.globals.values()) claim("global", global, [global.name]);
  return withListedItems(items, definitions, files, problems);
}

/**
 * Show Items. Each word of the pattern must be in the name or the description, in any case. A word with `%` or `*`,
 * which stand for any text, must match the whole of one of them.
 */
export function searchItems(items: Iterable<ItemDescription & Partial<Item>>, pattern = ""): ItemDescription[] {
  const words = pattern.toUpperCase().split(/\s+/).filter(Boolean);
  const found: ItemDescription[] = [];
  for (const { read: _, ...item } of items) {
    const texts = [item.name, item.description.toUpperCase()];
    if (words.every((word) => texts.some((text) => matches(text, word.split(/[%*]/))))) found.push(item);
  }
  return found.sort((left, right) => (left.name < right.name ? -1 : 1));
}

function matches(text: string, [first, ...rest]: string[]): boolean {
  const last = rest.pop();
  if (last === undefined) return text.includes(first);
  if (!text.startsWith(first)) return false;
  let position = first.length;
  for (const piece of rest) {
    const found = text.indexOf(piece, position);
    if (found < 0) return false;
    position = found + piece.length;
  }
  return text.slice(position).endsWith(last);
}
