import moo from "moo";
import type { Punctuation, TokenKind } from "./tokens.js";

/** Every spelling of every operator, and what the parser knows it as. */
export const OPERATORS = new Map<string, Punctuation>([
  ...(["=", "<>", "<", ">", "<=", ">=", "+", "-", "*", "/", "||", "(", ")", "[", "]", ",", "."] as const).map(
    (operator) => [operator, operator] as const,
  ),
  ["!=", "<>"],
  ["><", "<>"],
  ["=<", "<="],
  ["=>", ">="],
]);

/**
 * Other languages' punctuation: what to say, what to read in its place so that the rest is still checked, and the text
 * that can simply replace it, if any.
 */
export const FOREIGN_OPERATORS = new Map<
  string,
  { readonly message: string; readonly hint: string; readonly as?: TokenKind; readonly cure?: string }
>([
  [
    ";",
    {
      message: "statements do not end with a semicolon",
      hint: "remove it: nothing stands between statements",
      cure: "",
    },
  ],
  [
    "==",
    { message: "there is no == operator", hint: "compare with a single =, as in IF a = b THEN", as: "=", cure: "=" },
  ],
  [":=", { message: "there is no := operator", hint: "assign with =, as in total = 0", as: "=", cure: "=" }],
  ["^=", { message: "there is no ^= operator", hint: "write <> or !=", as: "<>", cure: "<>" }],
  ["&&", { message: "there is no && operator", hint: "write AND", as: "AND" }],
  ["&", { message: "there is no & operator", hint: "join texts with +, and conditions with AND", as: "bad" }],
  ["|", { message: "there is no | operator", hint: "join texts with ||, and conditions with OR", as: "bad" }],
  ["!", { message: "there is no ! operator", hint: "write NOT", as: "NOT" }],
  ["%", { message: "there is no % operator", hint: "write MOD(a, b), or divide a percentage by 100", as: "bad" }],
  ["^", { message: "there is no ^ operator", hint: "write POWER(a, b)", as: "*" }],
  ["{", { message: "braces do not group statements", hint: "write ( and ) around them", as: "(" }],
]);

export const TYPOGRAPHIC_DASH = /[‐‑‒–—−]/;

/**
 * The blocks that hold the letters of other scripts, surrogates included. moo has no `\p{L}` unless every rule is in
 * Unicode mode, so `NAME` then checks what has been matched.
 */
const OTHER_LETTERS =
  "\u00aa\u00b5\u00ba\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u1fff\u2c00-\u2dff\u3005-\u3007\u3040-\ud83b\ud840-\ud8bf\udc00-\udfff\uf900-\ufdff\ufe70-\ufefc\uff10-\uff19\uff21-\uff3a\uff41-\uff5a\uff66-\uffdc";

/** A name that needs no quotes. Marks are the accents and vowel signs that many scripts write on a letter. */
export const NAME = /^[\p{L}\p{Nl}_][\p{L}\p{Nl}\p{M}\p{Nd}_]*$/u;

/** The first rule that matches wins. Those for texts are unrolled, so that a long one needs no backtracking stack. */
export function createScanner(): moo.Lexer {
  return moo.compile({
    // moo finds single characters by table, with no regular expression, if they come first.
    space: [" ", "\t", "\f", "\v"],
    punctuation: ["(", ")", ",", "+", "[", "]"],
    name: new RegExp(`[A-Za-z_${OTHER_LETTERS}][\\w${OTHER_LETTERS}]*`),
    lineEnd: { match: /(?:\r\n?|\n)[ \t]*/, lineBreaks: true },
    number: /(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d[\d.]*|\w*)/,
    text: { match: /'[^']*(?:''[^']*)*'/, lineBreaks: true },
    comment: { match: /\/\*[\s\S]*?\*\//, lineBreaks: true },
    openComment: { match: /\/\*[\s\S]*/, lineBreaks: true },
    commentEnd: /\*\/(?!\*)/,
    hashComment: /#[^\r\n]*/,
    foreignComment: /--|\/\/(?!\*)/,
    operator: /<>|><|<=|=<|>=|=>|!=|\|\||=(?!=)|[-*/.<>]/,
    quotedName: /"[^"\r\n]*"/,
    spacedNotEqual: /! +=/,
    habit: /==|:=|\^=|&&|[;&|!%^{]/,
    closingBrace: /\}/,
    pastedText: { match: /[‘’′][^‘’′']*(?:(?:[‘’′']{2}|'(?=\w))[^‘’′']*)*[‘’′']/, lineBreaks: true },
    pastedName: /[“”][^“”"\r\n]*[“”"]/,
    pastedDash: TYPOGRAPHIC_DASH,
    pastedSpace: /[\u00a0\u00ad\u2000-\u200d\u2028\u2029\u202f\u205f\u2060\u3000\ufeff]+/,
    openQuote: /['‘’′"“”]/,
    other: { match: /[\ud800-\udbff][\udc00-\udfff]|[\s\S]/, lineBreaks: true },
  });
}
