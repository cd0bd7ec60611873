// `simulate`: picks a driver by the formula's type, and shows what it gives.

import { join } from "node:path";
import { diagnosticsOf } from "../../authoring/project/formula.js";
import { RunTrace } from "../../authoring/run/run-trace.js";
import type { RunSetup } from "../../authoring/run/runner.js";
import { simulateAccrual } from "../../authoring/simulate/accrual.js";
import { type Driver, requireDriver } from "../../authoring/simulate/drivers.js";
import type { Frequency } from "../../authoring/simulate/frequencies.js";
import type { Call, SimulatedTable, SimulationOptions } from "../../authoring/simulate/simulation.js";
import { simulateTimeCard } from "../../authoring/simulate/time-rule.js";
import { CsvWriter } from "../../node/files/csv-writer.js";
import { standardOutput, writeWholeFile } from "../../node/files/output.js";
import { openSimulation, readTimeCard, transformToFolder } from "../../node/simulate/files.js";
import { createEngine } from "../../runtime/index.js";
import { FormulaArray } from "../../runtime/values/value.js";
import { alignColumns } from "./align.js";
import { readDay } from "./days.js";
import { CommandError } from "./exit.js";
import { limitsOf } from "./options.js";
import { readerFor } from "./project.js";
import type { RunCommandOptions } from "./run.js";
import { Progress, paint, plural, printable, report, say, show, traceStyle } from "./terminal.js";

export interface SimulateOptions extends Omit<RunCommandOptions, "table" | "date" | "assignment"> {
  readonly replace?: boolean;
  readonly from?: string;
  readonly to?: string;
  readonly frequency?: Frequency;
  readonly traceAt?: string;
}

type Flag = keyof SimulateOptions;

const USAGE: Record<Driver, { name: string; needs: Flag[]; takes: Flag[]; example: string }> = {
  loader: {
    name: "a loader formula",
    needs: ["input", "output"],
    takes: ["replace"],
    example: "--input vendor.csv --output loads",
  },
  "time card": {
    name: "a time rule",
    needs: ["input"],
    takes: ["output", "json", "sheet", "decimal", "dateOrder"],
    example: "--input card.csv",
  },
  accrual: {
    name: "an accrual",
    needs: ["from", "to"],
    takes: ["frequency", "output", "json"],
    example: "--from 2026-01-01 --to 2026-12-31 --frequency monthly",
  },
};

/** A plan that never uses one of these has no need of its column on a screen. */
const RARE_COLUMNS = ["adjusted", "rolled_over", "forfeited"];

export async function simulate(file: string, options: SimulateOptions): Promise<void> {
  const reader = readerFor(options);
  const traces = options.trace ? new Traces(options) : undefined;
  try {
    const log = (text: string) => report("log", text);
    const setup = await openSimulation(reader, file, { ...options, log }, await reader.readData(options.data));
    const driver = requireDriver(setup.versions[0]);
    checkUsage(driver, options);
    diagnosticsOf(setup.versions[0], "warning").forEach(show);
    const engine = await createEngine({ limits: limitsOf(options) });
    const shared = { engine, traceOf: traces && ((call: Call) => traces.open(call)) };
    if (driver === "loader") return await transform(setup, options, shared).finally(() => traces?.print());
    const table = await tableOf(driver, setup, options, shared).finally(() => traces?.print());
    table.notes.forEach(show);
    await printTable(table, options, [setup.versions[0].file, options.input, options.data]);
  } finally {
    await reader.close();
  }
}

