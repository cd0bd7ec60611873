import type { Position } from "../../compiler/analysis.js";
import type { CheckedSource, Range } from "./checked-source.js";
import type { Piece } from "./highlight.js";

/** The position is where a trace reports it. For an `IF` or a `WHILE`, the range ends before the body. */
export interface StatementRange extends Position, Range {}

/** The text of each statement and condition of a formula that compiles, in order. */
export function statementRanges(checked: CheckedSource): StatementRange[] {
  const { pieces, analysis, source } = checked;
  const marks = [...analysis.statements, ...analysis.decisions];
  const starts = [...new Map(marks.map((mark) => [checked.offsetOf(mark), mark]))].sort(([a], [b]) => a - b);
  let next = 0;
  return starts.map(([from, { line, column }], index) => {
    const limit = starts[index + 1]?.[0] ?? source.length;
    const own: Piece[] = [];
    for (; next < pieces.length && pieces[next].from < limit; next++) {
      if (pieces[next].from >= from && pieces[next].kind !== "comment") own.push(pieces[next]);
    }
    return { line, column, from, to: endOf(own, source) ?? from };
  });
}

/** What stands between one statement and the next can only be `ELSE` and the brackets of blocks. */
function endOf(pieces: readonly Piece[], source: string): number | undefined {
  let depth = 0;
  let end: number | undefined;
  for (const { from, to } of pieces) {
    const text = source.slice(from, to).toUpperCase();
    if (text === "(") depth++;
    if (text === ")") depth--;
    if (depth < 0 || (text === "ELSE" && end !== undefined)) break;
    if (depth === 0) end = to;
  }
  return end;
}

/** The text of the statements that are picked, joined where they follow each other, with their `ELSE` and brackets. */
export function passagesOf(checked: CheckedSource, isPicked: (statement: StatementRange) => boolean): Range[] {
  const statements = statementRanges(checked);
  const runs: { from: number; to: number }[] = [];
  for (const [index, statement] of statements.entries()) {
    if (!isPicked(statement)) continue;
    if (index > 0 && isPicked(statements[index - 1])) runs[runs.length - 1].to = statement.to;
    else runs.push({ from: statement.from, to: statement.to });
  }
  const pieces = checked.pieces.filter(({ kind }) => kind !== "comment");
  const texts = pieces.map(({ from, to }) => checked.source.slice(from, to).toUpperCase());
  let next = 0;
  return runs.map(({ from, to }) => {
    while (next < pieces.length - 1 && pieces[next].from < from) next++;
    let first = next;
    while (texts[first - 1] === "(" || texts[first - 1] === "ELSE") first--;
    let depth = 0;
    for (next = first; next < pieces.length && (pieces[next].from < to || (depth > 0 && texts[next] === ")")); next++) {
      depth = Math.max(0, depth + Number(texts[next] === "(") - Number(texts[next] === ")"));
    }
    return { from: pieces[first].from, to: pieces[Math.max(first, next - 1)].to };
  });
}
