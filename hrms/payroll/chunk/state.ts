// All that a run holds about one chunk, and how items see it.

import { type Contexts, startingContexts } from "../../../runtime/host.js";
import type { Trace } from "../../../runtime/trace.js";
import type { Decimal } from "../../../runtime/values/decimal.js";
import type { Balance, Dimension } from "../../definitions/balances.js";
import type { Element } from "../../definitions/elements.js";
import { itemDay } from "../../effective-dates.js";
import { ItemContext } from "../../items/context.js";
import type { BatchRunner } from "../../rules/runner.js";
import type { Row } from "../../sources.js";
import type { LinkedElement } from "../plan/elements.js";
import type { Plan } from "../plan/plan.js";
import { type Move, type Stretch, stretchOf } from "../timeline.js";
import { AssignmentActions } from "./assignment-actions.js";
import { applyAdjustments, openFromTable } from "./balance-rows.js";
import { Balances } from "./balances.js";
import { type Assignment, type AssignmentIndex, type Chunk, NO_OWNED_ROWS, type OwnedRows } from "./chunk.js";
import { EntryList } from "./entry-list.js";
import { History } from "./history.js";
import { loadEntries } from "./load-entries.js";
import { followMoves, warnOfLostChanges } from "./moves.js";
import type { People } from "./people.js";
import { Prorator } from "./proration.js";

export interface TracedFormula {
  readonly element: string;
  readonly entry: string | number;
  readonly role?: "skip rule" | "proration";
  readonly stretch?: Stretch;
  readonly trace: Trace;
}

export class ChunkState {
  readonly index: AssignmentIndex;
  readonly actions: AssignmentActions;
  readonly balances: Balances;
  readonly history: History;
  readonly prorator: Prorator;
  /** Those whose balances another payroll's opening has brought, each with its last run there. */
  readonly arrivals = new Map<Assignment, Row>();
  /** How many have moved here from a payroll that has an opening, whether or not it served. */
  moverCount = 0;
  /** Those that have just moved here, and that no opening has brought. */
  readonly unfollowed = new Map<Assignment, Move>();
  /** By element. */
  readonly lists: (EntryList | undefined)[];
  /** Those of the assignment that is being explained. */
  readonly traces: TracedFormula[] = [];

  constructor(
    readonly plan: Plan,
    readonly runner: BatchRunner,
    readonly chunk: Chunk,
    /** Absent until a column of it is wanted. */
    public people: People | undefined,
  ) {
    const { opening } = plan.request;
    this.index = chunk.assignments;
    this.actions = new AssignmentActions(plan, this.index, people);
    this.balances = new Balances(plan.definedBalances, this.actions);
    this.balances.open(this.rowsOf(opening?.balancesFile));
    this.history = new History(plan, this.index, this.rowsOf(opening?.historyFile));
    this.prorator = new Prorator(stretchOf(plan.period));
    const moves = followMoves(this);
    openFromTable(this, moves);
    applyAdjustments(this, moves);
    this.lists = loadEntries(plan, this.actions, this.history, this.rowsOf("entries"), this.balances.lastPaid);
    warnOfLostChanges(this);
  }

  rowsOf(name = ""): OwnedRows {
    return this.chunk.owned.get(name) ?? NO_OWNED_ROWS;
  }

  /** Made if need be. */
  entryList(linked: LinkedElement): EntryList {
    const list = this.lists[linked.index] ?? new EntryList(linked, this.rowsOf("entries").table, this.index.all.length);
    this.lists[linked.index] = list;
    return list;
  }

  itemContextOf(contexts: Contexts): ItemContext {
    const { index } = this;
    const start = startingContexts(contexts);
    const found = index.find(String(contexts.ASSIGNMENT_ID));
    const own = start === contexts ? found : index.find(String(start.ASSIGNMENT_ID));
    // Who else is in the chunk is chance, so nothing may be seen of them.
    const isOwn = found !== undefined && own !== undefined && index.persons[found] === index.persons[own];
    return new RunItemContext(this, contexts, isOwn ? found : undefined);
  }
}

/** Items see the run's own period, entries and balances, in place of the stored ones. */
class RunItemContext extends ItemContext {
  constructor(
    private readonly state: ChunkState,
    contexts: Contexts,
    /** Absent for another person's assignment. */
    private readonly own: Assignment | undefined,
  ) {
    const { plan, runner, actions } = state;
    const lastDay = own === undefined ? undefined : actions.lastDayOf(own);
    super(plan.model, runner.tables, contexts, itemDay(contexts, { periodEnd: plan.period.end_date, lastDay }));
  }

  override period(): Row | undefined {
    return this.isInRun(this.own) ? this.state.plan.request.row : super.period();
  }

  override lastRun(): Row | undefined {
    const { own, state } = this;
    if (!this.isInRun(own)) return super.lastRun();
    const date_earned = state.balances.lastPaid[own];
    return (
      state.arrivals.get(own) ?? (date_earned ? { payroll: state.plan.payroll.name, date_earned } : super.lastRun())
    );
  }

  override entries(element: Element): readonly Row[] {
    const { own } = this;
    if (!this.isInRun(own)) return super.entries(element);
    const { plan, lists, index } = this.state;
    const list = lists[(plan.elementsByName.get(element.name) as LinkedElement).index];
    return list?.entriesOf(own, this.day).map((entry) => list.rowOf(entry, index.ids[own])) ?? [];
  }

  override balance(balance: Balance, dimension: Dimension): Decimal {
    const { balances } = this.state;
    if (this.own === undefined) throw new Error("a payroll formula cannot read the balances of another person");
    return balances.value(balances.find(balance, dimension), this.own);
  }

  private isInRun(own: Assignment | undefined): own is Assignment {
    const { actions } = this.state;
    return own !== undefined && actions.isOnPayroll(own) && this.day === actions.lastDayOf(own);
  }
}
