// Calls: which function, which arguments it sets, and what it gives. `overloads.ts` chooses among its signatures.

import type { ParameterMode } from "../../runtime/format/formula.js";
import type { Token } from "../lexer/tokens.js";
import {
  type Action,
  type Assignment,
  type CallExpression,
  type CallFormula,
  constantText,
  type Expression,
  type Name,
  spanOf,
  type Unbracketed,
  unbracket,
} from "../parser/syntax.js";
import type { Checker } from "./checker.js";
import { requireContexts } from "./contexts.js";
import { checkValue, type Result } from "./expressions.js";
import { Paths } from "./flow.js";
import { wrapping } from "./mismatch.js";
import { bind, isBareNull, read, write } from "./names.js";
import { chooseOverload } from "./overloads.js";
import { type FunctionSignature, parameterOf } from "./signatures.js";
import type { VariableSymbol } from "./symbols.js";
import { KNOWN, Shape, shapesOf, type TypeVariable, unknownType } from "./types.js";

export interface CheckedCall {
  /** In upper case. It differs from `start` in the calls that a CALL_FORMULA stands for. */
  readonly name: string;
  readonly start: Token;
  readonly end: number;
  readonly args: readonly Unbracketed[];
  readonly argumentTypes: readonly TypeVariable[];
  readonly modes: ParameterMode[];
  result: TypeVariable;
  /** The signatures that may still fit. It is empty once one is chosen, or none can be. */
  candidates: readonly FunctionSignature[];
  signature: FunctionSignature | undefined;
  /** Whether `infer` took it for the host's. Each such call has types of its own. */
  readonly inferred: boolean;
  typeAssumed: boolean;
  /** Whether its first argument is a number that must be turned into text. */
  readonly takesNumberAsText: boolean;
}

export const SQL_FUNCTIONS = new Map([
  ["NVL", "give the input or item a DEFAULT FOR"],
  ["COALESCE", "give the input or item a DEFAULT FOR"],
  ["DECODE", "write IF … THEN … ELSE IF … THEN …"],
  ["CONCAT", "join texts with +"],
  ["SYSDATE", "write SYSDATE without brackets"],
  ["CEIL", "write ROUNDUP(n)"],
]);

export function checkCall(checker: Checker, written: CallExpression): Result {
  const { name, start, end } = written;
  const signatures = checker.signaturesFor(written);
  const args = written.args.map(unbracket);
  // Whether a plain name is read or set is known only once the signature is.
  const argumentTypes: TypeVariable[] = [];
  for (let position = 0; position < args.length; position++) {
    const node = args[position];
    if (node.kind !== "name") argumentTypes.push(checkValue(checker, node));
    else if (!isBareNull(checker, node) || signatures?.[0].builtin)
      argumentTypes.push(bind(checker, node, "read").type);
    else {
      const message = `Oracle may refuse a bare NULL; here it passes a null to ${name}`;
      checker.report("NULL_ARGUMENT", node.start, message, "for a text, '' is null too");
      args[position] = { kind: "constant", start: node.start, end: node.end, type: "text", value: null };
      argumentTypes.push(unknownType(Shape.Scalar));
    }
  }
  const takesNumberAsText = name === "TO_DATE" && acceptJulianNumber(checker, args, argumentTypes);
  const call: CheckedCall = {
    name,
    start,
    end,
    args,
    argumentTypes,
    modes: [],
    result: unknownType(),
    candidates: signatures ?? [],
    signature: undefined,
    inferred: !signatures && checker.infers,
    typeAssumed: false,
    takesNumberAsText,
  };
  checker.calls.push(call);
  checker.checkedCalls.set(written, call);
  if (signatures) chooseOverload(checker, call, false);
  const model = call.signature ?? call.candidates[0];
  const isUsable = signatures ? model !== undefined : acceptUnknown(checker, call);
  passArguments(checker, call, model, isUsable);
  if (model) checkUse(checker, call, model);
  if (!isUsable) return "anything";
  return model?.returns === "condition" || model?.returns === "nothing" ? model.returns : call.result;
}

/** Whether an argument of a checked call is a bare NULL, which has the type of its parameter. */
export function isNullArgument({ kind, start }: Expression): boolean {
  return kind === "constant" && start.word === "NULL";
}

