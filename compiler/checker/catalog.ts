import { type Catalog, type FunctionDefinition, ITEM_LOOKUPS, type ItemLookup } from "../../runtime/catalog.js";
import { BUILTIN_SIGNATURES, type FunctionSignature, hostSignature } from "./signatures.js";

/** A record of the caller's, read without regard to case. */
export class CaselessRecord<Value> {
  private readonly spellings = new Map<string, string>();

  constructor(private readonly record: Readonly<Record<string, Value>> | undefined) {
    if (record) for (const name of Object.keys(record)) this.spellings.set(name.toUpperCase(), name);
  }

  get(key: string): Value | undefined {
    const name = this.spellings.get(key);
    return name === undefined ? undefined : this.record?.[name];
  }

  /** In upper case. */
  keys(): Iterable<string> {
    return this.spellings.keys();
  }

  *entries(): Iterable<[key: string, value: Value, spelling: string]> {
    for (const [key, name] of this.spellings) yield [key, this.get(key) as Value, name];
  }
}

function lookupOf(record: Catalog["items"] = {}): ItemLookup {
  const known = ITEM_LOOKUPS.get(record);
  if (known) return known;
  const items = new CaselessRecord(record);
  let contexts: Set<string> | undefined;
  const lookup: ItemLookup = {
    get: (name) => items.get(name),
    namesLike: () => items.keys(),
    hasContext(name) {
      contexts ??= new Set(contextsOf(Object.values(record)));
      return contexts.has(name);
    },
  };
  // A frozen record cannot change, so a large one need be indexed only once.
  if (Object.isFrozen(record)) ITEM_LOOKUPS.set(record, lookup);
  return lookup;
}

/** Made afresh for each formula, since a caller may change its catalog between two. */
export class CatalogIndex {
  readonly items;
  readonly globals;
  readonly contexts;
  readonly formulaTypes;
  private readonly functions = new Map<string, FunctionSignature[]>();
  private mentionedContexts?: Set<string>;

  constructor(private readonly catalog: Catalog) {
    this.items = lookupOf(catalog.items);
    this.globals = new CaselessRecord(catalog.globals);
    this.contexts = new CaselessRecord(catalog.contexts);
    this.formulaTypes = new CaselessRecord(catalog.formulaTypes);
    for (const [name, definitions] of new CaselessRecord(catalog.functions).entries()) {
      for (const definition of [definitions].flat() as FunctionDefinition[]) {
        const signature = hostSignature(name, definition);
        for (const key of new Set([name, definition.alias?.toUpperCase() ?? name])) {
          this.functions.set(key, [...(this.functions.get(key) ?? []), signature]);
        }
      }
    }
  }

  /** The host's come first, so that it can replace a later release's built-in with a function of its own. */
  signatures(name: string): readonly FunctionSignature[] | undefined {
    const own = this.functions.get(name);
    const builtin = BUILTIN_SIGNATURES.get(name);
    return own && builtin ? [...own, ...builtin] : (own ?? builtin);
  }

  get hasEveryItem(): boolean {
    return this.catalog.hasEveryItem === true;
  }

  mayInferFunction(name: string): boolean {
    return this.catalog.onlyInferred?.includes(name) !== false || BUILTIN_SIGNATURES.has(name);
  }

  functionNames(): string[] {
    return [...this.functions.keys(), ...(this.catalog.onlyInferred ?? []), ...BUILTIN_SIGNATURES.keys()];
  }

  /** Those that it declares, and those that its items, functions and formula types name. */
  contextNames(): string[] {
    return [...this.otherContexts(), ...contextsOf(Object.values(this.catalog.items ?? {}))];
  }

  /** The same question, which need not go through every item. */
  hasContext(name: string): boolean {
    return this.otherContexts().has(name) || this.items.hasContext(name);
  }

  private otherContexts(): ReadonlySet<string> {
    this.mentionedContexts ??= new Set([
      "EFFECTIVE_DATE",
      ...this.contexts.keys(),
      ...contextsOf([Object.values(this.catalog.formulaTypes ?? {}), ...this.functions.values()].flat()),
    ]);
    return this.mentionedContexts;
  }
}

function contextsOf(users: readonly { readonly contexts?: readonly string[] }[]): string[] {
  return [...new Set(users.flatMap((user) => user.contexts ?? []))].map((name) => name.toUpperCase());
}
