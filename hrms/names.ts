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

/** The candidate that a name is likely to be a slip for. */
export function nearest(name: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined;
  let limit = name.length < 4 ? 0 : name.length < 8 ? 1 : 2;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - name.length) > limit) continue;
    const edits = editDistance(fold(name), fold(candidate));
    if (edits <= limit) [best, limit] = [candidate, edits - 1];
  }
  return best;
}

/** `did you mean …?` if one candidate is near, and otherwise the first few of them. */
export function suggest(name: string, candidates: readonly string[]): string | undefined {
  const near = nearest(name, candidates);
  if (near) return `did you mean ${near}?`;
  if (candidates.length === 0) return undefined;
  return `expected one of: ${candidates.slice(0, 24).join(", ")}${candidates.length > 24 ? ", …" : ""}`;
}

/** Two letters changing places count as one edit. */
function editDistance(left: string, right: string): number {
  let older: number[] = [];
  let above = Array.from({ length: right.length + 1 }, (_, index) => index);
  for (let i = 1; i <= left.length; i++) {
    const row = [i];
    for (let j = 1; j <= right.length; j++) {
      row[j] = Math.min(above[j] + 1, row[j - 1] + 1, above[j - 1] + Number(left[i - 1] !== right[j - 1]));
      if (i > 1 && j > 1 && left[i - 1] === right[j - 2] && left[i - 2] === right[j - 1]) {
        row[j] = Math.min(row[j], older[j - 2] + 1);
      }
    }
    [older, above] = [above, row];
  }
  return above[right.length];
}
