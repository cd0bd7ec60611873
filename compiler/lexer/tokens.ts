// What a token is, and the words of the language. The editors colour and complete from the same lists.

import { type ArrayType, isArrayType, TYPES, type Type } from "../../runtime/format/types.js";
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

export const TYPE_WORDS = new Map<string, Type>(TYPES.map((type) => [type.toUpperCase(), type]));

export const EMPTY_ARRAYS = new Map<string, ArrayType>(
  TYPES.filter(isArrayType).map((type) => [`EMPTY_${type.toUpperCase()}`, type]),
);

/** Those that begin a statement when a bracket follows. */
export const STATEMENT_WORDS = new Set([
  "CALL_FORMULA",
  "CHANGE_CONTEXTS",
  "NEED_CONTEXT",
  "SET_INPUT",
  "WSA_DELETE",
  "WSA_SET",
]);

/** Reserved by Fusion alone, and ordinary names wherever that reading parses. */
export const FUSION_WORDS = new Set([
  ...TYPE_WORDS.keys(),
  ...EMPTY_ARRAYS.keys(),
  ...STATEMENT_WORDS,
  ...["CONTEXT_IS_SET", "DEFAULT_DATA_VALUE", "EXIT", "GET_CONTEXT", "LIKE", "LOOP", "WHILE"],
  ...["COUNT", "DELETE", "EXISTS", "FIRST", "LAST", "NEXT", "PREVIOUS", "PRIOR"],
  ...["GET_OUTPUT", "IS_EXECUTABLE", "WSA_EXISTS", "WSA_GET"],
]);

export const WORD_COMPARATORS = new Set(["LIKE", "NOTLIKE", "IN", "BETWEEN"]);

export const ELSE_IF_WORDS = new Set(["ELSIF", "ELSEIF", "ELIF"]);
