// Processes a part. The results are those of taking one person at a time, their assignments in turn, the elements by
// priority and the entries in order. But people are independent, so the loop over people is the innermost, as a batch:
//
//   for each place among a person's assignments ─► element ─► place among its entries ─► all the people at once

import type { Batch } from "../../../runtime/api.js";
import { FormulaError } from "../../../runtime/errors.js";
import type { Amounts } from "../../columns/amounts.js";
import { byKey, type Indexes, largest, marked, pick, pickCells, range } from "../../columns/indexes.js";
import { zeros } from "../../columns/slab.js";
import { covers } from "../../effective-dates.js";
import type { NameMap } from "../../names.js";
import type { Runner } from "../../rules/runner.js";
import { membersOf } from "../../rules/sets.js";
import type { Cell } from "../../sources.js";
import { FetchingTables, rowsOfKeys } from "../../tables/fetching.js";
import { hostOf } from "../../workspace/host.js";
import type { FormulaBinding, FormulaBindings, LinkedElement } from "../plan/elements.js";
import type { Plan } from "../plan/plan.js";
import type { Chunk } from "./chunk.js";
import { type EntryList, presence } from "./entry-list.js";
import { FormulaRunner } from "./formula-runner.js";
import { ChunkResult } from "./result.js";
import { applyRules } from "./result-rules.js";
import { ChunkState } from "./state.js";
import { screenEntries } from "./validate.js";

/** Throws a `WorkspaceError` for bad rows, and whatever ended the connection to a database. */
export async function processChunk(plan: Plan, part: Chunk): Promise<ChunkResult> {
  const outcome = await new Processor(new ChunkState(plan, part)).run();
  // Formulas have met this as an error of their own, but it is no fault of the people concerned.
  if (part.tables instanceof FetchingTables && part.tables.failure) throw part.tables.failure;
  return outcome;
}

class Processor {
  private readonly runner: Runner;
  private readonly firing: FormulaRunner;
  private readonly outcome: ChunkResult;

  constructor(private readonly books: ChunkState) {
    const { workspace, means } = books.plan;
    const itemContextOf = books.itemContextOf.bind(books);
    const host = hostOf(workspace, { tables: books.part.tables, functions: means.functions, itemContextOf });
    this.runner = { workspace, engine: means.engine, host, tables: books.part.tables };
    this.firing = new FormulaRunner(books, host);
    this.outcome = new ChunkResult(books);
  }

  async run(): Promise<ChunkResult> {
    const { books } = this;
    await this.openFromTable();
    await this.select();
    for (const list of books.lists) if (list) await screenEntries(books, this.runner, list);
    for (const list of books.lists) list?.fillDefaults(0);
    const turns = takeTurns(books.attendance.due, books.part.roster.persons);
    const count = largest(turns);
    for (let turn = 1; turn <= count; turn++) {
      for (const step of books.plan.steps) {
        if (step.element.standard_link) this.linkEverybody(step, turns, turn);
        const list = books.lists[step.index];
        for (const round of list ? roundsOf(list, turns, turn) : [])
          await this.processEntries(list as EntryList, round);
      }
    }
    return this.outcome;
  }

  private async openFromTable(): Promise<void> {
    const { ledger, plan, part } = this.books;
    if (part.hasStoredBalances === false) return;
    const slots = ledger.unopenedSlots();
    const ids = slots.map((slot) => part.roster.ids[slot]);
    const stored = await rowsOfKeys(part.tables, plan.model.layouts.balances, ids);
    for (const [index, rows] of stored.entries())
      if (rows.length > 0) ledger.openFromTable(plan.model, slots[index], rows);
  }

  private async select(): Promise<void> {
    const { attendance, ledger, plan } = this.books;
    const { due, roster } = attendance;
    const { set, order, period, means } = plan;
    const explained = means.explain && roster.persons[roster.slotOf(means.explain) ?? -1];
    for (const slot of order.remaining || means.explain ? due.keys() : []) {
      const isPaid = order.remaining && ledger.lastPaid[slot] === period.end_date;
      if (isPaid || (means.explain && roster.persons[slot] !== explained)) attendance.leaveOut(slot);
    }
    if (!set) return;
    const slots = marked(range(due.length), due, 1);
    const ids = pickCells(roster.ids, slots) as string[];
    for (const [index, answer] of (await membersOf(this.runner, set, ids, period.end_date)).entries()) {
      if (answer instanceof FormulaError) attendance.tell(slots[index], this.firing.detailsOf(answer));
      else if (!answer) attendance.leaveOut(slots[index]);
    }
  }

