// Unbalanced brackets come to light at the outermost block, which may be hundreds of lines from the slip. The
// indentation shows where the pairs first stop lining up.

import type { Token } from "../lexer/token.js";
import type { Parser } from "./parser.js";

interface Pair {
  readonly open: Token;
  readonly close: Token;
  /** How much further the closing bracket is indented than the line of the opening one. */
  readonly shift: number;
}

export function unclosedBlockHint(parser: Parser, open: Token): string | undefined {
  const pair = misalignedPairs(parser).find((one) => one.shift < 0 && one.open.offset > open.offset);
  return (
    pair && `by the indentation, it is the ( on line ${pair.open.line} that needs a ), before line ${pair.close.line}`
  );
}

export function surplusCloserHint(parser: Parser): string | undefined {
  const pair = misalignedPairs(parser).find(({ shift }) => shift > 0);
  return pair && `by the indentation, it is the ) on line ${pair.close.line} that has no (`;
}

/** Those so far whose `)` starts a line, and lines up with neither its `(` nor the start of that one's line. */
function misalignedPairs({ tokens, index: end }: Parser): Pair[] {
  const pairs: Pair[] = [];
  const stack: { open: Token; indent: number }[] = [];
  let indent = 0;
  for (const token of tokens.slice(0, end)) {
    if (token.startsLine) indent = token.column;
    if (token.kind === "(") stack.push({ open: token, indent });
    const top = token.kind === ")" ? stack.pop() : undefined;
    if (top && token.startsLine && token.column !== top.open.column && token.column !== top.indent) {
      pairs.push({ open: top.open, close: token, shift: token.column - top.indent });
    }
  }
  return pairs;
}
