import type { Outputs } from "../../../runtime/api.js";
import { FormulaError } from "../../../runtime/errors.js";
import { createEngine } from "../../../runtime/index.js";
import { FormulaArray, type Scalar } from "../../../runtime/values/value.js";
import { spellConstant } from "../../data/values.js";
import { FAILED } from "../exit.js";
import { printable, report } from "../terminal.js";
import type { Deliver, RunCommandOptions } from "./run.js";
import type { Session } from "./session.js";

export async function runOnce(session: Session, { json }: RunCommandOptions, deliver: Deliver): Promise<void> {
  const { inputs, options } = session.host.prepare();
  session.formula.report("warning");
  const engine = await createEngine();
  try {
    const outputs = await engine.runAsync(session.runnable, inputs, options);
    session.reportGaps();
    if (!json && Object.keys(outputs).length === 0) report("note", "the formula returned nothing");
    await deliver((write) => write(json ? `${JSON.stringify(outputs, null, 2)}\n` : spellOutputs(outputs)));
  } catch (error) {
    if (!(error instanceof FormulaError)) throw error;
    session.rethrowOwn(error);
    session.reportGaps(error);
    session.reportFailure(error);
    process.exitCode = FAILED;
  }
}

/** A line for each value and each element of an array, with text in quotes so that it is not taken for a number. */
function spellOutputs(outputs: Outputs): string {
  const lines = Object.entries(outputs).flatMap(([name, value]): [string, Scalar | FormulaArray][] => {
    if (!(value instanceof FormulaArray) || value.size === 0) return [[name, value]];
    return [...value].map(([index, element]) => [`${name}[${spellConstant(index)}]`, element]);
  });
  const width = lines.reduce((most, [name]) => Math.max(most, name.length), 0);
  return printable(lines.map(([name, value]) => `${name.padEnd(width)} = ${spellConstant(value)}\n`).join(""));
}
