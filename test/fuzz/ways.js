// Every way of running a formula. Each gives, for each row, a record in the form that the reference gives.

import { createEngine, Decimal, FormulaDate, FormulaError, readBundle, Trace, writeBundle } from "fastformula";
import * as model from "../support/oracle-number.js";
import { catalog, functions, itemKey, itemValue, tableValue } from "./world.js";

const [engine, plainEngine] = await Promise.all([createEngine(), createEngine()]);
plainEngine.machine.vm.useQuickLoop(false);

/** Enough rows to cross the blocks in which a batch is passed to the VM. */
const LONG_BATCH = 2500;

const json = (value) => JSON.parse(JSON.stringify(value));
const isDouble = (value) => model.parse(String(Number(value))) === value;

/** A host that notes what it is asked, under the context ROW. */
class Witness {
  records = [];
  /** The row of each question, and whether any was for more than an item. */
  order = [];
  isOnlyItems = true;

  constructor(formulas, deliver = (answer) => answer) {
    const table = (keys, contexts) => {
      this.note(contexts, `table ${keys.join(" ")}`);
      return deliver(tableValue(keys));
    };
    this.host = {
      item: (name, contexts) => {
        this.note(contexts, `item ${itemKey(name, contexts)}`).items.add(itemKey(name, contexts));
        return deliver(itemValue(name, contexts));
      },
      call: (name, args, contexts) => {
        const values = json(args);
        const question = `${name} ${JSON.stringify(values)}`;
        this.note(contexts, question).heard.push(question);
        const result = functions[name](values);
        Object.assign(args, values);
        return deliver(result);
      },
      table: (name, column, row, contexts) => table([name, column, row], contexts),
      lookup: (type, code, contexts) => table([type, code], contexts),
      formula: (name, contexts) => {
        this.note(contexts, `formula ${name}`);
        return deliver(formulas.find((formula) => formula.name === name));
      },
    };
  }

  record(row) {
    this.records[row] ??= { heard: [], asked: [], items: new Set() };
    return this.records[row];
  }

  note({ ROW: row }, question) {
    this.order.push(row);
    this.isOnlyItems &&= question.startsWith("item ");
    this.record(row).asked.push(question);
    return this.record(row);
  }

  async tell(row, run) {
    const { heard, asked, items } = this.record(row);
    let result;
    try {
      result = json(await run());
    } catch (error) {
      result = error instanceof FormulaError ? `${error.code} at ${error.formula}:${error.line}` : error.stack;
    }
    return { result, heard, asked, items: [...items].sort() };
  }
}

/** The same value in the form that takes the engine's other paths in. */
const FORMS = {
  text: (value) => value,
  double: (value, type) => (type === "number" && value !== null && isDouble(value) ? Number(value) : value),
  object: (value, type) =>
    value === null ? value : ({ number: Decimal, date: FormulaDate }[type]?.from(value) ?? value),
};

function stepsOf(events) {
  return events.flatMap(({ kind, formula, line, name, value, outcome, isContext }) => {
    if (kind === "condition") return [`${formula}:${line} ${outcome}`];
    return kind === "assign" && !isContext ? [[`${formula}:${line} ${name}`, json(value)]] : [];
  });
}

function singly(on, method, form, { isTraced = false, deliver } = {}) {
  return (formulas, rows) => {
    const witness = new Witness(formulas, deliver);
    const [formula] = formulas;
    const runRow = async ({ inputs, contexts }, row) => {
      const given = formula.inputs.map(({ name, type }) => [name, form(inputs[name], type)]);
      const trace = isTraced ? new Trace(Number.POSITIVE_INFINITY) : undefined;
      const host = { ...witness.host, log: (text) => witness.record(row).heard.push(`log ${text}`) };
      const options = { host, contexts: { ...contexts, ROW: row }, trace };
      const record = await witness.tell(row, () => on[method](formula, Object.fromEntries(given), options));
      return trace ? { ...record, steps: stepsOf(trace.events) } : record;
    };
    return Promise.all(rows.map(runRow));
  };
}

/** The narrowest typed array that holds a column exactly. */
function packed(values, type, narrowest) {
  if (type !== "number") return values;
  const areWhole = (bits) =>
    values.every((value) => /^-?\d+$/.test(value) && BigInt.asIntN(bits, BigInt(value)) === BigInt(value));
  if (narrowest && areWhole(32)) return Int32Array.from(values, Number);
  if (narrowest && areWhole(64)) return BigInt64Array.from(values, BigInt);
  if (!values.every((value) => value === null || isDouble(value)))
    return values.map((value) => FORMS.double(value, type));
  return Float64Array.from(values, (value) => Number(value ?? Number.NaN));
}

