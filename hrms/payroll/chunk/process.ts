// Processes a chunk. The results are those of taking one person at a time: their assignments in turn, for each the
// elements by priority, and for each element the entries in order. But people cannot see each other's pay, so the loop
// over people can be the innermost, where it is one batch for the engine:
//
//   for each assignment ordinal (everybody's first assignment, then the second of those who have one, …)
//     for each element
//       for each entry ordinal
//         skip rule, formula, result rules, proration and feeds, for all those people at once
//
// A prorated entry is one entry for each of its stretches. A person who fails stops being active. Later batches
// leave them out, and their earlier results are never written.

import type { Batch } from "../../../runtime/api.js";
import { FormulaError } from "../../../runtime/errors.js";
import type { Amounts } from "../../columns/amounts.js";
import {
  type By,
  type Flag,
  filterEqual,
  gather,
  gatherCells,
  groupByKey,
  type List,
  listOf,
  NONE,
  newColumn,
  newList,
  where,
} from "../../columns/indexes.js";
import { isProrated } from "../../definitions/elements.js";
import { covers } from "../../effective-dates.js";
import type { BatchRunner } from "../../rules/runner.js";
import { membersOf } from "../../rules/sets.js";
import type { Tables } from "../../tables/source.js";
import { hostOf } from "../../workspace/host.js";
import type { FormulaBinding, FormulaBindings, LinkedElement } from "../plan/elements.js";
import type { Plan } from "../plan/plan.js";
import { Course } from "./assignment-actions.js";
import type { Assignment, Chunk, Entry, Person } from "./chunk.js";
import { type EntryList, presence, type Values } from "./entry-list.js";
import { FormulaRunner } from "./formula-runner.js";
import { ItemColumns } from "./item-columns.js";
import { warnOfDeparture, wasPaidElsewhere } from "./moves.js";
import { peopleIn } from "./people.js";
import { fillGaps } from "./proration.js";
import { ChunkResult } from "./result.js";
import { applyResultRules, storeDirect } from "./result-rules.js";
import { ChunkState } from "./state.js";
import { checkPayValues, EntryValidator } from "./validate.js";

/** One serves a whole run, so that the engine keeps what it has learnt from the host. It takes a chunk at a time. */
export class ChunkProcessor {
  private readonly runner: BatchRunner;
  private readonly validator: EntryValidator;
  private readonly itemColumns: ItemColumns;
  private state!: ChunkState;
  private formulas!: FormulaRunner;
  private result!: ChunkResult;

  constructor(
    private readonly plan: Plan,
    tables: Tables,
  ) {
    const {
      workspace,
      dependencies: { engine, functions, signal },
    } = plan;
    const host = hostOf(workspace, {
      tables,
      functions,
      itemContextOf: (contexts) => this.state.itemContextOf(contexts),
    });
    this.runner = { workspace, engine, host, tables, signal };
    this.validator = new EntryValidator(plan);
    this.itemColumns = new ItemColumns(plan);
  }

  /** Throws a `WorkspaceError` for bad rows, and whatever ended the connection to a database. */
  async process(chunk: Chunk): Promise<ChunkResult> {
    this.runner.signal?.throwIfAborted();
    const state = new ChunkState(this.plan, this.runner, chunk, await peopleIn(chunk, "last_process_date"));
    this.state = state;
    this.formulas = new FormulaRunner(state, this.itemColumns);
    this.result = new ChunkResult(state);
    this.reportMissed();
    await this.select();
    state.actions.confirmDue();
    for (const list of state.lists) if (list) await this.validator.validate(state, list);
    for (const list of state.lists) list?.applyUpdates();
    for (const list of state.lists) list?.fillDefaults(0);
    for (const isInTurn of byAssignmentOrdinal(state)) {
      for (const linked of this.plan.elements) {
        const { standard_link, recurring, run_again } = linked.element;
        const isSpent = this.plan.request.supplementary && !run_again;
        if (standard_link && !isSpent) this.linkEverybody(linked, isInTurn);
        const list = state.lists[linked.index];
        if (!list) continue;
        for (const entries of list.byOrdinal(isInTurn)) {
          // An indirect result is new money, whatever its element.
          await this.processEntries(list, isSpent && recurring !== false ? where(entries, list.rows, NONE) : entries);
        }
      }
    }
    return this.result;
  }

