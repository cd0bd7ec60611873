import type { Ran } from "../state/execute.js";
import { dockHeight, dockShown } from "../state/layout.js";
import { lastRun, shownProblems } from "../state/run.js";
import { Tabs } from "./controls.js";
import { ProblemControls, ProblemsView } from "./problems-view.js";
import { SearchControls, SearchView } from "./search-view.js";
import { Splitter } from "./splitter.js";
import { StepControls, TraceView } from "./trace-view.js";

export function Dock({ checked }: Ran) {
  const problems = shownProblems.value;
  const [controls, view] = {
    problems: [
      <ProblemControls key="problems" />,
      <ProblemsView key="problems" checked={checked} problems={problems} />,
    ],
    trace: [<StepControls key="trace" />, <TraceView key="trace" />],
    log: [null, <Log key="log" />],
    search: [<SearchControls key="search" />, <SearchView key="search" />],
  }[dockShown.value];
  return (
    <section class={checked.analysis.formula ? "dock" : "dock has-errors"} aria-label="Problems, trace and log">
      <Splitter label="Height of the trace" size={dockHeight} edge="top" />
      <div class="bar">
        <Tabs
          label="Below the editor"
          chosen={dockShown}
          tabs={[
            ["problems", "Problems", problems.filter(({ severity }) => severity !== "info").length],
            ["trace", "Trace"],
            ["log", "Log", lastRun.value?.log.length],
            ["search", "Search"],
          ]}
        />
        {controls}
      </div>
      {view}
    </section>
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
