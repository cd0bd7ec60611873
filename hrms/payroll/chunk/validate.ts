// Validates a chunk's entries before any is processed. Most values are plainly within bounds, or are ones that their
// formula has already accepted, so only the rest are made into rows for `validateEntries`.

import { Amounts } from "../../columns/amounts.js";
import { gather, gatherCells, type List, listOf, NONE } from "../../columns/indexes.js";
import type { InputValue } from "../../definitions/elements.js";
import { needsOf, usedFormula } from "../../rules/runner.js";
import { checkInputValue, hasRules, validateEntries } from "../../rules/validation.js";
import type { Cell } from "../../sources.js";
import type { Plan } from "../plan/plan.js";
import type { AssignmentActions } from "./assignment-actions.js";
import type { Entry } from "./chunk.js";
import { cellOf, type EntryList, type Values } from "./entry-list.js";
import type { ChunkState } from "./state.js";

const VALUES_REMEMBERED = 100_000;

type Key = string | number;

/** The entries whose values do not fit the unit and the bounds, each with the reason. */
export function outOfBounds(input: InputValue, values: Values, entries: List<Entry>): [Entry, string][] {
  if (!hasRules(input)) return [];
  const doubtful =
    values instanceof Amounts ? values.doubtful(entries, input.min, input.max, input.unit === "integer") : [...entries];
  return doubtful.flatMap((entry) => {
    const cell = cellOf(values, entry);
    const reason = cell && checkInputValue(input, cell);
    return reason ? [[entry, reason] as [Entry, string]] : [];
  });
}

/** A formula's pay value has been rounded. One that was entered is not, since nobody has said which way. */
export function checkPayValues(actions: AssignmentActions, list: EntryList, entries: List<Entry>): void {
  const {
    name: element,
    payValue,
    element: { places },
  } = list.linked;
  const values = list.results[payValue] as Amounts<Entry>;
  for (const entry of places === undefined ? [] : values.longerThan(entries, places)) {
    if (!actions.active[list.owners[entry]]) continue;
    const place = list.rows[entry] === NONE ? {} : list.table.place(list.rows[entry]);
    const message = `Pay Value ${values.get(entry)}: expected at most ${places} decimal places`;
    actions.fail(list.owners[entry], { element, ...place, code: "BAD_VALUE", message });
  }
}

export class EntryValidator {
  /** The values that were accepted without a word, by the entry's last day. Only a pure formula must do so again. */
  private readonly accepted = new Map<InputValue, Map<Cell, Set<Key>>>();

  constructor({ workspace, elements }: Plan) {
    for (const input of elements.flatMap(({ inputs }) => inputs)) {
      const versions = input.validation ? usedFormula(workspace, input.validation).versions : undefined;
      if (versions?.every((formula) => needsOf(formula).isPure)) this.accepted.set(input, new Map());
    }
  }

  /** An entry that is refused fails its person. Defaults are not validated, so the list must not have them yet. */
  async validate({ plan, actions, runner }: ChunkState, list: EntryList): Promise<void> {
    const { linked, table, owners, entered } = list;
    if (!linked.inputs.some(hasRules)) return;
    const entries = list.ownedBy(actions.due, list.all);
    const doubtful = new Set<Entry>();
    for (const [at, input] of linked.inputs.entries()) {
      if (input.validation) this.findUnseen(input, entered[at], entries, lastDaysOf(list, entries), doubtful);
      else for (const [entry] of outOfBounds(input, entered[at], entries)) doubtful.add(entry);
    }
    if (doubtful.size === 0) return;

    const checked = listOf([...doubtful].sort((left, right) => left - right));
    const { rows } = table.toRows(gather(list.rows, checked));
    for (const { position, severity, ...verdict } of await validateEntries(runner, rows, plan.period.end_date)) {
      const entry = checked[position];
      const details = { ...verdict, ...table.place(list.rows[entry]) };
      if (severity === "error") actions.fail(owners[entry], details);
      else actions.report(owners[entry], { severity: "information", ...details });
      doubtful.delete(entry);
    }
    const passed = listOf(doubtful);
    for (const [position, day] of lastDaysOf(list, passed).entries()) {
      for (const [at, input] of linked.inputs.entries()) {
        const known = this.accepted.get(input)?.get(day) ?? new Set();
        if (known.size < VALUES_REMEMBERED)
          this.accepted.get(input)?.set(day, known.add(keyOf(entered[at], passed[position]) ?? ""));
      }
    }
  }

  private findUnseen(
    input: InputValue,
    values: Values,
    entries: List<Entry>,
    lastDays: readonly Cell[],
    found: Set<Entry>,
  ): void {
    let day: Cell;
    let known: Set<Key> | undefined;
    for (let at = 0; at < entries.length; at++) {
      if (lastDays[at] !== day) {
        day = lastDays[at];
        known = this.accepted.get(input)?.get(day);
      }
      const key = keyOf(values, entries[at]);
      if (key !== undefined && !known?.has(key)) found.add(entries[at]);
    }
  }
}

/** An entry is checked as of the period's last day, or of its own if that is earlier. */
function lastDaysOf({ table, rows, linked }: EntryList, entries: List<Entry>): Cell[] {
  const [from, to] = ["effective_from", "effective_to"].map((name) =>
    gatherCells(table.texts(name), gather(rows, entries)),
  );
  return linked.element.recurring === false ? to.map((day, at) => day ?? from[at]) : to;
}

function keyOf(values: Values, entry: Entry): Key | undefined {
  if (values instanceof Amounts) return values.has(entry) ? values.key(entry) : undefined;
  return values[entry] ?? undefined;
}
