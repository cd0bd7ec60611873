// The items that each element and each of its input values give.

import { DataError } from "../../runtime/errors.js";
import type { ScalarType } from "../../runtime/format/types.js";
import type { Decimal } from "../../runtime/values/decimal.js";
import type { ScalarInput } from "../../runtime/values/value.js";
import { type Element, type InputValue, UNITS } from "../definitions/elements.js";
import { END_OF_TIME, START_OF_TIME } from "../effective-dates.js";
import { itemName } from "../names.js";
import type { Row } from "../sources.js";
import { toDecimal } from "../tables/cells.js";
import { BY_ASSIGNMENT, type Item, type ItemContext } from "./context.js";

/** With multiple entries it is their sum. An entry that gives no value has the input's default. */
export function entryValue(context: ItemContext, element: Element, input: InputValue): ScalarInput {
  if (!element.multiple_entries) {
    const entry = onlyEntry(context, element);
    return entry && (entry[input.column] || input.default || null);
  }
  const entries = context.entries(element);
  let total: Decimal | null = null;
  for (const entry of entries) {
    const cell = entry[input.column] || input.default;
    if (!cell) continue;
    const value = toDecimal(cell, `entries.${input.column}`);
    total = total ? total.plus(value) : value;
  }
  return entries.length > 0 ? total : undefined;
}

function onlyEntry(context: ItemContext, element: Element): Row | undefined {
  const entries = context.entries(element);
  if (entries.length <= 1) return entries[0];
  const message = `assignment ${entries[0].assignment_id} has ${entries.length} entries of ${element.name}`;
  throw new DataError("TOO_MANY_ROWS", `${message}, which does not allow multiple entries`);
}

const capitalised = (words: string): string => words.replace(/\b[a-z]/g, (letter) => letter.toUpperCase());

/** Makes the items whose names start alike. */
function makers(prefix: string, source: string) {
  const fixed = (suffix: string, type: ScalarType, value: ScalarInput, description: string): Item => ({
    name: prefix + suffix,
    type,
    contexts: [],
    defaultRequired: value === undefined,
    description,
    source,
    read: () => value ?? null,
  });
  /** Each code here is the first letter of its meaning. */
  const coded = (
    suffix: string,
    meaning: string | undefined,
    description: string,
    code = meaning?.[0].toUpperCase(),
  ) => [
    fixed(suffix, "text", meaning && capitalised(meaning), description),
    fixed(`${suffix}_CODE`, "text", code, `${description}, as a code`),
  ];
  const entered = (suffix: string, type: ScalarType, from: string, description: string, read: Item["read"]): Item => ({
    name: prefix + suffix,
    type,
    contexts: BY_ASSIGNMENT,
    defaultRequired: true,
    description,
    source: from,
    read,
  });
  return { fixed, coded, entered };
}

export function elementItems(element: Element, currency: string | undefined): Item[] {
  const { name } = element;
  const { fixed, coded, entered } = makers(itemName(name), `the element ${name}`);
  const count = entered(
    "_COUNT",
    "number",
    "entries",
    `Number of entries of ${name}`,
    (context) => context.entries(element).length,
  );
  return [
    fixed("_REPORTING_NAME", "text", element.reporting_name ?? name, `Name of ${name} on a payslip`),
    fixed("_CLASSIFICATION", "text", element.classification, `Classification of ${name}`),
    fixed("_BEN_CLASS", "text", element.benefit_classification, `Benefit classification of ${name}`),
    fixed("_PROCESSING_PRIORITY", "number", element.priority, `Place of ${name} in the order of a run`),
    fixed("_END_DATE", "date", element.to ?? END_OF_TIME, `Last day of ${name}`),
    fixed("_INPUT_CURRENCY_CODE", "text", element.input_currency ?? currency, `Currency in which ${name} is entered`),
    fixed("_OUTPUT_CURRENCY_CODE", "text", element.output_currency ?? currency, `Currency in which ${name} is paid`),
    fixed("_QUALIFYING_AGE", "number", element.qualifying_age, `Age that qualifies for ${name}`),
    fixed("_LENGTH_OF_SERVICE", "number", element.length_of_service, `Service that qualifies for ${name}`),
    ...coded("_QUALIFYING_UNITS", element.qualifying_units, `Units of the service that qualifies for ${name}`),
    ...coded("_CLOSED_FOR_ENTRY", element.closed_for_entry ? "yes" : "no", `Whether entries of ${name} are frozen`),
    ...coded("_STANDARD_LINK", element.standard_link ? "yes" : "no", `Whether all who are eligible have ${name}`),
    ...coded("_COSTABLE_TYPE", element.costable_type ?? "not costed", `How ${name} is costed`),
    { ...count, defaultRequired: false },
  ];
}

export function inputValueItems(element: Element, input: InputValue): Item[] {
  const { type, column, unit } = input;
  const what = `${input.name} of ${element.name}`;
  const { fixed, coded, entered } = makers(
    `${itemName(element.name)}_${itemName(input.name)}`,
    `the element ${element.name}`,
  );
  const items = [
    ...coded("_UNIT_OF_MEASURE", unit, `Unit of ${what}`, UNITS[unit].code),
    fixed("_DEFAULT", type, input.default, `Default for ${what}`),
    fixed("_MIN", type, input.min, `Least value allowed for ${what}`),
    fixed("_MAX", type, input.max, `Greatest value allowed for ${what}`),
  ];
  if (element.multiple_entries && type !== "number") return items;

  const description = element.multiple_entries ? `${what}, summed over its entries` : `${what}, as entered`;
  const value = entered("", type, `entries.${column}`, description, (context) => entryValue(context, element, input));
  // The guide's examples read the short name with no DEFAULT, and they must compile.
  items.push({ ...value, name: `${value.name}_ENTRY_VALUE` }, { ...value, defaultRequired: "warn" });
  if (element.multiple_entries) return items;

  const ofEntry = (
    suffix: string,
    itemType: ScalarType,
    from: string,
    words: string,
    read: (cell?: string | null) => string,
  ) =>
    entered(suffix, itemType, `entries.${from}`, words, (context) => {
      const entry = onlyEntry(context, element);
      return entry && read(entry[from]);
    });
  const end = (suffix: string, from: string, which: string, open: string) =>
    ofEntry(suffix, "date", from, `${which} day of the entry of ${element.name}`, (cell) => cell || open);
  return [
    ...items,
    ofEntry("_USER_ENTERED_CODE", "text", column, `Y if the entry gives ${what}, else N`, (cell) => (cell ? "Y" : "N")),
    end("_START_DATE", "effective_from", "First", START_OF_TIME),
    end("_END_DATE", "effective_to", "Last", END_OF_TIME),
  ];
}
