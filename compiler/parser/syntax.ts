// The syntax tree: the formula as it was written, and nothing that was worked out from it. It never changes once it
// is built. What the checker finds (variables, types, overloads) is kept beside it, in `checker/checker.ts`.
//
// A node spans from its first token to `end`, and the comments before it are `start.comments`. Chains of operators and
// of ELSE IF are lists, so the tree's depth is bounded by MAX_NESTING. Values and conditions share one grammar, and the
// checker tells them apart.

import type { Feature } from "../../runtime/format/dialects.js";
import type { Type } from "../../runtime/format/types.js";
import type { Scalar } from "../../runtime/values/value.js";
import type { Reporter, Span } from "../diagnostics/reporter.js";
import type { Lexed } from "../lexer/lexer.js";
import type { Token } from "../lexer/tokens.js";

export interface Syntax extends Lexed {
  readonly source: string;
  readonly reporter: Reporter;
  /** In the order of the source. In a valid formula, all come before the body. */
  readonly declarations: readonly Declaration[];
  readonly body: readonly Statement[];
  readonly summary: Summary;
}

/** What the checker must know of the whole formula before it meets a name. Gathering it while parsing saves a pass. */
export class Summary {
  /** The syntax that Release 11 lacks. */
  readonly features: { readonly feature: Feature; readonly at: Span }[] = [];
  readonly calls: CallExpression[] = [];
  /** Names are in upper case, here and below. */
  readonly assigned = new Set<string>();
  /** The names that are indexed, or have a method applied. */
  readonly arrays = new Set<string>();
  readonly reads = new Map<string, Reads>();
  /** The names in text that could not be parsed, which may have declared or set them. */
  readonly unparsedNames = new Set<string>();
  /** The names in a declaration that could not be parsed, which may have given them a type or a default. */
  readonly unparsedDeclarations = new Set<string>();
  /** Lines with a syntax error, where what was parsed may not be what was meant. */
  readonly unparsedLines = new Set<number>();
}

export interface Reads {
  /** The offsets of the first and last reads, counting those in RETURN. */
  readonly first: number;
  last: number;
  count: number;
  onlyReturned: boolean;
}

export interface Node<Kind = string> {
  readonly kind: Kind;
  readonly start: Token;
  /** The offset just past its last token. */
  readonly end: number;
}

export type Declaration = Alias | Default | Inputs;

export interface Alias extends Node<"alias"> {
  readonly target: Token;
  readonly alias: Token;
}

export interface Default extends Node<"default"> {
  readonly name: Name;
  readonly value: Literal;
  /** Whether it is a DEFAULT_DATA_VALUE. */
  readonly forElements: boolean;
}

export interface Inputs extends Node<"inputs"> {
  readonly names: readonly Name[];
}

export type Statement =
  Assignment | Action | Block | If | While | Exit | Return | ChangeContexts | NeedContext | CallFormula;

export interface Assignment extends Node<"assignment"> {
  readonly target: Name | Element;
  readonly value: Expression;
}

/** A call or a method that stands alone. */
export interface Action extends Node<"action"> {
  readonly action: CallExpression | Method;
}

/** Statements in brackets. After a syntax error, a block may also stand for what could not be parsed. */
export interface Block extends Node<"block"> {
  readonly body: readonly Statement[];
}

/** `IF condition THEN body`, or the same after an ELSE. */
export interface Arm extends Node<"arm"> {
  readonly condition: Expression;
  readonly body: Statement;
}

export interface If extends Node<"if"> {
  readonly arms: readonly Arm[];
  readonly otherwise: Statement | undefined;
}

export interface While extends Node<"while"> {
  readonly condition: Expression;
  readonly body: Statement;
}

export type Exit = Node<"exit">;

export interface Return extends Node<"return"> {
  readonly names: readonly Name[];
}

export interface ChangeContexts extends Node<"changeContexts"> {
  readonly changes: readonly ContextChange[];
  readonly body: Statement;
}

/** `name = value`. The name is `start`. */
export interface ContextChange extends Node<"contextChange"> {
  readonly value: Expression;
}

export interface NeedContext extends Node<"needContext"> {
  readonly name: Token;
}

export interface CallFormula extends Node<"callFormula"> {
  readonly formula: Expression;
  readonly args: readonly (InputArgument | OutputArgument)[];
}

/** `value > name`, or `> name` for an input that is left unset. */
export interface InputArgument extends Node<"inputArgument"> {
  readonly value: Expression | undefined;
  readonly arrow: Token;
  readonly name: Expression;
}

