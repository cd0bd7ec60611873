import type { Span } from "../diagnostics/reporter.js";

/** Reserved in every dialect. The words that only Fusion reserves are names, which the parser tells apart by place. */
// biome-ignore format: a table
export const KEYWORDS = [
  "ALIAS", "AND", "ARE", "AS", "DEFAULT", "DEFAULTED", "ELSE", "EXECUTE", "FOR",
  "IF", "INPUTS", "IS", "NOT", "OR", "RETURN", "THEN", "USING", "WAS",
] as const;

export type Comparator = "=" | "<>" | "<" | ">" | "<=" | ">=";
export type Punctuation = Comparator | "+" | "-" | "*" | "/" | "||" | "(" | ")" | "[" | "]" | "," | ".";

/** `bad` stands where the lexer has reported an error, so the parser gives up there without another. */
export type TokenKind = (typeof KEYWORDS)[number] | Punctuation | "name" | "number" | "text" | "bad" | "end";

export interface Token extends Span {
  readonly kind: TokenKind;
  /** As written, but without the quotes of a text or a name. */
  readonly text: string;
  /** For a name or a keyword, its text in upper case. */
  readonly key: string;
  /** The same, but empty for a quoted name, which is never a word of the language. */
  readonly word: string;
  /** Whether no token comes before it on its line. It guides advice and recovery, never the meaning. */
  readonly startsLine: boolean;
  /** The comments between the token before and this one. */
  readonly comments: readonly Comment[];
}

export interface Comment extends Span {
  /** With its delimiters. */
  readonly text: string;
}

export function isKeyword(token: Token): boolean {
  return token.kind === token.word;
}
