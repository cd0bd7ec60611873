import { Session } from "../../authoring/run/runner.js";
import { type Named, type Scenario, withValues } from "../../authoring/scenario/scenario.js";
import { type Sink, standardOutput, writeWholeFile } from "../../node/files/output.js";
import type { TableOptions } from "../../node/files/table.js";
import { readDataFile } from "../../node/project/formula-files.js";
import { runRows } from "../../node/table-run/table-run.js";
import { CommandError } from "./exit.js";
import type { LimitOptions } from "./limit-options.js";
import type { ChoiceOptions } from "./options.js";
import { runOnce } from "./run/once.js";
import { report } from "./terminal.js";
import { type FileKind, otherUse } from "./typos.js";

export interface RunCommandOptions
  extends ChoiceOptions,
    LimitOptions,
    Pick<TableOptions, "sheet" | "decimal" | "dateOrder"> {
  readonly input?: string;
  readonly output?: string;
  readonly json?: boolean;
  readonly table?: boolean;
  readonly trace?: boolean;
  readonly traceLimit?: number;
  readonly date?: string;
  readonly assignment?: string;
}

/** Has the results written to standard output, or to a file that appears only if the work ends without throwing. */
export type Deliver = (work: (write: Sink) => Promise<void>) => Promise<void>;

export async function run(file: string, assignments: readonly string[], options: RunCommandOptions): Promise<void> {
  const { input, output, data } = options;
  checkUsage(options);
  checkKinds({ formula: file, rows: input, data });
  const values = await Promise.all(assignments.map(readAssignment));
  const session = await Session.open(file, options, withCommandLine(await readDataFile(data), values, options));
  const inputs = [file, session.formula.file, input === "-" ? "/dev/stdin" : input, data].filter(
    (each) => each !== undefined,
  );
  const deliver: Deliver = (work) =>
    output === undefined ? work(standardOutput) : writeWholeFile(output, work, { inputs });
  const work =
    input === undefined ? runOnce(session, options, deliver) : runRows(session, input, values, options, deliver);
  await work.finally(() => session.close());
}

function checkUsage({ input, output, table, sheet, decimal, dateOrder }: RunCommandOptions): void {
  const forRows = { "--table": table, "--sheet": sheet, "--decimal": decimal, "--date-order": dateOrder };
  for (const [flag, value] of Object.entries(forRows)) {
    if (value !== undefined && input === undefined) throw new CommandError(`${flag} needs --input`);
  }
  if (/\.xlsx?$/i.test(output ?? "")) throw new CommandError("results are written as CSV", "name the output .csv");
}

function checkKinds(files: Record<FileKind, string | undefined>): void {
  const places = { formula: "the formula", rows: "--input", data: "--data" };
  for (const [kind, file] of Object.entries(files) as [FileKind, string | undefined][]) {
    const hint = file && otherUse(file, kind);
    if (hint) throw new CommandError(`${file} cannot be ${places[kind]}`, hint);
  }
}

async function readAssignment(assignment: string): Promise<Named> {
  const [, name, text] = /^([^=]+)=(.*)$/s.exec(assignment) ?? [];
  if (name === undefined) {
    const hint = "leave no space round the =, and put quotes round a value or a file's name that has spaces";
    throw new CommandError(`${assignment} is not of the form name=value`, otherUse(assignment, "formula") ?? hint);
  }
  // A formula writes text so, and the shell of Windows passes these quotes on.
  if (/^'.*'$/s.test(text)) report("warning", `the quotes in ${assignment} are taken as part of the value`);
  return { name: name.trim(), data: text, asArray: await readArray(text), place: () => ({ file: assignment }) };
}

/** Whether `[8, 7.5]` is an array or a text is for the formula to say, so it is kept both ways. */
async function readArray(text: string): Promise<Named["asArray"]> {
  if (!/^\s*[[{]/.test(text)) return undefined;
  return (await import("../../authoring/text/document.js")).parseBracketed(text);
}

function withCommandLine(
  scenario: Scenario,
  values: readonly Named[],
  { date, assignment }: RunCommandOptions,
): Scenario {
  const keys = values.map(({ name }) => name.toUpperCase());
  const repeated = values.find((_, index) => keys.indexOf(keys[index]) < index);
  if (repeated) throw new CommandError(`${repeated.name} is given twice`);
  const contexts = new Map(scenario.contexts);
  const flags = [
    ["EFFECTIVE_DATE", "--date", date],
    ["ASSIGNMENT_ID", "--assignment", assignment],
  ] as const;
  for (const [context, name, text] of flags) {
    if (text !== undefined)
      contexts.set(context, { name, data: text || " ", place: () => ({ file: `${name} ${text}` }) });
  }
  return withValues({ ...scenario, contexts }, values);
}
