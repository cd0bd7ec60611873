import { nearest, Speller } from "../runtime/spelling.js";

/** A definition's name as it stands in an item: `Union Fees (2)` gives `UNION_FEES_2`. */
export function itemName(name: string): string {
  return name
    .toUpperCase()
    .split(/[^\p{L}\p{N}_]+/u)
    .filter(Boolean)
    .join("_");
}

export function columnName(name: string): string {
  return itemName(name).toLowerCase();
}

/** Finds a value by its name, whatever the case, and with spaces and underscores alike. */
export class NameMap<T> {
  private readonly byKey = new Map<string, T>();
  /** A payroll asks for the same few spellings millions of times, so each is folded once. */
  private readonly bySpelling = new Map<string, T>();

  get size(): number {
    return this.byKey.size;
  }

  get(name: string): T | undefined {
    let value = this.bySpelling.get(name);
    if (value === undefined) {
      value = this.byKey.get(fold(name));
      if (value !== undefined) this.bySpelling.set(name, value);
    }
    return value;
  }

  set(name: string, value: T): void {
    this.byKey.set(fold(name), value);
    this.bySpelling.clear();
  }

  /** In the order in which they were set. */
  values(): T[] {
    return [...this.byKey.values()];
  }
}

function fold(name: string): string {
  return name
    .trim()
    .toUpperCase()
    .replace(/[\s_]+/g, "_");
}

/** What is left of a row's key that has been retyped, or taken for a number by a spreadsheet. */
export function looseKey(key: string): string {
  return fold(key).replace(/^0+(?=\d)|(?<=^\d+)[.,]0+$/g, "");
}

/** The candidate that a name is one typo away from, which is near enough to refuse it. `line_4` is no typo for `line_3`. */
export function nearMiss(name: string, candidates: Iterable<string>): string | undefined {
  return new Speller().nearMiss(name, candidates);
}

/** `did you mean …?` if one candidate is near, and otherwise the first few of them. */
export function suggest(name: string, candidates: readonly string[]): string | undefined {
  const near = nearest(name, candidates);
  if (near) return `did you mean ${near}?`;
  if (candidates.length === 0) return undefined;
  return `expected one of: ${candidates.slice(0, 24).join(", ")}${candidates.length > 24 ? ", …" : ""}`;
}

/** Usual names for a row's dates. Passing one over would make the row apply on every date. */
const OTHER_NAMES = new Map([
  ["effective_from", /^((effective|valid|date)_)?(from|start)(_date)?$|^effective(_date)?$/],
  ["effective_to", /^((effective|valid|date)_)?(to|end|until)(_date)?$/],
]);

/** The absent column that an unknown heading is likely to stand for. */
export function meantColumn(heading: string, absent: readonly string[]): string | undefined {
  const name = columnName(heading);
  return nearMiss(name, absent) ?? absent.find((column) => OTHER_NAMES.get(column)?.test(name));
}
