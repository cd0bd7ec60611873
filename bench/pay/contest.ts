import { type Batch, compile, createEngine, type Formula, type Outputs } from "fastformula";
import { checkAnswers, type Figure, measure } from "../measure.js";
import { rivalsFor } from "./rivals.js";
import { Exact, type PayWorkload, type Row } from "./workload.js";

const REPEATS = 10;
/** decimal.js keeps a flat 40 digits where Oracle keeps 39 or 40, so a rare half penny goes the other way. */
const MOST_DIFFERING = 0.002;

const repeat = <T>(list: readonly T[]): T[] => Array.from({ length: REPEATS }, () => list).flat();
const spell = (outputs: Outputs): string => Object.values(outputs).join();
const spellRows = (batch: Batch): string[] => Array.from({ length: batch.length }, (_, row) => spell(batch.row(row)));

function toDecimals(row: Row): never {
  return Object.fromEntries(
    Object.entries(row).map(([name, value]) => [name, typeof value === "number" ? new Exact(value) : value]),
  ) as never;
}

/** The same formula, with each input as a database item. */
function withItems(source: string, { inputs }: Formula): Formula {
  const items = Object.fromEntries(inputs.map(({ name, type }) => [name, { type, contexts: ["ASSIGNMENT_ID"] }]));
  return compile(source.replace(/INPUTS ARE[\s\S]*?\n\n/, ""), { catalog: { items } });
}

export async function payContest(workload: PayWorkload): Promise<Figure[]> {
  const formula = compile(workload.source);
  const lazyFormula = withItems(workload.source, formula);
  const rows = repeat(workload.rows);
  const decimalRows = repeat(workload.rows.map(toDecimals));
  const lists = new Map(formula.inputs.map(({ name }) => [name.toUpperCase(), rows.map((row) => row[name])]));
  const columns = Object.fromEntries(
    formula.inputs.map(({ name, type }) => [
      name,
      type === "text" ? rows.map((row) => row[name]) : Float64Array.from(rows, (row) => Number(row[name])),
    ]),
  );
  const contexts = { ASSIGNMENT_ID: Int32Array.from(rows.keys()) };
  const engine = await createEngine({
    host: { item: (name, { ASSIGNMENT_ID }) => lists.get(name)?.[ASSIGNMENT_ID as number] },
  });
  const runBatch = (): Batch => engine.runBatch(formula, columns);
  const runLazily = (): Batch => engine.runBatch(lazyFormula, {}, { contexts });
  const inPennies = (batch: Batch) => formula.outputs.map(({ name }) => batch.wholeUnits(name, 2));

  const answers = spellRows(runBatch());
  checkAnswers(
    "run",
    rows.map((row) => spell(engine.run(formula, row))),
    answers,
  );
  checkAnswers("runBatch with items", spellRows(runLazily()), answers);
  const differing = decimalRows.filter((row, index) => workload.onDecimals(row).join() !== answers[index]).length;
  if (differing > MOST_DIFFERING * rows.length) throw new Error(`decimal.js disagrees on ${differing} rows`);

  // Each result is kept until the next, so that neither side's work can be optimised away.
  const kept: unknown[] = [];
  function runBaseline(): void {
    for (const row of decimalRows) kept[0] = workload.onDecimals(row);
  }
  function runEach(): void {
    for (const row of rows) kept[0] = engine.run(formula, row);
  }

  return measure({
    work: workload.name,
    count: rows.length,
    unit: "rows",
    baseline: {
      name: "decimal.js, by hand",
      run: runBaseline,
      note: differing > 0 ? `a half penny differs in ${differing} rows` : undefined,
    },
    contenders: [
      { name: "runBatch", run: () => inPennies(runBatch()), note: "every output read as whole pennies" },
      { name: "run, a row at a time", run: runEach },
      { name: "runBatch, with lazy items", run: () => inPennies(runLazily()) },
      ...(await rivalsFor(workload, formula, rows, answers)),
    ],
  });
}
