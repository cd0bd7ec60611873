// Choosing a signature. Where the types known so far leave several, only the types that they all share are applied,
// and the call is tried again once the whole formula has been seen.

import { formatList } from "../diagnostics/reporter.js";
import { checkFormatModel } from "../format-models.js";
import { readDate } from "../parser/constants.js";
import { constantText, type Expression, type Literal, spanOf } from "../parser/syntax.js";
import type { CheckedCall } from "./calls.js";
import type { Checker } from "./checker.js";
import { isLater } from "./dialect.js";
import { conversionFix, conversionHint } from "./mismatch.js";
import { catalogType, untypedInputHint } from "./names.js";
import { type FunctionSignature, formatSignature, parameterOf, takesCount } from "./signatures.js";
import { canUnify, describeType, KNOWN, narrow, Shape, shapeOf, shapesOf, type TypeVariable, unify } from "./types.js";

const CONVERSIONS = new Map([
  ["TO_TEXT", KNOWN.text],
  ["TO_NUM", KNOWN.number],
  ["TO_DATE", KNOWN.date],
]);

/** With `isFinal` there will be no other try, so the first signature that fits is taken. */
export function chooseOverload(checker: Checker, call: CheckedCall, isFinal: boolean): void {
  let fitting = call.candidates.filter((signature) => fits(call, signature, false));
  const isAvailable = (signature: FunctionSignature) => !isLater(signature.since, checker.dialect.current);
  if (!fitting.some(isAvailable) && call.args.some(textAsDate)) {
    const lenient = call.candidates.filter((signature) => fits(call, signature, true));
    // The text may be a date in an earlier dialect and a text in a later one, so the dialect must be known first.
    const waits = !isFinal && !checker.dialect.named;
    if (fitting.length === 0 || waits) fitting = lenient;
    else if (lenient.some(isAvailable)) fitting = lenient.filter(isAvailable);
  }
  if (fitting.length === 0) {
    reportNoFit(checker, call);
    call.candidates = [];
    return;
  }
  if (fitting.length > 1) fitting = preferred(checker, call, fitting);
  if (fitting.length === 1 || isFinal) commit(checker, call, fitting[0]);
  else {
    call.candidates = fitting;
    applyCommonTypes(call, fitting);
  }
}

function textAsDate(node: Expression): Literal["value"] | undefined {
  const text = constantText(node);
  const spelling = text !== undefined && text.length < 16 ? readDate(text) : undefined;
  return spelling?.feature ? undefined : spelling?.date;
}

function fits(call: CheckedCall, signature: FunctionSignature, takesTextAsDate: boolean): boolean {
  const { argumentTypes, result } = call;
  if (!takesCount(signature, argumentTypes.length) || !accepts(signature.returns, result)) return false;
  return argumentTypes.every((type, position) => {
    const wanted = parameterOf(signature, position).type;
    return accepts(wanted, type) || (takesTextAsDate && wanted === "date" && textAsDate(call.args[position]));
  });
}

function accepts(wanted: FunctionSignature["returns"], type: TypeVariable): boolean {
  return !Object.hasOwn(KNOWN, wanted) || canUnify(KNOWN[wanted as keyof typeof KNOWN], type);
}

/** Narrows the signatures that fit by a series of preferences, skipping any preference that would leave none. */
function preferred(checker: Checker, call: CheckedCall, fitting: FunctionSignature[]): FunctionSignature[] {
  const [first] = fitting;
  const { named } = checker.dialect;
  const modeAt = (signature: FunctionSignature, position: number) => parameterOf(signature, position).mode ?? "in";
  const tests = [
    (signature: FunctionSignature) => Boolean(signature.builtin) === Boolean(first.builtin),
    (signature: FunctionSignature) =>
      call.args.every((_, position) => modeAt(signature, position) === modeAt(first, position)),
    (signature: FunctionSignature) => !named || !isLater(signature.since, named),
    (signature: FunctionSignature) =>
      call.args.every((node, position) => !formatModelProblem(signature, position, node)),
  ];
  return tests.reduce((left, test) => (left.some(test) ? left.filter(test) : left), fitting);
}

export function formatModelProblem(signature: FunctionSignature, position: number, node: Expression) {
  const { format } = parameterOf(signature, position);
  const model = format && constantText(node);
  return format && model ? checkFormatModel(format, model) : undefined;
}

function applyCommonTypes(call: CheckedCall, fitting: readonly FunctionSignature[]): void {
  const { argumentTypes, result } = call;
  const types = [...argumentTypes, result];
  const firstAlike = new Map<string, TypeVariable>();
  for (const [position, type] of types.entries()) {
    const choices = fitting.map((signature) => {
      return position < argumentTypes.length ? parameterOf(signature, position).type : signature.returns;
    });
    const shapes = choices.map((choice) =>
      choice === "condition" || choice === "nothing" ? Shape.Any : shapeOf(choice),
    );
    narrow(type, shapes.reduce((all, shape) => all | shape) || Shape.Any);
    if (shapes.includes(Shape.Any)) continue;
    // Places that have the same type in every signature, as all of GREATEST's do, have one type.
    const alike = firstAlike.get(String(choices));
    if (alike) unify(alike, type);
    else firstAlike.set(String(choices), type);
  }
}

