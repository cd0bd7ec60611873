import type { ItemDefinition } from "../../runtime/catalog.js";
import type { Input } from "../../runtime/values/value.js";
import type { ItemContext } from "./context.js";

/** What Show Items tells about a database item. */
export interface ItemDescription extends Required<Omit<ItemDefinition, "forbidden">> {
  /** In upper case. */
  readonly name: string;
  /** The table and column, or the definition, that its value comes from. */
  readonly source: string;
}

export interface Item extends ItemDescription {
  /** `null` is empty and `undefined` is no row. It changes nothing, and may be started again. */
  read(context: ItemContext): Input;
}

export const BY_ASSIGNMENT: readonly string[] = ["ASSIGNMENT_ID"];
