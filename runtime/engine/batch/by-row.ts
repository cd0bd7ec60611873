// Batches in which each row is a run of its own: those that wait for the host, and those whose rows have different
// effective dates, and so perhaps different versions.
//
// Rows that wait do so together. As many are started as may be paused; the host is asked once for all their items; each
// goes on, in order, to its next pause; and so on in rounds until all have ended. Where rows share a storage, one that
// comes to anything that another could see also pauses, until every row before it has ended.

import { Field } from "../../../vm/shared/layout.js";
import type { Formula, FormulaVersions } from "../../format/formula.js";
import type { Host } from "../../host.js";
import { askTogether, itemRequestOf, MOST_GATHERED } from "../gathering.js";
import { taskBytes } from "../load/task.js";
import { errorAtStart, Run, Stop } from "../run.js";
import type { Settings } from "../settings.js";
import { type HostResponse, type Pacer, settled } from "../waiting.js";
import type { Results } from "./results.js";
import type { Rows } from "./rows.js";

/** How much memory the paused rows may take: at most this share of the engine's limit. */
const MOST_PAUSED_BYTES = 32 * 2 ** 20;
const LARGEST_PAUSED_SHARE = 1 / 4;

/** A packed batch's row that must wait. The rows before it have ended, and so have some of those after it. */
export interface Handover {
  readonly run: Run;
  readonly stop: Stop;
  isFinished(row: number): boolean;
}

interface Paused {
  readonly run: Run;
  readonly stop: Stop;
  readonly promised: Promise<HostResponse> | undefined;
  response?: HostResponse;
}

export class BatchByRow {
  /** In the order of their rows. */
  private paused: Paused[] = [];
  private pausedBytes = 0;
  /** Every run that has begun and not ended. */
  private readonly open = new Set<Run>();

  constructor(
    private readonly settings: Settings,
    private readonly named: Formula | FormulaVersions,
    private readonly rows: Rows,
    private readonly results: Results,
  ) {}

  run(): Results {
    for (let row = 0; row < this.rows.count; row++) {
      const run = this.begin(row);
      if (run) this.advance(run);
    }
    return this.results;
  }

  async runAsync(handover?: Handover): Promise<Results> {
    const { rows, settings } = this;
    const pacer = settings.pacer as Pacer;
    const mostBytes = Math.min(MOST_PAUSED_BYTES, settings.programs.machine.memoryLimit * LARGEST_PAUSED_SHARE);
    try {
      if (handover) this.pause(handover.run, handover.stop);
      let row = handover ? (handover.run.row as number) + 1 : 0;
      do {
        for (; row < rows.count && this.paused.length < MOST_GATHERED && this.pausedBytes <= mostBytes; row++) {
          const run = handover?.isFinished(row) ? undefined : this.begin(row);
          if (run) run.lanes = handover?.run.lanes;
          else if (pacer.isDue(false)) await pacer.rest();
          while (run && this.advance(run) === Stop.Rest) await pacer.rest();
        }
        while (this.paused.length > 0) {
          const due = this.paused;
          await pacer.waitFor(gather(settings.host, due));
          this.paused = [];
          this.pausedBytes = 0;
          for (const { run, response } of due) {
            for (let stop = this.advance(run, response); stop === Stop.Rest; stop = this.advance(run))
              await pacer.rest();
          }
        }
      } while (row < rows.count);
    } finally {
      for (const run of this.open) run.end();
    }
    this.results.errors.sort((left, right) => (left.row as number) - (right.row as number));
    return this.results;
  }

  private begin(row: number): Run | undefined {
    const { settings, named, rows } = this;
    try {
      const run = Run.begin(settings, named, rows.inputsAt(row), rows.contextsAt(row), rows, row);
      run.gathersItems = settings.pacer !== undefined && settings.host.items !== undefined;
      return run;
    } catch (failure) {
      this.results.setError(row, errorAtStart(failure, named.name, row));
      return undefined;
    }
  }

  /** Takes a row to its end or its next stop. Every earlier row has ended, or is among the paused. */
  private advance(run: Run, response?: HostResponse): Stop {
    const { results } = this;
    let stop = Stop.End;
    try {
      if (response) run.deliver(response);
      run.hasTurn = this.paused.length === 0 || this.settings.options.storage === undefined;
      stop = run.advance();
      if (stop === Stop.End) results.setOutputs(run.row as number, run.outputs(), run.task.op.instruction.line);
      else this.pause(run, stop);
    } catch (failure) {
      results.setError(run.row as number, run.fail(failure));
    } finally {
      if (stop === Stop.End) this.end(run);
    }
    return stop;
  }

  private pause(run: Run, stop: Stop): void {
    this.open.add(run);
    if (stop === Stop.Rest) return;
    this.paused.push({
      run,
      stop,
      promised: stop === Stop.Promise ? settled(run.promise as PromiseLike<unknown>) : undefined,
    });
    this.pausedBytes += taskBytes(run.task.program) + run.task.get(Field.MemoryUsed);
  }

  private end(run: Run): void {
    if (this.open.size > 0) this.open.delete(run);
    run.end();
  }
}

/** Gives a response to each row that waits for the host, with one call of `host.items` for all their items. */
async function gather(host: Host, paused: readonly Paused[]): Promise<void> {
  const wanting = paused.filter(({ stop }) => stop === Stop.Item);
  if (wanting.length > 0) {
    const responses = await askTogether(
      host,
      wanting.map(({ run }) => itemRequestOf(run)),
    );
    for (const [index, row] of wanting.entries()) row.response = responses[index];
  }
  for (const row of paused) if (row.promised) row.response = await row.promised;
}