function commit(checker: Checker, call: CheckedCall, signature: FunctionSignature): void {
  const { returns, since, builtin } = signature;
  for (const [position, type] of call.argumentTypes.entries()) {
    const wanted = parameterOf(signature, position).type;
    if (wanted === "any") {
      if (returns === "any") unify(call.result, type);
    } else if (!unify(builtin ? KNOWN[wanted] : catalogType(checker, wanted, call.start), type)) {
      if (!convertToDate(checker, call.args[position])) reportArgument(checker, call, signature, position);
    }
  }
  if (returns !== "any" && returns !== "condition" && returns !== "nothing") {
    unify(call.result, builtin ? KNOWN[returns] : catalogType(checker, returns, call.start));
  }
  call.signature = signature;
  call.candidates = [];
  if (since === "r11" || call.start.key !== call.name) return;
  const hasEarlierForm = checker.catalog.signatures(call.name)?.some((other) => isLater(since, other.since));
  const isNullAsFusion = call.name === "ISNULL" && !checker.dialect.stated;
  checker.dialect.need(
    isNullAsFusion ? "fusion" : since,
    `${hasEarlierForm ? "this form of " : ""}${call.name}`,
    call.start,
  );
}

/** Takes a `DD-MON-YYYY` text constant as a date, with a warning. */
export function convertToDate(checker: Checker, node: Expression): boolean {
  const date = textAsDate(node);
  if (!date || node.kind !== "constant") return false;
  const message = "Oracle would refuse a text where a date is needed";
  checker.report("TEXT_AS_DATE", spanOf(node), message, `write ${checker.quote(node)} (date)`);
  checker.textsAsDates.set(node, { ...node, type: "date", value: date });
  return true;
}

function reportNoFit(checker: Checker, call: CheckedCall): void {
  const { argumentTypes, candidates, result } = call;
  if (reportNeedlessConversion(checker, call)) return;
  const count = argumentTypes.length;
  const counted = candidates.filter((signature) => takesCount(signature, count));
  const firstMismatch = (signature: FunctionSignature) =>
    argumentTypes.findIndex((type, position) => !accepts(parameterOf(signature, position).type, type));
  if (counted.length === 1 && firstMismatch(counted[0]) >= 0) {
    reportArgument(checker, call, counted[0], firstMismatch(counted[0]));
    return;
  }
  let message = `${call.name} cannot take ${formatList(argumentTypes.slice(0, 12).map(describeType), "and")}`;
  if (counted.length === 0) message = `${call.name} cannot take ${count} ${count === 1 ? "argument" : "arguments"}`;
  else if (counted.some((signature) => firstMismatch(signature) < 0))
    message = `${call.name} cannot give ${describeType(result)} here`;
  checker.report("WRONG_ARGUMENTS", call.start, message, listSignatures(checker, call));
}

function reportNeedlessConversion(
  checker: Checker,
  { name, args: [node], argumentTypes, candidates }: CheckedCall,
): boolean {
  const target = CONVERSIONS.get(candidates[0]?.builtin?.names[0] ?? "");
  if (!target || !node || shapesOf(argumentTypes[0]) !== target.shapes) return false;
  const declaration = untypedInputHint(checker.variableOf(node), KNOWN.text);
  const message = `${checker.quote(node)} is already ${describeType(target)}, so ${name} cannot take it`;
  checker.report("WRONG_ARGUMENTS", spanOf(node), message, declaration ?? `leave out the ${name}`);
  return true;
}

function reportArgument(checker: Checker, call: CheckedCall, signature: FunctionSignature, position: number): void {
  const node = call.args[position];
  const type = call.argumentTypes[position];
  const wanted = KNOWN[parameterOf(signature, position).type as keyof typeof KNOWN];
  const message = `argument ${position + 1} of ${call.name} must be ${describeType(wanted)}, not ${describeType(type)}`;
  const hint = [conversionHint(checker, node, type, wanted), listSignatures(checker, call)].filter(Boolean).join("\n");
  checker.report("WRONG_ARGUMENTS", spanOf(node), message, hint, conversionFix({ node, type }, wanted));
}

export function listSignatures(checker: Checker, { name }: CheckedCall): string {
  const list = (checker.catalog.signatures(name) ?? []).map((signature) => formatSignature(name, signature));
  return list.length === 1 ? `its signature is ${list[0]}` : `its signatures are\n  ${list.join("\n  ")}`;
}
