import { FREQUENCIES, type Frequency } from "../../../../authoring/simulate/frequencies.js";
import type { Plan, SimulationInput } from "../../model/simulation.js";
import { chooseFiles } from "../state/dropped-files.js";
import { PLAN, type Setup } from "../state/form.js";
import { plans } from "../state/simulation.js";
import { Button, DateInput, Labelled, Select } from "./controls.js";

export function SimulationSettings({ setup, simulation }: { setup: Setup; simulation: SimulationInput }) {
  if ("card" in simulation) {
    return (
      <>
        <p class="muted">
          The rule runs over the card below the editor, as Oracle Time and Labor would run it. Type the entries there,
          or paste them from a spreadsheet.
        </p>
        <Button onClick={chooseFiles}>Open a card…</Button>
      </>
    );
  }
  const { plan } = simulation;
  const change = (changes: Partial<Plan>) => plans.set(setup.formula.file, { ...plan, ...changes });
  const mistake = setup.mistakes.get(PLAN);
  return (
    <div class="plan">
      <Labelled label="From">
        {(id) => <DateInput id={id} value={plan.from} onValue={(from) => change({ from })} />}
      </Labelled>
      <Labelled label="To">{(id) => <DateInput id={id} value={plan.to} onValue={(to) => change({ to })} />}</Labelled>
      <Labelled label="Frequency" wide>
        {(id) => (
          <Select
            id={id}
            value={plan.frequency}
            choices={Object.keys(FREQUENCIES)}
            onValue={(name) => change({ frequency: name as Frequency })}
          />
        )}
      </Labelled>
      <Labelled label={PLAN} wide>
        {(id) => (
          <textarea
            id={id}
            class="code"
            aria-invalid={mistake !== undefined}
            rows={8}
            wrap="off"
            spellcheck={false}
            value={plan.data}
            onInput={({ currentTarget }) => change({ data: currentTarget.value })}
          />
        )}
      </Labelled>
      {mistake && <p class="mistake wide">{mistake}</p>}
    </div>
  );
}
