// Runs one formula for many entries, of which no two belong to one person.

import type { Batch, BatchOptions, Column } from "../../../runtime/api.js";
import type { DataError, FormulaError } from "../../../runtime/errors.js";
import type { Formula } from "../../../runtime/format/formula.js";
import type { Host } from "../../../runtime/host.js";
import { Trace, type TraceEvent, type TraceRecorder } from "../../../runtime/trace.js";
import { type Indexes, pick, pickCells } from "../../columns/indexes.js";
import { covers, type DateRange, noVersion } from "../../effective-dates.js";
import type { FormulaBinding, FormulaBindings } from "../plan/elements.js";
import type { Details } from "./assignment-actions.js";
import { columnOf, type EntryList } from "./entry-list.js";
import type { ChunkState } from "./state.js";

/** A batch, with the entry of each of its rows. A row that failed has no outputs. */
export interface Fired {
  readonly batch: Batch;
  readonly entries: Indexes;
}

const spanOf = ({ formula }: FormulaBinding): DateRange => ({ from: formula.effectiveFrom, to: formula.effectiveTo });

export class FormulaRunner {
  constructor(
    private readonly books: ChunkState,
    private readonly host: Host,
  ) {}

  /** The version of the pay day. With none, the people of the entries fail. */
  versionOf(uses: FormulaBindings, list: EntryList, entries: Indexes): FormulaBinding | undefined {
    const day = this.books.plan.period.date_paid;
    const use = uses.find((each) => covers(spanOf(each), day));
    if (use) return use;
    const formula = uses[0].formula.name;
    const { code, message }: DataError = noVersion(`the formula ${formula}`, day, uses.map(spanOf));
    const details = { severity: "error", element: list.step.name, formula, code, message } as const;
    for (const entry of entries) this.books.attendance.tell(list.owners[entry], details);
    return undefined;
  }

  /** The people of the entries that fail are marked as failed. */
  async fire(use: FormulaBinding, list: EntryList, entries: Indexes): Promise<Fired[]> {
    const { plan, attendance } = this.books;
    const { explain } = plan.means;
    const fired: Fired[] = [];
    if (!explain) {
      const { formula, supplies, needsHost } = plan.specialise(use.formula);
      const columns = this.inputsOf(use, list, entries);
      const slots = pick(list.owners, entries);
      for (const [name, supply] of supplies) columns[name] = supply(this.books, slots);
      const batch = await this.run(
        use,
        formula,
        columns,
        needsHost ? this.withContexts(list, entries) : { rows: entries.length },
      );
      fired.push({ batch, entries });
      if (formula === use.formula || batch.errors.length === 0) return this.noteFailures(fired, list);
      entries = Int32Array.from(batch.errors, ({ row }) => entries[row as number]);
    }
    const trace = explain === attendance.roster.ids[list.owners[entries[0]]] ? new Trace() : undefined;
    if (trace) {
      const isSkipRule = list.step.skip?.includes(use) === true;
      this.books.traces.push({ element: list.step.name, entry: list.idOf(entries[0]), isSkipRule, trace });
    }
    fired.push({ batch: await this.runAsWritten(use, list, entries, trace), entries });
    return this.noteFailures(fired, list);
  }

  /** The line of the `RETURN` that an entry's run ends at. It is run again to find it. */
  async returnLine(use: FormulaBinding, list: EntryList, entry: number): Promise<number | undefined> {
    let line: number | undefined;
    const record = (event: TraceEvent) => {
      if (event.kind === "return") line = event.line;
    };
    await this.runAsWritten(use, list, Int32Array.of(entry), { record });
    return line;
  }

  /** The file of the version that runs. A generated formula has none. */
  fileOf(formula: string): string | undefined {
    const { workspace, period } = this.books.plan;
    return workspace.formulas.get(formula)?.versions.find((version) => covers(version, period.date_paid))?.file;
  }

  detailsOf({ formula, line, code, reason, callers }: FormulaError): Details {
    const chain = callers.map((caller) => `; called from ${caller.formula} line ${caller.line}`).join("");
    return { severity: "error", formula, file: this.fileOf(formula), line, code, message: reason + chain };
  }

  private noteFailures(fired: Fired[], list: EntryList): Fired[] {
    const { batch, entries } = fired[fired.length - 1];
    for (const error of batch.errors) {
      const details = { element: list.step.name, ...this.detailsOf(error) };
      this.books.attendance.tell(list.owners[entries[error.row as number]], details);
    }
    return fired;
  }

  private runAsWritten(use: FormulaBinding, list: EntryList, entries: Indexes, trace?: TraceRecorder): Promise<Batch> {
    return this.run(use, use.formula, this.inputsOf(use, list, entries), {
      ...this.withContexts(list, entries),
      trace,
    });
  }

  private async run(
    { callsOut }: FormulaBinding,
    formula: Formula,
    columns: Record<string, Column>,
    options: BatchOptions,
  ): Promise<Batch> {
    const { host } = this;
    const { means, model, period } = this.books.plan;
    // Waiting costs a row far more than most formulas do, and only a database or a user's function can ask for it.
    const mayWait = options.contexts && (host.items || (callsOut && model.functions.size > 0));
    const run = mayWait ? "runBatchAsync" : "runBatch";
    return means.engine[run](formula, columns, { ...options, host, effectiveDate: period.date_paid });
  }

  private inputsOf({ formula, inputs }: FormulaBinding, list: EntryList, entries: Indexes): Record<string, Column> {
    return Object.fromEntries(
      formula.inputs.map(({ name }, index) => [name, columnOf(list.entered[inputs[index]], entries)]),
    );
  }

  private withContexts(list: EntryList, entries: Indexes): BatchOptions {
    const { model, payroll, period } = this.books.plan;
    const { roster } = this.books.part;
    const { element } = list.step;
    const idOf = <T extends { name: string }>(context: string, own: T, all: readonly T[]) =>
      model.contexts.get(context)?.type === "text" ? own.name : all.indexOf(own) + 1;
    const slots = pick(list.owners, entries);
    const ids = pickCells(roster.ids, slots);
    const contexts = {
      BUSINESS_GROUP_ID: model.definitions.settings.business_group_id ?? 1,
      PAYROLL_ID: idOf("PAYROLL_ID", payroll, model.payrolls.values()),
      PAYROLL_ACTION_ID: Number(period.end_date.replaceAll("-", "")),
      DATE_EARNED: period.end_date,
      ELEMENT_TYPE_ID: idOf("ELEMENT_TYPE_ID", element, model.elements.values()),
      ELEMENT_LINK_ID: idOf("ELEMENT_LINK_ID", element, model.elements.values()),
      ELEMENT_ENTRY_ID: Array.from(entries, (entry) => list.idOf(entry)),
      PERSON_ID: pickCells(roster.personIds, slots),
      ASSIGNMENT_ID: ids,
      ASSIGNMENT_ACTION_ID: ids,
    };
    return { rows: entries.length, contexts };
  }
}
