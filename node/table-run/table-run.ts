// Runs a formula for each row of a table, and writes the table back with the outputs beside each row.
//
// The table's headings are matched with the formula's inputs, items and contexts (bindings.ts). Its rows are then
// streamed in blocks, so that memory stays flat. Each block is one batch for the engine (batches.ts), and is written out
// before the next is read (result-writer.ts). A row with a bad cell, or whose run fails, gets its reason in a last column.

import { diagnosticsOf } from "../../authoring/project/formula.js";
import type { BatchOutcome, Runner } from "../../authoring/run/runner.js";
import { type Notify, note, warning } from "../../authoring/text/errors.js";
import { formatPlace } from "../../hrms/problems.js";
import type { Engine } from "../../runtime/api.js";
import type { FormulaError } from "../../runtime/errors.js";
import type { ColumnBlock } from "../files/column-block.js";
import type { Sink } from "../files/output.js";
import { type Table, type TableOptions, withTable } from "../files/table.js";
import type { FileRunner } from "../project/open-runner.js";
import { columnRequests, runChunk } from "./batches.js";
import { bindColumns, checkCoverage, informedBy, wantedValues } from "./bindings.js";
import { ResultWriter } from "./result-writer.js";

/** The rest are in the error column alone. */
const FAILURES_SHOWN = 5;
/** Progress and Ctrl-C wait for a batch to end, so a slow formula gets fewer rows at a time. */
const BATCH_MILLISECONDS = 100;
/** A distant database makes every batch slow, however small, and must not bring it down to a query a row. */
const FEWEST_FETCHED_ROWS = 2048;

export interface RowCounts {
  rows: number;
  failed: number;
}

export interface TableRunOptions extends TableOptions {
  readonly engine: Engine;
  /** Names that were given one value for every row, so that a column of the same name is a mistake. */
  readonly constants: readonly string[];
  readonly notify: Notify;
  /** Is called once the table is known to fit the formula, and supplies the place to write to. */
  deliver(work: (write: Sink) => Promise<void>): Promise<void>;
  /** Is called before each block's results are written. `fraction` runs from 0 to 1. */
  onProgress(counts: RowCounts, fraction: number): void;
}

export function runTable(first: FileRunner, file: string, options: TableRunOptions): Promise<RowCounts> {
  const { engine, notify } = options;
  const expected = wantedValues(first).map(({ name }) => name);
  return withTable(file, { ...options, expected }, async (table) => {
    const runner = informedBy(table, first);
    const bindings = bindColumns(table, runner, options.constants);
    const { inputs } = runner.prepare(new Set(bindings.map(({ name }) => name)));
    diagnosticsOf(runner.formula, "warning").forEach(notify);
    checkCoverage(table, runner, bindings, inputs, notify);
    const chunks = await table.read(columnRequests(bindings));
    const counts = { rows: 0, failed: 0 };

    await options.deliver(async (write) => {
      const results = new ResultWriter(table, bindings, runner.outputs);
      const fewest = runner.setup.fallbackHost?.items ? FEWEST_FETCHED_ROWS : 1;
      table.chunkRows = fewest;
      for await (const chunk of chunks) {
        const started = performance.now();
        const batch = await runChunk(chunk, { file: table.file, engine, runner, bindings });
        const affordable = (chunk.length * BATCH_MILLISECONDS) / (performance.now() - started);
        table.chunkRows = Math.max(fewest, Math.ceil(Math.min(affordable, 16 * table.chunkRows, 1e6)));
        results.add(chunk, batch, noteFailures(chunk, batch, { table, runner, counts, notify }));
        counts.rows += chunk.length;
        options.onProgress(counts, chunk.progress);
        await write(results.take());
      }
      await write(results.take());
    });
    for (const text of table.warnings) notify(warning(text));
    for (const message of [...table.notes.map((text) => note(text)), ...runner.notes()]) notify(message);
    if (counts.rows === 0) notify(warning(`${table.file} has no row below its header`));
    return counts;
  });
}

/** Counts the rows that failed, tells of the first few, and gives the text of the error column for each. */
function noteFailures(
  chunk: ColumnBlock,
  batch: BatchOutcome,
  { table, runner, counts, notify }: { table: Table; runner: Runner; counts: RowCounts; notify: Notify },
): Map<number, string> {
  const failures = new Map<number, string>();
  if (chunk.problems.size === 0 && batch.errors.length === 0) return failures;
  const errors = new Map(batch.errors.map((error) => [error.row, error]));
  for (let row = 0, batchRow = 0; row < chunk.length; row++) {
    const problems = chunk.problems.get(row);
    const error = problems ? undefined : errors.get(batchRow++);
    if (!problems && !error) continue;
    const isShown = counts.failed++ < FAILURES_SHOWN;
    if (problems) {
      failures.set(row, problems.map(({ message }) => message).join("; "));
      if (isShown) for (const { message, hint } of problems) notify({ severity: "error", message, hint });
    } else if (error) {
      failures.set(row, inOneLine(error));
      const message = `${table.file}, row ${chunk.line(row)}: ${error.reason}`;
      if (isShown) notify({ ...runner.explain(error, "command"), message });
    }
  }
  return failures;
}

function inOneLine(error: FormulaError): string {
  const [place, ...callers] = [error, ...error.callers].map(({ formula, line, column }) =>
    formatPlace({ file: formula, line, column }),
  );
  return [`${error.code}: ${place}: ${error.reason}`, ...callers].join(", called from ");
}
