import type { ScalarType } from "../../runtime/format/types.js";
import { Decimal } from "../../runtime/values/decimal.js";
import { checkVersions } from "../effective-dates.js";
import { columnName, NameMap } from "../names.js";
import type { Problems } from "../problems.js";
import type { Layout } from "../tables/layouts.js";
import { type Definition, type Definitions, define, type Named, refer, within } from "./definitions.js";
import { currencyPlaces, STANDARD_INPUTS, standardFormula } from "./standard-elements.js";
import { typed } from "./values.js";

const MOST_INPUT_VALUES = 15;
export const PAY_VALUE = "Pay Value";

type InputDefinition = NonNullable<Definition<"elements">["inputs"]>[number][1];

export const UNITS: Readonly<Record<InputDefinition["unit"], { type: ScalarType; code: string }>> = {
  money: { type: "number", code: "M" },
  number: { type: "number", code: "N" },
  integer: { type: "number", code: "I" },
  hours: { type: "number", code: "H" },
  character: { type: "text", code: "C" },
  date: { type: "date", code: "D" },
  time: { type: "text", code: "T" },
};

/** Its default and bounds are spelled plainly. */
export interface InputValue extends InputDefinition, Named {
  readonly type: ScalarType;
  /** Its column in the table `entries`. */
  readonly column: string;
}

export interface Element extends Omit<Definition<"elements">, "inputs"> {
  /** Pay Value is always among them. */
  readonly inputs: NameMap<InputValue>;
  readonly byColumn: ReadonlyMap<string, InputValue>;
  /** The decimal places to which a formula's pay value is rounded, if that is money. */
  readonly places?: number;
  /** The formula of a standard element. */
  readonly generated?: string;
}

/** Also gives the table `entries` a column for each input value. */
export function readElements(definitions: Definitions, entries: Layout, problems: Problems): NameMap<Element> {
  const elements = new NameMap<Element>();
  const reserved = new Set(entries.columns.keys());
  for (const definition of definitions.elements.values()) {
    const { name, at } = definition;
    checkVersions([definition], `the element ${name}`, () => at(), problems);
    checkProcessing(definition, definitions, problems);
    const inputs = new NameMap<InputValue>();
    for (const input of within(definition, ["inputs"], definition.inputs))
      define(inputs, readInput(input, problems), problems);
    for (const [name, unit] of Object.entries(definition.standard ? STANDARD_INPUTS[definition.standard] : {})) {
      if (!inputs.get(name)) inputs.set(name, readInput({ name, unit, at: () => at("standard") }, problems));
    }
    if ((definition.standard === "percentage") !== (definition.percentage_of !== undefined)) {
      problems.add(at(), "BAD_VALUE", `${name} must have both standard: percentage and percentage_of, or neither`);
    }
    if (inputs.size > MOST_INPUT_VALUES) {
      problems.add(
        at("inputs"),
        "BAD_VALUE",
        `${name} has ${inputs.size} input values, and the most is ${MOST_INPUT_VALUES}`,
      );
    }
    if (!inputs.get(PAY_VALUE))
      inputs.set(PAY_VALUE, readInput({ name: PAY_VALUE, unit: "money", at: () => at() }, problems));
    for (const { column, type, at: inputAt } of inputs.values()) {
      if (reserved.has(column)) {
        problems.add(
          inputAt(),
          "DUPLICATE_NAME",
          `the table entries already has a column ${column}`,
          "rename the input value",
        );
      }
      // Where elements disagree about a column's type, it is read as text and each entry is checked by its own element.
      entries.columns.set(column, (entries.columns.get(column) ?? type) === type ? type : "text");
    }
    const byColumn = new Map(inputs.values().map((input) => [input.column, input]));
    const places = currencyPlaces(definition.output_currency ?? definitions.settings.currency);
    elements.set(name, {
      ...definition,
      inputs,
      byColumn,
      places: inputs.get(PAY_VALUE)?.unit === "money" ? places : undefined,
      generated: definition.standard && standardFormula(definition, places),
    });
  }
  return elements;
}

export function isProrated({ proration, proration_formula }: Element | Definition<"elements">): boolean {
  return proration !== undefined || proration_formula !== undefined;
}

function checkProcessing(element: Definition<"elements">, definitions: Definitions, problems: Problems): void {
  const { name, at, recurring, formula_by_status = [] } = element;
  if (element.proration && element.proration_formula) {
    problems.add(at("proration"), "BAD_VALUE", "give either proration or proration_formula");
  }
  if (recurring === false && isProrated(element)) {
    problems.add(at("recurring"), "BAD_VALUE", `${name} is not recurring, so its entries have no days to prorate`);
  }
  const statuses = definitions.assignment_statuses;
  for (const [status] of statuses.size > 0 ? formula_by_status : []) {
    refer(statuses, status, "assignment status", at("formula_by_status", status), problems);
  }
}

function readInput(input: InputDefinition & Named, problems: Problems): InputValue {
  const { type } = UNITS[input.unit];
  const [preset, min, max] = (["default", "min", "max"] as const).map((key) => {
    const text = input[key];
    return text ? typed(text, type, `the ${key} of ${input.name}`, () => input.at(key), problems) : undefined;
  });
  const isAbove = (left?: string, right?: string) =>
    left && right && (type === "number" ? Decimal.from(left).compare(right) > 0 : left > right);
  if (isAbove(min, max)) problems.add(input.at("max"), "BAD_VALUE", `the max of ${input.name} is below its min`);
  else if (isAbove(min, preset) || isAbove(preset, max)) {
    problems.add(input.at("default"), "BAD_VALUE", `the default of ${input.name} is outside its min and max`);
  }
  return { ...input, default: preset, min, max, type, column: columnName(input.name) };
}
