// What can be folded, and the outline.

import type { NamedValue, Position } from "../../compiler/analysis.js";
import { type Declaration, type Node, walk } from "../../compiler/parser/syntax.js";
import { calleesOf } from "../project/formula.js";
import { type CheckedSource, type Range, rangeOfSpan } from "./checked-source.js";
import type { Entry } from "./entries.js";

/** Folding hides all of it but its first line. */
export interface Fold extends Range {
  readonly kind: "comment" | "code";
}

export interface OutlineEntry extends Range {
  readonly name: string;
  readonly kind: Entry["kind"];
  readonly type?: string;
}

/** In order, and at most one for each line. A body folds with its IF, ELSE or WHILE. */
export function folding(checked: CheckedSource): Fold[] {
  const { comments = [], declarations = [], body = [] } = checked.analysis.syntax ?? {};
  const folds = comments.map((comment): Fold => ({ ...rangeOfSpan(comment), kind: "comment" }));
  const add = (from: number, { end }: Node) => folds.push({ from, to: end, kind: "code" });
  let first: Declaration | undefined;
  for (const [index, each] of declarations.entries()) {
    first ??= each;
    if (declarations[index + 1]?.kind === each.kind) continue;
    add(first.start.offset, each);
    first = undefined;
  }
  const bodies = new Set<Node | undefined>();
  walk(body, (node) => {
    if (node.kind === "if" && node.otherwise) {
      add(checked.tokens[checked.tokenIndexAt(node.otherwise.start.offset) - 1].offset, node.otherwise);
      bodies.add(node.otherwise);
    } else if (node.kind === "arm" || node.kind === "while" || node.kind === "changeContexts") {
      add(node.start.offset, node);
      bodies.add(node.body);
    } else if (node.kind === "block" ? !bodies.has(node) : node.kind === "callFormula") add(node.start.offset, node);
  });
  const lineOf = (offset: number) => checked.positionOf(offset).line;
  return folds
    .filter(({ from, to }) => lineOf(from) < lineOf(to))
    .sort((a, b) => a.from - b.from)
    .filter(({ from }, index, all) => index === 0 || lineOf(all[index - 1].from) < lineOf(from));
}

/** Each name at its first mention, and each output at its RETURN, in the order of the text. */
export function outline(checked: CheckedSource): OutlineEntry[] {
  const { inspection } = checked.analysis;
  const list = (kind: Entry["kind"], values: readonly (Position & Pick<NamedValue, "name"> & { type?: string })[]) =>
    values.map((each) => {
      const token = checked.tokens[checked.tokenIndexAt(checked.offsetOf(each))];
      return { name: each.name, kind, type: each.type, ...rangeOfSpan(token) };
    });
  return [
    ...list("input", inspection.inputs),
    ...list("item", inspection.items),
    ...list("global", inspection.globals),
    ...list("context", inspection.contexts),
    ...list("local", inspection.locals),
    ...list("formula", calleesOf(inspection)),
    ...list("output", inspection.outputs),
  ].sort((a, b) => a.from - b.from);
}
