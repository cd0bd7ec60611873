// Validation before a run. Most values are plainly within bounds, or are ones that a formula has already accepted, and
// only the rest are made into rows for `validateEntries`.

import { Amounts } from "../../columns/amounts.js";
import { type Indexes, marked, pick, pickCells, range } from "../../columns/indexes.js";
import type { InputValue } from "../../definitions/elements.js";
import { WorkspaceError } from "../../problems.js";
import { type Runner, usedFormula } from "../../rules/runner.js";
import { checkInputValue, type Finding, validateEntries, validateTables } from "../../rules/validation.js";
import type { Cell } from "../../sources.js";
import { MemoryTables } from "../../tables/memory.js";
import { hostOf } from "../../workspace/host.js";
import type { Workspace } from "../../workspace/workspace.js";
import type { PayrollMessage } from "../format.js";
import type { Plan } from "../plan/plan.js";
import { isPure } from "../plan/specialise.js";
import type { Details } from "./assignment-actions.js";
import { cellOf, type EntryList, type Values } from "./entry-list.js";
import type { ChunkState } from "./state.js";

const VALUES_REMEMBERED = 100_000;

type Key = string | number;

/** The rules of one input value. */
export class Rules {
  /** Whether it has any. */
  readonly apply: boolean;
  /** The values accepted without a word, by the day that decides when they are checked. */
  private readonly accepted?: Map<Cell, Set<Key>>;

  constructor(
    workspace: Workspace,
    private readonly input: InputValue,
  ) {
    const { unit, min, max, validation } = input;
    this.apply = Boolean(min || max || validation) || unit === "integer" || unit === "time";
    if (validation && usedFormula(workspace, validation).versions.every(isPure)) this.accepted = new Map();
  }

  /** The entries whose values do not fit the unit and the bounds, each with the reason. */
  outOfBounds(values: Values, entries: Indexes): [entry: number, reason: string][] {
    const { input } = this;
    if (!this.apply) return [];
    const doubtful =
      values instanceof Amounts
        ? values.doubtful(entries, input.min, input.max, input.unit === "integer")
        : [...entries];
    return doubtful.flatMap((entry) => {
      const cell = cellOf(values, entry);
      const reason = cell && checkInputValue(input, cell);
      return reason ? [[entry, reason] as [number, string]] : [];
    });
  }

  /** Adds the entries that validation may have something to say about. `lastDays` has one for each. */
  findDoubtful(values: Values, entries: Indexes, lastDays: readonly Cell[], found: Set<number>): void {
    if (!this.input.validation) {
      for (const [entry] of this.outOfBounds(values, entries)) found.add(entry);
      return;
    }
    let day: Cell;
    let known: Set<Key> | undefined;
    for (let at = 0; at < entries.length; at++) {
      if (lastDays[at] !== day) {
        day = lastDays[at];
        known = this.accepted?.get(day);
      }
      const key = keyOf(values, entries[at]);
      if (key !== undefined && !known?.has(key)) found.add(entries[at]);
    }
  }

  accept(values: Values, entry: number, lastDay: Cell): void {
    const known = this.accepted?.get(lastDay) ?? new Set();
    if (known.size < VALUES_REMEMBERED) this.accepted?.set(lastDay, known.add(keyOf(values, entry) ?? ""));
  }
}

function keyOf(values: Values, entry: number): Key | undefined {
  if (values instanceof Amounts) return values.has(entry) ? values.key(entry) : undefined;
  return values[entry] ?? undefined;
}

function detailsOf({ severity, element, formula, file, line, code, message }: Finding): Details {
  return { severity: severity === "info" ? "information" : "error", element, formula, file, line, code, message };
}

/** What validation says of the user tables. Throws a `WorkspaceError` if it refuses a value, since all pay may rest on it. */
export async function screenTables({ workspace, means, period }: Plan): Promise<PayrollMessage[]> {
  const tables = new MemoryTables(new Map());
  const host = hostOf(workspace, { tables, functions: means.functions });
  const findings = await validateTables({ workspace, engine: means.engine, host, tables }, period.date_paid);
  const refusals = findings.filter(({ severity }) => severity === "error");
  if (refusals.length > 0) throw new WorkspaceError(refusals);
  return findings.map(detailsOf);
}

/** An entry that is refused fails its person. Defaults are not validated, so the list must not have them yet. */
export async function screenEntries(books: ChunkState, runner: Runner, list: EntryList): Promise<void> {
  const { plan, attendance } = books;
  const { step, frame, owners, entered } = list;
  const rules = plan.rules[step.index];
  const checked = [...rules.keys()].filter((input) => rules[input].apply);
  if (checked.length === 0) return;
  const all = range(list.length);
  const entries = marked(all, pick(attendance.due, pick(owners, all)), 1);
  // An entry is checked as of the period's last day, or of its own if that is earlier.
  const lastDaysOf = (some: Indexes): Cell[] => {
    const [from, to] = ["effective_from", "effective_to"].map((name) =>
      pickCells(frame.texts(name), pick(list.rows, some)),
    );
    return step.element.recurring === false ? to.map((day, at) => day ?? from[at]) : to;
  };
  const found = new Set<number>();
  const lastDays = checked.some((input) => step.inputs[input].validation) ? lastDaysOf(entries) : [];
  for (const input of checked) rules[input].findDoubtful(entered[input], entries, lastDays, found);
  if (found.size === 0) return;

  const doubtful = Int32Array.from(found).sort();
  const { rows } = frame.chunk(pick(list.rows, doubtful));
  for (const { position, ...finding } of await validateEntries(runner, rows, plan.period.end_date)) {
    const entry = doubtful[position];
    attendance.tell(owners[entry], detailsOf({ ...finding, ...frame.place(list.rows[entry]) }));
    found.delete(entry);
  }
  for (const [at, day] of lastDaysOf(doubtful).entries()) {
    for (const input of found.has(doubtful[at]) ? checked : []) rules[input].accept(entered[input], doubtful[at], day);
  }
}
