import { Bench } from "tinybench";

export interface Contender {
  readonly name: string;
  /** Does the whole work once. Its answers have been checked before it is timed. */
  readonly run: () => unknown;
  readonly note?: string;
}

export interface Contest {
  readonly work: string;
  /** How many of the unit one run does. */
  readonly count: number;
  readonly unit: string;
  readonly baseline: Contender;
  readonly contenders: readonly Contender[];
  /** Nine unless given. */
  readonly rounds?: number;
  /** Called after each run, off the clock. */
  readonly tidy?: () => void;
}

/** A line of the table. One with no rate, such as a size, says all in its note. */
export interface Figure {
  readonly work: string;
  readonly name: string;
  readonly perSecond?: number;
  readonly unit?: string;
  readonly ratio?: number;
  readonly note?: string;
}

/** Each file in `suites/` exports one of these as its default. */
export type Suite = () => Promise<Figure[]>;

/** A run that is shorter than this is repeated within its round. */
const ROUND_MILLISECONDS = 40;

/** Timings are noisy, so the contenders take turns for several rounds, and the best run of each counts. */
export async function measure({
  work,
  count,
  unit,
  baseline,
  contenders,
  rounds = 9,
  tidy,
}: Contest): Promise<Figure[]> {
  const all = [baseline, ...contenders];
  const best = all.map(() => Number.POSITIVE_INFINITY);
  for (let round = 0; round < rounds; round++) {
    const bench = new Bench({ time: ROUND_MILLISECONDS, iterations: 1, warmup: false, throws: true });
    // Without the hint, tinybench makes an extra call to learn whether a task is asynchronous.
    for (const { name, run } of all) bench.add(name, run, { async: true, afterEach: tidy });
    (await bench.run()).forEach(({ result }, index) => {
      if (result.state === "completed") best[index] = Math.min(best[index], result.latency.min);
    });
  }
  return all.map(({ name, note }, index) => {
    return { work, name, perSecond: (1000 * count) / best[index], unit, ratio: best[0] / best[index], note };
  });
}

/** Stops the benchmark if two ways of doing the work disagree. */
export function checkAnswers(name: string, actual: readonly string[], expected: readonly string[]): void {
  const row = expected.findIndex((answer, index) => answer !== actual[index]);
  if (row >= 0) throw new Error(`${name} gave ${actual[row]} for row ${row}, not ${expected[row]}`);
  if (actual.length !== expected.length) throw new Error(`${name} gave ${actual.length} rows, not ${expected.length}`);
}
