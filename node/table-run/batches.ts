import type { ScenarioHost } from "../../authoring/scenario/scenario-host.js";
import { toValue } from "../../authoring/scenario/values.js";
import { FileError } from "../../authoring/text/errors.js";
import type { Batch, Column, Engine, Inputs, RunOptions } from "../../runtime/api.js";
import type { Formula, FormulaVersions } from "../../runtime/format/formula.js";
import { isArrayType, type ScalarType } from "../../runtime/format/types.js";
import type { Host } from "../../runtime/host.js";
import type { Input, ScalarInput, Value } from "../../runtime/values/value.js";
import type { Chunk } from "../files/chunk.js";
import type { ColumnRequest } from "../files/table.js";
import type { Binding } from "./bindings.js";

/** A context that no formula can name, by which the host knows whose item is asked for. */
const ROW = "#ROW";

export interface BatchSetup {
  readonly file: string;
  readonly engine: Engine;
  readonly formula: Formula | FormulaVersions;
  readonly host: ScenarioHost;
  readonly bindings: readonly Binding[];
  /** What holds for every row. */
  readonly inputs: Inputs;
  readonly options: RunOptions;
}

/** In the order of the bindings. An array is read as text, which holds JSON. */
export function columnRequests(bindings: readonly Omit<Binding, "role">[]): ColumnRequest[] {
  return bindings.map(({ column, type }) => ({ column, type: isArrayType(type) ? "text" : (type as ScalarType) }));
}

/** Runs the rows of a chunk that have no problem, so the batch has no row for those that do. */
export async function runChunk(chunk: Chunk, setup: BatchSetup): Promise<Batch> {
  const { engine, formula, host, bindings, options } = setup;
  let columns: Column[] = [...chunk.columns];
  for (const [index, binding] of bindings.entries()) {
    if (isArrayType(binding.type)) columns[index] = await readArrays(chunk, index, binding, setup.file);
  }
  if (chunk.problems.size > 0) {
    columns = columns.map((column) => (column as Input[]).filter((_, row) => !chunk.problems.has(row)));
  }
  const rows = chunk.length - chunk.problems.size;
  const inRole = (wanted: Binding["role"]): [string, Column][] =>
    bindings.flatMap(({ role, name }, index) => (role === wanted ? [[name, columns[index]]] : []));

  const inputs = new Map<string, Column>();
  for (const [name, value] of Object.entries(setup.inputs)) {
    if (value !== null) inputs.set(name.toUpperCase(), new Array(rows).fill(value));
  }
  for (const [name, column] of inRole("input")) inputs.set(name, column);
  const contexts = new Map<string, unknown>([...Object.entries(options.contexts ?? {}), ...inRole("context")]);
  const items = new Map(inRole("item"));
  if (items.size > 0)
    contexts.set(
      ROW,
      Int32Array.from({ length: rows }, (_, row) => row),
    );

  return engine[host.isAsynchronous ? "runBatchAsync" : "runBatch"](formula, Object.fromEntries(inputs), {
    ...options,
    effectiveDate: contexts.has("EFFECTIVE_DATE") ? undefined : options.effectiveDate,
    contexts: Object.fromEntries(contexts) as Record<string, ScalarInput>,
    host: items.size > 0 ? withItemColumns(host, items) : host,
    rows,
  });
}

function withItemColumns(host: ScenarioHost, columns: ReadonlyMap<string, Column>): Host {
  const item: Host["item"] = (name, contexts) => {
    const column = columns.get(name);
    if (!column) return host.item(name, contexts);
    const value = column[Number(contexts[ROW])];
    if (value !== null && !Number.isNaN(value)) return value;
    host.missing.items.add(name);
    return null;
  };
  const gives: ScenarioHost["gives"] = (name, contexts) => columns.has(name) || host.gives(name, contexts);
  return Object.assign(Object.create(host), { item, gives });
}

export async function readArrays(
  chunk: Chunk,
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
