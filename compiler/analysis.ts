// What `analyse` learns about a formula, for tools. A formula with errors is described as far as it could be read.

import type { Dialect } from "../runtime/format/dialects.js";
import type { Formula, ParameterMode } from "../runtime/format/formula.js";
import type { ScalarType, Type } from "../runtime/format/types.js";
import type { Scalar } from "../runtime/values/value.js";
import type { Diagnostic } from "./diagnostic.js";
import type { Syntax } from "./parser/syntax.js";

export interface Analysis {
  /** In the order of their places in the source. */
  readonly diagnostics: readonly Diagnostic[];
  /** Present when no diagnostic is an error. */
  readonly formula?: Formula;
  /** Absent only if an option is wrong, or the formula passes a limit. */
  readonly syntax?: Syntax;
  readonly inspection: Inspection;
  /** Every use of a name, in the order of the source. */
  readonly occurrences: readonly Occurrence[];
  /** Where the `STATEMENT` and `DECISION` marks stand, which is where a trace reports them. */
  readonly statements: readonly Position[];
  readonly decisions: readonly Position[];
}

/** Both count from 1. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/** What a formula needs and gives. Each list is in the order of first mention, which is each entry's position. */
export interface Inspection {
  readonly name: string;
  readonly type?: string;
  readonly dialect: Dialect;
  readonly inputs: readonly InputUse[];
  readonly outputs: readonly NamedValue[];
  readonly locals: readonly NamedValue[];
  /** Those that it reads, and those that it only names in a `DEFAULT` or an `ALIAS`. */
  readonly items: readonly ItemUse[];
  readonly globals: readonly ItemUse[];
  /** Those that it names, and those that the catalog gives for its items and functions. */
  readonly contexts: readonly ContextUse[];
  /** The host's functions. One that is called in several ways has an entry for each. */
  readonly functions: readonly FunctionUse[];
  /** These three hold only names that are constants, or locals that are given one constant and nothing else. */
  readonly tables: readonly TableUse[];
  readonly lookups: readonly (Position & { readonly type: string })[];
  readonly formulas: readonly FormulaUse[];
}

export interface NamedValue extends Position {
  /** As first spelled; in upper case for what the host supplies. */
  readonly name: string;
  readonly type: Type;
}

export interface InputUse extends NamedValue {
  /** Absent without a `DEFAULT`. It is null for `''` and for an empty array. */
  readonly default?: Scalar;
  readonly read: boolean;
}

export interface ItemUse extends InputUse {
  readonly aliases: readonly string[];
  /** Its `DEFAULT_DATA_VALUE`. */
  readonly elementDefault?: Scalar;
  readonly contexts?: readonly string[];
  /** Whether `infer` supplied it, and not the catalog. */
  readonly inferred: boolean;
  /** Whether nothing showed its type, so that `type` is only the fallback. `InferenceHints.types` can settle it. */
  readonly typeAssumed: boolean;
}

export interface ContextUse extends NamedValue {
  readonly type: ScalarType;
  /** Whether a `CHANGE_CONTEXTS` sets it. */
  readonly changed: boolean;
  /** Whether the formula, or an item or function that it uses, asks for it. */
  readonly read: boolean;
  readonly inferred: boolean;
  readonly typeAssumed: boolean;
}

export interface FunctionUse extends Position {
  /** In upper case. */
  readonly name: string;
  readonly arguments: readonly ArgumentUse[];
  readonly returns: Type;
  /** The variables that some call of it sets, or might set if it was inferred: any that is passed as a plain name. */
  readonly mightSet: readonly string[];
  /** Each call of it, with those of its arguments that are texts known before the run, as a table's name is. */
  readonly calls: readonly (Position & { readonly constants: readonly (string | undefined)[] })[];
  readonly inferred: boolean;
  readonly typeAssumed: boolean;
}

export interface ArgumentUse {
  readonly type: Type;
  readonly mode: ParameterMode;
  /** The catalog's name for the parameter, or else the variable that the first call passes. */
  readonly name?: string;
}

export interface TableUse extends Position {
  readonly name: string;
  readonly columns: readonly string[];
  readonly rows: readonly string[];
}

/** All the calls of one formula, with the inputs and outputs that any of them has. */
export interface FormulaUse extends FormulaCall {
  readonly name: string;
  readonly calls: readonly FormulaCall[];
}

export interface FormulaCall extends Position {
  /** Each stands at its `SET_INPUT`, `GET_OUTPUT`, `>` or `<`. An input that is passed with no value has no type. */
  readonly inputs: readonly (Position & { readonly name: string; readonly type?: Type })[];
  readonly outputs: readonly NamedValue[];
}

export type SymbolKind = "local" | "input" | "item" | "global" | "system" | "context" | "function" | "builtin";

export interface Occurrence extends Position {
  readonly length: number;
  readonly kind: SymbolKind;
  /** The symbol's own name, as `Inspection` has it, even where an alias is written. */
  readonly name: string;
  /** For a function, the type of this call's result; absent if it gives no value. */
  readonly type?: Type;
  readonly role: "declare" | "read" | "write" | "call";
}
