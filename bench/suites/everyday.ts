// The headline: formulas that lean on their host. Every contender starts from plain values and ends with strings.

import { type Batch, compile, createEngine } from "fastformula";
import { catalog, host, PEOPLE } from "../everyday/company.js";
import { WORKLOADS, type Workload } from "../everyday/workloads.js";
import { checkAnswers, type Figure, measure } from "../measure.js";
import { Exact } from "../pay/workload.js";
import { spellRatio } from "../table.js";

const effectiveDate = "2026-03-31";
const IDS = Array.from({ length: PEOPLE }, (_, id) => id);
/** decimal.js keeps a flat 40 digits where Oracle keeps 39 or 40, so a rare half penny goes the other way. */
const MOST_DIFFERING = 0.005;

function agree(left: string, right: string): boolean {
  return left === right || (/^[-\d]/.test(left) && new Exact(left).minus(right).abs().lt("1e-30"));
}

async function contest({ name, source, callee, rows, byHand }: Workload): Promise<Figure[]> {
  const called = callee === undefined ? undefined : compile(callee, { name: "SLICE", catalog });
  const engine = await createEngine({ host: { ...host, formula: () => called } });
  const formula = compile(source, { catalog });
  const outputs = formula.outputs.map((output) => output.name);
  const columns = Object.fromEntries(formula.inputs.map((input) => [input.name, rows.map((row) => row[input.name])]));
  const batchOptions = { contexts: { ASSIGNMENT_ID: IDS }, effectiveDate };
  const options = IDS.map((id) => ({ contexts: { ASSIGNMENT_ID: id }, effectiveDate }));
  const contexts = IDS.map((id) => ({ ASSIGNMENT_ID: id, EFFECTIVE_DATE: effectiveDate }));

  const read = (batch: Batch): string[][] => outputs.map((output) => batch.column(output).map(String));
  const runTwin = () => rows.map((row, id) => byHand(row as never, contexts[id]).map(String));
  const runBatch = () => read(engine.runBatch(formula, columns, batchOptions));
  const runBatchAsync = async () => read(await engine.runBatchAsync(formula, columns, batchOptions));
  const runEach = () =>
    rows.map((row, id) => {
      const result = engine.run(formula, row, options[id]);
      return outputs.map((output) => String(result[output]));
    });

  const answers = runEach();
  for (const batch of [runBatch(), await runBatchAsync()])
    checkAnswers(
      name,
      IDS.map((id) => String(batch.map((column) => column[id]))),
      answers.map(String),
    );
  const differing = runTwin().filter((twin, id) => !twin.every((value, output) => agree(value, answers[id][output])));
  if (differing.length > MOST_DIFFERING * PEOPLE)
    throw new Error(`${name}: the twin differs in ${differing.length} rows`);

  return measure({
    work: name,
    count: PEOPLE,
    unit: "rows",
    baseline: { name: "decimal.js, by hand", run: runTwin },
    contenders: [
      { name: "runBatch", run: runBatch },
      { name: "runBatchAsync", run: runBatchAsync },
      { name: "run, a row at a time", run: runEach },
    ],
  });
}

export default async function everyday(): Promise<Figure[]> {
  const contests: Figure[][] = [];
  for (const workload of WORKLOADS) contests.push(await contest(workload));
  const means = contests[0].map(({ name }, contender): Figure => {
    const ratios = contests.map((figures) => figures[contender].ratio as number);
    const ratio = Math.exp(ratios.reduce((sum, each) => sum + Math.log(each), 0) / ratios.length);
    const note = `from ${spellRatio(Math.min(...ratios))} to ${spellRatio(Math.max(...ratios))}`;
    return { work: "Everyday: the mean of the next six", name, ratio, note: contender === 0 ? undefined : note };
  });
  return [...means, ...contests.flat().filter(({ name }) => name !== "runBatchAsync")];
}
