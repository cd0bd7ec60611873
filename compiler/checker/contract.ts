// A formula type's inputs and outputs. Its contexts and forbidden functions are checked where they are used.

import type { FormulaTypeContract } from "../../runtime/catalog.js";
import { formatList, START } from "../diagnostics/reporter.js";
import { CaselessRecord } from "./catalog.js";
import type { Checker } from "./checker.js";
import { Ending } from "./flow.js";
import { catalogType } from "./names.js";
import { describeType, unify } from "./types.js";

export function checkContract(checker: Checker, contract: FormulaTypeContract): void {
  const subject = `a formula of the type ${checker.formulaType}`;
  if (contract.inputs) checkInputs(checker, contract, subject);
  if (contract.outputs || typeof contract.otherOutputs === "string") checkOutputs(checker, contract, subject);
}

function checkInputs(checker: Checker, contract: FormulaTypeContract, subject: string): void {
  const allowed = new CaselessRecord(contract.inputs);
  const inputs = checker.allVariables().filter(({ kind }) => kind === "input");
  const meant = new Set<string | undefined>();
  for (const { at, type } of inputs) {
    const entry = allowed.get(at.key);
    const wanted = entry && catalogType(checker, entry.type, at);
    if (!wanted) {
      const nearest = checker.speller.nearest(at.key, allowed.keys());
      const hint = `it takes ${formatList(Object.keys(contract.inputs ?? {}), "and") || "no inputs"}`;
      checker.reportNearMiss("CONTRACT_INPUT", at, `${subject} has no input ${at.text}`, nearest, hint);
      meant.add(nearest);
    } else if (!unify(type, wanted)) {
      const message = `in ${subject}, the input ${at.text} is ${describeType(wanted)}, not ${describeType(type)}`;
      checker.report("CONTRACT_INPUT", at, message, `write ${at.text} (${entry.type})`);
    }
  }
  for (const [key, { required, type }, name] of allowed.entries()) {
    if (!required || !checker.parsedCleanly || meant.has(key) || checker.variables.get(key)?.kind === "input") continue;
    const hint = `write INPUTS ARE ${name} (${type})`;
    checker.report("CONTRACT_INPUT", inputs[0]?.at ?? START, `${subject} must have the input ${name}`, hint);
  }
}

function checkOutputs(checker: Checker, { outputs, otherOutputs }: FormulaTypeContract, subject: string): void {
  const allowed = new CaselessRecord(outputs);
  const meant = new Set<string | undefined>();
  for (const { at, variable } of checker.outputs.values()) {
    const type = allowed.get(at.key)?.type ?? otherOutputs;
    if (type === true) continue;
    const wanted = type && catalogType(checker, type, at);
    if (!wanted) {
      const nearest = checker.speller.nearest(at.key, allowed.keys());
      const hint = `it returns ${formatList(Object.keys(outputs ?? {}), "and") || "nothing"}`;
      checker.reportNearMiss("CONTRACT_OUTPUT", at, `${subject} cannot return ${at.text}`, nearest, hint);
      meant.add(nearest);
    } else if (!unify(variable.type, wanted)) {
      const clash = `must be ${describeType(wanted)}, not ${describeType(variable.type)}`;
      checker.report("CONTRACT_OUTPUT", at, `in ${subject}, the output ${at.text} ${clash}`);
    }
  }
  for (const [key, { required }, name] of allowed.entries()) {
    if (required && checker.parsedCleanly && !meant.has(key)) requireOutput(checker, key, name, subject);
  }
}

function requireOutput(checker: Checker, key: string, name: string, subject: string): void {
  const output = checker.outputs.get(key);
  const end = checker.syntax.tokens.at(-2) ?? START;
  if (!output || (output.variable.kind === "local" && output.variable.assignments === 0)) {
    const at = output?.at ?? checker.returns.at(-1)?.start ?? end;
    checker.report("CONTRACT_OUTPUT", at, `${subject} must set and return ${name}`, `end it with RETURN ${name}`);
    return;
  }
  const lacking = checker.returns.filter(({ names }) => !names.some(({ start }) => start.key === key));
  for (const { start } of lacking) {
    checker.report("OUTPUT_LEFT_OUT", start, `this RETURN leaves out ${name}, which ${subject} must return`);
  }
  if (checker.flow.ending === Ending.Open) {
    checker.report(
      "OUTPUT_LEFT_OUT",
      end,
      `the formula can end without returning ${name}, which ${subject} must return`,
    );
  }
}