/** `TO_DATE(amount, 'J')` is how SQL spells a cheque's amount. SQL turns the number into text by itself. */
function acceptJulianNumber(checker: Checker, [node, model]: readonly Expression[], types: TypeVariable[]): boolean {
  if (constantText(model)?.toUpperCase() !== "J" || shapesOf(types[0]) !== Shape.Number) return false;
  const message = "Oracle may refuse a number where TO_DATE needs text";
  checker.report(
    "NUMBER_AS_TEXT",
    spanOf(node),
    message,
    `write TO_TEXT(${checker.quote(node)})`,
    wrapping(node, "TO_TEXT(", ")"),
  );
  types[0] = KNOWN.text;
  return true;
}

/** A CALL_FORMULA does all its sets, then the call, then its gets, in whatever order they are written. */
export function expandCallFormula({ start, formula, args }: CallFormula): (Action | Assignment)[] {
  const call = (name: string, start: Token, end: number, args: Expression[]): CallExpression => ({
    kind: "call",
    start,
    end,
    name,
    args,
  });
  const statement = (action: CallExpression): Action => ({
    kind: "action",
    start: action.start,
    end: action.end,
    action,
  });
  const sets: Action[] = [];
  const gets: Assignment[] = [];
  for (const argument of args) {
    const { arrow, name, end } = argument;
    if (argument.kind === "inputArgument") {
      sets.push(statement(call("SET_INPUT", arrow, end, argument.value ? [name, argument.value] : [name])));
    } else {
      const value = call("GET_OUTPUT", arrow, end, [name, argument.fallback]);
      gets.push({ kind: "assignment", start: argument.start, end, target: argument.target, value });
    }
  }
  return [...sets, statement(call("EXECUTE", start, formula.end, [formula])), ...gets];
}

function acceptUnknown(checker: Checker, { name, start }: CheckedCall): boolean {
  const variable = checker.variables.get(name);
  const isArray = variable !== undefined && shapesOf(variable.type) === Shape.Array;
  if (checker.infers && !isArray && checker.catalog.mayInferFunction(name)) return true;
  if (!checker.isFirstReport("UNKNOWN_FUNCTION", name)) return false;
  const hint = isArray ? `an array's index takes square brackets: ${start.text}[index]` : SQL_FUNCTIONS.get(name);
  const meant = hint ? undefined : checker.speller.nearest(name, checker.catalog.functionNames());
  const advice = meant ? undefined : (hint ?? "add it to the catalog");
  checker.reportNearMiss("UNKNOWN_FUNCTION", start, `unknown function ${start.text}`, meant, advice);
  return false;
}

function passArguments(
  checker: Checker,
  call: CheckedCall,
  model: FunctionSignature | undefined,
  isUsable: boolean,
): void {
  const { modes, inferred } = call;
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
    } else {
      const variable = checker.variableOf(node) as VariableSymbol;
      // A call in error may have been meant to set it.
      if (!isUsable && variable.isSet.holdsOn === Paths.None && !isBuiltin(checker, call)) variable.hasError = true;
      if (mode !== "out") read(checker, node);
      if (mode !== "in") written.push(node);
      else if (inferred) variable.changedAt = ++checker.changes;
    }
  }
  for (const name of written) {
    write(checker, name);
    const reference = checker.references.findLast(({ at }) => at === name.start);
    if (reference) reference.role = "write";
  }
}

function isBuiltin(checker: Checker, { name }: CheckedCall): boolean {
  return checker.catalog.signatures(name)?.[0].builtin !== undefined;
}

/** An unknown function sets an argument if the caller says so, or if the formula would otherwise read it unset. */
function inferMode(checker: Checker, call: CheckedCall, position: number): ParameterMode {
  const hinted = checker.hintedOutArguments.get(call.name);
  if (hinted?.includes(position + 1)) return "out";
  const node = call.args[position];
  const variable = checker.variableOf(node);
  if (variable?.kind !== "local" || !checker.dialect.allows("an OUT parameter")) return "in";
  const isReadLater = (checker.summary.reads.get(node.start.key)?.last ?? 0) >= call.end;
  if (variable.hasError || !isReadLater) return "in";
  return variable.inferred || variable.isSet.holdsOn === Paths.None ? "out" : "in";
}

function checkUse(checker: Checker, { name, start }: CheckedCall, signature: FunctionSignature): void {
  requireContexts(checker, signature.contexts, start, `the function ${signature.name}`);
  const names = signature.builtin?.names ?? [signature.name, name];
  if (checker.contract?.forbiddenFunctions?.some((forbidden) => names.includes(forbidden.toUpperCase()))) {
    checker.report("FORBIDDEN_FUNCTION", start, `a formula of the type ${checker.formulaType} cannot use ${name}`);
  }
}