  /** Gives an entry of defaults to those who have none. */
  private linkEverybody(step: LinkedElement, turns: Indexes, turn: number): void {
    if (!covers(step.element, this.books.plan.period.end_date)) return;
    const list = this.books.listOf(step);
    const first = list.length;
    const slots = marked(range(turns.length), turns, turn);
    list.add(marked(slots, pick(list.lasts, slots), -1));
    list.fillDefaults(first);
  }

  private async processEntries(list: EntryList, round: Indexes): Promise<void> {
    const { step } = list;
    let entries = this.standing(list, round);
    if (step.skip && entries.length > 0) entries = await this.unskipped(step.skip, list, entries);
    if (entries.length === 0) return;
    list.startResults(entries);
    for (const [uses, group] of this.byFormula(list, entries)) {
      const use = this.firing.versionOf(uses, list, group);
      const toFire = use && withoutPayValue(use, list, group);
      if (!use || !toFire?.length) continue;
      for (const fired of await this.firing.fire(use, list, toFire)) {
        await applyRules(this.books, this.firing, use, list, fired);
      }
    }
    const slots = pick(list.owners, entries);
    for (const feed of step.feeds) this.books.ledger.feed(feed, list.results[feed.input] as Amounts, entries, slots);
    this.outcome.record(list, entries);
  }

  /** Those whose people have not failed. */
  private standing({ owners }: EntryList, entries: Indexes): Indexes {
    return marked(entries, pick(this.books.attendance.paid, pick(owners, entries)), 1);
  }

  private async unskipped(rule: FormulaBindings, list: EntryList, entries: Indexes): Promise<Indexes> {
    const use = this.firing.versionOf(rule, list, entries);
    const flag = use?.formula.outputs.findIndex(({ name }) => name.toLowerCase() === "skip_flag") ?? -1;
    const skipped = zeros(list.length);
    for (const fired of use && flag >= 0 ? await this.firing.fire(use, list, entries) : []) {
      markSkipped(fired.batch, flag, fired.entries, skipped);
    }
    return this.standing(list, marked(entries, pick(skipped, entries), 0));
  }

  private byFormula({ step, owners }: EntryList, entries: Indexes): [FormulaBindings, Indexes][] {
    if (step.byStatus.size === 0) return step.formula ? [[step.formula, entries]] : [];
    const { roster, versions } = this.books.attendance;
    const statuses = pickCells(roster.frame.texts("status"), pick(versions, pick(owners, entries)));
    const choices = [step.formula, ...step.byStatus.values()];
    return byKey(entries, choose(statuses, step.byStatus, choices)).flatMap((group, choice) => {
      const uses = choices[choice];
      return uses && group.length > 0 ? [[uses, group] as [FormulaBindings, Indexes]] : [];
    });
  }
}

/** Each slot's place among those of its person that are due, from 1, or else 0. */
function takeTurns(due: Indexes, persons: Indexes): Indexes {
  const turns = zeros(due.length);
  for (let slot = 0, turn = 0; slot < due.length; slot++) {
    if (slot > 0 && persons[slot] !== persons[slot - 1]) turn = 0;
    if (due[slot]) turns[slot] = ++turn;
  }
  return turns;
}

/** The first entries of the assignments whose turn it is, then their second, and so on. */
function roundsOf({ length, owners, numbers }: EntryList, turns: Indexes, turn: number): Indexes[] {
  const entries = marked(range(length), pick(turns, owners.subarray(0, length)), turn);
  return byKey(entries, pick(numbers, entries)).slice(1);
}

function markSkipped(batch: Batch, flag: number, entries: Indexes, skipped: Indexes): void {
  for (let row = 0; row < entries.length; row++) {
    const answer = batch.value(row, flag);
    if (typeof answer === "string" && (answer[0] === "y" || answer[0] === "Y")) skipped[entries[row]] = 1;
  }
}

/** The place of each status's formula among the choices, of which the first is for any other status. */
function choose(
  statuses: readonly Cell[],
  byStatus: NameMap<FormulaBindings>,
  choices: readonly (FormulaBindings | undefined)[],
): Indexes {
  const known = new Map<Cell, number>();
  const chosen = zeros(statuses.length);
  for (let at = 0; at < statuses.length; at++) {
    const status = statuses[at];
    if (!known.has(status)) known.set(status, choices.indexOf(byStatus.get(status ?? "") ?? choices[0]));
    chosen[at] = known.get(status) as number;
  }
  return chosen;
}

/** A pay value that is entered takes the place of a formula that would only work it out. */
function withoutPayValue({ inputs, direct }: FormulaBinding, { step, entered }: EntryList, entries: Indexes): Indexes {
  const { payValue } = step;
  if (inputs.includes(payValue) || !direct.some(([, input]) => input === payValue)) return entries;
  return marked(entries, presence(entered[payValue], entries), 0);
}
