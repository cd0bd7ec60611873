// Calls: which function, which arguments it sets, and what it gives. `overloads.ts` chooses among its signatures.

import type { ParameterMode } from "../../runtime/format/formula.js";
import { didYouMean } from "../diagnostics/spelling.js";
import { type Call, type Name, spanOf } from "../parser/syntax.js";
import type { Checker } from "./checker.js";
import { requireContexts } from "./contexts.js";
import { checkValue, type Result } from "./expressions.js";
import { Paths } from "./flow.js";
import { bind, read, write } from "./names.js";
import { chooseOverload } from "./overloads.js";
import { parameterOf, type Signature } from "./signatures.js";
import { Shape, shapesOf, type TypeVariable, unknownType } from "./types.js";

export interface CheckedCall {
  readonly argumentTypes: readonly TypeVariable[];
  readonly modes: ParameterMode[];
  result: TypeVariable;
  /** The signatures that may still fit. It is empty once one is chosen, or none can be. */
  candidates: readonly Signature[];
  signature: Signature | undefined;
  /** That `infer` took it for the host's. Each such call has types of its own. */
  readonly inferred: boolean;
  typeAssumed: boolean;
}

export const SQL_FUNCTIONS = new Map([
  ["NVL", "give the input or item a DEFAULT FOR"],
  ["COALESCE", "give the input or item a DEFAULT FOR"],
  ["DECODE", "write IF … THEN … ELSE IF … THEN …"],
  ["CONCAT", "join texts with +"],
  ["SYSDATE", "write SYSDATE without brackets"],
  ["CEIL", "write ROUNDUP(n)"],
]);

export function checkCall(checker: Checker, call: Call): Result {
  const signatures = checker.signaturesFor(call);
  // Whether a plain name is read or set is known only once the signature is.
  const argumentTypes: TypeVariable[] = [];
  for (const node of call.args) {
    argumentTypes.push(node.kind === "name" ? bind(checker, node, "read").type : checkValue(checker, node));
  }
  const checked: CheckedCall = {
    argumentTypes,
    modes: [],
    result: unknownType(),
    candidates: signatures ?? [],
    signature: undefined,
    inferred: !signatures && checker.infers,
    typeAssumed: false,
  };
  call.checked = checked;
  checker.calls.push(call);
  if (signatures) chooseOverload(checker, call, false);
  const model = checked.signature ?? checked.candidates[0];
  const isUsable = signatures ? model !== undefined : acceptUnknown(checker, call);
  passArguments(checker, call, model, isUsable);
  if (model) checkUse(checker, call, model);
  if (!isUsable) return "anything";
  return model?.returns === "condition" || model?.returns === "nothing" ? model.returns : checked.result;
}

function acceptUnknown(checker: Checker, { name, start }: Call): boolean {
  const variable = checker.variables.get(name);
  const isArray = variable !== undefined && shapesOf(variable.type) === Shape.Array;
  if (checker.infers && !isArray) return true;
  if (!checker.isNews("UNKNOWN_FUNCTION", name)) return false;
  const hint = isArray ? `an array's index takes square brackets: ${start.text}[index]` : SQL_FUNCTIONS.get(name);
  const suggestion = hint ? "" : didYouMean(checker.speller.nearest(name, checker.catalog.functionNames()));
  const message = `unknown function ${start.text}${suggestion}`;
  checker.report("UNKNOWN_FUNCTION", start, message, suggestion ? undefined : (hint ?? "add it to the catalog"));
  return false;
}

function passArguments(checker: Checker, call: Call, model: Signature | undefined, isUsable: boolean): void {
  const { modes, inferred } = call.checked as CheckedCall;
  const written: Name[] = [];
  for (const [position, node] of call.args.entries()) {
    const mode = model
      ? (parameterOf(model, position).mode ?? "in")
      : inferred
        ? inferMode(checker, call, position)
        : "in";
    modes.push(mode);
    if (mode !== "in") checker.dialect.use("an OUT parameter", node.start);
    if (node.kind !== "name") {
      const message = `argument ${position + 1} of ${call.name} is ${mode.toUpperCase()}, so it must be a plain variable`;
      if (mode !== "in") checker.report("WRONG_ARGUMENTS", spanOf(node), message);
    } else if (node.variable) {
      // A call in error may have been meant to set it.
      if (!isUsable && node.variable.isSet.holdsOn === Paths.None && !isBuiltin(checker, call))
        node.variable.isFaulty = true;
      if (mode !== "out") read(checker, node);
      if (mode !== "in") written.push(node);
      else if (inferred) node.variable.changedAt = ++checker.changes;
    }
  }
  for (const name of written) write(checker, name);
}

function isBuiltin(checker: Checker, { name }: Call): boolean {
  return checker.catalog.signatures(name)?.[0].builtin !== undefined;
}

/** An unknown function sets an argument if the caller says so, or if the formula would otherwise read it unset. */
function inferMode(checker: Checker, call: Call, position: number): ParameterMode {
  const hinted = checker.hintedOutArguments.get(call.name);
  if (hinted?.includes(position + 1)) return "out";
  const node = call.args[position];
  if (node.kind !== "name" || node.variable?.kind !== "local" || !checker.dialect.allows("an OUT parameter"))
    return "in";
  const isReadLater = (checker.syntax.reads.get(node.start.key)?.last ?? 0) >= call.end;
  if (node.variable.isFaulty || !isReadLater) return "in";
  return node.variable.inferred || node.variable.isSet.holdsOn === Paths.None ? "out" : "in";
}

function checkUse(checker: Checker, { name, start }: Call, signature: Signature): void {
  requireContexts(checker, signature.contexts, start, `the function ${signature.name}`);
  const names = signature.builtin?.names ?? [signature.name, name];
  if (checker.contract?.forbiddenFunctions?.some((forbidden) => names.includes(forbidden.toUpperCase()))) {
    checker.report("FORBIDDEN_FUNCTION", start, `a formula of the type ${checker.formulaType} cannot use ${name}`);
  }
}
