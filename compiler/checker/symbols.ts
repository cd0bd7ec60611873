import type { ItemDefinition } from "../../runtime/catalog.js";
import type { Variable } from "../../runtime/format/formula.js";
import type { Token } from "../lexer/tokens.js";
import type { Expression, Literal } from "../parser/syntax.js";
import { Fact } from "./flow.js";
import type { TypeVariable } from "./types.js";

export class VariableSymbol {
  /** As first spelled for a local or an input, and otherwise in upper case. */
  readonly name: string;
  readonly aliases: string[] = [];
  definition?: ItemDefinition;
  default?: Literal;
  elementDefault?: Literal;
  /** For an item, whether `infer` supplied it. For a local, whether `infer` took it for an OUT argument. */
  inferred = false;
  typeAssumed = false;
  /** Whether it is an input with no type written or defaulted. */
  isUntyped = false;
  /** Whether an error about it has been reported, so that later uses report nothing more. */
  hasError = false;
  /** Whether its first unset read, or lack of a default, has been reported. */
  isReported = false;
  isRead = false;
  readonly isSet = new Fact();
  assignments = 0;
  /** The value of `Checker.changes` when it was last set, which shows whether a loop's body sets it. */
  changedAt = 0;
  lastValue?: Expression;
  /** For a local that starts as the copy of an item: whether the copy is needed on every path. */
  isCopyNeeded?: Fact;

  constructor(
    readonly kind: Variable["kind"],
    readonly at: Token,
    readonly type: TypeVariable,
  ) {
    this.name = this.isOwn ? at.text : at.key;
  }

  /** Whether the formula holds it, and not the host. */
  get isOwn(): boolean {
    return this.kind === "local" || this.kind === "input";
  }
}

export interface ContextSymbol {
  /** In upper case. */
  readonly name: string;
  readonly at: Token;
  readonly type: TypeVariable;
  readonly inferred: boolean;
  typeAssumed: boolean;
  isChanged: boolean;
  isRead: boolean;
  /** How many of the enclosing blocks change it. */
  openChanges: number;
}

export interface OutputSymbol {
  readonly at: Token;
  readonly variable: VariableSymbol;
}

export const KIND_NAMES: Readonly<Record<VariableSymbol["kind"], string>> = {
  local: "a local variable",
  input: "an input",
  item: "a database item",
  global: "a global",
  system: "a date that the run supplies",
};
