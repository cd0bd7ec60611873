// Turns PL/SQL's IF … END IF and WHILE … END LOOP into brackets. The syntax tree cannot help, since it has THEN cover one
// statement, so the tokens are paired here as PL/SQL would pair them.

import { ELSE_IF_WORDS, type Token } from "../../compiler/lexer/tokens.js";
import { lineEndOf } from "../text/encoding.js";
import { type CheckedSource, type Edit, rangeOfSpan } from "./checked-source.js";

const END_WORDS = new Set(["END", "ENDIF", "END_IF"]);

/** An IF or a WHILE that has not ended yet. Places are indexes of tokens. */
interface Opening {
  readonly head: Token;
  /** How many brackets are open round it. */
  readonly depth: number;
  /** Each body's THEN, ELSE or LOOP, and the token after the body. */
  readonly bodies: { readonly opener: number; closer?: number }[];
}

export function bracketsForEndMarkers(checked: CheckedSource): Edit[] {
  const { tokens } = checked;
  const isEnd = (index: number) => END_WORDS.has(tokens[index]?.word) && tokens[index + 1].kind !== "=";
  const follows = (index: number, isBefore: boolean) => isBefore && !tokens[index].startsLine;
  const isHead = ({ word }: Token, index: number) =>
    word === "WHILE" || (word === "IF" && !follows(index, isEnd(index - 1) || tokens[index - 1]?.kind === "ELSE"));
  // If some have no END, only the indentation can show which.
  const allEnd = tokens.filter(isHead).length === tokens.filter((_, index) => isEnd(index)).length;

  const edits: Edit[] = [];
  let open: Opening[] = [];
  let depth = 0;
  for (const [index, token] of tokens.entries()) {
    depth += Number(token.kind === "(") - Number(token.kind === ")");
    if (token.kind === ")") open = open.filter((each) => each.depth <= depth);
    if (isHead(token, index)) open.push({ head: token, depth, bodies: [] });
    const closes = token.kind === "ELSE" || ELSE_IF_WORDS.has(token.word) || isEnd(index);
    if (closes && !allEnd && token.startsLine) {
      open = open.filter(({ head }) => checked.indentAt(head.offset).length < token.column);
    }
    const top = open.at(-1);
    if (top?.depth !== depth) continue;
    const body = top.bodies.at(-1);
    if (closes && body) body.closer ??= index;
    const isElse = token.kind === "ELSE" && !follows(index + 1, tokens[index + 1].kind === "IF");
    if (isElse || token.kind === "THEN" || (token.word === "LOOP" && !isEnd(index - 1)))
      top.bodies.push({ opener: index });
    if (isEnd(index) && body) edits.push(...enclose(checked, open.pop() as Opening, index));
  }
  return edits.sort((a, b) => a.from - b.from || a.to - b.to);
}

function enclose(checked: CheckedSource, { head, bodies }: Opening, end: number): Edit[] {
  const { tokens, source } = checked;
  const newLine = lineEndOf(source) + checked.indentAt(head.offset);
  const edits: Edit[] = [];
  let ending = "";
  for (const { opener, closer = end } of bodies) {
    const [first, after] = [tokens[opener + 1], tokens[closer]];
    const isBlock = first.kind === "(" && partnerOf(tokens, opener + 1) === closer - 1;
    const { to } = rangeOfSpan(first.comments.findLast(({ line }) => line === tokens[opener].line) ?? tokens[opener]);
    if (!isBlock) edits.push({ from: to, to, insert: first.startsLine ? `${newLine}(` : " (" });
    if (closer === end) ending = isBlock ? "" : ")";
    else if (!isBlock)
      edits.push({ from: after.offset, to: after.offset, insert: after.startsLine ? `)${newLine}` : ") " });
    if (ELSE_IF_WORDS.has(after.word)) edits.push({ ...rangeOfSpan(after), insert: "ELSE IF" });
  }
  const [marker, next] = [tokens[end], tokens[end + 1]];
  const last = !next.startsLine && (next.word === "IF" || next.word === "LOOP") ? next : marker;
  const canJoin = ending === "" && marker.comments.length === 0;
  const from = canJoin ? rangeOfSpan(tokens[end - 1]).to : marker.offset;
  return [...edits, { from, to: rangeOfSpan(last).to, insert: ending }];
}

function partnerOf(tokens: readonly Token[], open: number): number {
  let index = open;
  for (let depth = 1; depth > 0 && ++index < tokens.length; ) {
    depth += Number(tokens[index].kind === "(") - Number(tokens[index].kind === ")");
  }
  return index;
}
