// The style. One walk of the syntax tree says how each token is spelled, and what may stand in the gap before it.

import { BUILTIN_SIGNATURES } from "../../compiler/checker/signatures.js";
import { FUSION_WORDS, isKeyword, type Token, TYPE_WORDS } from "../../compiler/lexer/tokens.js";
import type {
  AnyNode,
  Arm,
  Expression,
  If,
  Logical,
  Node,
  Statement,
  Syntax,
  While,
} from "../../compiler/parser/syntax.js";
import { childrenOf } from "../../compiler/parser/syntax.js";
import { type GapComments, readGap } from "./comments.js";

export const INDENT = 2;

/** Tokens that stay on one line if they fit. If they do not, every gap that belongs to the group ends a line. */
export interface Group {
  readonly last: number;
}

/** A token, and the gap before it. */
export interface Cell {
  text: string;
  readonly comments: GapComments;
  /** Whether a space comes first, if the line goes on. */
  isSpaced: boolean;
  /** When it starts a line: always, with its group, or if the tokens up to that index would not fit. */
  breaks?: "always" | Group | number;
  indent?: number;
  /** Where the comments above it stand, if not at `indent`. */
  commentIndent?: number;
  /** Whether one of the writer's empty lines may stay before it. */
  allowsEmptyLine?: boolean;
  /** The groups that start here, the outermost first. */
  readonly groups: Group[];
}

const TIGHT_BEFORE = new Set([",", ")", "]", "[", "."]);
const TIGHT_AFTER = new Set(["(", "[", "."]);

export function layOut(syntax: Syntax): Cell[] {
  return new Layout(syntax).cells;
}

class Layout {
  readonly cells: Cell[];
  private readonly tokens: readonly Token[];
  private readonly byStart = new Map<number, number>();
  private readonly byEnd = new Map<number, number>();

  constructor({ source, tokens, declarations, body }: Syntax) {
    this.tokens = tokens;
    this.cells = tokens.map((token, index) => {
      const { offset, length, kind } = token;
      const before = tokens[index - 1];
      this.byStart.set(offset, index);
      if (length > 0) this.byEnd.set(offset + length, index);
      return {
        text: isKeyword(token) ? token.word : source.slice(offset, offset + length),
        comments: readGap(source, before, token),
        isSpaced: !TIGHT_BEFORE.has(kind) && !TIGHT_AFTER.has(before?.kind),
        groups: [],
      };
    });
    // NEED_CONTEXT may stand among the declarations.
    this.statements(
      [...declarations, ...body].sort((a, b) => a.start.offset - b.start.offset),
      0,
    );
    this.set(tokens.length - 1, { breaks: "always", indent: 0, allowsEmptyLine: true });
  }

  private statements(nodes: readonly AnyNode[], indent: number): void {
    for (const node of nodes) {
      this.set(this.first(node), { breaks: "always", indent, allowsEmptyLine: node !== nodes[0] });
      this.node(node, indent);
    }
  }

  /** Brackets line up with the statement that they belong to, so that what is covered is always one step in. */
  private body(body: Statement, indent: number): void {
    this.statements([body], body.kind === "block" ? indent : indent + INDENT);
  }

  private node(node: AnyNode, indent: number): void {
    const [first, last] = [this.first(node), this.last(node)];
    // biome-ignore format: a table
    switch (node.kind) {
      case "block":
        this.statements(node.body, indent + INDENT);
        this.set(last, { breaks: "always", indent, commentIndent: indent + INDENT });
        break;
      case "if": this.choice(node, indent); break;
      case "while": this.arm(node, indent); break;
      case "changeContexts":
        this.call(first, this.first(node.body) - 1, node.changes, indent);
        this.body(node.body, indent);
        break;
      case "inputs": {
        const group = this.group(first, last);
        this.set(first + 2, { breaks: group, indent: indent + INDENT });
        this.list(node.names, indent + INDENT, () => group);
        break;
      }
      case "return": this.list(node.names, indent + INDENT, (name) => this.last(name)); break;
      case "call": this.call(first, last, node.args, indent); break;
      case "callFormula": case "needContext": case "getContext": case "contextIsSet":
        this.call(first, last, childrenOf(node), indent);
        break;
      case "method":
        this.node(node.array, indent);
        this.call(this.last(node.array) + 2, last, node.args, indent);
        break;
      case "bracketed": this.brackets(first, last, node.inner, indent); break;
      case "and": case "or": this.logical(node, this.group(first, last), indent + INDENT); break;
      case "chain": case "comparison": case "like": this.operands(childrenOf(node), indent); break;
      case "name": this.note(first, last); break;
      case "constant":
        this.capitalise(first);
        this.sign(first);
        this.note(first, last);
        break;
      case "signed": this.sign(first); this.node(node.operand, indent); break;
      default:
        if (node.kind === "exit" || node.kind === "default") this.capitalise(first);
        for (const child of childrenOf(node)) this.node(child, indent);
    }
  }

