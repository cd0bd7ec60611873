import { formatCount, Reporter, START } from "../diagnostics/reporter.js";
import { lex } from "../lexer/lexer.js";
import { MAX_SOURCE_LENGTH } from "../limits.js";
import { Parser } from "./parser.js";
import { parseStatements } from "./statements.js";
import type { Syntax } from "./syntax.js";

/** How many texts that span lines are tried as unclosed, each at the cost of another parse. */
const MAX_REPARSES = 3;

/**
 * A text may span lines, so after one that has lost its closing quote, code is read as text and text as code. If there
 * are errors, the formula is parsed again with such a text taken as unclosed, and the parse with the fewest is kept.
 */
export function parse(source: string, isFunction: (name: string) => boolean): Syntax {
  if (source.length > MAX_SOURCE_LENGTH) {
    const message = `a formula can have at most ${formatCount(MAX_SOURCE_LENGTH)} characters`;
    new Reporter().stopAtLimit(START, message, "split it into several formulas");
  }
  let best = parseOnce(source, isFunction);
  if (best.reporter.errors === 0) return best;
  let fewest = best.reporter.errors + 1;
  for (const offset of best.longTexts.slice(0, MAX_REPARSES)) {
    const other = parseOnce(source, isFunction, offset);
    if (other.reporter.errors >= fewest) continue;
    best = other;
    fewest = other.reporter.errors;
  }
  return best;
}

function parseOnce(source: string, isFunction: (name: string) => boolean, unclosedAt?: number): Syntax {
  const reporter = new Reporter();
  const { tokens, comments, longTexts, otherScripts } = lex(source, reporter, unclosedAt);
  const parser = new Parser(tokens, reporter, isFunction);
  const body = parseStatements(parser);
  for (const comment of comments) if (comment.text.startsWith("#")) parser.use("a # comment", comment);
  for (const token of tokens) if (token.kind === "name" && token.word === "") parser.use("a quoted name", token);
  for (const name of otherScripts) parser.use("a name with a letter beyond A to Z", name);
  const { declarations, summary } = parser;
  return { source, reporter, tokens, comments, longTexts, otherScripts, declarations, body, summary };
}
