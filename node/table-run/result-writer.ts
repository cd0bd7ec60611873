import type { BatchOutcome } from "../../authoring/run/runner.js";
import type { Formula } from "../../runtime/format/formula.js";
import type { ColumnBlock, TableColumn } from "../files/column-block.js";
import { CsvWriter } from "../files/csv-writer.js";
import { columnKey } from "../files/header.js";
import type { Table } from "../files/table.js";
import type { Binding } from "./bindings.js";

interface Numbers {
  readonly coefficients: Float64Array;
  readonly scales: Int8Array;
}

function numbersFor(count: number): Numbers {
  return { coefficients: new Float64Array(count), scales: new Int8Array(count) };
}

/** Writes the CSV of `run --input`: the input's columns, then the outputs, then `error`. */
export class ResultWriter {
  private readonly csv = new CsvWriter();
  /** For each column of the input, its index among those read with a type, or -1. */
  private readonly typed: readonly number[];
  /** The columns that are not read as numbers or dates. */
  private readonly texts: readonly number[];
  private readonly columns: readonly TableColumn[];
  /** Whether a line of the input has the form of the start of a line of ours. */
  private readonly linesFit: boolean;
  private numbers = numbersFor(0);

  constructor(
    { columns, separator }: Table,
    bindings: readonly Binding[],
    private readonly outputs: Formula["outputs"],
  ) {
    this.columns = columns;
    this.linesFit = separator === "," && columns.every(({ position }, index) => position === index);
    this.typed = columns.map((column) => bindings.findIndex((binding) => binding.column === column));
    this.texts = this.typed.flatMap((index, at) => (["number", "date"].includes(bindings[index]?.type) ? [] : at));
    this.csv.row(headings(columns, outputs));
  }

  /** `batch` has the rows with no problem. `failures` has the text of the error column for every row that failed. */
  add(chunk: ColumnBlock, batch: BatchOutcome, failures: ReadonlyMap<number, string>): void {
    const { csv, columns } = this;
    const { block, records } = chunk;
    const { coefficients, scales } = this.readNumbers(batch);
    const outputs = this.outputs.length;
    const stride = batch.length;
    // A number or date in another convention is respelled, or it could mean something else in the file that we write.
    const isCopied = this.typed.map((index) => index < 0 || chunk.isPlain[index]);
    const hasComma = this.typed.map((index) => index >= 0 && chunk.hasDecimalComma(index));
    const areLinesCopied = this.linesFit && !isCopied.includes(false);

    for (let row = 0, batchRow = 0; row < chunk.length; row++) {
      const failure = failures.size > 0 ? failures.get(row) : undefined;
      const hasProblem = failure !== undefined && chunk.problems.has(row);
      if (!(areLinesCopied && csv.copyRecord(block, records[row], columns.length, this.texts))) {
        this.echo(chunk, row, isCopied, hasComma);
      }
      for (let output = 0, at = batchRow; output < outputs; output++, at += stride) {
        if (failure !== undefined) csv.empty();
        else if (scales[at] >= 0) csv.scaled(coefficients[at], scales[at]);
        else csv.value(batch.value(batchRow, output));
      }
      if (failure === undefined) csv.empty();
      else csv.text(failure);
      csv.endRow();
      if (!hasProblem) batchRow++;
    }
  }

  take(): Buffer {
    return this.csv.take();
  }

  /** Each output's rows, one output after another. A scale of -1 marks a value that is no short number. */
  private readNumbers(batch: BatchOutcome): Numbers {
    const size = this.outputs.length * batch.length;
    if (this.numbers.scales.length < size) this.numbers = numbersFor(2 * size);
    const { coefficients, scales } = this.numbers;
    scales.fill(-1, 0, size);
    for (const [output, { type }] of this.outputs.entries()) {
      const start = output * batch.length;
      if (type === "number") batch.readScaled(output, coefficients.subarray(start), scales.subarray(start));
    }
    return this.numbers;
  }

  private echo(chunk: ColumnBlock, row: number, isCopied: readonly boolean[], hasComma: readonly boolean[]): void {
    const { csv, columns } = this;
    for (let index = 0; index < columns.length; index++) {
      if (isCopied[index] && csv.copy(chunk.block, chunk.records[row], columns[index].position)) continue;
      if (hasComma[index] && csv.copyWithPoint(chunk.block, chunk.records[row], columns[index].position)) continue;
      csv.text(isCopied[index] ? chunk.text(row, columns[index]) : chunk.respelled(row, this.typed[index]));
    }
  }
}

function headings(columns: readonly TableColumn[], outputs: Formula["outputs"]): string[] {
  const taken = new Set(["ERROR", ...outputs.map(({ name }) => columnKey(name))]);
  const clashing = new Set(taken);
  for (const { heading } of columns) taken.add(columnKey(heading));
  const renamed = (prefix: string, name: string): string => {
    let unique = prefix + name;
    while (taken.has(columnKey(unique))) unique = prefix + unique;
    taken.add(columnKey(unique));
    return unique;
  };
  return [
    ...columns.map(({ heading }) => (clashing.has(columnKey(heading)) ? renamed("input_", heading) : heading)),
    ...outputs.map(({ name }) => (columnKey(name) === "ERROR" ? renamed("output_", name) : name)),
    "error",
  ];
}
