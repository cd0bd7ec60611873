import type { CheckedSource } from "../../../../authoring/editor/checked-source.js";
import { reveal } from "../editor/editor.js";
import type { Ran } from "../state/execute.js";
import { dockHeight, dockShown } from "../state/layout.js";
import { lastRun } from "../state/run.js";
import { Name, Tabs } from "./controls.js";
import { Splitter } from "./splitter.js";
import { StepControls, TraceView } from "./trace-view.js";

export function Dock({ checked }: Ran) {
  const problems = checked.analysis.diagnostics.filter(({ severity }) => severity !== "info");
  const tab = dockShown.value;
  return (
    <section class={checked.analysis.formula ? "dock" : "dock has-errors"} aria-label="Problems, trace and log">
      <Splitter label="Height of the trace" size={dockHeight} edge="top" />
      <div class="bar">
        <Tabs
          label="Below the editor"
          chosen={dockShown}
          tabs={[
            ["problems", "Problems", problems.length],
            ["trace", "Trace"],
            ["log", "Log", lastRun.value?.log.length],
          ]}
        />
        {tab === "trace" && <StepControls />}
      </div>
      {tab === "problems" ? <Problems checked={checked} /> : tab === "trace" ? <TraceView /> : <Log />}
    </section>
  );
}

const RANKS = { error: 0, warning: 1, info: 2 };

function Problems({ checked: { diagnostics } }: { checked: CheckedSource }) {
  if (diagnostics.length === 0) return <p class="empty">No problems. The formula is checked as you type.</p>;
  return (
    <ul class="scrolls problems" aria-label="Problems">
      {diagnostics
        .toSorted((left, right) => RANKS[left.severity] - RANKS[right.severity])
        .map((problem, index) => (
          <li key={index}>
            <button type="button" onClick={() => reveal(problem)}>
              <span class={`severity ${problem.severity}`}>{problem.severity}</span>
              <span class="line-number">
                {problem.line}:{problem.column}
              </span>
              <span>
                <Name text={problem.message} />
                {problem.hint && <span class="hint">{problem.hint}</span>}
              </span>
              <span class="line-number">{problem.code}</span>
            </button>
          </li>
        ))}
    </ul>
  );
}

function Log() {
  const lines = lastRun.value?.log;
  if (!lines?.length) {
    return <p class="empty">{lines ? "This run logged nothing." : "What a run logs will be here."}</p>;
  }
  return (
    <div class="scrolls log" role="log">
      {lines.join("\n")}
    </div>
  );
}
