// Drives a time calculation rule or a time entry rule over one card. A plain formula runs for each record, and one that
// takes arrays runs once, with a place in them for each record.

import { isArrayType } from "../../runtime/format/types.js";
import { FormulaArray, type Input, type Scalar, type Value } from "../../runtime/values/value.js";
import type { RunSetup } from "../run/runner.js";
import { givenContext } from "../scenario/scenario.js";
import { note } from "../text/errors.js";
import { type Call, type SimulatedTable, Simulation, type SimulationOptions } from "./simulation.js";
import { attributeKey, attributesOf, attributeTypes, type CardRecord, recordsOf, type TimeCard } from "./time-card.js";

/** What tells a formula of each record, as an input or a context. */
const OF_RECORD = new Map<string, (record: CardRecord) => Scalar>([
  ["HWM_RECORD_POSITION", ({ position }) => position],
  ["HWM_MEASURE_DAY", ({ dayTotal }) => dayTotal],
  ["HWM_MEASURE_PERIOD", ({ periodTotal }) => periodTotal],
  ["HWM_CTXARY_RECORD_POSITIONS", ({ position }) => position],
  ["HWM_CTXARY_HWM_MEASURE_DAY", ({ position, dayTotal }) => (position === "HEADER" ? null : dayTotal)],
]);
const ALWAYS_GIVEN = ["STARTTIME", "STOPTIME", "MEASURE", "TIMERECORDTYPE"];

interface RecordResult {
  /** Absent where an array's index is past the card's records, as that of an entry which the rule adds. */
  readonly record?: CardRecord;
  readonly call: Call;
  readonly outputs: Record<string, Value>;
}

/** The rows are the card's entries in the order that the rule sees them, and each other record that has an output. */
export async function simulateTimeCard(
  setup: RunSetup,
  card: TimeCard,
  options: SimulationOptions,
): Promise<SimulatedTable> {
  const { scenario, versions } = setup;
  const types = attributeTypes(versions);
  const records = recordsOf(card, types);
  const attributes = attributesOf(card.headings, types);
  const [first, last] = [records[0].day, records[records.length - 1].day];
  const usual = {
    HWM_FFS_ID: 1,
    HWM_RULE_ID: 1,
    HWM_CTX_SEARCH_START_DATE: first,
    HWM_CTX_SEARCH_END_DATE: last,
    HWM_CTX_PERIOD_END_DATE: last,
    EFFECTIVE_DATE: scenario.date ?? last,
  };
  const contexts = Object.fromEntries(Object.entries(usual).filter(([name]) => !givenContext(scenario, name)));
  const isOfCard = (name: string) =>
    OF_RECORD.has(name) || [...attributes, ...ALWAYS_GIVEN].includes(attributeKey(name));
  const simulation = new Simulation(setup, options, (name) => isOfCard(name) || name in contexts);
  simulation.prepare();

  const declared = [...simulation.main.host.vocabulary.inputs].filter(([name]) => isOfCard(name));
  const valueIn = (record: CardRecord, name: string): Scalar =>
    OF_RECORD.get(name)?.(record) ?? record.attributes?.get(attributeKey(name)) ?? null;
  const results: RecordResult[] = [];
  if (declared.some(([, { type }]) => isArrayType(type))) {
    const arrayOf = (name: string): Input =>
      new Map(
        records.map((record, at) => [at + 1, valueIn(record, name)] as const).filter(([, value]) => value !== null),
      );
    const inputs = Object.fromEntries(declared.map(([name]) => [name, arrayOf(name)]));
    const whole = { ...contexts, HWM_MEASURE_PERIOD: records[records.length - 1].periodTotal };
    const { call, outputs } = await simulation.run({ label: `the card ${card.file}` }, { inputs, contexts: whole });
    results.push(...spreadOver(records, call, outputs));
  } else {
    for (const record of records.slice(1)) {
      const valuesOf = (names: string[]) => Object.fromEntries(names.map((name) => [name, valueIn(record, name)]));
      const own = valuesOf([...OF_RECORD.keys()].filter((name) => !name.includes("CTXARY")));
      const values = { inputs: valuesOf(declared.map(([name]) => name)), contexts: { ...contexts, ...own } };
      const { row, position, day } = record;
      const label = row ? `line ${row.line} of ${card.file}` : `the ${position} record of ${day}`;
      results.push({ record, ...(await simulation.run({ label, at: String(row?.line ?? day) }, values)) });
    }
  }

  const spare = card.headings.filter((_, column) => attributes[column] === undefined);
  if (spare.length > 0)
    simulation.tell(note(`${card.file}: the rule has no input for these columns: ${spare.join(", ")}`));
  return { ...tabulate(card, attributes, results, simulation), notes: simulation.notes() };
}

/** An array's elements go beside the records of their indexes, and a single value beside the last. */
function spreadOver(records: readonly CardRecord[], call: Call, outputs: Record<string, Value>): RecordResult[] {
  const results = new Map<number | string, RecordResult>(
    records.map((record, at) => [at + 1, { record, call, outputs: {} }]),
  );
  for (const [name, value] of Object.entries(outputs)) {
    for (const [index, element] of value instanceof FormulaArray ? value : [[records.length, value] as const]) {
      const result = results.get(index) ?? { call, outputs: { "#INDEX": String(index) } };
      result.outputs[name] = element;
      results.set(index, result);
    }
  }
  return [...results.values()];
}

function tabulate(
  { headings }: TimeCard,
  attributes: readonly (string | undefined)[],
  results: readonly RecordResult[],
  { main }: Simulation,
): Omit<SimulatedTable, "notes"> {
  const outputs = main.outputs.map(({ name }) => name);
  // What the rule was given is shown even where the card left it to be worked out.
  const added = ["date", "measure"].filter((name) => !attributes.includes(attributeKey(name)));
  const given = ["line", "record", ...headings, ...added];
  const isTaken = (name: string) => given.some((heading) => attributeKey(heading) === attributeKey(name));
  const keys = [...attributes, ...added.map(attributeKey)];
  const rows = results.flatMap(({ record, call, outputs: values }) => {
    const returned = outputs.map((name) => values[name.toUpperCase()] ?? null);
    if (!record?.row && returned.every((value) => value === null)) return [];
    const cells = keys.map((key, column): Value => {
      if (key === "DATE") return record?.day ?? null;
      if (key === "MEASURE") return record?.attributes?.get(key) ?? null;
      return record?.row?.cells[column] || null;
    });
    const start = [record?.row ? String(record.row.line) : null, record?.position ?? `index ${values["#INDEX"]}`];
    return [{ cells: [...start, ...cells, ...returned], calls: [call] }];
  });
  return { columns: [...given, ...outputs.map((name) => (isTaken(name) ? `${name} (output)` : name))], rows };
}
