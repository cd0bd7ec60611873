// Processes a part. The results are those of taking one person at a time, their assignments in turn, the elements by
// priority and the entries in order. But people are independent, so the loop over people is the innermost, as a batch:
//
//   for each place among a person's assignments ─► element ─► place among its entries ─► all the people at once

import { FormulaError } from "../../runtime/errors.js";
import { FetchingTables, rowsOfKeys } from "../data/fetching.js";
import { covers } from "../dating.js";
import { hostOf } from "../host.js";
import type { Runner } from "../uses/runner.js";
import { membersOf } from "../uses/sets.js";
import type { Amounts } from "./amounts.js";
import { Books } from "./books.js";
import { type EntryList, hasValue } from "./entry-list.js";
import { Firing } from "./firing.js";
import { Outcome } from "./outcome.js";
import type { Plan } from "./plan.js";
import { applyRules } from "./result-rules.js";
import type { Part } from "./roster.js";
import { screenEntries } from "./screen.js";
import type { Step, Use, Uses } from "./steps.js";

/** Throws a `WorkspaceError` for bad rows, and whatever ended the connection to a database. */
export async function processPart(plan: Plan, part: Part): Promise<Outcome> {
  const outcome = await new Processor(new Books(plan, part)).run();
  // Formulas have met this as an error of their own, but it is no fault of the people concerned.
  if (part.tables instanceof FetchingTables && part.tables.failure) throw part.tables.failure;
  return outcome;
}

class Processor {
  private readonly runner: Runner;
  private readonly firing: Firing;
  private readonly outcome: Outcome;

  constructor(private readonly books: Books) {
    const { workspace, means } = books.plan;
    const subjectOf = books.subjectOf.bind(books);
    const host = hostOf(workspace, { tables: books.part.tables, functions: means.functions, subjectOf });
    this.runner = { workspace, engine: means.engine, host, tables: books.part.tables };
    this.firing = new Firing(books, host);
    this.outcome = new Outcome(books);
  }

  async run(): Promise<Outcome> {
    const { books } = this;
    await this.openFromTable();
    await this.select();
    for (const list of books.lists) if (list) await screenEntries(books, this.runner, list);
    for (const list of books.lists) list?.fillDefaults(0);
    const { turns, count } = this.takeTurns();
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
    for (let slot = 0; slot < due.length; slot++) {
      if (order.remaining && ledger.lastPaid[slot] === period.end_date) due[slot] = 0;
      if (means.explain && roster.persons[slot] !== explained) due[slot] = 0;
    }
    if (!set) return;
    const slots = [...due.keys()].filter((slot) => due[slot]);
    const ids = slots.map((slot) => roster.ids[slot]);
    for (const [index, answer] of (await membersOf(this.runner, set, ids, period.end_date)).entries()) {
      if (answer instanceof FormulaError) attendance.tell(slots[index], this.firing.detailsOf(answer));
      else if (!answer) due[slots[index]] = 0;
    }
  }

  /** Each slot's place among those of its person that are due, from 1, or else 0. */
  private takeTurns(): { turns: Int32Array; count: number } {
    const { due, roster } = this.books.attendance;
    const turns = new Int32Array(due.length);
    let count = 0;
    for (let slot = 0, turn = 0; slot < due.length; slot++) {
      if (slot > 0 && roster.persons[slot] !== roster.persons[slot - 1]) turn = 0;
      if (due[slot]) turns[slot] = ++turn;
      if (turn > count) count = turn;
    }
    return { turns, count };
  }

  /** Gives an entry of defaults to those who have none. */
  private linkEverybody(step: Step, turns: Int32Array, turn: number): void {
    if (!covers(step.element, this.books.plan.period.end_date)) return;
    const list = this.books.listOf(step, turns.length);
    const first = list.length;
    for (let slot = 0; slot < turns.length; slot++)
      if (turns[slot] === turn && list.lasts[slot] < 0) list.add(slot, -1);
    list.fillDefaults(first);
  }

  private async processEntries(list: EntryList, round: readonly number[]): Promise<void> {
    const { step } = list;
    let entries = this.standing(list, round);
    if (step.skip && entries.length > 0) entries = await this.unskipped(step.skip, list, entries);
    if (entries.length === 0) return;
    list.startResults(entries);
    for (const [uses, group] of this.byFormula(list, entries)) {
      const use = this.firing.versionOf(uses, list, group);
      const toFire = use ? withoutPayValue(use, list, group) : [];
      if (!use || toFire.length === 0) continue;
      for (const fired of await this.firing.fire(use, list, toFire))
        await applyRules(this.books, this.firing, use, list, fired);
    }
    for (const feed of step.feeds)
      this.books.ledger.feed(feed, list.results[feed.input] as Amounts, entries, list.owners);
    this.outcome.record(list, entries);
  }

  /** Those whose people have not failed. */
  private standing({ owners }: EntryList, entries: readonly number[]): number[] {
    const { attendance } = this.books;
    return entries.filter((entry) => attendance.isPaid(owners[entry]));
  }

  private async unskipped(rule: Uses, list: EntryList, entries: readonly number[]): Promise<number[]> {
    const use = this.firing.versionOf(rule, list, entries);
    if (!use) return [];
    const flag = use.formula.outputs.findIndex(({ name }) => name.toLowerCase() === "skip_flag");
    const skipped = new Uint8Array(list.length);
    for (const { batch, entries: rows } of flag < 0 ? [] : await this.firing.fire(use, list, entries)) {
      for (let row = 0; row < rows.length; row++) {
        const answer = batch.value(row, flag);
        if (typeof answer === "string" && (answer[0] === "y" || answer[0] === "Y")) skipped[rows[row]] = 1;
      }
    }
    return this.standing(list, entries).filter((entry) => !skipped[entry]);
  }

  private byFormula({ step, owners }: EntryList, entries: number[]): Map<Uses, number[]> {
    if (step.byStatus.size === 0) return new Map(step.formula && [[step.formula, entries]]);
    const { roster, versions } = this.books.attendance;
    const statuses = roster.frame.texts("status");
    const groups = new Map<Uses, number[]>();
    for (const entry of entries) {
      const status = statuses[versions[owners[entry]]];
      const uses = (status && step.byStatus.get(status)) || step.formula;
      if (uses && !groups.get(uses)?.push(entry)) groups.set(uses, [entry]);
    }
    return groups;
  }
}

/** The first entries of the assignments whose turn it is, then their second, and so on. */
function roundsOf({ length, owners, numbers }: EntryList, turns: Int32Array, turn: number): number[][] {
  const rounds: number[][] = [];
  for (let entry = 0; entry < length; entry++) {
    if (turns[owners[entry]] !== turn) continue;
    if (numbers[entry] > rounds.length) rounds.push([]);
    rounds[numbers[entry] - 1].push(entry);
  }
  return rounds;
}

/** A pay value that is entered takes the place of a formula that would only work it out. */
function withoutPayValue({ inputs, direct }: Use, { step, entered }: EntryList, entries: number[]): number[] {
  const { payValue } = step;
  if (inputs.includes(payValue) || !direct.some(([, input]) => input === payValue)) return entries;
  return entries.filter((entry) => !hasValue(entered[payValue], entry));
}
