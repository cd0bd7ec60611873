import { DataError } from "../../runtime/errors.js";
import { NameMap, suggest } from "../names.js";
import type { Problems } from "../problems.js";
import { suggestFrom, type Texts } from "./definitions.js";

/** Lookup types with their codes, or applications with their messages. A code is matched exactly, as in SQL. */
export class TextGroups {
  private readonly groups = new NameMap<{ name: string; texts: Map<string, string> }>();

  constructor(
    private readonly kind: string,
    definitions: NameMap<Texts>,
    problems: Problems,
  ) {
    for (const { name, texts, at } of definitions.values()) {
      this.groups.set(name, { name, texts: new Map(texts) });
      if (texts.length === 0) problems.add(at(), "BAD_VALUE", `the ${kind} ${name} is empty`);
    }
  }

  find(group: string, code: string): string | undefined {
    return this.groups.get(group)?.texts.get(code);
  }

  /** Fails with `NO_DATA_FOUND`, and says what there is. */
  get(group: string, code: string): string {
    const text = this.find(group, code);
    if (text !== undefined) return text;
    const found = this.groups.get(group);
    throw found
      ? notFound(`the ${this.kind} ${found.name} has no code '${code}'`, suggest(code, [...found.texts.keys()]))
      : notFound(`there is no ${this.kind} '${group}'`, suggestFrom(this.groups, group));
  }
}

export function notFound(message: string, hint?: string): DataError {
  return new DataError("NO_DATA_FOUND", hint ? `${message}; ${hint}` : message);
}