  private choice({ arms, otherwise }: If, indent: number): void {
    for (const arm of arms) {
      this.arm(arm, indent);
      if (arm === arms[0]) continue;
      this.set(this.first(arm) - 1, { breaks: "always", indent });
      this.set(this.first(arm), { indent });
    }
    if (!otherwise) return;
    this.set(this.first(otherwise) - 1, { breaks: "always", indent });
    this.body(otherwise, indent);
  }

  /** After a wrapped condition, THEN or LOOP starts a line, which parts the condition from the body. */
  private arm(node: Arm | While, indent: number): void {
    const { condition, body } = node;
    const closer = this.first(body) - 1;
    this.capitalise(this.first(node));
    this.capitalise(closer);
    const group = condition.kind === "bracketed" ? undefined : this.group(this.first(node), closer);
    this.set(closer, { breaks: group, indent });
    if (group && isLogical(condition)) this.logical(condition, group, indent + INDENT);
    else this.node(condition, indent);
    this.body(body, indent);
  }

  private logical({ operands }: Logical, group: Group, indent: number): void {
    for (const operand of operands) {
      const first = this.first(operand);
      if (operand !== operands[0]) this.allowBreak(first - 1, first, group, indent);
      this.node(operand, indent);
    }
  }

  /** Arithmetic and joined texts fill their lines, since one piece to a line would make a message a page long. */
  private operands(operands: readonly AnyNode[], indent: number, wrapped = indent + INDENT): void {
    this.node(operands[0], indent);
    for (let index = 1; index < operands.length; index++) {
      const operand = operands[index];
      this.capitalise(this.first(operand) - 1);
      this.allowBreak(this.last(operands[index - 1]) + 1, this.first(operand), this.last(operand), wrapped);
      this.node(operand, wrapped);
    }
  }

  private call(name: number, close: number, args: readonly AnyNode[], indent: number): void {
    this.capitalise(name, BUILTIN_SIGNATURES.has(this.tokens[name].word));
    if (name === close) return;
    this.cells[name + 1].isSpaced = false;
    if (args.length === 0) return;
    const group = this.enclose(name + 1, close, indent);
    this.list(args, indent + INDENT, () => group, name + 2);
  }

  private brackets(open: number, close: number, inner: Expression, indent: number): void {
    const group = this.enclose(open, close, indent);
    const inside = indent + INDENT;
    if (isLogical(inner)) this.logical(inner, group, inside);
    else if (inner.kind === "chain") this.operands(inner.operands, inside, inside);
    else this.node(inner, inside);
  }

  private enclose(open: number, close: number, indent: number): Group {
    const group = this.group(open, close);
    this.set(open + 1, { breaks: group, indent: indent + INDENT });
    this.set(close, { breaks: group, indent, commentIndent: indent + INDENT });
    return group;
  }

  private list(
    nodes: readonly AnyNode[],
    indent: number,
    breaks: (node: Node) => Group | number,
    start?: number,
  ): void {
    for (const node of nodes) {
      const first = this.first(node);
      if (first > (start ?? this.first(nodes[0]))) this.allowBreak(first, first - 1, breaks(node), indent);
      this.node(node, indent);
    }
  }

  /** A line ends on one side of a comma or an operator. If a comment ends it on the other side, that serves. */
  private allowBreak(usual: number, other: number, breaks: Group | number, indent: number): void {
    const isMoved = this.cells[other].comments.endsLine && !this.cells[usual].comments.endsLine;
    this.set(other, { indent });
    this.set(isMoved ? other : usual, { breaks, indent });
  }

  /** Two minus signs that touch would read as SQL's comment. */
  private sign(index: number): void {
    const isSign = (at: number) => this.tokens[at].kind === "-" || this.tokens[at].kind === "+";
    if (isSign(index)) this.cells[index + 1].isSpaced = isSign(index + 1);
  }

  private note(first: number, last: number): void {
    const type = last - first >= 3 && TYPE_WORDS.get(this.tokens[last - 1].word);
    if (type) this.cells[last - 1].text = type;
  }

  /** For a token that stands where Fusion's words are keywords. Elsewhere they are names, and keep their spelling. */
  private capitalise(index: number, isBuiltin = false): void {
    const { word } = this.tokens[index];
    if (isBuiltin || FUSION_WORDS.has(word) || word === "NOTLIKE") this.cells[index].text = word;
  }

  private group(first: number, last: number): Group {
    const group = { last };
    this.cells[first].groups.push(group);
    return group;
  }

  private set(index: number, gap: Partial<Cell>): void {
    Object.assign(this.cells[index], gap);
  }

  private first({ start }: Node): number {
    return this.byStart.get(start.offset) as number;
  }

  private last({ end }: Node): number {
    return this.byEnd.get(end) as number;
  }
}

function isLogical(node: Expression): node is Logical {
  return node.kind === "and" || node.kind === "or";
}
