// The parser's place in the tokens, what it has gathered, and how it fails. A mistake that it can see past is
// reported where it is found. Any other throws `Unparsed`, and the enclosing statement skips to a fresh start.

import type { Feature } from "../../runtime/format/dialects.js";
import type { Code } from "../diagnostic.js";
import { excerpt, type Reporter, type Span } from "../diagnostics/reporter.js";
import type { Token, TokenKind } from "../lexer/tokens.js";
import { MAX_NESTING } from "../limits.js";
import { type Declaration, Summary } from "./syntax.js";

export class Unparsed {}

const GARBLING = new Set<Code>(["SYNTAX_ERROR", "UNCLOSED_BRACKET", "RESERVED_WORD"]);

export class Parser {
  index = 0;
  token: Token;
  depth = 0;
  readonly declarations: Declaration[] = [];
  readonly summary = new Summary();
  readonly declared = new Set<string>();
  /** The rank of the latest kind of statement so far: ALIAS, DEFAULT, INPUTS, then all the others. */
  stage = 0;
  /** Whether `name =` can only be the start of the next statement. */
  inAssignment = false;
  /** Once an error has blurred the structure, unmatched brackets and ELSEs are taken for its echoes. */
  structureInDoubt = false;
  /** How many more round brackets the formula opens than it closes, less those that an error has accounted for. */
  surplusBrackets: number;
  /** Whether the formula has more THENs than IFs. */
  readonly lacksIf: boolean;
  /** For the index of an opening bracket, that of its closing one, or 0. */
  private readonly partners: Int32Array;
  private readonly linesWithErrors = new Set<number>();
  private readonly faultyPlaces = new Set<string>();
  private loopFound?: boolean;

  constructor(
    readonly tokens: readonly Token[],
    readonly reporter: Reporter,
    readonly isFunction: (name: string) => boolean,
  ) {
    this.token = tokens[0];
    this.partners = new Int32Array(tokens.length);
    const open: number[] = [];
    let surplus = 0;
    let surplusThens = 0;
    for (let index = 0; index < tokens.length; index++) {
      const { kind, line } = tokens[index];
      if (kind === "(" || kind === "[") open.push(index);
      else if ((kind === ")" || kind === "]") && open.length > 0) this.partners[open.pop() as number] = index;
      else if (kind === "bad") this.linesWithErrors.add(line);
      surplus += kind === "(" ? 1 : kind === ")" ? -1 : 0;
      surplusThens += kind === "THEN" ? 1 : kind === "IF" ? -1 : 0;
    }
    this.surplusBrackets = surplus;
    this.lacksIf = surplusThens > 0;
    for (const { severity, line, column } of reporter.diagnostics) {
      if (severity === "error") this.faultyPlaces.add(`${line}:${column}`);
    }
  }

  get previous(): Token {
    return this.tokens[Math.max(this.index - 1, 0)];
  }

  /** The offset just past the last token taken. */
  get end(): number {
    const { offset, length } = this.previous;
    return offset + length;
  }

  get hasLoop(): boolean {
    this.loopFound ??= this.tokens.some(({ word }) => word === "LOOP");
    return this.loopFound;
  }

  peek(ahead: number): Token {
    return this.tokens[Math.min(this.index + ahead, this.tokens.length - 1)];
  }

  /** How far ahead the token after a bracket's partner is. */
  pastBracket(ahead: number): number {
    return (this.partners[this.index + ahead] || this.tokens.length) + 1 - this.index;
  }

  at(kind: TokenKind): boolean {
    return this.token.kind === kind;
  }

  advance(count = 1): Token {
    const { token } = this;
    this.index = Math.min(this.index + count, this.tokens.length - 1);
    this.token = this.tokens[this.index];
    return token;
  }

  accept(kind: TokenKind): boolean {
    if (this.token.kind !== kind) return false;
    this.advance();
    return true;
  }

  expect(kind: TokenKind, hint?: string): Token {
    return this.at(kind) ? this.advance() : this.fail(kind === "," ? "a comma" : kind, hint);
  }

  /** Whether the formula has so far declared or assigned the name. */
  isVariable(name: string): boolean {
    return this.summary.assigned.has(name) || this.declared.has(name);
  }

  noteRead({ key, offset }: Token, returned: boolean): void {
    const reads = this.summary.reads.get(key);
    if (!reads) this.summary.reads.set(key, { first: offset, last: offset, count: 1, onlyReturned: returned });
    else {
      reads.last = offset;
      reads.count++;
      reads.onlyReturned &&= returned;
    }
  }

  use(feature: Feature, at: Span): void {
    this.summary.features.push({ feature, at });
  }

  /** Goes a level deeper, and gives the depth to go back to. */
  enter(): number {
    if (this.depth === MAX_NESTING) {
      const message = `brackets and statements can be nested at most ${MAX_NESTING} deep`;
      const hint = "work out the inner parts first, in variables of their own, and write ELSE IF for ELSE ( IF";
      this.reporter.abandon(this.token, message, hint);
    }
    return this.depth++;
  }

  leave(depth: number): void {
    this.depth = depth;
  }

  /** Reports, unless the token, or the line in the lexer, has already been found at fault. */
  report(code: Code, at: Span, message: string, hint?: string): void {
    const place = `${at.line}:${at.column}`;
    if (GARBLING.has(code)) this.summary.garbledLines.add(at.line);
    if (this.at("bad") || this.linesWithErrors.has(at.line) || this.faultyPlaces.has(place)) return;
    if (GARBLING.has(code)) this.faultyPlaces.add(place);
    this.reporter.report(code, at, message, hint);
  }

  /** What is missing at the end of a line is reported there, and not on the next line. */
  reportExpected(what: string, hint?: string): void {
    const { token, previous } = this;
    const isPastLine = (token.startsLine || token.kind === "end") && this.index > 0;
    const message = `expected ${what}${isPastLine ? ` after ${describe(previous)}` : ""}, but found ${describe(token)}`;
    this.report("SYNTAX_ERROR", isPastLine ? previous : token, message, hint);
  }

  fail(what: string, hint?: string): never {
    this.reportExpected(what, hint);
    throw new Unparsed();
  }

  failWith(code: Code, at: Span, message: string, hint?: string): never {
    this.report(code, at, message, hint);
    throw new Unparsed();
  }
}

export function describe({ kind, text }: Token): string {
  if (kind === "end") return "the end of the formula";
  return kind === "text" ? `the text '${excerpt(text)}'` : `"${excerpt(text)}"`;
}