  /** Those who had days in the opening run's period, and whom it never saw. Those who failed were named then. */
  private reportMissed(): void {
    const { actions, balances, index } = this.state;
    const { opening, remaining } = this.plan.request;
    if (!opening || remaining) return;
    const { period } = opening.header;
    for (const assignment of where(index.all, balances.isOpened, 0)) {
      // One with no first day may have joined since.
      if (!index.table.columns.get("effective_from")?.[index.firstRows[assignment]]) continue;
      if (actions.courses[assignment] === Course.Elsewhere || !actions.timelineIn(period, assignment).lastDay) continue;
      if (wasPaidElsewhere(this.state, assignment, period.end_date)) continue;
      const message = `no run of ${period.name} paid this assignment, which was on the payroll then; there is no retroactive pay, so run that period with --remaining, or enter arrears; if another payroll paid it, add --opening with that one's last run instead`;
      const place = index.table.place(index.firstRows[assignment]);
      actions.report(assignment, { severity: "warning", ...place, code: "NOT_YET_PAID", message });
    }
  }

  /** Leaves out those who have been paid, are not being explained, or are outside the set. */
  private async select(): Promise<void> {
    const { actions, balances, index } = this.state;
    const {
      set,
      period,
      request: { remaining, explain },
    } = this.plan;
    const explained = index.persons[(explain ? index.find(explain) : undefined) ?? NONE];
    for (const assignment of remaining || explain ? index.all : []) {
      const isPaid = remaining && balances.lastPaid[assignment] === period.end_date;
      if (isPaid || (explain && index.persons[assignment] !== explained)) actions.leaveOut(assignment);
    }
    if (this.plan.request.supplementary) this.selectSupplements();
    if (!set) return;
    const due = actions.dueAssignments;
    const answers = await membersOf(this.runner, set, gatherCells(index.ids, due) as string[], period.end_date);
    for (const [at, answer] of answers.entries()) {
      if (answer instanceof FormulaError) actions.fail(due[at], this.formulas.detailsOf(answer));
      else if (!answer) actions.leaveOut(due[at]);
    }
  }

  /** Keeps those who have been paid for the period, and have a one-off entry that has not. */
  private selectSupplements(): void {
    const { actions, balances, lists } = this.state;
    const oneOffs = lists.flatMap((list) => (list?.linked.element.recurring === false ? list : []));
    for (const assignment of actions.dueAssignments) {
      const own = oneOffs.filter((list) => list.lasts[assignment] !== NONE);
      if (own.length > 0 && balances.lastPaid[assignment] === this.plan.period.end_date) {
        warnOfDeparture(this.state, assignment);
        continue;
      }
      actions.leaveOut(assignment);
      const message =
        "no run has paid the assignment for this period, so this entry waits for a run of those who remain";
      for (const list of own) {
        for (const entry of list.entriesOf(assignment)) {
          const about = { element: list.linked.name, ...list.table.place(list.rows[entry]) };
          actions.report(assignment, { severity: "warning", ...about, code: "NOT_YET_PAID", message });
        }
      }
    }
  }

  /** Gives an entry of defaults to those who have none. */
  private linkEverybody(linked: LinkedElement, isInTurn: By<Assignment, Flag>): void {
    if (!covers(linked.element, this.plan.period.end_date)) return;
    const list = this.state.entryList(linked);
    const first = list.length;
    const assignments = where(this.state.index.all, isInTurn, 1);
    if (isProrated(linked.element)) fillGaps(list, this.state.actions, assignments);
    list.add(where(assignments, list.lasts, NONE));
    list.fillDefaults(first);
  }

  /** No two of the entries are one person's. While one is processed, items are read as at its stretch's last day. */
  private async processEntries(list: EntryList, candidates: List<Entry>): Promise<void> {
    const { actions } = this.state;
    const parts = partsAmong(list, candidates);
    for (const entry of parts) actions.readAsAt(list.owners[entry], list.stretches.get(entry)?.to);
    let entries = list.ownedBy(actions.active, candidates);
    if (list.linked.skip && entries.length > 0) entries = await this.notSkipped(list.linked.skip, list, entries);
    if (entries.length > 0) await this.makeResults(list, entries);
    for (const entry of parts) actions.readAsAt(list.owners[entry]);
  }

