import type { ParameterMode } from "./format/formula.js";
import type { ScalarType, Type } from "./format/types.js";

/** What a host offers to formulas. Every name ignores case. */
export interface Catalog {
  readonly items?: Readonly<Record<string, ItemDefinition>>;
  readonly globals?: Readonly<Record<string, GlobalDefinition>>;
  /** A list gives overloads, which may differ by result type alone. */
  readonly functions?: Readonly<Record<string, FunctionDefinition | readonly FunctionDefinition[]>>;
  readonly contexts?: Readonly<Record<string, { readonly type: ScalarType }>>;
  readonly formulaTypes?: Readonly<Record<string, FormulaTypeContract>>;
  /** @internal Formulas may have inferred items and functions beyond these, so stored bytecode may name others. */
  readonly isOpen?: boolean;
  /** @internal No other item is inferred. */
  readonly hasEveryItem?: boolean;
  /** @internal If present, the only functions that may be inferred, in upper case. */
  readonly onlyInferred?: readonly string[];
}

export interface ItemDefinition {
  readonly type: Type;
  /** The contexts that its value depends on. Left out, it may depend on any. */
  readonly contexts?: readonly string[];
  /** Whether reading it with no `DEFAULT` is a compile error, or only a warning. */
  readonly defaultRequired?: boolean | "warn";
  readonly description?: string;
  /** @internal Why the formula that is being compiled may not read it. */
  readonly forbidden?: string;
  /** @internal `type` means nothing, and each formula infers its own. */
  readonly typeUnknown?: boolean;
}

/** @internal Answers for a record of items that is costly to go through. Names are in upper case. */
export interface ItemLookup {
  get(name: string): ItemDefinition | undefined;
  /** At least those of which this name may be a misspelling. */
  namesLike(name: string): Iterable<string>;
  /** Whether any item depends on it. */
  hasContext(name: string): boolean;
}

/** @internal By the record that each answers for. */
export const ITEM_LOOKUPS: WeakMap<object, ItemLookup> = new WeakMap();

export interface GlobalDefinition {
  readonly type: ScalarType;
  readonly description?: string;
}

export interface FunctionDefinition {
  readonly returns: Type;
  readonly parameters?: readonly ParameterDefinition[];
  readonly contexts?: readonly string[];
  readonly alias?: string;
  readonly description?: string;
}

export interface ParameterDefinition {
  readonly name?: string;
  readonly type: Type;
  /** `in` unless given. */
  readonly mode?: ParameterMode;
  readonly optional?: boolean;
  /** The last parameter, if it is optional, may be given any number of times. */
  readonly continuing?: boolean;
}

/** What a formula of one type may and must do. A part that is left out imposes nothing. */
export interface FormulaTypeContract {
  /** The only inputs that it may declare. */
  readonly inputs?: Readonly<Record<string, ContractEntry>>;
  /** The only names that it may return, unless `otherOutputs` is set. */
  readonly outputs?: Readonly<Record<string, ContractEntry>>;
  /** Lets it return other names too: of any type, or of this one. */
  readonly otherOutputs?: true | Type;
  /** The contexts that its runs have, which must cover those of its items and functions. */
  readonly contexts?: readonly string[];
  readonly forbiddenFunctions?: readonly string[];
}

export interface ContractEntry {
  readonly type: Type;
  readonly required?: boolean;
}
