// Warnings about formulas that are valid, but are slow or unlikely to do what was meant.

import type { Token } from "../lexer/tokens.js";
import { type Assignment, type If, type Statement, spanOf, unbracket, type While } from "../parser/syntax.js";
import type { CheckedCall } from "./calls.js";
import type { Checker, NameUse } from "./checker.js";
import { reportArrayItemDefault } from "./declarations.js";
import { Ending, Fact, Paths } from "./flow.js";
import { Shape, shapesOf } from "./types.js";

export function reportUnreachable(checker: Checker, { start }: Statement): void {
  if (!checker.parsedCleanly) return;
  const cause = checker.flow.ending === Ending.Exited ? "an EXIT" : "a RETURN";
  checker.report("UNREACHABLE_CODE", start, `this never runs, because ${cause} always comes first`);
}

/** Warns when a statement is indented as if the unbracketed body before it went on. */
export function adviseOnIndent(checker: Checker, previous: Statement, { start }: Statement): void {
  if (!start.startsLine || start.column <= previous.start.column || !checker.parsedCleanly) return;
  const [keyword, body] = lastBody(previous) ?? [];
  if (!body || body.kind === "block" || (body.start.startsLine && body.start.column <= previous.start.column)) return;
  // Comparing the blanks themselves keeps it quiet where tabs and spaces are mixed.
  if (!indentOfLine(checker, start).startsWith(indentOfLine(checker, body.start))) return;
  const message = `this runs regardless of the ${keyword} above it, which covers only one statement`;
  checker.report(
    "MISLEADING_INDENT",
    start,
    message,
    `put ( and ) around the statements after ${keyword}, or unindent it`,
  );
}

/** Warns when an ELSE is lined up with an IF, but belongs to another that is unbracketed inside it. */
export function adviseOnElse(checker: Checker, { arms, otherwise }: If): void {
  const { start, body: inner } = arms[arms.length - 1];
  if (otherwise || inner.kind !== "if" || !inner.start.startsLine || !checker.parsedCleanly) return;
  const indent = indentOfLine(checker, start);
  const innerIndent = indentOfLine(checker, inner.start);
  if (innerIndent === indent || !innerIndent.startsWith(indent)) return;
  const word = [...inner.arms.slice(1), ...(inner.otherwise ? [inner.otherwise] : [])]
    .map((branch) => tokenBefore(checker, branch.start))
    .find((each) => each.startsLine && indentOfLine(checker, each) === indent);
  if (!word) return;
  const message = `this ELSE belongs to the IF on line ${inner.start.line}, not to that on line ${start.line}`;
  checker.report("MISLEADING_INDENT", word, message, "put ( and ) around the inner IF, or indent the ELSE");
}

function tokenBefore({ syntax: { tokens } }: Checker, { offset }: Token): Token {
  let [low, high] = [0, tokens.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (tokens[middle].offset < offset) low = middle;
    else high = middle;
  }
  return tokens[low];
}

function indentOfLine({ syntax }: Checker, { offset, column }: Token): string {
  return /^\s*/.exec(syntax.source.slice(offset - column + 1, offset))?.[0] ?? "";
}

function lastBody(statement: Statement): [keyword: string, body?: Statement] | undefined {
  if (statement.kind === "if") {
    return statement.otherwise ? ["ELSE", statement.otherwise] : ["THEN", statement.arms.at(-1)?.body];
  }
  if (statement.kind === "while") return ["LOOP", statement.body];
  return statement.kind === "changeContexts" ? ["CHANGE_CONTEXTS", statement.body] : undefined;
}

/** For a loop with no other way out, given the names and calls in its condition. */
export function adviseOnLoop(
  checker: Checker,
  { start }: While,
  references: readonly NameUse[],
  calls: readonly CheckedCall[],
  changesBefore: number,
): void {
  if (!checker.parsedCleanly || references.some(({ variable }) => variable.changedAt > changesBefore)) return;
  if (calls.some(({ signature, candidates }) => !(signature ?? candidates[0])?.overload?.routine)) return;
  const message = "nothing in this loop changes its condition, so it never ends once it starts";
  checker.report("ENDLESS_LOOP", start, message, "change a variable that the condition reads, or leave with EXIT");
}

export function noteItemCopy(checker: Checker, { target, value }: Assignment): void {
  if (checker.variableOf(value)?.kind !== "item" || checker.openBranches + checker.openContextBlocks > 0) return;
  const local = checker.variableOf(target);
  if (local?.kind !== "local") return;
  local.isCopyNeeded = new Fact();
  checker.itemCopies.push({ local, item: unbracket(value) });
}

/** The advice that needs the whole formula. */
export function adviseOnItems(checker: Checker): void {
  for (const { local, item } of checker.itemCopies) {
    if (!checker.parsedCleanly || local.assignments !== 1 || !local.isCopyNeeded) continue;
    if (local.isCopyNeeded.holdsOn === Paths.All) continue;
    const { text } = item.start;
    const message = `${text} is fetched here on every run, but ${local.name} is ${local.isRead ? "not always" : "never"} used`;
    checker.report(
      "EARLY_ITEM_READ",
      spanOf(item),
      message,
      `read ${text} where it is needed, or shorten it with ALIAS`,
    );
  }
  for (const entry of checker.defaults) {
    const item = checker.variableOf(entry.name);
    if (item?.kind === "item" && item.default === entry.value && shapesOf(item.type) === Shape.Array) {
      reportArrayItemDefault(checker, entry);
    }
  }
}
