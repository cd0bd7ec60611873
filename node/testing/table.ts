// A table of cases runs as `run --input` runs one: streamed, and in batches.

import { report } from "../../apps/cli/terminal.js";
import type { Coverage } from "../../apps/cli/test/coverage.js";
import type { Reporter } from "../../apps/cli/test/reporter.js";
import { notRun } from "../../apps/cli/test/results.js";
import type { TestOptions } from "../../apps/cli/test/test.js";
import { refuseMisspeltData } from "../../apps/cli/test/typos.js";
import type { Session } from "../../authoring/run/runner.js";
import { compare, type Expected } from "../../authoring/testing/compare.js";
import type { TableExpectation } from "../../authoring/testing/read-tests.js";
import { FileError } from "../../authoring/text/errors.js";
import type { Batch, Engine } from "../../runtime/api.js";
import type { FormulaError } from "../../runtime/errors.js";
import { isArrayType } from "../../runtime/format/types.js";
import type { Value } from "../../runtime/values/value.js";
import type { Chunk } from "../files/chunk.js";
import { type Table, withTable } from "../files/table.js";
import { columnRequests, readArrays, runChunk } from "../table-run/batches.js";
import { informedBy } from "../table-run/bindings.js";
import { type CaseColumns, possibleNames, readColumns } from "./columns.js";
import { pathFrom } from "./find.js";

/** Few enough that progress shows and Ctrl-C is heard, even under coverage. */
const BATCH_ROWS = 2000;

export interface TableSetting {
  readonly engine: Engine;
  readonly reporter: Reporter;
  readonly options: TestOptions;
  readonly coverage: Coverage | undefined;
}

export async function runTable(expects: TableExpectation, first: Session, setting: TableSetting): Promise<void> {
  const { engine, reporter, options: command, coverage } = setting;
  const { sheet = command.sheet, decimal = command.decimal, dateOrder = command.dateOrder } = expects.options;
  const expected = [...possibleNames(first), ...[...expects.columns.values()].map(({ text }) => text)];
  await withTable(pathFrom(expects.table), { sheet, decimal, dateOrder, expected }, async (table) => {
    const session = informedBy(table, first);
    const columns = readColumns(table, expects, session);
    const { host, runnable: formula } = session;
    const { inputs, options } = host.prepare(new Set(columns.given.map(({ name }) => name)));
    const traced = { ...options, trace: coverage?.recorderFor(session) };
    const setup = { file: table.file, engine, formula, host, bindings: columns.given, inputs, options: traced };
    const rows = new Rows(table, columns, session, reporter);

    table.chunkRows = BATCH_ROWS;
    for await (const chunk of await table.read(columnRequests([...columns.given, ...columns.expected]))) {
      const expectedValues = await rows.readExpected(chunk);
      rows.judge(chunk, expectedValues, await runChunk(chunk, setup));
      await reporter.flush();
    }
    rows.finish();
    refuseMisspeltData(session);
  });
}

class Rows {
  private count = 0;
  private hasFailure = false;

  constructor(
    private readonly table: Table,
    private readonly columns: CaseColumns,
    private readonly session: Session,
    private readonly reporter: Reporter,
  ) {}

  /** A list for each expected output. It comes before the run, since a bad array takes its row out of the batch. */
  async readExpected(chunk: Chunk): Promise<Value[][]> {
    const { given, expected } = this.columns;
    const lists: Value[][] = [];
    for (const [position, output] of expected.entries()) {
      const index = given.length + position;
      lists.push(
        isArrayType(output.type)
          ? await readArrays(chunk, index, output, this.table.file)
          : Array.from({ length: chunk.length }, (_, row) => chunk.value(row, index)),
      );
    }
    return lists;
  }

  judge(chunk: Chunk, values: readonly Value[][], batch: Batch): void {
    const { reporter, session } = this;
    const errors = new Map<number | undefined, FormulaError>(batch.errors.map((error) => [error.row, error]));
    for (let row = 0, batchRow = 0; row < chunk.length; row++, this.count++) {
      const place = { file: this.table.file, line: chunk.line(row) };
      const name = this.nameOf(chunk, row);
      const problems = chunk.problems.get(row);
      if (problems) {
        reporter.add(notRun(name, place, new AggregateError(problems)));
        continue;
      }
      const error = errors.get(batchRow);
      if (error) session.rethrowOwn(error);
      const expected: Expected =
        this.expectedCode(chunk, row) ??
        this.columns.expected.map((output, at) => ({ name: output.name, value: values[at][row], place: () => place }));
      // A table with only an error column says of the other rows just that they succeed.
      const mismatches = compare(expected, error ?? (expected.length > 0 ? batch.row(batchRow) : {}));
      batchRow++;
      this.hasFailure ||= mismatches.length > 0;
      const isExplained = error && mismatches.length > 0 && reporter.wantsDetails;
      reporter.add({ name, place, mismatches, details: isExplained ? [session.renderFailure(error, "test")] : [] });
    }
  }

  finish(): void {
    const { file, headerLine, notes } = this.table;
    if (this.count === 0) throw new FileError({ file, line: headerLine }, "there is no case below this header");
    const unused = this.columns.spare.slice(1).map(({ heading, position }) => heading || `column ${position + 1}`);
    for (const note of notes) report("note", note);
    for (const warning of this.table.warnings) report("warning", warning);
    if (unused.length > 0) report("note", `${file}: these columns are neither given nor checked: ${unused.join(", ")}`);
    if (this.hasFailure) for (const note of this.session.host.missing.notes()) report("note", `${file}: ${note}`);
  }

  private nameOf(chunk: Chunk, row: number): string {
    const [label] = this.columns.spare;
    const text = label && chunk.text(row, label);
    return `row ${chunk.line(row)}${text ? `, ${text}` : ""}`;
  }

  /** What follows a colon is the message that `run --input` writes there. */
  private expectedCode(chunk: Chunk, row: number): string | undefined {
    const { error } = this.columns;
    const text = error && chunk.text(row, error).trim();
    return text ? (/^(\w+):/.exec(text)?.[1] ?? text).toUpperCase() : undefined;
  }
}