/** `target < name DEFAULT fallback` */
export interface OutputArgument extends Node<"outputArgument"> {
  readonly target: Name | Element;
  readonly arrow: Token;
  readonly name: Expression;
  readonly fallback: Expression;
}

export type Expression = Bracketed | Unbracketed;

export type Unbracketed =
  | Literal
  | Name
  | Element
  | Method
  | CallExpression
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

export interface Bracketed extends Node<"bracketed"> {
  readonly inner: Expression;
}

export interface Literal extends Node<"constant"> {
  /** As its spelling shows: digits, quotes, quotes with `(date)`, or an `EMPTY_` word. */
  readonly type: Type;
  readonly value: Scalar;
}

export interface Name extends Node<"name"> {
  /** The type that is written after it in brackets. */
  readonly note: Type | undefined;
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

export interface CallExpression extends Node<"call"> {
  /** In upper case. */
  readonly name: string;
  readonly args: readonly Expression[];
}

export interface Signed extends Node<"signed"> {
  readonly operand: Expression;
}

/** Operators of one precedence, applied from left to right. `operators[i]` stands after `operands[i]`. */
export interface Chain extends Node<"chain"> {
  readonly operands: readonly Expression[];
  readonly operators: readonly Token[];
}

export interface GetContext extends Node<"getContext"> {
  readonly name: Token;
  readonly fallback: Expression;
}

export interface ContextIsSet extends Node<"contextIsSet"> {
  readonly name: Token;
}

export interface Comparison extends Node<"comparison"> {
  readonly left: Expression;
  readonly operator: Token;
  readonly right: Expression;
}

export interface Like extends Node<"like"> {
  readonly left: Expression;
  readonly operator: Token;
  readonly right: Expression;
  /** Whether it is NOT LIKE. */
  readonly negated: boolean;
}

export interface WasDefaulted extends Node<"wasDefaulted"> {
  /** A name, which may be in brackets. */
  readonly operand: Expression;
  /** Whether it is WAS NOT DEFAULTED. */
  readonly negated: boolean;
}

export interface Not extends Node<"not"> {
  readonly operand: Expression;
}

export interface Logical extends Node<"and" | "or"> {
  readonly operands: readonly Expression[];
}

/** Stands where an error has been reported, and passes for any value or condition. */
export type Invalid = Node<"invalid">;

export type AnyNode = Declaration | Statement | Arm | ContextChange | InputArgument | OutputArgument | Expression;

/** Calls `visit` for each node in the order of the source, a node before its parts. */
export function walk(nodes: readonly AnyNode[], visit: (node: AnyNode) => void): void {
  for (const node of nodes) {
    visit(node);
    walk(childrenOf(node), visit);
  }
}

export function childrenOf(node: AnyNode): readonly AnyNode[] {
  // biome-ignore format: a table
  switch (node.kind) {
    case "default": return [node.name, node.value];
    case "inputs": case "return": return node.names;
    case "assignment": return [node.target, node.value];
    case "action": return [node.action];
    case "block": return node.body;
    case "if": return node.otherwise ? [...node.arms, node.otherwise] : node.arms;
    case "arm": case "while": return [node.condition, node.body];
    case "changeContexts": return [...node.changes, node.body];
    case "contextChange": return [node.value];
    case "callFormula": return [node.formula, ...node.args];
    case "inputArgument": return node.value ? [node.value, node.name] : [node.name];
    case "outputArgument": return [node.target, node.name, node.fallback];
    case "bracketed": return [node.inner];
    case "element": return [node.array, node.index];
    case "method": return [node.array, ...node.args];
    case "call": return node.args;
    case "getContext": return [node.fallback];
    case "signed": case "not": case "wasDefaulted": return [node.operand];
    case "chain": case "and": case "or": return node.operands;
    case "comparison": case "like": return [node.left, node.right];
    default: return [];
  }
}

export function spanOf({ start, end }: Node): Span {
  return { offset: start.offset, length: end - start.offset, line: start.line, column: start.column };
}

/** Brackets only group, so `(x)` is a plain name and `('A')` a constant wherever one is wanted. */
export function unbracket(node: Expression): Unbracketed {
  let inner = node;
  while (inner.kind === "bracketed") inner = inner.inner;
  return inner;
}

/** The value of a text constant, with `''` as the empty string. */
export function constantText(node: Expression | undefined): string | undefined {
  const inner = node && unbracket(node);
  return inner?.kind === "constant" && inner.type === "text" ? String(inner.value ?? "") : undefined;
}
