import { hasColour } from "../../apps/cli/terminal.js";
import { Trace, type TraceEvent } from "../../runtime/trace.js";
import { renderTrace } from "../trace/render.js";
import type { Session } from "./runner.js";

/** The trace of one run of a session's formula. */
export class SessionTrace extends Trace {
  readonly #session: Session;

  constructor(session: Session, limit?: number) {
    super(limit);
    this.#session = session;
  }

  /** A stand-in's statements are not the user's, so it shows only what it gave back. */
  override record(event: TraceEvent): void {
    if (event.depth === 0 || !this.#session.host.isStandIn(event.formula)) super.record(event);
    else if (event.kind === "enter") super.record({ ...event, inputs: {}, defaulted: [] });
    else if (event.kind === "return" || event.kind === "error") super.record(event);
  }

  /** Give the stream if it goes to one, which may be a terminal. */
  render(stream?: NodeJS.WriteStream): string {
    const session = this.#session;
    return renderTrace(this, {
      findSource: (name, effectiveFrom) =>
        session.host.isStandIn(name) ? { file: "(a stand-in)", source: "" } : session.sourceOf(name, effectiveFrom),
      colour: stream && hasColour(stream),
      width: stream?.columns || undefined,
      limitHint: "--trace-limit keeps more",
    });
  }
}
