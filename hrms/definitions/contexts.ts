import type { ScalarType } from "../../runtime/format/types.js";
import { itemName, NameMap } from "../names.js";
import type { Problems } from "../problems.js";
import type { Definitions } from "./definitions.js";

export interface Context {
  readonly name: string;
  readonly type: ScalarType;
}

export const STANDARD_CONTEXTS: Readonly<Record<string, ScalarType>> = {
  EFFECTIVE_DATE: "date",
  DATE_EARNED: "date",
  BUSINESS_GROUP_ID: "number",
  PERSON_ID: "number",
  ASSIGNMENT_ID: "number",
  PAYROLL_ID: "number",
  PAYROLL_ACTION_ID: "number",
  ELEMENT_TYPE_ID: "number",
  ELEMENT_LINK_ID: "number",
  ELEMENT_ENTRY_ID: "number",
};

/** A workspace may declare a standard context again, to make it text where its ids are not numbers. */
export function readContexts(definitions: Definitions, problems: Problems): NameMap<Context> {
  const contexts = new NameMap<Context>();
  for (const [name, type] of Object.entries(STANDARD_CONTEXTS)) contexts.set(name, { name, type });
  for (const { name, type, at } of definitions.contexts.values()) {
    if (contexts.get(name)?.type === "date" && type !== "date")
      problems.add(at("type"), "BAD_VALUE", `${name} must be a date`);
    contexts.set(itemName(name), { name: itemName(name), type });
  }
  return contexts;
}
