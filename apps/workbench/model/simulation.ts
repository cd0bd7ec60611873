// What the page keeps of a simulation: its settings, and its table as plain data.

import type { Frequency } from "../../../authoring/simulate/frequencies.js";
import { attributeKey, type TimeCard } from "../../../authoring/simulate/time-card.js";
import type { Inspection } from "../../../compiler/analysis.js";
import { addDays } from "../../../hrms/effective-dates.js";
import type { Value } from "../../../runtime/values/value.js";

/** Each cell is as typed. */
export interface Card {
  readonly headings: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

export interface Plan {
  readonly from: string;
  readonly to: string;
  readonly frequency: Frequency;
  /** A data file with an `accrual_plan`. */
  readonly data: string;
}

export type SimulationInput = { readonly card: Card } | { readonly plan: Plan };

export interface CallLabel {
  readonly index: number;
  readonly label: string;
  readonly formula: string;
  /** In a plan, the part that the formula plays, such as `ceiling`. */
  readonly role?: string;
}

export interface ResultTable {
  /** Also those that made no row, as for the end of a day with nothing to say. */
  readonly calls: readonly CallLabel[];
  readonly columns: readonly string[];
  readonly rows: readonly { readonly cells: readonly Value[]; readonly calls: readonly CallLabel[] }[];
}

export const CARD_NAME = "the card";

/** A row's line is its number in the grid. A blank row is no entry. */
export function toTimeCard({ headings, rows }: Card): TimeCard {
  const numbered = rows.map((cells, index) => ({
    line: index + 1,
    cells: headings.map((_, column) => cells[column] ?? ""),
  }));
  return { file: CARD_NAME, headings, rows: numbered.filter(({ cells }) => cells.some((cell) => cell.trim())) };
}

const OWN_COLUMNS = ["Date", "Start", "Stop", "Hours"];
/** The inputs that those columns give, and those that the driver works out. */
const DRIVEN = /^(DATE|STARTTIME|STOPTIME|MEASURE|TIMERECORDTYPE|HWM.*)$/;

/** The rule's inputs that need a column of their own, and have none. */
export function missingColumns(headings: readonly string[], { inputs }: Inspection): string[] {
  const keys = headings.map(attributeKey);
  return inputs
    .map(({ name }) => name)
    .filter((name) => !DRIVEN.test(attributeKey(name)) && !keys.includes(attributeKey(name)));
}

/** Nine to five, from Monday to Friday of the day's week. */
export function firstCard(day: string): Card {
  const monday = addDays(day, -((new Date(day).getUTCDay() + 6) % 7));
  return {
    headings: OWN_COLUMNS,
    rows: Array.from({ length: 5 }, (_, index) => [addDays(monday, index), "09:00", "17:00"]),
  };
}

export function firstPlan(day: string): Plan {
  const year = day.slice(0, 4);
  const data = `accrual_plan:
  enrollment_start: ${year}-01-01
  bands:
    - { service: 0.., accrual: 24 }
  absences:
    - date: ${year}-08-17
      duration: 5
`;
  return { from: `${year}-01-01`, to: `${year}-12-31`, frequency: "monthly", data };
}

/** Writes a block of cells over the card from this row and column, and adds the rows that it needs. */
export function withCells({ headings, rows }: Card, top: number, left: number, block: Card["rows"]): Card {
  const width = Math.max(...block.map((cells) => left + cells.length));
  if (width > headings.length)
    throw new Error(`That needs ${width} columns, and the card has ${headings.length}. Copy its headings with it.`);
  const length = Math.max(rows.length, top + block.length);
  const changed = Array.from({ length }, (_, row) =>
    headings.map((_, column) => block[row - top]?.[column - left] ?? rows[row]?.[column] ?? ""),
  );
  return { headings, rows: changed };
}

/** Every card has a column that gives the day, so its heading shows which row holds the headings. */
export function hasHeadings([first = []]: Card["rows"]): boolean {
  return first.some((cell) => /^(DATE|DAY|START|STARTTIME)$/.test(attributeKey(cell)));
}
