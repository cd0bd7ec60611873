// A workspace's items when a large list is behind them. A listed item is made when it is first asked for by name, and all
// of them are made only for whoever goes through them all, as Show Items does.

import { ITEM_LOOKUPS, type ItemDefinition } from "../../runtime/catalog.js";
import type { Row, RowIndex } from "../sources.js";
import type { Item, Items } from "./context.js";

export class IndexedItems implements Items {
  private readonly listed = new Map<string, Item | undefined>();
  private everything: Map<string, Item> | undefined;

  /** `own` are those that the workspace defines in other ways, which outrank the list's. */
  constructor(
    readonly own: ReadonlyMap<string, Item>,
    readonly index: RowIndex,
    private readonly toItem: (row: Row) => Item,
  ) {}

  get(name: string): Item | undefined {
    if (this.own.has(name)) return this.own.get(name);
    if (!this.listed.has(name)) {
      const row = this.index.find(name);
      this.listed.set(name, row && this.toItem(row));
    }
    return this.listed.get(name);
  }

  values(): Iterable<Item> {
    this.everything ??= new Map([
      ...this.index.rows().map((row) => [row.name as string, this.toItem(row)] as const),
      ...this.own,
    ]);
    return this.everything.values();
  }

  keys(): Iterable<string> {
    return Array.from(this.values(), ({ name }) => name);
  }

  /** Makes the record of the workspace's own definitions into one of them all, which fills itself in as it is read. */
  recordOver(
    record: Record<string, ItemDefinition>,
    define: (item: Item) => ItemDefinition,
  ): Record<string, ItemDefinition> {
    const { index } = this;
    const own = Object.entries(record);
    const get = (name: string | symbol): ItemDefinition | undefined => {
      if (typeof name !== "string" || Object.hasOwn(record, name)) return Reflect.get(record, name);
      const item = this.own.has(name) ? undefined : this.get(name);
      if (item) record[name] = define(item);
      return record[name];
    };
    let isFilled = false;
    const whole = new Proxy(record, {
      get: (_, name) => get(name),
      has: (_, name) => get(name) !== undefined,
      getOwnPropertyDescriptor: (_, name) => (get(name) ? Reflect.getOwnPropertyDescriptor(record, name) : undefined),
      ownKeys: () => {
        if (!isFilled)
          for (const item of this.values()) if (!this.own.has(item.name)) record[item.name] ??= define(item);
        isFilled = true;
        return Reflect.ownKeys(record);
      },
    });
    const known = new Map<string, boolean>(
      own.flatMap(([, item]) => item.contexts?.map((name) => [name, true] as const) ?? []),
    );
    ITEM_LOOKUPS.set(whole, {
      get,
      *namesLike(name) {
        for (const [key] of own) yield key;
        yield* index.namesLike(name);
      },
      hasContext: (name) => {
        if (!known.has(name)) known.set(name, index.hasContext(name));
        return known.get(name) === true;
      },
    });
    return whole;
  }
}
