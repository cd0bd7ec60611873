// The syntax tree. Chains of operators and of ELSE IF are lists, so its depth is bounded by MAX_NESTING. Values and
// conditions share one grammar, and the checker tells them apart. It also fills in the fields that are not readonly.

import type { Feature } from "../../runtime/format/dialects.js";
import type { Type } from "../../runtime/format/types.js";
import type { Scalar } from "../../runtime/values/value.js";
import type { CheckedCall } from "../checker/calls.js";
import type { Context, Variable } from "../checker/symbols.js";
import type { TypeVariable } from "../checker/types.js";
import type { Reporter, Span } from "../diagnostics/reporter.js";
import type { Lexed } from "../lexer/lexer.js";
import type { Token } from "../lexer/token.js";

export interface Syntax extends Lexed {
  readonly source: string;
  readonly reporter: Reporter;
  readonly aliases: readonly Alias[];
  readonly inputs: readonly Input[];
  readonly defaults: readonly Default[];
  readonly body: readonly Statement[];
  readonly features: readonly { readonly feature: Feature; readonly at: Span }[];
  /** What the checker must know of the whole formula before it meets a name. Names are in upper case. */
  readonly calls: readonly Call[];
  readonly assigned: ReadonlySet<string>;
  /** The names that are indexed, or have a method applied. */
  readonly arrays: ReadonlySet<string>;
  readonly reads: ReadonlyMap<string, Reads>;
  /** The names in text that could not be parsed, which may have declared or set them. */
  readonly doubtful: ReadonlySet<string>;
  /** Those of them in a declaration, which may have given a type or a default. */
  readonly misdeclared: ReadonlySet<string>;
  /** Lines with a syntax error, where what was parsed may not be what was meant. */
  readonly garbledLines: ReadonlySet<number>;
}

export interface Reads {
  /** The offsets of the first and last reads, counting those in RETURN. */
  readonly first: number;
  last: number;
  count: number;
  onlyReturned: boolean;
}

export interface Alias {
  readonly target: Token;
  readonly alias: Token;
}

export interface Input {
  readonly name: Token;
  readonly type?: Type;
}

export interface Default {
  readonly name: Name;
  readonly value: Constant;
  /** Whether it is a DEFAULT_DATA_VALUE. */
  readonly forElements: boolean;
}

interface Node<Kind> {
  readonly kind: Kind;
  readonly start: Token;
  /** The offset just past it. */
  readonly end: number;
}

export interface Constant extends Node<"constant"> {
  type: Type;
  value: Scalar;
}

export interface Name extends Node<"name"> {
  /** The type written after it in brackets. */
  readonly note: Type | undefined;
  variable: Variable | undefined;
}

export interface Element extends Node<"element"> {
  readonly array: Name;
  readonly index: Expression;
}

export interface Method extends Node<"method"> {
  readonly array: Name;
  readonly method: Token;
  readonly args: readonly Expression[];
}

export interface Call extends Node<"call"> {
  /** In upper case. It differs from `start` in the calls that CALL_FORMULA stands for. */
  readonly name: string;
  readonly args: readonly Expression[];
  checked: CheckedCall | undefined;
}

export interface Signed extends Node<"signed"> {
  readonly operand: Expression;
}

/** Operators of one rank, applied from left to right. `operators[i]` stands after `operands[i]`. */
export interface Chain extends Node<"chain"> {
  readonly operands: readonly Expression[];
  readonly operators: readonly Token[];
  type: TypeVariable | undefined;
}

export interface ContextName {
  readonly name: Token;
  context: Context | undefined;
}

export interface GetContext extends Node<"getContext">, ContextName {
  readonly fallback: Expression;
}

export interface ContextIsSet extends Node<"contextIsSet">, ContextName {}

export interface Comparison extends Node<"comparison"> {
  readonly left: Expression;
  readonly operator: Token;
  readonly right: Expression;
  type: TypeVariable | undefined;
}

export interface Like extends Node<"like"> {
  readonly left: Expression;
  readonly operator: Token;
  readonly right: Expression;
}

export interface WasDefaulted extends Node<"wasDefaulted"> {
  readonly name: Name;
}

export interface Not extends Node<"not"> {
  readonly operand: Expression;
}

export interface Logical extends Node<"and" | "or"> {
  readonly operands: readonly Expression[];
}

/** Stands where an error has been reported, and passes for any value or condition. */
export type Invalid = Node<"invalid">;

export type Expression =
  | Constant
  | Name
  | Element
  | Method
  | Call
  | Signed
  | Chain
  | GetContext
  | ContextIsSet
  | Comparison
  | Like
  | WasDefaulted
  | Not
  | Logical
  | Invalid;

interface StatementNode<Kind> {
  readonly kind: Kind;
  readonly start: Token;
}

export interface Assignment extends StatementNode<"assignment"> {
  readonly target: Name | Element;
  readonly value: Expression;
}

/** A call or a method that stands alone. */
export interface Action extends StatementNode<"action"> {
  readonly action: Call | Method;
}

export interface Block extends StatementNode<"block"> {
  readonly body: readonly Statement[];
}

export interface Arm {
  readonly start: Token;
  readonly condition: Expression;
  readonly body: Statement;
}

export interface If extends StatementNode<"if"> {
  readonly arms: readonly Arm[];
  readonly otherwise: Statement | undefined;
}

export interface While extends StatementNode<"while">, Arm {}

export type Exit = StatementNode<"exit">;

export interface Return extends StatementNode<"return"> {
  readonly names: readonly Name[];
}

export interface ChangeContexts extends StatementNode<"changeContexts"> {
  readonly changes: readonly (ContextName & { readonly value: Expression })[];
  readonly body: Statement;
}

export interface NeedContext extends StatementNode<"needContext">, ContextName {}

/** The SET_INPUT, EXECUTE and GET_OUTPUT statements that it stands for, in the order in which they run. */
export interface CallFormula extends StatementNode<"callFormula"> {
  readonly steps: readonly (Action | Assignment)[];
}

export type Statement =
  Assignment | Action | Block | If | While | Exit | Return | ChangeContexts | NeedContext | CallFormula;

export function spanOf({ start, end }: Expression): Span {
  return { offset: start.offset, length: end - start.offset, line: start.line, column: start.column };
}

/** The value of a text constant, with `''` as the empty string. */
export function constantText(node: Expression | undefined): string | undefined {
  return node?.kind === "constant" && node.type === "text" ? String(node.value ?? "") : undefined;
}
