import type { ItemDefinition } from "../../runtime/catalog.js";
import type { Variable as StoredVariable } from "../../runtime/format/formula.js";
import type { Token } from "../lexer/tokens.js";
import type { Constant, Expression } from "../parser/syntax.js";
import { Fact } from "./flow.js";
import type { TypeVariable } from "./types.js";

export class Variable {
  /** As first spelled for a local or an input, and otherwise in upper case. */
  readonly name: string;
  readonly aliases: string[] = [];
  definition?: ItemDefinition;
  default?: Constant;
  elementDefault?: Constant;
  /** For an item, that `infer` supplied it. For a local, that `infer` took it for an OUT argument. */
  inferred = false;
  typeAssumed = false;
  /** That it is an input with no type written or defaulted. */
  isUntyped = false;
  /** That an error about it has been reported, which later uses would only echo. */
  isFaulty = false;
  /** That its first unset read, or lack of a default, has been reported. */
  isReported = false;
  isRead = false;
  readonly isSet = new Fact();
  assignments = 0;
  /** The checker's count of changes, at its latest change. */
  changedAt = 0;
  lastValue?: Expression;
  /** For a local that starts as the copy of an item: whether the copy is needed on every path. */
  isCopyNeeded?: Fact;

  constructor(
    readonly kind: StoredVariable["kind"],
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

export interface Context {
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

export interface Output {
  readonly at: Token;
  readonly variable: Variable;
}

export const KIND_NAMES: Readonly<Record<Variable["kind"], string>> = {
  local: "a local variable",
  input: "an input",
  item: "a database item",
  global: "a global",
  system: "a date that the run supplies",
};
