// The stretches of text that a trace's statements stand for.

import type { Position } from "../../compiler/analysis.js";
import { walk } from "../../compiler/parser/syntax.js";
import type { CheckedSource, Range } from "./checked-source.js";

/** The position is where a trace reports it. For a statement with a body, the range ends before the body. */
export interface StatementRange extends Position, Range {}

const SIMPLE_STATEMENTS = new Set(["assignment", "action", "exit", "return", "callFormula"]);

/** The text of each statement and condition that can run, in order. */
export function statementRanges(checked: CheckedSource): StatementRange[] {
  const ranges: StatementRange[] = [];
  walk(checked.analysis.syntax?.body ?? [], (node) => {
    const { line, column, offset: from } = node.start;
    if (SIMPLE_STATEMENTS.has(node.kind)) ranges.push({ line, column, from, to: node.end });
    else if (node.kind === "arm" || node.kind === "while" || node.kind === "changeContexts") {
      const last = checked.tokens[checked.tokenIndexAt(node.body.start.offset) - 1];
      ranges.push({ line, column, from, to: last.offset + last.length });
    }
  });
  return ranges;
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
  const { tokens } = checked;
  return runs.map(({ from, to }) => {
    let first = checked.tokenIndexAt(from);
    while (tokens[first - 1]?.kind === "(" || tokens[first - 1]?.kind === "ELSE") first--;
    let next = first;
    for (let depth = 0; tokens[next].offset < to || (depth > 0 && tokens[next].kind === ")"); next++) {
      depth = Math.max(0, depth + Number(tokens[next].kind === "(") - Number(tokens[next].kind === ")"));
    }
    return { from: tokens[first].offset, to: tokens[next - 1].offset + tokens[next - 1].length };
  });
}
