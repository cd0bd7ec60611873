import { useLayoutEffect, useRef } from "preact/hooks";
import { describe } from "../../../../authoring/trace/describe.js";
import type { Step } from "../../../../authoring/trace/replay.js";
import type { Inspection } from "../../../../compiler/analysis.js";
import { formatCount } from "../../../../compiler/diagnostics/reporter.js";
import type { TraceEvent } from "../../../../runtime/trace.js";
import { SHORTCUTS, tip } from "../keys.js";
import type { Run } from "../state/execute.js";
import { lastRun, showStep, sourceOf, stepBy, stepIndex, tracedRun, variables } from "../state/run.js";
import { Button, IconButton, moveFocus, Name } from "./controls.js";
import { ValueView } from "./value-view.js";

/** How many steps are listed on each side of the one on show. */
const REACH = 100;

export function StepControls() {
  const count = tracedRun.value?.steps.length;
  if (!count) return null;
  const index = stepIndex.value;
  return (
    <div class="step-controls">
      <span class="muted" aria-live="polite">
        {index === undefined
          ? `${formatCount(count)} steps`
          : `Step ${formatCount(index + 1)} of ${formatCount(count)}`}
      </span>
      <input
        type="range"
        aria-label="Step"
        min={1}
        max={count}
        value={(index ?? count - 1) + 1}
        onInput={({ currentTarget }) => showStep(currentTarget.valueAsNumber - 1)}
      />
      <IconButton icon="first" label="First step" onClick={() => showStep(0)} />
      <IconButton icon="back" label="Step back" title={tip(SHORTCUTS.back)} onClick={() => stepBy(-1)} />
      <IconButton icon="forward" label="Step forward" title={tip(SHORTCUTS.forward)} onClick={() => stepBy(1)} />
      <IconButton icon="last" label="Last step" onClick={() => showStep(count - 1)} />
      <Button
        kind="quiet"
        title={tip(SHORTCUTS.whole)}
        disabled={index === undefined}
        onClick={() => showStep(undefined)}
      >
        Whole run
      </Button>
    </div>
  );
}

export function TraceView() {
  const run = tracedRun.value;
  const panes = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    for (const marked of ["[aria-current=true]", ".fresh"]) {
      panes.current?.querySelector(marked)?.scrollIntoView({ block: "nearest" });
    }
  }, [stepIndex.value]);
  if (!run?.steps.length) {
    if (run?.table) return <p class="empty">Choose one of the simulation's calls to step through it.</p>;
    const why = lastRun.value && !run ? "The formula has changed. Run it again" : "Run the formula";
    return <p class="empty">{why} to step through it, forward and back.</p>;
  }
  const atEnd = run.recording.dropped > 0 ? "where the trace was cut short" : "at the end";
  return (
    <div class="trace" ref={panes}>
      <Steps run={run} />
      <section class="scrolls variables" aria-label="Variables">
        <h3 class="caption">Variables {stepIndex.value === undefined ? atEnd : "after this step"}</h3>
        <dl class="values">
          {variables.value.map(({ name, kind, value, isDefault, isFresh }) => (
            <div key={name} class={isFresh && stepIndex.value !== undefined ? "fresh" : ""}>
              <dt class={`ff-${kind}`} title={name}>
                <Name text={name} />
              </dt>
              <dd>
                {isDefault && <span class="tag">default</span>}
                <ValueView value={value} />
              </dd>
            </div>
          ))}
        </dl>
      </section>
    </div>
  );
}

function Steps({ run }: { run: Run }) {
  const index = stepIndex.value;
  const start = Math.max(0, (index ?? 0) - REACH);
  const end = start + 2 * REACH;
  const { dropped, limit } = run.recording;
  return (
    <ol class="scrolls steps" aria-label="Steps" onKeyDown={(event) => moveFocus(event)?.click()}>
      {run.call && <li class="of-call muted">At {run.call.label}</li>}
      {dropped > 0 && (
        <li class="aside">
          The trace keeps the first {formatCount(limit)} events, and this run had {formatCount(dropped)} more. The
          values beside the lines are those up to there.
        </li>
      )}
      {run.steps.slice(start, end).map((step, offset) => (
        <li key={start + offset}>
          <button
            type="button"
            class="step"
            aria-current={start + offset === index}
            tabIndex={start + offset === (index ?? 0) ? 0 : -1}
            onClick={() => showStep(start + offset)}
          >
            <span class="line-number">{step.at.kind === "enter" ? "" : step.at.line}</span>
            <span style={{ paddingLeft: `${step.at.depth * 2}ch` }}>
              {formatStep(run, step).map(([kind, text], line) => (
                <span key={line} class={`event ${kind}`}>
                  <Name text={text} />
                </span>
              ))}
            </span>
          </button>
        </li>
      ))}
      {end < run.steps.length && (
        <li>
          <Button kind="quiet" onClick={() => showStep(end)}>
            {`${formatCount(run.steps.length - end)} more…`}
          </Button>
        </li>
      )}
    </ol>
  );
}

function formatStep(run: Run, { frame, at, events }: Step): [kind: string, text: string][] {
  const { checked } = sourceOf(run, frame);
  const from = checked.offsetOf(at);
  const [statement] = checked.source.slice(from, from + 200).split(/\n|(?<= (?:THEN|LOOP)) /i);
  const lines = events.flatMap((event): [string, string][] =>
    describe(withOwnContexts(event, checked.analysis.inspection, String(run.given.date))).map((text) => [
      event.kind,
      event.kind === "condition" ? `${statement} → ${text}` : text,
    ]),
  );
  if (at.kind === "enter") return [["start", frame.formula], ...lines];
  return lines.length > 0 ? lines : [["statement", statement]];
}

/** A run has many contexts, and an item depends on few. The date is told only where the formula has changed it. */
function withOwnContexts(event: TraceEvent, { items, globals }: Inspection, day: string): TraceEvent {
  if (event.kind !== "item") return event;
  const isIt = ({ name }: { name: string }) => name === event.name;
  const own = globals.some(isIt) ? [] : items.find(isIt)?.contexts;
  const kept = Object.entries(event.contexts).filter(([name, value]) =>
    name === "EFFECTIVE_DATE" ? value !== day : (own?.includes(name) ?? true),
  );
  return { ...event, contexts: Object.fromEntries(kept) };
}
