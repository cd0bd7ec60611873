import type { Session } from "../../../authoring/run/runner.js";
import { spellConstant } from "../../../authoring/scenario/values.js";
import type { Outputs } from "../../../runtime/api.js";
import { FormulaError } from "../../../runtime/errors.js";
import { createEngine } from "../../../runtime/index.js";
import { FormulaArray, type Scalar } from "../../../runtime/values/value.js";
import { FAILED } from "../exit.js";
import { limitsOf } from "../limit-options.js";
import type { Deliver, RunCommandOptions } from "../run.js";
import { report } from "../terminal.js";

export async function runOnce(session: Session, command: RunCommandOptions, deliver: Deliver): Promise<void> {
  const { json } = command;
  const { inputs, options } = session.host.prepare();
  session.formula.report("warning");
  const engine = await createEngine({ limits: limitsOf(command) });
  const trace = command.trace
    ? new (await import("../../../authoring/run/run-trace.js")).SessionTrace(session, command.traceLimit)
    : undefined;
  const stream = command.output === undefined ? process.stdout : undefined;
  const print = (text: string): Promise<void> => deliver((write) => write(text));
  try {
    const outputs = await engine.runAsync(session.runnable, inputs, { ...options, trace });
    session.reportGaps();
    if (!json && Object.keys(outputs).length === 0) report("note", "the formula returned nothing");
    if (json) await print(spellJson(trace ? { outputs, trace } : outputs));
    else await print((trace ? `${trace.render(stream)}\n` : "") + spellOutputs(outputs));
  } catch (error) {
    if (!(error instanceof FormulaError)) throw error;
    session.rethrowOwn(error);
    process.exitCode = FAILED;
    const { code, reason, formula, line, column, variable, callers } = error;
    const failure = { code, reason, formula, line, column, variable, callers };
    if (trace) await print(json ? spellJson({ error: failure, trace }) : trace.render(stream));
    session.reportGaps(error);
    session.reportFailure(error);
  }
}

function spellJson(value: object): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

/** A line for each value and each element of an array, with text in quotes so that it is not taken for a number. */
function spellOutputs(outputs: Outputs): string {
  const lines = Object.entries(outputs).flatMap(([name, value]): [string, Scalar | FormulaArray][] => {
    if (!(value instanceof FormulaArray) || value.size === 0) return [[name, value]];
    return [...value].map(([index, element]) => [`${name}[${spellConstant(index)}]`, element]);
  });
  const width = lines.reduce((most, [name]) => Math.max(most, name.length), 0);
  return escapeControls(lines.map(([name, value]) => `${name.padEnd(width)} = ${spellConstant(value)}\n`).join(""));
}

/** A result must not drive the terminal, and must still show which characters it holds. */
function escapeControls(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, "0")}`);
}
