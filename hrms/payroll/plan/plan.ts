// All that is worked out once for a run, before anybody is read: its period (`period.ts`), whether its opening fits
// (`opening.ts`), the elements in their order (`elements.ts`), and the columns of its balances (`defined-balances.ts`).

import type { Engine } from "../../../runtime/api.js";
import { Decimal } from "../../../runtime/values/decimal.js";
import type { AssignmentSet } from "../../definitions/assignment-sets.js";
import { PAY_VALUE } from "../../definitions/elements.js";
import type { Payroll } from "../../definitions/payrolls.js";
import { columnName, type NameMap } from "../../names.js";
import { findSet } from "../../rules/sets.js";
import type { Implementations } from "../../workspace/functions.js";
import type { Model } from "../../workspace/model.js";
import type { Workspace } from "../../workspace/workspace.js";
import {
  BALANCE_COLUMNS,
  type PayrollPeriod,
  RESULT_COLUMNS,
  RUN_FORMAT,
  type RunHeader,
  type RunTotals,
  resultHeading,
} from "../format.js";
import { type DefinedBalance, defineBalances } from "./defined-balances.js";
import { type LinkedElement, linkElements } from "./elements.js";
import type { Opening } from "./opening.js";
import { type ChosenPeriod, periodOf } from "./period.js";

/** What a run is asked to do. It is plain data, so that a worker can be sent it. */
export interface RunRequest extends ChosenPeriod {
  readonly opening?: Opening;
  readonly set?: string;
  /** Passes over the assignments that have been paid for the period. */
  readonly remaining?: boolean;
  /** Processes only this assignment's person, and traces its formulas. */
  readonly explain?: string;
}

export interface RunDependencies {
  readonly engine: Engine;
  readonly functions?: Implementations;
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
  }

  get resultHeadings(): string[] {
    return [...RESULT_COLUMNS, ...this.valueColumns.map(resultHeading)];
  }

  get balanceHeadings(): string[] {
    return [...BALANCE_COLUMNS, ...this.definedBalances.map(({ heading }) => heading)];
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
    return { format: RUN_FORMAT, payroll: payroll.name, period, ...(set && { set: set.name }), ...counts, totals };
  }
}
