// Choosing a signature. Where the types known so far leave several, the call gives up only what they all agree on,
// and is tried again once the whole formula has been seen.

import { spellList } from "../diagnostics/reporter.js";
import { checkFormatModel } from "../format-models.js";
import { readDate } from "../parser/constants.js";
import { type Constant, constantText, type Expression, spanOf } from "../parser/syntax.js";
import type { CheckedCall } from "./calls.js";
import type { Checker } from "./checker.js";
import { isLater } from "./dialect.js";
import { conversionHint } from "./mismatch.js";
import { catalogType, untypedInputHint } from "./names.js";
import { parameterOf, type Signature, spellSignature, takesCount } from "./signatures.js";
import { canUnify, describeType, KNOWN, narrow, Shape, shapeOf, shapesOf, type TypeVariable, unify } from "./types.js";

const CONVERSIONS = new Map([
  ["TO_TEXT", KNOWN.text],
  ["TO_NUM", KNOWN.number],
  ["TO_DATE", KNOWN.date],
]);

/** With `isFinal`, it takes the first that fits. */
export function chooseOverload(checker: Checker, call: CheckedCall, isFinal: boolean): void {
  let fitting = call.candidates.filter((signature) => fits(call, signature, false));
  const isAvailable = (signature: Signature) => !isLater(signature.since, checker.dialect.current);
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
    applyAgreement(call, fitting);
  }
}

function textAsDate(node: Expression): Constant["value"] | undefined {
  const text = constantText(node);
  const spelling = text !== undefined && text.length < 16 ? readDate(text) : undefined;
  return spelling?.yearFirst ? undefined : spelling?.date;
}

function fits(call: CheckedCall, signature: Signature, takesTextAsDate: boolean): boolean {
  const { argumentTypes, result } = call;
  if (!takesCount(signature, argumentTypes.length) || !accepts(signature.returns, result)) return false;
  return argumentTypes.every((type, position) => {
    const wanted = parameterOf(signature, position).type;
    return accepts(wanted, type) || (takesTextAsDate && wanted === "date" && textAsDate(call.args[position]));
  });
}

function accepts(wanted: Signature["returns"], type: TypeVariable): boolean {
  return !Object.hasOwn(KNOWN, wanted) || canUnify(KNOWN[wanted as keyof typeof KNOWN], type);
}

/** Each test is applied only if some signature passes it. */
function preferred(checker: Checker, call: CheckedCall, fitting: Signature[]): Signature[] {
  const [first] = fitting;
  const { named } = checker.dialect;
  const modeAt = (signature: Signature, position: number) => parameterOf(signature, position).mode ?? "in";
  const tests = [
    (signature: Signature) => Boolean(signature.builtin) === Boolean(first.builtin),
    (signature: Signature) => call.args.every((_, position) => modeAt(signature, position) === modeAt(first, position)),
    (signature: Signature) => !named || !isLater(signature.since, named),
    (signature: Signature) => call.args.every((node, position) => !formatFault(signature, position, node)),
  ];
  return tests.reduce((left, test) => (left.some(test) ? left.filter(test) : left), fitting);
}

export function formatFault(signature: Signature, position: number, node: Expression) {
  const { format } = parameterOf(signature, position);
  const model = format && constantText(node);
  return format && model ? checkFormatModel(format, model) : undefined;
}

function applyAgreement(call: CheckedCall, fitting: readonly Signature[]): void {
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

function commit(checker: Checker, call: CheckedCall, signature: Signature): void {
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
  const isNullAsFusion = call.name === "ISNULL" && !checker.dialect.named;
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
  const misfit = (signature: Signature) =>
    argumentTypes.findIndex((type, position) => !accepts(parameterOf(signature, position).type, type));
  if (counted.length === 1 && misfit(counted[0]) >= 0) {
    reportArgument(checker, call, counted[0], misfit(counted[0]));
    return;
  }
  let message = `${call.name} cannot take ${spellList(argumentTypes.slice(0, 12).map(describeType), "and")}`;
  if (counted.length === 0) message = `${call.name} cannot take ${count} ${count === 1 ? "argument" : "arguments"}`;
  else if (counted.some((signature) => misfit(signature) < 0))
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

function reportArgument(checker: Checker, call: CheckedCall, signature: Signature, position: number): void {
  const node = call.args[position];
  const type = call.argumentTypes[position];
  const wanted = KNOWN[parameterOf(signature, position).type as keyof typeof KNOWN];
  const message = `argument ${position + 1} of ${call.name} must be ${describeType(wanted)}, not ${describeType(type)}`;
  const hint = [conversionHint(checker, node, type, wanted), listSignatures(checker, call)].filter(Boolean).join("\n");
  checker.report("WRONG_ARGUMENTS", spanOf(node), message, hint);
}

export function listSignatures(checker: Checker, { name }: CheckedCall): string {
  const list = (checker.catalog.signatures(name) ?? []).map((signature) => spellSignature(name, signature));
  return list.length === 1 ? `its signature is ${list[0]}` : `its signatures are\n  ${list.join("\n  ")}`;
}
