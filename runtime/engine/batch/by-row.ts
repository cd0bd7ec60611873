// Batches in which each row is a run of its own: those that wait for the host, and those whose rows have different
// effective dates, and so perhaps different versions.

import type { Formula, FormulaVersions } from "../../format/formula.js";
import type { Host, ItemRequest } from "../../host.js";
import type { Programs } from "../load/programs.js";
import { checkAnswers } from "../requests/items.js";
import type { HostRequest } from "../requests/request.js";
import { errorAtStart, type Run } from "../run.js";
import type { Settings } from "../settings.js";
import { beginRun, deliver, endRun, finishRun, type HostResponse, settled, unlessAborted } from "../single.js";
import { Results } from "./results.js";
import type { Rows } from "./rows.js";

/** How many rows may be paused at once, and how much memory their tasks may take. */
const MOST_PAUSED_ROWS = 4096;
const MOST_PAUSED_BYTES = 32 * 2 ** 20;

interface Paused {
  readonly row: number;
  readonly run: Run;
  readonly question: HostRequest;
  /** Absent for an item that is to be gathered with the others. */
  readonly reply?: Promise<HostResponse>;
}

export class BatchByRow {
  private readonly results: Results;
  private paused: Paused[] = [];

  constructor(
    private readonly programs: Programs,
    private readonly settings: Settings,
    private readonly named: Formula | FormulaVersions,
    private readonly rows: Rows,
  ) {
    const versions = "versions" in named ? named.versions : [named];
    const names = versions.flatMap(({ outputs }) => outputs.map(({ name }) => name));
    this.results = new Results(rows.count, [...new Set(names)], 0);
  }

  run(): Results {
    for (let row = 0; row < this.rows.count; row++) {
      const run = this.begin(row);
      try {
        if (run) this.results.setOutputs(row, finishRun(run));
      } catch (error) {
        this.results.setError(row, error);
      }
    }
    return this.results;
  }

  /** Starts as many rows as may be paused, then answers them in rounds until all have ended, and starts the next. */
  async runAsync(): Promise<Results> {
    let due: Paused[] = [];
    try {
      for (let row = 0; row < this.rows.count; ) {
        for (
          let bytes = 0;
          row < this.rows.count && this.paused.length < MOST_PAUSED_ROWS && bytes < MOST_PAUSED_BYTES;
          row++
        ) {
          const run = this.begin(row);
          if (run && this.advance(row, run)) bytes += run.task.program.taskBytes;
        }
        while (this.paused.length > 0) {
          const replies = await unlessAborted(gather(this.settings.host, this.paused), this.settings.options.signal);
          due = this.paused.reverse();
          this.paused = [];
          for (const reply of replies) {
            const { row, run, question } = due.pop() as Paused;
            this.advance(row, run, () => deliver(run, question, reply));
          }
        }
      }
    } catch (failure) {
      for (const { run } of [...due, ...this.paused]) {
        run.fail(undefined);
        endRun(run);
      }
      throw failure;
    }
    this.results.errors.sort((left, right) => (left.row as number) - (right.row as number));
    return this.results;
  }

  private begin(row: number): Run | undefined {
    const { programs, settings, named, rows } = this;
    try {
      return beginRun(programs, settings, named, rows.inputsAt(row), rows.contextsAt(row), row);
    } catch (failure) {
      this.results.setError(row, errorAtStart(failure, named.name, row));
      return undefined;
    }
  }

  /** Takes a row to its end or its next pause, and says whether it paused. */
  private advance(row: number, run: Run, first?: () => void): boolean {
    let isPaused = false;
    try {
      first?.();
      isPaused = this.pause(row, run);
      if (!isPaused) this.results.setOutputs(row, run.outputs());
    } catch (failure) {
      this.results.setError(row, run.fail(failure));
    } finally {
      if (!isPaused) endRun(run);
    }
    return isPaused;
  }

  private pause(row: number, run: Run): boolean {
    for (let question = run.advance(); question; question = run.advance()) {
      const isGathered = this.settings.host.items !== undefined && question.item !== undefined;
      const promise = isGathered ? undefined : run.ask(question);
      if (!isGathered && !promise) continue;
      this.paused.push({ row, run, question, reply: promise && settled(promise) });
      return true;
    }
    return false;
  }
}

/** A reply for each paused row, with one call of the host for all their items. */
async function gather(host: Host, paused: readonly Paused[]): Promise<HostResponse[]> {
  const requests = paused.filter(({ reply }) => !reply).map(({ question }) => question.item as ItemRequest);
  const all = await settled(
    (async () => (requests.length === 0 ? [] : checkAnswers(await host.items?.(requests), requests.length)))(),
  );
  const replies: HostResponse[] = [];
  let next = 0;
  for (const { reply } of paused) {
    if (reply || "error" in all) {
      replies.push(reply ? await reply : all);
    } else {
      const answer = (all.answer as unknown[])[next++];
      replies.push(answer instanceof Error ? { error: answer } : { answer });
    }
  }
  return replies;
}
