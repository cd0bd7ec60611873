import type { Ran } from "../state/execute.js";
import { setup } from "../state/form.js";
import { dockHeight, dockShown } from "../state/layout.js";
import { lastRun, shownProblems } from "../state/run.js";
import { driver } from "../state/simulation.js";
import { Tabs } from "./controls.js";
import { ProblemControls, ProblemsView } from "./problems-view.js";
import { SearchControls, SearchView } from "./search-view.js";
import { CallChooser } from "./simulated-calls.js";
import { SimulationView } from "./simulation-view.js";
import { Splitter } from "./splitter.js";
import { StepControls, TraceView } from "./trace-view.js";

export function Dock({ checked }: Ran) {
  const problems = shownProblems.value;
  const isSimulated = setup.value?.simulation !== undefined;
  const tab = dockShown.value === "simulation" && !isSimulated ? "problems" : dockShown.value;
  const [controls, view] = {
    problems: [
      <ProblemControls key="problems" />,
      <ProblemsView key="problems" checked={checked} problems={problems} />,
    ],
    trace: [<StepControls key="trace" />, <TraceView key="trace" />],
    simulation: [<CallChooser key="simulation" />, <SimulationView key="simulation" />],
    log: [null, <Log key="log" />],
    search: [<SearchControls key="search" />, <SearchView key="search" />],
  }[tab];
  return (
    <section
      class={`dock shows-${tab} ${checked.analysis.formula ? "" : "has-errors"}`}
      aria-label="Problems, trace and log"
    >
      <Splitter label="Height of the trace" size={dockHeight} edge="top" />
      <div class="bar">
        <Tabs
          label="Below the editor"
          chosen={dockShown}
          shown={tab}
          tabs={[
            ["problems", "Problems", problems.filter(({ severity }) => severity !== "info").length],
            ...(isSimulated ? [["simulation", driver.value === "accrual" ? "Balance" : "Card"] as const] : []),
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
