import { FAILED } from "../../apps/cli/exit.js";
import { limitsOf, withLimitFlags } from "../../apps/cli/limit-options.js";
import type { Deliver, RunCommandOptions } from "../../apps/cli/run.js";
import { clearProgress, Progress, plural, report, say } from "../../apps/cli/terminal.js";
import type { Session } from "../../authoring/run/runner.js";
import type { Named } from "../../authoring/scenario/scenario.js";
import { spellCount } from "../../authoring/text/limits.js";
import type { Batch } from "../../runtime/api.js";
import { createEngine } from "../../runtime/index.js";
import type { Chunk } from "../files/chunk.js";
import type { Sink } from "../files/output.js";
import { type Table, withTable } from "../files/table.js";
import { type BatchSetup, columnRequests, runChunk } from "./batches.js";
import { bindColumns, checkCoverage, informedBy, wantedValues } from "./bindings.js";
import { ResultWriter } from "./result-writer.js";

/** The rest are in the error column alone. */
const FAILURES_SHOWN = 5;
/** Progress and Ctrl-C wait for a batch to end, so a slow formula gets fewer rows at a time. */
const BATCH_MILLISECONDS = 100;
/** A distant database makes every batch slow, however small, and must not bring it down to a query a row. */
const FEWEST_FETCHED_ROWS = 2048;

export async function runRows(
  first: Session,
  file: string,
  assigned: readonly Named[],
  options: RunCommandOptions,
  deliver: Deliver,
): Promise<void> {
  const expected = wantedValues(first).map(({ name }) => name);
  await withTable(file, { ...options, expected }, async (table) => {
    const session = informedBy(table, first);
    const { host } = session;
    const formula = session.runnable;
    const bindings = bindColumns(table, session, assigned);
    const prepared = host.prepare(new Set(bindings.map(({ name }) => name)));
    session.formula.report("warning");
    checkCoverage(table, session, bindings, prepared.inputs);
    const chunks = await table.read(columnRequests(bindings));
    const engine = await createEngine({ limits: limitsOf(options) });
    const setup = { file: table.file, engine, formula, host, bindings, ...prepared };

    const run = new TableRun(table, session, setup);
    const work = (write: Sink): Promise<void> => run.writeResults(chunks, write);
    await deliver(
      options.table ? async (write) => (await import("../../apps/cli/run/aligned.js")).writeAligned(work, write) : work,
    );
    run.summarise(options.output);
  });
}

class TableRun {
  private rows = 0;
  private failed = 0;

  constructor(
    private readonly table: Table,
    private readonly session: Session,
    private readonly setup: BatchSetup,
  ) {}

  async writeResults(chunks: AsyncIterable<Chunk>, write: Sink): Promise<void> {
    const { table, setup } = this;
    const results = new ResultWriter(table, setup.bindings, this.session.outputs);
    const progress = new Progress("row");
    const fewest = this.session.fetchesInBatches ? FEWEST_FETCHED_ROWS : 1;
    table.chunkRows = fewest;
    for await (const chunk of chunks) {
      const started = performance.now();
      const batch = await runChunk(chunk, setup);
      const affordable = (chunk.length * BATCH_MILLISECONDS) / (performance.now() - started);
      table.chunkRows = Math.max(fewest, Math.ceil(Math.min(affordable, 16 * table.chunkRows, 1e6)));
      results.add(chunk, batch, this.noteFailures(chunk, batch));
      if (process.stdout.isTTY) clearProgress();
      await write(results.take());
      this.rows += chunk.length;
      progress.update(this.rows, chunk.progress);
    }
    progress.end();
    await write(results.take());
  }

  summarise(output: string | undefined): void {
    for (const note of this.table.notes) report("note", note);
    for (const warning of this.table.warnings) report("warning", warning);
    this.session.reportGaps();
    const rows = plural(this.rows, "row");
    if (this.rows === 0) report("warning", `${this.table.file} has no row below its header`);
    if (this.failed > 0) say(`${spellCount(this.failed)} of ${rows} failed; the error column says why.`);
    if (output !== undefined) say(`Wrote ${rows} to ${output}.`);
  }

  /** Tells of the first few, and gives the text of the error column for each. */
  private noteFailures(chunk: Chunk, batch: Batch): Map<number, string> {
    const failures = new Map<number, string>();
    if (chunk.problems.size === 0 && batch.errors.length === 0) return failures;
    process.exitCode = FAILED;
    const errors = new Map(batch.errors.map((error) => [error.row, error]));
    for (let row = 0, batchRow = 0; row < chunk.length; row++) {
      const problems = chunk.problems.get(row);
      const error = problems ? undefined : errors.get(batchRow++);
      if (!problems && !error) continue;
      const isShown = this.failed++ < FAILURES_SHOWN;
      if (problems) {
        failures.set(row, problems.map(({ message }) => message).join("; "));
        if (isShown) for (const { message, hint } of problems) report("error", message, hint);
      } else if (error) {
        this.session.rethrowOwn(error);
        failures.set(row, `${error.code}: ${withLimitFlags(error.message).replaceAll("\n ", ",")}`);
        if (isShown) this.session.reportFailure(error, `${this.table.file}, row ${chunk.line(row)}: `);
      }
    }
    return failures;
  }
}
