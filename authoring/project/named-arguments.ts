// Formulas, tables, lookups and value sets are named by texts, not by symbols. This finds where those texts stand.

import type { Position } from "../../compiler/analysis.js";
import { constantText, type Expression, spanOf, unbracket, walk } from "../../compiler/parser/syntax.js";
import type { SourceFormula } from "./formula.js";

/** These take the rule's id first, and the name second. */
export const RULE_PARAMETER_FUNCTIONS = /^GET_(RVALUE|HDR)_/;

/** The argument of a call that names something, or a name in a `CALL_FORMULA`, whose text is known before the run. */
export interface NamedArgument extends Position {
  readonly length: number;
  readonly name: string;
  /** The function, in upper case. The parts of a `CALL_FORMULA` count as `EXECUTE`, `SET_INPUT` and `GET_OUTPUT`. */
  readonly by: string;
  /** Where an `Inspection` places it: at the function's name, or at the `>` or `<`. */
  readonly call: Position;
}

/** A text is known if it is a constant, or a local that is given one constant and nothing else. */
export function namedArguments(formula: SourceFormula): NamedArgument[] {
  return namingArguments(formula).filter(({ name }) => name !== "");
}

/** The name is empty where only the run shows it. */
export function namingArguments({ analysis: { syntax, occurrences } }: SourceFormula): NamedArgument[] {
  const writes = new Map<string, number>();
  for (const { kind, role, name } of occurrences) {
    if (kind === "local" && role === "write") writes.set(name.toUpperCase(), (writes.get(name.toUpperCase()) ?? 0) + 1);
  }
  const constants = new Map<string, string | undefined>();
  const candidates: [by: string, call: Position, node: Expression][] = [];
  walk(syntax?.body ?? [], (node) => {
    if (node.kind === "call") {
      const argument = node.args[RULE_PARAMETER_FUNCTIONS.test(node.name) ? 1 : 0];
      if (argument) candidates.push([node.name, node.start, argument]);
    } else if (node.kind === "callFormula") candidates.push(["EXECUTE", node.start, node.formula]);
    else if (node.kind === "inputArgument") candidates.push(["SET_INPUT", node.arrow, node.name]);
    else if (node.kind === "outputArgument") candidates.push(["GET_OUTPUT", node.arrow, node.name]);
    else if (node.kind === "assignment" && writes.get(node.target.start.key) === 1)
      constants.set(node.target.start.key, constantText(node.value));
  });
  return candidates.map(([by, call, written]) => {
    const node = unbracket(written);
    const name = node.kind === "name" ? constants.get(node.start.key) : constantText(node);
    const { line, column, length } = spanOf(node);
    return { name: name ?? "", by, call, line, column, length };
  });
}
