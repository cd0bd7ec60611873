// What there is to say about particular built-ins, once each call has its signature and the dialect is known.

import { DIALECTS } from "../../runtime/format/dialects.js";
import { TYPES } from "../../runtime/format/types.js";
import { checkFormatModel } from "../format-models.js";
import { readDate } from "../parser/constants.js";
import { constantText, type Expression, spanOf } from "../parser/syntax.js";
import type { CheckedCall } from "./calls.js";
import type { Checker } from "./checker.js";
import { untypedInputHint } from "./names.js";
import { formatModelProblem } from "./overloads.js";
import type { FunctionSignature } from "./signatures.js";
import { KNOWN } from "./types.js";

export function adviseOnBuiltin(checker: Checker, call: CheckedCall, signature: FunctionSignature): void {
  const { args, start } = call;
  const { current, stated } = checker.dialect;
  for (const [position, node] of args.entries())
    reportFormat(checker, call, node, formatModelProblem(signature, position, node));
  const omitted = signature.parameters[args.length]?.format;
  if (!stated && (omitted === "date" || omitted === "date input"))
    reportDefaultFormat(checker, call, omitted === "date");
  if (signature.name === "TO_DATE") adviseOnToDate(checker, call);
  else if (signature.name === "WSA_EXISTS") checkStoredType(checker, args[1]);
  else if (signature.name === "ISNULL") {
    const answers = `'${DIALECTS.r12.isNullAnswer}' in r12 and '${DIALECTS.fusion.isNullAnswer}' in fusion`;
    const message = `for a null, ISNULL gives ${answers}, and this formula is compiled as ${current}`;
    checker.report("ISNULL_DIFFERS", start, message, "DEFAULT FOR with WAS DEFAULTED means the same everywhere");
  } else if (signature.name === "ADD_DAYS" && !stated && current === "r11" && mayHaveFraction(checker, args[1])) {
    const message = "r11, which was chosen, drops the fraction of a day here; r12 and fusion keep it as a time of day";
    checker.report("FRACTIONAL_DAYS", spanOf(args[1]), message, "name the dialect, or TRUNC the count");
  }
}

function reportFormat(
  checker: Checker,
  call: CheckedCall,
  node: Expression,
  fault: ReturnType<typeof formatModelProblem>,
): void {
  if (!fault) return;
  const { start } = node;
  const before = start.text.slice(0, fault.offset);
  const shift = 1 + before.replaceAll("'", "''").length;
  const element = {
    offset: start.offset + shift,
    length: fault.length,
    line: start.line,
    column: start.column + shift,
  };
  const suitsDate = !checkFormatModel("date", start.text);
  const hint =
    (suitsDate && untypedInputHint(checker.variableOf(call.args[0]), KNOWN.date)) || "the call will fail if it runs";
  checker.report("INVALID_FORMAT", before.includes("\n") ? start : element, fault.message, hint);
}

function reportDefaultFormat(checker: Checker, { name, start }: CheckedCall, writes: boolean): void {
  const { current } = checker.dialect;
  const later = writes ? "YYYY/MM/DD HH24:MI:SS" : "any spelling of a date constant";
  const [here, elsewhere] = DIALECTS[current].yearFirstDates
    ? [later, "r11 uses DD-MON-YYYY"]
    : ["DD-MON-YYYY", `r12 and fusion use ${later}`];
  const message = `with no format, ${name} ${writes ? "writes" : "reads"} ${here} in ${current}; ${elsewhere}`;
  checker.report("DEFAULT_DATE_FORMAT", start, message, "give a format, or name the dialect");
}

function adviseOnToDate(checker: Checker, { args, start }: CheckedCall): void {
  const text = constantText(args[0]);
  if (text === undefined || !args.every((node) => node.kind === "constant")) return;
  const spelling = readDate(text);
  const constant = spelling?.date ? checker.quote(args[0]) : "it like '31-JAN-2026'";
  const fails = args.length === 1 && spelling?.feature && !DIALECTS[checker.dialect.current].yearFirstDates;
  const message = fails
    ? "with no format, TO_DATE in r11 cannot read this constant, and will fail if it runs"
    : "TO_DATE of a constant converts the same text on every run";
  checker.report("CONSTANT_TO_DATE", start, message, `write ${constant} (date)`);
}

function checkStoredType(checker: Checker, node: Expression | undefined): void {
  const name = constantText(node)?.toLowerCase();
  if (!node || name === undefined || TYPES.some((type) => type === name)) return;
  const hint = `the types are ${TYPES.join(", ").toUpperCase()}`;
  checker.report("UNKNOWN_TYPE", node.start, `unknown type ${checker.quote(node)}`, hint);
}

function mayHaveFraction(checker: Checker, node: Expression): boolean {
  const may = (part: Expression) => mayHaveFraction(checker, part);
  switch (node.kind) {
    case "bracketed":
      return may(node.inner);
    case "constant":
      return node.type === "number" && String(node.value).includes(".");
    case "signed":
      return may(node.operand);
    case "chain":
      return node.operators.some(({ kind }) => kind === "/") || node.operands.some(may);
    case "call": {
      const name = checker.checkedCalls.get(node)?.signature?.name ?? "";
      const parsedCleanly = ["FLOOR", "ROUND", "ROUNDUP", "TRUNC"].includes(name) && node.args.length === 1;
      return !parsedCleanly && name !== "ADD_DAYS" && node.args.some(may);
    }
    default:
      return false;
  }
}