function checkUsage(driver: Driver, options: SimulateOptions): void {
  const { name, needs, takes, example } = USAGE[driver];
  const spell = (flag: string) => `--${flag.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`)}`;
  const all = Object.values(USAGE).flatMap((usage) => [...usage.needs, ...usage.takes]);
  const stray = all.find((flag) => options[flag] !== undefined && ![...needs, ...takes].includes(flag));
  if (stray) throw new CommandError(`${spell(stray)} has no meaning for ${name}`, `give ${example}`);
  const lacking = needs.filter((flag) => options[flag] === undefined);
  if (lacking.length > 0)
    throw new CommandError(`${name} needs ${lacking.map(spell).join(" and ")}`, `give ${example}`);
  if (driver !== "loader" && /\.xlsx?$/i.test(options.output ?? "")) {
    throw new CommandError("the table is written as CSV", "name the output .csv");
  }
}

async function transform(setup: RunSetup, options: SimulateOptions, shared: SimulationOptions): Promise<void> {
  const { input = "", output = "", replace } = options;
  const progress = new Progress("line");
  const onProgress = (lines: number, fraction: number) => progress.update(lines, fraction);
  const counts = await transformToFolder(setup, input, output, { ...shared, replace, notify: show, onProgress });
  const written = [...counts.files].map(([file, count]) => `\n  ${join(output, file)}: ${plural(count, "record")}`);
  say(
    printable(
      `Read ${plural(counts.lines, "line")}, and wrote${written.length > 0 ? ":" : " no file."}${written.join("")}`,
    ),
  );
}

async function tableOf(driver: Driver, setup: RunSetup, options: SimulateOptions, shared: SimulationOptions) {
  const { input = "", from = "", to = "", frequency = "monthly" } = options;
  if (driver === "time card") return simulateTimeCard(setup, await readTimeCard(input, setup, options, show), shared);
  return simulateAccrual(setup, { from: readDay("--from", from), to: readDay("--to", to), frequency }, shared);
}

async function printTable(
  table: SimulatedTable,
  { output, json }: SimulateOptions,
  inputs: readonly (string | undefined)[],
): Promise<void> {
  const { columns, rows } = table;
  const objects = () => rows.map(({ cells }) => Object.fromEntries(columns.map((name, at) => [name, cells[at]])));
  const text = json ? `${JSON.stringify(objects(), null, 2)}\n` : undefined;
  if (output === undefined) return standardOutput(text ?? align(table));
  const writer = new CsvWriter();
  for (const cells of [columns, ...rows.map((row) => row.cells)]) writer.row(cells);
  await writeWholeFile(output, (write) => write(text ?? writer.take()), {
    inputs: inputs.flatMap((each) => each ?? []),
  });
  say(`Wrote ${plural(rows.length, "row")} to ${printable(output)}.`);
}

function align({ columns, rows }: SimulatedTable): string {
  const texts = rows.map(({ cells }) =>
    cells.map((cell) => (cell instanceof FormulaArray ? JSON.stringify(cell) : String(cell ?? ""))),
  );
  const isShown = columns.map((name, at) => !RARE_COLUMNS.includes(name) || texts.some((row) => row[at] !== "0"));
  const shown = [columns, ...texts].map((row) => row.filter((_, at) => isShown[at]));
  const [heading, ...body] = alignColumns(shown, { heading: true });
  return [heading, "─".repeat(heading.length), ...body, ""].join("\n");
}

/** The traces of the calls, which share one limit on their events. */
class Traces {
  private readonly kept: { call: Call; trace: RunTrace }[] = [];
  private room: number;
  private leftOut = 0;

  constructor(private readonly options: SimulateOptions) {
    this.room = options.traceLimit ?? 10_000;
  }

  open(call: Call): RunTrace | undefined {
    const { traceAt } = this.options;
    if (traceAt !== undefined && call.at !== traceAt) return undefined;
    if (this.leftOut === 0) this.room -= this.kept.at(-1)?.trace.events.length ?? 0;
    if (this.room <= 0) return void this.leftOut++;
    const trace = new RunTrace(call.runner, this.room);
    this.kept.push({ call, trace });
    return trace;
  }

  /** Beside JSON, which must stay whole, they go to standard error. */
  print(): void {
    const { json, traceAt } = this.options;
    const stream = json ? process.stderr : process.stdout;
    for (const { call, trace } of this.kept) {
      stream.write(`${paint("bold", `At ${printable(call.label)}:`, stream)}\n${trace.render(traceStyle(stream))}\n`);
    }
    const hint = "--trace-at picks the calls for one line, or for the period from one day, like 2026-03-01";
    if (this.leftOut > 0) report("note", `the trace leaves out the last ${plural(this.leftOut, "call")}`, hint);
    if (traceAt !== undefined && this.kept.length === 0) report("warning", `no call was made at ${traceAt}`, hint);
  }
}
