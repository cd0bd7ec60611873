// `run`: once, or for each row of a table.

import { diagnosticsOf } from "../../authoring/project/formula.js";
import type { Runner } from "../../authoring/run/runner.js";
import { type Named, type Scenario, withValues } from "../../authoring/scenario/scenario.js";
import { formatOutputs } from "../../authoring/trace/describe.js";
import { formatCount } from "../../compiler/diagnostics/reporter.js";
import { checkNotExport } from "../../node/files/formats.js";
import { type Sink, standardOutput, writeWholeFile } from "../../node/files/output.js";
import type { TableOptions } from "../../node/files/table.js";
import type { ChoiceOptions } from "../../node/project/choice.js";
import { type FileRunner, openRunner } from "../../node/project/open-runner.js";
import { createEngine } from "../../runtime/index.js";
import { alignColumns } from "./align.js";
import { CommandError, FAILED } from "./exit.js";
import { type FormulaOptions, type LimitOptions, limitsOf } from "./options.js";
import { readerFor } from "./project.js";
import { clearProgress, Progress, plural, report, say, show, traceStyle } from "./terminal.js";
import { type FileKind, otherUse } from "./typos.js";

export interface RunCommandOptions
  extends ChoiceOptions,
    FormulaOptions,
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
type Deliver = (work: (write: Sink) => Promise<void>) => Promise<void>;

export async function run(file: string, assignments: readonly string[], options: RunCommandOptions): Promise<void> {
  const { input, output, data } = options;
  checkUsage(options);
  checkNotExport(file);
  checkKinds({ formula: file, rows: input, data });
  const values = await Promise.all(assignments.map(readAssignment));
  const reader = readerFor(options);
  try {
    const scenario = withCommandLine(await reader.readData(data), values, options);
    const runner = await openRunner(reader, file, { ...options, log: (text) => report("log", text) }, scenario);
    const inputs = [file, runner.formula.file, input === "-" ? "/dev/stdin" : input, data].filter(
      (each) => each !== undefined,
    );
    const deliver: Deliver = (work) =>
      output === undefined ? work(standardOutput) : writeWholeFile(output, work, { inputs });
    await (input === undefined ? runOnce(runner, options, deliver) : runRows(runner, input, values, options, deliver));
  } finally {
    await reader.close();
  }
}

async function runOnce(runner: Runner, options: RunCommandOptions, deliver: Deliver): Promise<void> {
  runner.prepare();
  diagnosticsOf(runner.formula, "warning").forEach(show);
  const engine = await createEngine({ limits: limitsOf(options) });
  const trace = options.trace
    ? new (await import("../../authoring/run/run-trace.js")).RunTrace(runner, options.traceLimit)
    : undefined;
  const traceText = () => trace?.render(traceStyle(options.output === undefined ? process.stdout : undefined)) ?? "";
  const print = (text: string): Promise<void> => deliver((write) => write(text));
  const { outputs, error } = await runner.run(engine, { trace });
  if (error) {
    process.exitCode = FAILED;
    const { code, reason, formula, line, column, variable, callers } = error;
    const failure = { code, reason, formula, line, column, variable, callers };
    if (trace) await print(options.json ? formatJson({ error: failure, trace }) : traceText());
    return [...runner.notes(error), runner.explain(error, "command")].forEach(show);
  }
  runner.notes().forEach(show);
  if (options.json) return print(formatJson(trace ? { outputs, trace } : outputs));
  if (Object.keys(outputs).length === 0) report("note", "the formula returned nothing");
  await print((trace ? `${traceText()}\n` : "") + escapeControls(formatOutputs(outputs)));
}

async function runRows(
  runner: FileRunner,
  file: string,
  values: readonly Named[],
  options: RunCommandOptions,
  deliver: Deliver,
): Promise<void> {
  const { runTable } = await import("../../node/table-run/table-run.js");
  const progress = new Progress("row");
  const { rows, failed } = await runTable(runner, file, {
    ...options,
    engine: await createEngine({ limits: limitsOf(options) }),
    constants: values.map(({ name }) => name),
    notify: show,
    deliver: (work) =>
      deliver(async (write) => {
        const writeClear: Sink = (data) => {
          if (process.stdout.isTTY && options.output === undefined) clearProgress();
          return write(data);
        };
        await (options.table ? writeAligned(work, writeClear) : work(writeClear));
        progress.end();
      }),
    onProgress(counts, fraction) {
      // A closed pipe ends the command with the status that it has then.
      if (counts.failed > 0) process.exitCode = FAILED;
      progress.update(counts.rows, fraction);
    },
  });
  if (failed > 0) say(`${formatCount(failed)} of ${plural(rows, "row")} failed; the error column says why.`);
  if (options.output !== undefined) say(`Wrote ${plural(rows, "row")} to ${options.output}.`);
}

/** Shows the CSV that `work` writes as columns for people to read, without its error column if that is empty. */
async function writeAligned(work: (write: Sink) => Promise<void>, write: Sink): Promise<void> {
  const pieces: Buffer[] = [];
  await work(async (data) => {
    pieces.push(Buffer.from(data));
  });
  const [{ parse }, { unguard }] = await Promise.all([import("csv-parse/sync"), import("../../node/files/guard.js")]);
  const rows: string[][] = parse(Buffer.concat(pieces));
  const hasErrors = rows.slice(1).some((row) => row.at(-1) !== "");
  const cells = rows.map((row) => (hasErrors ? row : row.slice(0, -1)).map(unguard));
  const [heading, ...body] = alignColumns(cells, { heading: true });
  await write([heading, "─".repeat(heading.length), ...body, ""].join("\n"));
}

function formatJson(value: object): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

/** A result must not drive the terminal, and must still show which characters it holds. */
function escapeControls(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, "0")}`);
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
