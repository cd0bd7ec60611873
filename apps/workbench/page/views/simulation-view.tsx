// Below the editor: a time card with the rule's outputs beside it, or a plan's periods with a chart of its balance.

import type { ResultTable } from "../../model/simulation.js";
import { setup } from "../state/form.js";
import { isStale, lastRun } from "../state/run.js";
import { BalanceChart } from "./balance-chart.js";
import { CardGrid } from "./card-grid.js";
import { Calls } from "./simulated-calls.js";

export function SimulationView() {
  const { formula, simulation } = setup.value ?? {};
  const table = lastRun.value?.table;
  if (!formula || !simulation) return null;
  if ("card" in simulation) return <CardGrid formula={formula} card={simulation.card} />;
  if (!table) return <p class="empty">Simulate the plan to see its balance, period by period.</p>;
  return (
    <div class={isStale.value ? "scrolls periods stale" : "scrolls periods"}>
      <BalanceChart table={table} />
      <Periods table={table} />
    </div>
  );
}

/** A column that holds nothing but zeros is left out. */
function Periods({ table: { columns, rows } }: { table: ResultTable }) {
  const isUsed = (name: string, column: number) =>
    name === "accrued" || name === "balance" || rows.some(({ cells }) => Number(cells[column]) !== 0);
  const amounts = [...columns.entries()].slice(2).filter(([column, name]) => isUsed(name, column));
  return (
    <table class="grid" aria-label="Periods">
      <thead>
        <tr>
          <th>Period from</th>
          {amounts.map(([, name]) => (
            <th key={name} class="amount">
              {name.replace("_", " ")}
            </th>
          ))}
          <th>Step through</th>
        </tr>
      </thead>
      <tbody>
        {rows.map(({ cells, calls }) => (
          <tr key={String(cells[0])}>
            <td class="date" title={`${cells[0]} to ${cells[1]}`}>
              {String(cells[0])}
            </td>
            {amounts.map(([column, name]) => (
              <td key={name} class={`amount ${name} ${Number(cells[column]) === 0 ? "muted" : ""}`}>
                {String(cells[column] ?? "")}
              </td>
            ))}
            <td>
              <Calls calls={calls} named />
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
