// A table of cases runs as `run --input` runs one: streamed, and in batches.

import type { BatchOutcome, Runner } from "../../authoring/run/runner.js";
import { compare, type Expected } from "../../authoring/testing/compare.js";
import type { TableExpectation } from "../../authoring/testing/read-tests.js";
import { type CaseResult, checkForTypos } from "../../authoring/testing/run-case.js";
import { CannotRun, FileError } from "../../authoring/text/errors.js";
import type { Place } from "../../hrms/problems.js";
import type { FormulaError } from "../../runtime/errors.js";
import { isArrayType } from "../../runtime/format/types.js";
import type { Value } from "../../runtime/values/value.js";
import type { ColumnBlock } from "../files/column-block.js";
import { type Table, withTable } from "../files/table.js";
import { messagesOf } from "../project/messages.js";
import type { FileRunner } from "../project/open-runner.js";
import type { ProjectReader } from "../project/workspaces.js";
import { columnRequests, readArrays, runChunk } from "../table-run/batches.js";
import { informedBy } from "../table-run/bindings.js";
import { type CaseColumns, possibleNames, readColumns } from "./columns.js";
import { pathFrom } from "./find.js";
import type { TestListener, TestRun } from "./run-tests.js";

/** Few enough that progress shows and Ctrl-C is heard, even under coverage. */
const BATCH_ROWS = 2000;

/** The result of a case that could not be run. Anything but a mistake of the user's is thrown again. */
export function notRun(name: string, place: Place, error: unknown): CaseResult {
  const details = messagesOf(error);
  if (!details) throw error;
  const { message } = error instanceof CannotRun ? error : details[0];
  return { name, place, mismatches: [], mistake: message, details };
}

export async function runTableOfCases(expects: TableExpectation, first: FileRunner, run: TestRun): Promise<void> {
  const { engine, listener, coverage } = run;
  const { sheet = run.sheet, decimal = run.decimal, dateOrder = run.dateOrder } = expects.options;
  const expected = [...possibleNames(first), ...[...expects.columns.values()].map(({ text }) => text)];
  await withTable(pathFrom(expects.table), { sheet, decimal, dateOrder, expected }, async (table) => {
    const runner = informedBy(table, first);
    const columns = readColumns(table, expects, runner);
    runner.prepare(new Set(columns.given.map(({ name }) => name)));
    const setup = { file: table.file, engine, runner, bindings: columns.given, trace: coverage?.recorderFor(runner) };
    const rows = new CaseRows(table, columns, runner, listener);

    table.chunkRows = BATCH_ROWS;
    for await (const chunk of await table.read(columnRequests([...columns.given, ...columns.expected]))) {
      const expectedValues = await rows.readExpected(chunk);
      rows.compareRows(chunk, expectedValues, await runChunk(chunk, setup));
      await listener.flush();
    }
    rows.finish(run.reader);
    checkForTypos(runner);
  });
}

/** Holds each row of a table against what it expects. */
class CaseRows {
  private count = 0;
  private hasFailure = false;

  constructor(
    private readonly table: Table,
    private readonly columns: CaseColumns,
    private readonly runner: Runner,
    private readonly listener: TestListener,
  ) {}

  /** A list for each expected output. It comes before the run, since a bad array takes its row out of the batch. */
  async readExpected(chunk: ColumnBlock): Promise<Value[][]> {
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

  compareRows(chunk: ColumnBlock, values: readonly Value[][], batch: BatchOutcome): void {
    const { listener, runner } = this;
    const errors = new Map<number | undefined, FormulaError>(batch.errors.map((error) => [error.row, error]));
    for (let row = 0, batchRow = 0; row < chunk.length; row++, this.count++) {
      const place = { file: this.table.file, line: chunk.line(row) };
      const name = this.nameOf(chunk, row);
      const problems = chunk.problems.get(row);
      if (problems) {
        listener.add(notRun(name, place, new AggregateError(problems)));
        continue;
      }
      const error = errors.get(batchRow);
      const expected: Expected =
        this.expectedCode(chunk, row) ??
        this.columns.expected.map((output, at) => ({ name: output.name, value: values[at][row], place: () => place }));
      // A table with only an error column says of the other rows just that they succeed.
      const mismatches = compare(expected, error ?? (expected.length > 0 ? batch.row(batchRow) : {}));
      batchRow++;
      this.hasFailure ||= mismatches.length > 0;
      const isExplained = error && mismatches.length > 0 && listener.wantsDetails;
      listener.add({ name, place, mismatches, details: isExplained ? [runner.explain(error, "test")] : [] });
    }
  }

  finish({ onNote, onWarning }: ProjectReader): void {
    const { file, headerLine, notes, warnings } = this.table;
    if (this.count === 0) throw new FileError({ file, line: headerLine }, "there is no case below this header");
    const unused = this.columns.spare.slice(1).map(({ heading, position }) => heading || `column ${position + 1}`);
    for (const warning of warnings) onWarning(warning);
    for (const note of notes) onNote(note);
    if (unused.length > 0) onNote(`${file}: these columns are neither given nor checked: ${unused.join(", ")}`);
    if (this.hasFailure) for (const note of this.runner.host.missing.notes()) onNote(`${file}: ${note}`);
  }

  private nameOf(chunk: ColumnBlock, row: number): string {
    const [label] = this.columns.spare;
    const text = label && chunk.text(row, label);
    return `row ${chunk.line(row)}${text ? `, ${text}` : ""}`;
  }

  /** What follows a colon is the message that `run --input` writes there. */
  private expectedCode(chunk: ColumnBlock, row: number): string | undefined {
    const { error } = this.columns;
    const text = error && chunk.text(row, error).trim();
    return text ? (/^(\w+):/.exec(text)?.[1] ?? text).toUpperCase() : undefined;
  }
}
