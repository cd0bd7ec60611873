import { Trace, type TraceEvent } from "../../runtime/trace.js";
import { renderTrace, type TraceRenderOptions } from "../trace/render.js";
import type { Runner } from "./runner.js";

/** The trace of a run with stand-ins. */
export class RunTrace extends Trace {
  // A private field stays out of the trace's JSON.
  readonly #runner: Runner;

  constructor(runner: Runner, limit?: number) {
    super(limit);
    this.#runner = runner;
  }

  /** A stand-in's statements are not the user's, so it shows only what it gave back. */
  override record(event: TraceEvent): void {
    if (event.depth === 0 || !this.#runner.host.isStandIn(event.formula)) super.record(event);
    else if (event.kind === "enter") super.record({ ...event, inputs: {}, defaulted: [] });
    else if (event.kind === "return" || event.kind === "error") super.record(event);
  }

  render(options: Omit<TraceRenderOptions, "findSource">): string {
    const runner = this.#runner;
    return renderTrace(this, {
      ...options,
      findSource: (name, effectiveFrom) =>
        runner.host.isStandIn(name) ? { file: "(a stand-in)", source: "" } : runner.sourceOf(name, effectiveFrom),
    });
  }
}
