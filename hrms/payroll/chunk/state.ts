// What a run holds about a part, and how items see it.

import { type Contexts, startingContexts } from "../../../runtime/host.js";
import type { Trace } from "../../../runtime/trace.js";
import type { Decimal } from "../../../runtime/values/decimal.js";
import type { Balance, Dimension } from "../../definitions/balances.js";
import type { Element } from "../../definitions/elements.js";
import { itemDay } from "../../effective-dates.js";
import { ItemContext } from "../../items/context.js";
import type { Row } from "../../sources.js";
import type { LinkedElement } from "../plan/elements.js";
import type { Plan } from "../plan/plan.js";
import { AssignmentActions } from "./assignment-actions.js";
import { Balances } from "./balances.js";
import type { Chunk } from "./chunk.js";
import { EntryList } from "./entry-list.js";
import { loadEntries } from "./load-entries.js";

export interface TracedFiring {
  readonly element: string;
  readonly entry: string | number;
  readonly isSkipRule: boolean;
  readonly trace: Trace;
}

export class ChunkState {
  /** Those of the assignment that is being explained. */
  readonly traces: TracedFiring[] = [];
  readonly attendance: AssignmentActions;
  readonly ledger: Balances;
  /** By step. */
  readonly lists: (EntryList | undefined)[];

  constructor(
    readonly plan: Plan,
    readonly part: Chunk,
  ) {
    this.attendance = new AssignmentActions(plan, part.roster);
    this.ledger = new Balances(plan.accounts, this.attendance);
    this.ledger.open(part.opening);
    this.lists = loadEntries(plan, this.attendance, part.entries);
  }

  /** Made if need be. */
  listOf(step: LinkedElement): EntryList {
    const { entries, roster } = this.part;
    const list = this.lists[step.index] ?? new EntryList(step, entries.frame, roster.size);
    this.lists[step.index] = list;
    return list;
  }

  itemContextOf(contexts: Contexts): ItemContext {
    const { roster } = this.part;
    const own = roster.slotOf(String(startingContexts(contexts).ASSIGNMENT_ID));
    const found = roster.slotOf(String(contexts.ASSIGNMENT_ID));
    // Who else is in the part is chance, so nothing may be seen of them.
    const slot =
      found !== undefined && own !== undefined && roster.persons[found] === roster.persons[own] ? found : undefined;
    const lastDay = slot === undefined ? undefined : this.attendance.dayOf(slot);
    return new RunItemContext(
      this,
      contexts,
      itemDay(contexts, { periodEnd: this.plan.period.end_date, lastDay }),
      slot,
    );
  }
}

class RunItemContext extends ItemContext {
  constructor(
    private readonly books: ChunkState,
    contexts: Contexts,
    day: string | undefined,
    /** Absent for another person's assignment. */
    private readonly slot: number | undefined,
  ) {
    super(books.plan.model, books.part.tables, contexts, day);
  }

  override period(): Row | undefined {
    return this.isInRun() ? this.books.plan.periodRow : super.period();
  }

  override entries(element: Element): readonly Row[] {
    if (!this.isInRun()) return super.entries(element);
    const { plan, lists, part } = this.books;
    const slot = this.slot as number;
    return (
      lists[(plan.stepsByName.get(element.name) as LinkedElement).index]?.rowsOf(slot, part.roster.ids[slot]) ?? []
    );
  }

  override balance(balance: Balance, dimension: Dimension): Decimal {
    const { ledger } = this.books;
    if (this.slot === undefined) throw new Error("a payroll formula cannot read the balances of another person");
    return ledger.value(ledger.accountOf(balance, dimension), this.slot);
  }

  private isInRun(): boolean {
    const { attendance } = this.books;
    return this.slot !== undefined && attendance.versions[this.slot] >= 0 && this.day === attendance.dayOf(this.slot);
  }
}