/** A row as the other readers of a batch give it, if they differ from `row`. */
function readOtherwise(batch, { outputs }) {
  const readers = outputs.map(({ name, type }, output) => {
    const [coefficients, scales] = [new Float64Array(batch.length), new Int8Array(batch.length).fill(-1)];
    if (type === "number") batch.readScaled(output, coefficients, scales);
    return { name, column: batch.column(name), coefficients, scales };
  });
  return (row) => {
    const outputs = batch.row(row);
    for (const { name, column, coefficients, scales } of readers) {
      const scaled = scales[row] < 0 ? column[row] : model.parse(`${BigInt(coefficients[row])}e-${scales[row]}`);
      const spellings = [outputs[name], column[row], scaled].map((value) => JSON.stringify(value));
      if (new Set(spellings).size > 1) throw new Error(`row, column and readScaled give ${name} as ${spellings}`);
    }
    return outputs;
  };
}

function together(on, method, toColumn, { isTraced = false, deliver, isDated = false, givesItems = false } = {}) {
  return async (formulas, rows) => {
    const witness = new Witness(formulas, deliver);
    const [formula] = formulas;
    const valuesOf = (name) => rows.map(({ inputs }) => inputs[name]);
    const columns = Object.fromEntries(formula.inputs.map(({ name, type }) => [name, toColumn(valuesOf(name), type)]));
    const contextColumns = Object.keys(rows[0].contexts).map((name) => [name, rows.map((row) => row.contexts[name])]);
    const contexts = contextColumns.length > 0 ? { ...Object.fromEntries(contextColumns), ROW: [...rows.keys()] } : {};
    const trace = isTraced ? new Trace(Number.POSITIVE_INFINITY) : undefined;
    const host = { ...witness.host, dependsOnlyOnDate: isDated };
    const items = givesItems ? itemColumns(rows) : undefined;
    if (isDated) {
      // The lanes read only the tables and formulas that an earlier row has asked for.
      await on[method](formula, columns, { host, contexts, items });
      witness.records = [];
    }
    const batch = await on[method](formula, columns, { host, contexts, items, trace });
    const isInOrder = witness.order.every((row, index) => index === 0 || witness.order[index - 1] <= row);
    if (!(isInOrder || witness.isOnlyItems || isDated || deliver)) throw new Error(`rows asked as ${witness.order}`);
    const read = readOtherwise(batch, formula);
    const records = await Promise.all(rows.map((_, row) => witness.tell(row, () => read(row))));
    for (const [row, record] of trace ? records.entries() : []) {
      record.steps = stepsOf(trace.events.filter((event) => event.row === row));
    }
    // A log line does not say which row wrote it.
    return records.map(({ heard, asked, items: read, ...record }) => ({
      ...record,
      calls: heard,
      ...(givesItems ? {} : { items: read }),
      ...(givesItems || isDated ? {} : { asked }),
    }));
  };
}

function itemColumns(rows) {
  const columnOf = (name) => rows.map(({ contexts }) => itemValue(name, contexts));
  // One value for all rows and a typed array each take a path of their own.
  const narrowest = (values, type) => {
    if (type !== "number_number" && values.every((value) => value === values[0])) return values[0];
    return values.includes(undefined) ? values : packed(values, type, false);
  };
  return Object.fromEntries(
    Object.entries(catalog.items).map(([name, { type }]) => [name, narrowest(columnOf(name), type)]),
  );
}

const asIs = (values) => values;
const later = (answer) => Promise.resolve(answer);
const asDoubles = together(engine, "runBatch", (values, type) => packed(values, type, false));

export const WAYS = {
  run: singly(engine, "run", FORMS.text),
  "run, given doubles": singly(engine, "run", FORMS.double),
  runAsync: singly(engine, "runAsync", FORMS.object, { deliver: later }),
  "run under trace": singly(engine, "run", FORMS.double, { isTraced: true }),
  "run without the quick loop": singly(plainEngine, "run", FORMS.double),
  "run from a bundle"(formulas, rows) {
    const bundle = readBundle(writeBundle(formulas));
    return WAYS.run(
      formulas.map(({ name }) => bundle.get(name).versions[0]),
      rows,
    );
  },
  "runBatch, given text": together(engine, "runBatch", asIs),
  "runBatch, given Float64Arrays": asDoubles,
  "runBatch, given integer arrays": together(engine, "runBatch", (values, type) => packed(values, type, true)),
  "runBatch without the quick loop": together(plainEngine, "runBatch", (values, type) => packed(values, type, false)),
  "runBatch under trace": together(engine, "runBatch", asIs, { isTraced: true }),
  "runBatch, with a host that depends only on the date": together(engine, "runBatch", asIs, { isDated: true }),
  "runBatch, given the items too": together(engine, "runBatch", asIs, { isDated: true, givesItems: true }),
  async "runBatch, given the items of rows that are all alike"(formulas, rows) {
    const run = together(engine, "runBatch", asIs, { isDated: true, givesItems: true });
    return (await run(formulas, Array(9).fill(rows[0]))).slice(-1);
  },
  "runBatchAsync, with a host that answers at once": together(engine, "runBatchAsync", asIs),
  runBatchAsync: together(engine, "runBatchAsync", (values, type) => packed(values, type, false), { deliver: later }),
};

/** Gives a record for each row of a long batch in which the rows repeat. */
export function runLongBatch(formulas, rows) {
  return asDoubles(
    formulas,
    Array.from({ length: LONG_BATCH }, (_, row) => rows[row % rows.length]),
  );
}
