// The parser's place in the tokens, what it has gathered, and how it fails. A mistake that it can see past is
// reported where it is found. Any other throws `ParseFailure`, and the enclosing statement skips to where the next one starts.

import type { Feature } from "../../runtime/format/dialects.js";
import type { DiagnosticCode } from "../diagnostic.js";
import { excerpt, type Fix, type Reporter, type Span } from "../diagnostics/reporter.js";
import type { Token, TokenKind } from "../lexer/tokens.js";
import { MAX_NESTING } from "../limits.js";
import { type Declaration, Summary } from "./syntax.js";

export class ParseFailure {}

const UNPARSED_LINE_CODES = new Set<DiagnosticCode>(["SYNTAX_ERROR", "UNCLOSED_BRACKET", "RESERVED_WORD"]);

export class Parser {
  index = 0;
  token: Token;
  depth = 0;
  readonly declarations: Declaration[] = [];
  readonly summary = new Summary();
  readonly declared = new Set<string>();
  /** The latest `Stage` reached so far: ALIAS, DEFAULT, INPUTS, then all other statements. */
  stage = 0;
  /** Whether `name =` can only be the start of the next statement. */
  inAssignment = false;
  /** Once an error has hidden where blocks end, unmatched brackets and ELSEs are its consequences, and are not reported. */
  isNestingUncertain = false;
  /** How many more round brackets the formula opens than it closes, less those that an error has accounted for. */
  surplusBrackets: number;
  /** Whether the formula has more THENs than IFs. */
  readonly lacksIf: boolean;
  /** For the index of an opening bracket, that of its closing one, or 0. */
  private readonly closingBrackets: Int32Array;
  private readonly linesWithErrors = new Set<number>();
  private readonly reportedPlaces = new Set<string>();
  private loopFound?: boolean;

  constructor(
    readonly tokens: readonly Token[],
    readonly reporter: Reporter,
    readonly isFunction: (name: string) => boolean,
  ) {
    this.token = tokens[0];
    this.closingBrackets = new Int32Array(tokens.length);
    const open: number[] = [];
    let surplus = 0;
    let surplusThens = 0;
    for (let index = 0; index < tokens.length; index++) {
      const { kind, line } = tokens[index];
      if (kind === "(" || kind === "[") open.push(index);
      else if ((kind === ")" || kind === "]") && open.length > 0) this.closingBrackets[open.pop() as number] = index;
      else if (kind === "bad") this.linesWithErrors.add(line);
      surplus += kind === "(" ? 1 : kind === ")" ? -1 : 0;
      surplusThens += kind === "THEN" ? 1 : kind === "IF" ? -1 : 0;
    }
    this.surplusBrackets = surplus;
    this.lacksIf = surplusThens > 0;
    for (const { severity, line, column } of reporter.diagnostics) {
      if (severity === "error") this.reportedPlaces.add(`${line}:${column}`);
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
    return (this.closingBrackets[this.index + ahead] || this.tokens.length) + 1 - this.index;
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
      this.reporter.stopAtLimit(this.token, message, hint);
    }
    return this.depth++;
  }

  leave(depth: number): void {
    this.depth = depth;
  }

  /** Reports, unless this place already has an error, or the lexer has reported one on this line. */
  report(code: DiagnosticCode, at: Span, message: string, hint?: string, fix?: Fix): void {
    const place = `${at.line}:${at.column}`;
    if (UNPARSED_LINE_CODES.has(code)) this.summary.unparsedLines.add(at.line);
    if (this.at("bad") || this.linesWithErrors.has(at.line) || this.reportedPlaces.has(place)) return;
    if (UNPARSED_LINE_CODES.has(code)) this.reportedPlaces.add(place);
    this.reporter.report(code, at, message, hint, fix);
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
    throw new ParseFailure();
  }

  failWith(code: DiagnosticCode, at: Span, message: string, hint?: string, fix?: Fix): never {
    this.report(code, at, message, hint, fix);
    throw new ParseFailure();
  }
}

export function describe({ kind, text }: Token): string {
  if (kind === "end") return "the end of the formula";
  return kind === "text" ? `the text '${excerpt(text)}'` : `"${excerpt(text)}"`;
}
