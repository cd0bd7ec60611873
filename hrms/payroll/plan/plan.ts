// All that is worked out once for a run, before anybody is read: its period (`period.ts`), whether its opening fits
// (`opening.ts`), the elements in their order (`elements.ts`), and the columns of its balances (`defined-balances.ts`).

import type { BatchOptions, Columns, Engine } from "../../../runtime/api.js";
import type { Formula } from "../../../runtime/format/formula.js";
import type { Host } from "../../../runtime/host.js";
import { Decimal } from "../../../runtime/values/decimal.js";
import type { AssignmentSet } from "../../definitions/assignment-sets.js";
import { isProrated, PAY_VALUE } from "../../definitions/elements.js";
import type { Payroll } from "../../definitions/payrolls.js";
import { columnName, type NameMap } from "../../names.js";
import { findSet } from "../../rules/sets.js";
import type { Implementations } from "../../workspace/functions.js";
import type { Model } from "../../workspace/model.js";
import type { Workspace } from "../../workspace/workspace.js";
import { Digester, digestOfPeriod } from "../digest.js";
import {
  BALANCE_COLUMNS,
  HISTORY_LAYOUT,
  type PayrollPeriod,
  RESULT_COLUMNS,
  RUN_FORMAT,
  type RunHeader,
  type RunTable,
  type RunTotals,
  resultHeading,
  STRETCH_COLUMNS,
} from "../format.js";
import { type DefinedBalance, defineBalances } from "./defined-balances.js";
import { type LinkedElement, linkElements } from "./elements.js";
import type { Opening, Openings, RunKind } from "./opening.js";
import { type ChosenPeriod, periodOf } from "./period.js";

/** What a run is asked to do. It is plain data, so that a worker can be sent it. */
export interface RunRequest extends ChosenPeriod, Openings, RunKind {
  readonly set?: string;
  /** Opens with runs whose values have been changed. */
  readonly acceptEdits?: boolean;
  /** Processes only this assignment's person, and traces its formulas. */
  readonly explain?: string;
}

/** A formula that is about to run for one entry. The inputs are columns of one row. */
export interface WatchedFiring extends Pick<BatchOptions, "contexts"> {
  readonly formula: Formula;
  readonly element: string;
  readonly entry: string | number;
  readonly inputs: Columns;
  readonly host: Host;
}

export interface RunDependencies {
  readonly engine: Engine;
  readonly functions?: Implementations;
  readonly signal?: AbortSignal;
  /** Is waited for before each formula that runs for the assignment which is being explained. */
  watch?(firing: WatchedFiring): Promise<void>;
}

export class Plan {
  readonly model: Model;
  readonly payroll: Payroll;
  readonly period: PayrollPeriod;
  readonly set?: AssignmentSet;
  readonly elementsByName: NameMap<LinkedElement>;
  /** In the order of processing. */
  readonly elements: readonly LinkedElement[];
  readonly definedBalances: readonly DefinedBalance[];
  /** The columns of the results that hold input values. */
  readonly valueColumns: readonly string[];
  readonly prorates: boolean;
  /** Of every payroll. */
  readonly openings: readonly Opening[];

  /** Throws a `WorkspaceError` or a `CompileError`. */
  constructor(
    readonly workspace: Workspace,
    readonly request: RunRequest,
    readonly dependencies: RunDependencies,
  ) {
    this.model = workspace.model;
    this.payroll = this.model.payrolls.get(request.payroll) as Payroll;
    this.period = periodOf(request.row);
    this.set = request.set === undefined ? undefined : findSet(workspace, request.set);
    this.elementsByName = linkElements(workspace);
    this.elements = this.elementsByName.values();
    this.definedBalances = defineBalances(this.model, this.period, request.opening?.header.period);
    const columns = this.elements.flatMap(({ inputs }) => inputs.map(({ column }) => column));
    this.valueColumns = [...new Set([columnName(PAY_VALUE), ...columns])];
    this.prorates = this.model.elements.values().some(isProrated);
    this.openings = [request.opening ?? [], request.otherOpenings].flat();
  }

  get headings(): Record<RunTable, string[]> {
    return {
      results: [...RESULT_COLUMNS, ...this.valueColumns.map(resultHeading), ...(this.prorates ? STRETCH_COLUMNS : [])],
      balances: [...BALANCE_COLUMNS, ...this.definedBalances.map(({ heading }) => heading)],
      history: [...HISTORY_LAYOUT.columns.keys()],
    };
  }

  /** From the totals of all its chunks. */
  header(chunks: readonly RunTotals[]): RunHeader {
    const { payroll, period, set } = this;
    const sum = (key: "paid" | "failed" | "balance_rows") => chunks.reduce((total, chunk) => total + chunk[key], 0);
    const all = chunks.flatMap(({ totals }) => totals);
    const totals = this.elements.flatMap(({ name: element }) => {
      const own = all.filter((each) => each.element === element);
      const results = own.reduce((count, each) => count + each.results, 0);
      const total = own.reduce((amount, each) => amount.plus(each.total), Decimal.from(0));
      return results > 0 ? [{ element, results, total: String(total) }] : [];
    });
    const counts = { paid: sum("paid"), failed: sum("failed"), balance_rows: sum("balance_rows") };
    const digestOf = (table: RunTable) => Digester.merge(chunks.map(({ digests }) => digests?.[table]));
    const digests = {
      results: digestOf("results"),
      balances: digestOf("balances"),
      history: digestOf("history"),
      period: digestOfPeriod(period),
    };
    const scope = { ...(set && { set: set.name }), ...(this.request.supplementary && { supplementary: true }) };
    return { format: RUN_FORMAT, payroll: payroll.name, period, ...scope, ...counts, totals, digests };
  }
}
