import type { Catalog } from "../runtime/catalog.js";
import type { Dialect } from "../runtime/format/dialects.js";
import type { Type } from "../runtime/format/types.js";

export interface CompileOptions {
  /** Otherwise the name in a `Formula Name:` comment, or `FORMULA`. */
  readonly name?: string;
  /** Otherwise the type in a `Formula Type:` comment. It binds only if the catalog has it. */
  readonly type?: string;
  /** Otherwise the earliest in which the formula is valid. */
  readonly dialect?: Dialect;
  readonly catalog?: Catalog;
  /** Takes unknown items, functions and contexts as the host's, with types that follow from defaults and use. */
  readonly infer?: boolean | InferenceHints;
  /** The first and last days on which this version applies, as `2026-01-31`. */
  readonly effectiveFrom?: string;
  readonly effectiveTo?: string;
}

/** What the caller knows that the formula does not show. Names ignore case. */
export interface InferenceHints {
  /** Names that the host has a value for. One that is never assigned is an item, and not an OUT argument. */
  readonly items?: readonly string[];
  /** For a function, the positions of its OUT arguments, from 1. */
  readonly outArguments?: Readonly<Record<string, readonly number[]>>;
  /**
   * The type of an item, a context or a function's result, for when defaults and use leave it open. `NAME.2` stands for
   * a function's second argument.
   */
  readonly types?: Readonly<Record<string, Type>>;
}
