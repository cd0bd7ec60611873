// Sorts the comments between two tokens by where they stand, which the formatter keeps.

import type { Comment, Token } from "../../compiler/lexer/tokens.js";

export interface GapComments {
  /** Those that end the line of the token before. */
  readonly trailing: string;
  /** Those on lines of their own. */
  readonly above: readonly CommentLine[];
  /** Those that share a line with the token after. */
  readonly inline: string;
  /** Whether an empty line comes just before that line. */
  readonly followsEmptyLine: boolean;
  /** Whether they keep the two tokens on different lines. */
  readonly endsLine: boolean;
}

export interface CommentLine {
  readonly text: string;
  /** The white space before it. */
  readonly margin: string;
  readonly followsEmptyLine: boolean;
}

export function readGap(source: string, before: Token | undefined, token: Token): GapComments {
  const lines = [{ text: "", margin: "", followsEmptyLine: false }];
  let end = before ? before.offset + before.length : 0;
  for (const each of [...token.comments, token]) {
    const blanks = source.slice(end, each.offset).split("\n");
    const margin = blanks[blanks.length - 1];
    // Code never goes on after a comment of several lines, where it would be hard to see.
    // A comment before ELSE is about the branch that has ended.
    const isAfterBranch = token.kind === "ELSE" && lines.length === 1 && lines[0].text !== "";
    const needsLine =
      each === token && (token.kind === "end" || isAfterBranch || lines[lines.length - 1].text.includes("\n"));
    const startsLine = blanks.length > 1 || end === 0 || needsLine;
    if (startsLine) lines.push({ text: "", margin, followsEmptyLine: blanks.length > 2 });
    if (each !== token) append(lines[lines.length - 1], each);
    end = each.offset + each.length;
  }
  const { text: inline, followsEmptyLine } = lines.pop() as CommentLine;
  const trailing = lines.shift()?.text ?? "";
  return { trailing, above: lines, inline, followsEmptyLine, endsLine: trailing !== "" || lines.length > 0 };
}

function append(line: { text: string }, { text }: Comment): void {
  line.text += (line.text && " ") + text.trimEnd();
}

/** A comment of several lines moves as a whole, so that a box keeps its shape. */
export function indentComment({ text, margin }: CommentLine, indent: string): string {
  const [first, ...rest] = text.split("\n");
  if (rest.some((line) => line.trim() !== "" && !line.startsWith(margin))) return indent + text;
  return [indent + first, ...rest.map((line) => (line.trim() ? indent + line.slice(margin.length) : line))].join("\n");
}