  private async makeResults(list: EntryList, entries: List<Entry>): Promise<void> {
    const { state, formulas } = this;
    const { linked } = list;
    const parts = partsAmong(list, entries);
    const proration =
      linked.proration && parts.length > 0 ? formulas.versionOf(linked.proration, list, parts) : undefined;
    // One that gives the pay value has the last word. Any other gives the element's formula its inputs.
    const proratesResults = proration?.direct.some(([, input]) => input === linked.payValue);
    if (proration && !proratesResults) await this.prorateByFormula(proration, list, parts, list.entered);
    list.startResults(entries);
    for (const [bindings, group] of this.byFormula(list, list.ownedBy(state.actions.active, entries))) {
      const binding = formulas.versionOf(bindings, list, group);
      const toRun = binding && withoutPayValue(binding, list, group);
      if (!binding || !toRun?.length) continue;
      const batch = await formulas.run(binding, list, toRun);
      applyResultRules(state, binding, list, toRun, batch, formulas.fileOf(binding.formula.name));
    }
    checkPayValues(state.actions, list, entries);
    if (proration && proratesResults) await this.prorateByFormula(proration, list, parts, list.results);
    for (const input of parts.length > 0 ? linked.proratedInputs : []) {
      const values = list.results[input] as Amounts<Entry>;
      for (const entry of parts) state.prorator.prorate(list, entry, { linked, input, values, entry });
    }
    state.balances.feed(list, entries);
    this.result.record(list, entries);
  }

  private async prorateByFormula(
    binding: FormulaBinding,
    list: EntryList,
    parts: List<Entry>,
    values: readonly Values[],
  ) {
    const entries = list.ownedBy(this.state.actions.active, parts);
    if (entries.length > 0)
      storeDirect(binding, list, entries, await this.formulas.run(binding, list, entries, values), values);
  }

  private async notSkipped(rule: FormulaBindings, list: EntryList, entries: List<Entry>): Promise<List<Entry>> {
    const binding = this.formulas.versionOf(rule, list, entries);
    const output = binding?.formula.outputs.findIndex(({ name }) => name.toLowerCase() === "skip_flag") ?? -1;
    const batch = binding && output >= 0 ? await this.formulas.run(binding, list, entries) : undefined;
    const isSkipped = batch ? skipFlags(batch, output) : newList<Flag>(entries.length);
    return list.ownedBy(this.state.actions.active, filterEqual(entries, isSkipped, 0));
  }

  /** The entries, grouped by the formula that the status of their assignments chooses. */
  private byFormula(list: EntryList, entries: List<Entry>): [FormulaBindings, List<Entry>][] {
    const { formula, byStatus } = list.linked;
    if (byStatus.size === 0) return formula ? [[formula, entries]] : [];
    const { index, actions } = this.state;
    const statuses = gatherCells(index.table.texts("status"), gather(actions.versions, list.ownersOf(entries)));
    const choices = [formula, ...byStatus.values()];
    const chosen = new Map(
      [...new Set(statuses)].map((each) => [each, choices.indexOf(byStatus.get(each ?? "") ?? formula)]),
    );
    return groupByKey(entries, listOf(statuses.map((status) => chosen.get(status) as number))).flatMap(
      (group, choice) => {
        const bindings = choices[choice];
        return bindings && group.length > 0 ? [[bindings, group] as [FormulaBindings, List<Entry>]] : [];
      },
    );
  }
}

function skipFlags(batch: Batch, output: number): List<Flag> {
  const flags = newList<Flag>(batch.length);
  for (let row = 0; row < flags.length; row++) {
    const flag = batch.value(row, output);
    if (typeof flag === "string" && (flag[0] === "y" || flag[0] === "Y")) flags[row] = 1;
  }
  return flags;
}

/** The entries that are for a part of the period. */
function partsAmong({ stretches }: EntryList, entries: List<Entry>): List<Entry> {
  return listOf(stretches.size > 0 ? [...entries].filter((entry) => stretches.has(entry)) : []);
}

/** Flags each person's first assignment that is due, then each person's second, and so on. */
function byAssignmentOrdinal({ index: { all, persons }, actions: { due } }: ChunkState): By<Assignment, Flag>[] {
  const turns: By<Assignment, Flag>[] = [];
  for (let assignment = 0 as Assignment, ordinal = 0, person: Person = NONE; assignment < all.length; assignment++) {
    if (!due[assignment]) continue;
    ordinal = persons[assignment] === person ? ordinal + 1 : 0;
    person = persons[assignment];
    turns[ordinal] ??= newColumn<Assignment, Flag>(all.length, 0);
    turns[ordinal][assignment] = 1;
  }
  return turns;
}

/** A pay value that is entered takes the place of a formula that would only work it out. */
function withoutPayValue(
  { inputs, direct }: FormulaBinding,
  { linked: { payValue }, entered }: EntryList,
  entries: List<Entry>,
): List<Entry> {
  if (inputs.includes(payValue) || !direct.some(([, input]) => input === payValue)) return entries;
  return filterEqual(entries, presence(entered[payValue], entries), 0);
}
