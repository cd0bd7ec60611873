// All that a run holds about one chunk, and how items see it.

import { type Contexts, startingContexts } from "../../../runtime/host.js";
import type { Trace } from "../../../runtime/trace.js";
import type { Decimal } from "../../../runtime/values/decimal.js";
import type { Balance, Dimension } from "../../definitions/balances.js";
import type { Element } from "../../definitions/elements.js";
import { itemDay } from "../../effective-dates.js";
import { ItemContext } from "../../items/context.js";
import type { Runner } from "../../rules/runner.js";
import type { Row } from "../../sources.js";
import type { LinkedElement } from "../plan/elements.js";
import type { Plan } from "../plan/plan.js";
import { AssignmentActions } from "./assignment-actions.js";
import { Balances } from "./balances.js";
import type { Assignment, AssignmentIndex, Chunk } from "./chunk.js";
import { EntryList } from "./entry-list.js";
import { loadEntries } from "./load-entries.js";

export interface TracedFormula {
  readonly element: string;
  readonly entry: string | number;
  readonly isSkipRule: boolean;
  readonly trace: Trace;
}

export class ChunkState {
  readonly index: AssignmentIndex;
  readonly actions: AssignmentActions;
  readonly balances: Balances;
  /** By element. */
  readonly lists: (EntryList | undefined)[];
  /** Those of the assignment that is being explained. */
  readonly traces: TracedFormula[] = [];

  constructor(
    readonly plan: Plan,
    readonly runner: Runner,
    private readonly chunk: Chunk,
  ) {
    this.index = chunk.assignments;
    this.actions = new AssignmentActions(plan, this.index);
    this.balances = new Balances(plan.definedBalances, this.actions);
    this.balances.open(chunk.opening);
    this.lists = loadEntries(plan, this.actions, chunk.entries);
  }

  /** Made if need be. */
  entryList(linked: LinkedElement): EntryList {
    const list = this.lists[linked.index] ?? new EntryList(linked, this.chunk.entries.table, this.index.all.length);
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

  override entries(element: Element): readonly Row[] {
    const { own } = this;
    if (!this.isInRun(own)) return super.entries(element);
    const { plan, lists, index } = this.state;
    const list = lists[(plan.elementsByName.get(element.name) as LinkedElement).index];
    return list?.entriesOf(own).map((entry) => list.rowOf(entry, index.ids[own])) ?? [];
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
