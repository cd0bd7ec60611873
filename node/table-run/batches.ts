// A block of a table's rows as a batch for the runner.

import type { BatchOutcome, Runner } from "../../authoring/run/runner.js";
import { toValue } from "../../authoring/scenario/values.js";
import { FileError } from "../../authoring/text/errors.js";
import type { Column, Engine } from "../../runtime/api.js";
import { isArrayType, type ScalarType } from "../../runtime/format/types.js";
import type { TraceRecorder } from "../../runtime/trace.js";
import type { Input, Value } from "../../runtime/values/value.js";
import type { ColumnBlock } from "../files/column-block.js";
import type { ColumnRequest } from "../files/table.js";
import type { Binding } from "./bindings.js";

export interface BatchSetup {
  readonly file: string;
  readonly engine: Engine;
  readonly runner: Runner;
  readonly bindings: readonly Binding[];
  readonly trace?: TraceRecorder;
}

/** In the order of the bindings. An array is read as text, which holds JSON. */
export function columnRequests(bindings: readonly Omit<Binding, "role">[]): ColumnRequest[] {
  return bindings.map(({ column, type }) => ({ column, type: isArrayType(type) ? "text" : (type as ScalarType) }));
}

/** Runs the rows of a chunk that have no problem, so the batch has no row for those that do. */
export async function runChunk(chunk: ColumnBlock, setup: BatchSetup): Promise<BatchOutcome> {
  const { engine, runner, bindings, trace } = setup;
  let columns: Column[] = [...chunk.columns];
  for (const [index, binding] of bindings.entries()) {
    if (isArrayType(binding.type)) columns[index] = await readArrays(chunk, index, binding, setup.file);
  }
  if (chunk.problems.size > 0) {
    columns = columns.map((column) => (column as Input[]).filter((_, row) => !chunk.problems.has(row)));
  }
  const rows = chunk.length - chunk.problems.size;
  const inRole = (wanted: Binding["role"]): Map<string, Column> =>
    new Map(bindings.flatMap(({ role, name }, index) => (role === wanted ? [[name, columns[index]] as const] : [])));
  return runner.runBatch(
    engine,
    rows,
    { input: inRole("input"), item: inRole("item"), context: inRole("context") },
    trace,
  );
}

export async function readArrays(
  chunk: ColumnBlock,
  index: number,
  { name, type, column }: Omit<Binding, "role">,
  file: string,
): Promise<Value[]> {
  const { parseBracketed } = await import("../../authoring/text/document.js");
  return Array.from({ length: chunk.length }, (_, row) => {
    const data = chunk.value(row, index) as string | null;
    const place = () => ({ file, line: chunk.line(row), heading: column.heading });
    try {
      return toValue({ data, asArray: parseBracketed(data ?? ""), place }, type, name);
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      chunk.addProblem(row, error);
      return null;
    }
  });
}
