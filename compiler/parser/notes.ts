// The type in brackets after a name or a constant.

import { isArrayType, type Type } from "../../runtime/format/types.js";
import { noteAt } from "./lookahead.js";
import type { Parser } from "./parser.js";
import { TYPE_WORDS } from "./words.js";

/** After one of these, a type's word is a variable that starts the next statement. */
const AFTER_VARIABLE = new Set(["=", "[", ".", "("]);

export function acceptType(parser: Parser): Type | undefined {
  const type = noteAt(parser, 0);
  if (!type) return undefined;
  if (isArrayType(type)) parser.use("an array", parser.peek(1));
  parser.advance(3);
  return type;
}

/** Reports and takes a type that lacks a bracket or both, so that what it describes still has that type. */
export function acceptBrokenType(parser: Parser): Type | undefined {
  const opens = parser.at("(") ? 1 : 0;
  const word = parser.peek(opens);
  const type = TYPE_WORDS.get(word.word);
  if (!type || parser.token.startsLine || noteAt(parser, 0) || parser.isVariable(word.key)) return undefined;
  const after = parser.peek(opens + 1);
  if (AFTER_VARIABLE.has(after.kind)) return undefined;
  parser.report("SYNTAX_ERROR", word, "a type needs a bracket on each side", `write (${word.text})`);
  const closes = after.kind === ")" && parser.surplusBrackets < 0 ? 1 : 0;
  parser.surplusBrackets += closes - opens;
  parser.advance(opens + 1 + closes);
  return type;
}
