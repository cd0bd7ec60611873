import type { Batch, BatchOptions } from "../../../runtime/api.js";
import type { FormulaError } from "../../../runtime/errors.js";
import { Trace } from "../../../runtime/trace.js";
import { gatherCells, type List } from "../../columns/indexes.js";
import { covers, noVersion } from "../../effective-dates.js";
import { isSelfContained, runRows } from "../../rules/runner.js";
import type { FormulaBinding, FormulaBindings } from "../plan/elements.js";
import type { MessageDetails } from "./assignment-actions.js";
import type { Entry } from "./chunk.js";
import { columnOf, type EntryList } from "./entry-list.js";
import type { ItemColumns } from "./item-columns.js";
import type { ChunkState } from "./state.js";

/** Runs an element's formula as one batch, for entries of which no two belong to one person. */
export class FormulaRunner {
  constructor(
    private readonly state: ChunkState,
    private readonly itemColumns: ItemColumns,
  ) {}

  /** The version of the pay day. With none, the people of the entries fail. */
  versionOf(bindings: FormulaBindings, list: EntryList, entries: List<Entry>): FormulaBinding | undefined {
    const { plan, actions } = this.state;
    const ranges = bindings.map(({ formula }) => ({ from: formula.effectiveFrom, to: formula.effectiveTo }));
    const binding = bindings[ranges.findIndex((each) => covers(each, plan.period.date_paid))];
    if (binding) return binding;
    const formula = bindings[0].formula.name;
    const { code, message } = noVersion(`the formula ${formula}`, plan.period.date_paid, ranges);
    for (const owner of list.ownersOf(entries))
      actions.fail(owner, { element: list.linked.name, formula, code, message });
    return undefined;
  }

  /** The batch has a row for each entry. One that fails has no outputs, and fails its person. */
  async run(binding: FormulaBinding, list: EntryList, entries: List<Entry>, values = list.entered): Promise<Batch> {
    const { state } = this;
    const { formula } = binding;
    const columnFor = (input: FormulaBinding["inputs"][number]) =>
      typeof input === "number"
        ? columnOf(values[input], entries)
        : Array.from(entries, (entry) => list.stretches.get(entry)?.[input]);
    const inputs = Object.fromEntries(formula.inputs.map(({ name }, at) => [name, columnFor(binding.inputs[at])]));
    const trace = this.traceOf(binding, list, entries[0]);
    const items = trace ? {} : await this.itemColumns.for(formula, state, list.ownersOf(entries));
    const contexts = !trace && isSelfContained(formula, items) ? undefined : this.contextsOf(list, entries);
    if (trace) {
      const { host } = state.runner;
      await state.plan.dependencies.watch?.({
        formula,
        element: list.linked.name,
        entry: list.idOf(entries[0]),
        inputs,
        contexts,
        host,
      });
    }
    const effectiveDate = state.plan.period.date_paid;
    const batch = await runRows(state.runner, formula, inputs, {
      rows: entries.length,
      effectiveDate,
      contexts,
      items,
      trace,
    });
    for (const error of batch.errors) {
      state.actions.fail(list.owners[entries[error.row as number]], {
        element: list.linked.name,
        ...this.detailsOf(error),
      });
    }
    return batch;
  }

  /** The file of the version that runs. A generated formula has none. */
  fileOf(formula: string): string | undefined {
    const { workspace, period } = this.state.plan;
    return workspace.formulas.get(formula)?.versions.find((version) => covers(version, period.date_paid))?.file;
  }

  detailsOf({ formula, line, code, reason, callers }: FormulaError): Omit<MessageDetails, "severity"> {
    const chain = callers.map((caller) => `; called from ${caller.formula} line ${caller.line}`).join("");
    return { formula, file: this.fileOf(formula), line, code, message: reason + chain };
  }

  /** Only one person is processed when an assignment is explained, so the batch has one row. */
  private traceOf(binding: FormulaBinding, list: EntryList, entry: Entry): Trace | undefined {
    const { plan, index, traces } = this.state;
    if (plan.request.explain !== index.ids[list.owners[entry]]) return undefined;
    const trace = new Trace();
    traces.push({
      element: list.linked.name,
      entry: list.idOf(entry),
      role: list.linked.skip?.includes(binding)
        ? "skip rule"
        : list.linked.proration?.includes(binding)
          ? "proration"
          : undefined,
      stretch: list.stretches.get(entry),
      trace,
    });
    return trace;
  }

  private contextsOf(list: EntryList, entries: List<Entry>): BatchOptions["contexts"] {
    const { plan, index } = this.state;
    const { model, payroll, period } = plan;
    const { element } = list.linked;
    const idOf = <T extends { name: string }>(context: string, own: T, all: readonly T[]) =>
      model.contexts.get(context)?.type === "text" ? own.name : all.indexOf(own) + 1;
    const assignments = list.ownersOf(entries);
    const ids = gatherCells(index.ids, assignments);
    return {
      BUSINESS_GROUP_ID: model.definitions.settings.business_group_id ?? 1,
      PAYROLL_ID: idOf("PAYROLL_ID", payroll, model.payrolls.values()),
      PAYROLL_ACTION_ID: Number(period.end_date.replaceAll("-", "")),
      DATE_EARNED: period.end_date,
      ELEMENT_TYPE_ID: idOf("ELEMENT_TYPE_ID", element, model.elements.values()),
      ELEMENT_LINK_ID: idOf("ELEMENT_LINK_ID", element, model.elements.values()),
      ELEMENT_ENTRY_ID: list.idsOf(entries),
      PERSON_ID: gatherCells(index.personIds, assignments),
      ASSIGNMENT_ID: ids,
      ASSIGNMENT_ACTION_ID: ids,
    };
  }
}
