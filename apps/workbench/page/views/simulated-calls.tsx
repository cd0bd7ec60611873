import type { CallLabel } from "../../model/simulation.js";
import { lastRun, run } from "../state/run.js";
import { Select } from "./controls.js";

/** A button for each call, which runs the simulation again and traces that one. */
export function Calls({ calls, named }: { calls: readonly CallLabel[]; named?: boolean }) {
  return (
    <div class="calls">
      {calls.map(({ index, label, formula, role }) => (
        <button
          key={index}
          type="button"
          class="link"
          aria-label={`Step through ${formula} at ${label}`}
          title={formula}
          aria-current={lastRun.value?.call?.index === index}
          onClick={() => run(index)}
        >
          {named ? (role ?? formula) : "step"}
        </button>
      ))}
    </div>
  );
}

export function CallChooser() {
  const { table, call } = lastRun.value ?? {};
  if (!table) return null;
  const choices = table.calls.map(
    ({ index, label, role }) => [String(index), role ? `${label}: ${role}` : label] as const,
  );
  return (
    <Select
      aria-label="Call to step through"
      value={String(call?.index ?? "")}
      choices={[["", "Step through a call…"], ...choices]}
      onValue={(index) => index && run(Number(index))}
    />
  );
}
