import type { Type } from "./format/types.js";
import { FormulaArray, type Value } from "./values/value.js";

/** @internal A null has no type of its own, so one is kept beside it. */
export interface TypedValue {
  readonly type: Type;
  readonly value: Value;
}

/** @internal Values by name, with an estimate of their size for the budget of memory. */
export class ValueStore {
  private readonly entries = new Map<string, TypedValue & { readonly bytes: number }>();
  bytes = 0;

  get(name: string): TypedValue | undefined {
    return this.entries.get(name.toUpperCase());
  }

  set(name: string, { type, value }: TypedValue): void {
    const key = name.toUpperCase();
    const bytes = 96 + sizeOf(name) + sizeOf(value);
    this.bytes += bytes - (this.entries.get(key)?.bytes ?? 0);
    this.entries.set(key, { type, value, bytes });
  }

  delete(name: string): void {
    const key = name.toUpperCase();
    this.bytes -= this.entries.get(key)?.bytes ?? 0;
    this.entries.delete(key);
  }

  clear(): void {
    this.entries.clear();
    this.bytes = 0;
  }

  [Symbol.iterator](): Iterator<[string, TypedValue]> {
    return this.entries.entries();
  }
}

/** What `WSA_SET` and `SET_TEXT` write to. Each run has its own, unless several are given the same one. */
export class WorkingStorage {
  /** @internal */
  readonly area = new ValueStore();
  /** @internal */
  readonly named = new ValueStore();
  /** @internal Hears which row of a batch is about to use the storage or call a function. They come in order. */
  onRow: ((row: number) => void) | undefined = undefined;

  /** Forgets everything. */
  clear(): void {
    this.area.clear();
    this.named.clear();
  }
}

/** @internal */
export function sizeOf(value: Value | number): number {
  if (!(value instanceof FormulaArray)) return typeof value === "string" ? 16 + 2 * value.length : 32;
  let bytes = 0;
  for (const [index, element] of value) bytes += sizeOf(index) + sizeOf(element);
  return bytes;
}
