// A bar for each period's closing balance. It is drawn with doubles, and the table below it has every digit.

import type { ResultTable } from "../../model/simulation.js";

const [WIDTH, HEIGHT] = [760, 120];
const MARGIN = { left: 44, right: 8, top: 16, bottom: 18 };
const MOST_DATES = 6;
/** With more bars than this, their figures would run together. */
const MOST_FIGURES = 18;

export function BalanceChart({ table: { columns, rows } }: { table: ResultTable }) {
  const column = columns.indexOf("balance");
  const balances = rows.map(({ cells }) => Number(cells[column]));
  const [low, high] = [Math.min(0, ...balances), Math.max(0, ...balances)];
  const y = (value: number) =>
    MARGIN.top + ((high - value) / (high - low || 1)) * (HEIGHT - MARGIN.top - MARGIN.bottom);
  const step = (WIDTH - MARGIN.left - MARGIN.right) / rows.length;
  const middle = (index: number) => MARGIN.left + (index + 0.5) * step;
  const width = Math.min(step * 0.7, 48);
  const every = Math.ceil(rows.length / MOST_DATES);
  const brief = (value: number) => value.toLocaleString("en", { maximumFractionDigits: 2 });
  return (
    <svg class="chart" viewBox={`0 0 ${WIDTH} ${HEIGHT}`} role="img" aria-label="The balance at the end of each period">
      {[...new Set([low, 0, high])].map((value) => (
        <g key={value}>
          <line x1={MARGIN.left} x2={WIDTH - MARGIN.right} y1={y(value)} y2={y(value)} />
          <text x={MARGIN.left - 6} y={y(value) + 4} text-anchor="end">
            {brief(value)}
          </text>
        </g>
      ))}
      {rows.map(({ cells }, index) => {
        const [top, bottom] = [Math.max(balances[index], 0), Math.min(balances[index], 0)].map(y);
        return (
          <g key={index}>
            <rect
              class={balances[index] < 0 ? "overdrawn" : ""}
              x={middle(index) - width / 2}
              y={top}
              width={width}
              height={bottom - top}
            >
              <title>{`${cells[column]} on ${cells[1]}`}</title>
            </rect>
            {rows.length <= MOST_FIGURES && (
              <text class="figure" x={middle(index)} y={top - 4} text-anchor="middle">
                {brief(balances[index])}
              </text>
            )}
            {index % every === 0 && (
              <text x={middle(index)} y={HEIGHT - 3} text-anchor="middle">
                {String(cells[0])}
              </text>
            )}
          </g>
        );
      })}
    </svg>
  );
}
