// Which call a place is in, and which texts name a formula or its inputs and outputs. Both go by the tokens, because a
// call that is being typed seldom parses.

import { headingSpan } from "../../compiler/lexer/comments.js";
import type { Token } from "../../compiler/lexer/tokens.js";
import { constantText, unbracket, walk } from "../../compiler/parser/syntax.js";
import { type CheckedSource, type Range, rangeOfSpan } from "./checked-source.js";

export interface OpenCall {
  /** The index of the token before its bracket. */
  readonly name: number;
  /** Which argument the place is in, from 0. */
  readonly argument: number;
}

/** The range is that of the name, inside the quotes. */
export interface Mention extends Range {
  readonly kind: "formula" | "input" | "output";
  readonly name: string;
  /** The formula that is meant, or that the input or output belongs to, if that is known before the run. */
  readonly formula: string | undefined;
}

const NAMES_FORMULA = new Set(["EXECUTE", "IS_EXECUTABLE", "CALL_FORMULA", "LOOP_CONTROL"]);
const JOINS = new Set(["+", "||"]);
const NOT_IN_CALLS = new Set(["IF", "THEN", "ELSE", "RETURN", "INPUTS"]);

/** The innermost call whose brackets hold the token of that index. */
export function callAround(tokens: readonly Token[], index: number): OpenCall | undefined {
  let [depth, argument] = [0, 0];
  for (let at = index - 1; at > 0 && !NOT_IN_CALLS.has(tokens[at].kind); at--) {
    const { kind } = tokens[at];
    if (kind === ")" || kind === "]") depth++;
    else if (kind === "," && depth === 0) argument++;
    else if (kind !== "(" && kind !== "[") continue;
    else if (depth > 0) depth--;
    else if (kind === "(" && (tokens[at - 1].kind === "name" || tokens[at - 1].kind === "EXECUTE")) {
      return { name: at - 1, argument };
    } else argument = 0;
  }
  return undefined;
}

/** SET_INPUT belongs to the next EXECUTE in the text, and GET_OUTPUT to the last one. */
export function mentionsIn(checked: CheckedSource): Mention[] {
  const { tokens } = checked;
  const mentions = new Map<number, Mention>();
  const add = (token: Token, kind: Mention["kind"], formula: string | undefined) => {
    const name = textOf(token);
    const from = token.offset + 1;
    if (name !== undefined)
      mentions.set(from, { from, to: from + name.replaceAll("'", "''").length, kind, name, formula });
  };
  let waiting: Token[] = [];
  let executed: string | undefined;
  for (const [index, { word }] of tokens.entries()) {
    if (tokens[index + 1]?.kind !== "(") continue;
    const isPlain = !JOINS.has(tokens[index + 3]?.kind);
    const first = tokens[index + 2];
    if (word === "SET_INPUT" && isPlain) waiting.push(first);
    if (word === "GET_OUTPUT" && isPlain) add(first, "output", executed);
    if (!NAMES_FORMULA.has(word)) continue;
    const names = !isPlain ? [] : first.kind === "name" ? textsAssignedTo(checked, first.key) : [first];
    for (const token of names) if (token) add(token, "formula", textOf(token));
    const formula = names.length === 1 && names[0] ? textOf(names[0]) : undefined;
    if (word === "IS_EXECUTABLE") continue;
    for (const token of waiting) add(token, "input", formula);
    [waiting, executed] = [[], formula];
    for (const at of word === "CALL_FORMULA" ? arrowsIn(tokens, index + 1) : []) {
      if (!JOINS.has(tokens[at + 2]?.kind)) add(tokens[at + 1], tokens[at].kind === ">" ? "input" : "output", formula);
    }
  }
  for (const token of waiting) add(token, "input", undefined);
  return [...mentions.values()].sort((a, b) => a.from - b.from);
}

export function mentionAt(checked: CheckedSource, offset: number): Mention | undefined {
  return mentionsIn(checked).find(({ from, to }) => from <= offset && offset <= to);
}

/** Where the `Formula Name:` comment gives the formula's name. */
export function nameInHeading({ analysis: { syntax, inspection } }: CheckedSource): Range | undefined {
  const span = syntax && headingSpan(syntax.comments, "name", inspection.name);
  return span && rangeOfSpan(span);
}

/** A text that is being typed has no closing quote yet. */
function textOf({ kind, text }: Token): string | undefined {
  return kind === "text" ? text : kind === "bad" ? /^'([\p{L}\p{N}_]*)/u.exec(text)?.[1] : undefined;
}

/** The indexes of the `<` and `>` directly inside a bracket. */
function arrowsIn(tokens: readonly Token[], open: number): number[] {
  const arrows: number[] = [];
  for (let at = open + 1, depth = 1; depth > 0 && at < tokens.length - 1 && !NOT_IN_CALLS.has(tokens[at].kind); at++) {
    const { kind } = tokens[at];
    depth += Number(kind === "(") - Number(kind === ")");
    if (depth === 1 && (kind === "<" || kind === ">")) arrows.push(at);
  }
  return arrows;
}

/** For each assignment to the variable, its text constant if it is one. */
function textsAssignedTo({ analysis }: CheckedSource, key: string): (Token | undefined)[] {
  const texts: (Token | undefined)[] = [];
  walk(analysis.syntax?.body ?? [], (node) => {
    if (node.kind !== "assignment" || node.target.start.key !== key) return;
    texts.push(constantText(node.value) === undefined ? undefined : unbracket(node.value).start);
  });
  return texts;
}
