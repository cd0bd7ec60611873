import type { Engine } from "../../../runtime/api.js";
import type { Formula } from "../../../runtime/format/formula.js";
import { Decimal } from "../../../runtime/values/decimal.js";
import type { AssignmentSet } from "../../definitions/assignment-sets.js";
import { PAY_VALUE } from "../../definitions/elements.js";
import type { Payroll } from "../../definitions/payrolls.js";
import { columnName, type NameMap } from "../../names.js";
import { findSet } from "../../rules/sets.js";
import type { Row } from "../../sources.js";
import type { Implementations } from "../../workspace/functions.js";
import type { Model } from "../../workspace/model.js";
import type { Workspace } from "../../workspace/workspace.js";
import { type DefinedBalance, planAccounts } from "../chunk/balances.js";
import { Supplies, type Supply } from "../chunk/item-columns.js";
import { Rules } from "../chunk/validate.js";
import {
  BALANCE_COLUMNS,
  type PayrollPeriod,
  RESULT_COLUMNS,
  RUN_FORMAT,
  type RunHeader,
  type RunTotals,
  resultHeading,
} from "../format.js";
import { type LinkedElement, planSteps } from "./elements.js";
import { type ChosenPeriod, periodOf } from "./period.js";
import { type Specialised, specialise } from "./specialise.js";

/** What a run is asked to do. It is plain data, so that a worker can be sent it. */
export interface RunRequest extends ChosenPeriod {
  readonly opening?: PayrollPeriod;
  readonly set?: string;
  /** Passes over the assignments that have been paid for the period. */
  readonly remaining?: boolean;
}

export interface RunDependencies {
  readonly engine: Engine;
  readonly functions?: Implementations;
  /** Processes only this assignment's person, and traces its formulas. */
  readonly explain?: string;
}

/** All that the parts of a run share. */
export class Plan {
  readonly model: Model;
  readonly payroll: Payroll;
  readonly period: PayrollPeriod;
  readonly periodRow: Row;
  readonly set?: AssignmentSet;
  readonly stepsByName: NameMap<LinkedElement>;
  readonly steps: readonly LinkedElement[];
  /** By step and input value. */
  readonly rules: readonly (readonly Rules[])[];
  readonly accounts: readonly DefinedBalance[];
  /** The columns of the results that hold input values. */
  readonly valueColumns: readonly string[];
  private readonly supplies: Supplies;
  private readonly specialised = new Map<Formula, Specialised<Supply>>();

  /** Throws a `WorkspaceError` or a `CompileError`. */
  constructor(
    readonly workspace: Workspace,
    readonly order: RunRequest,
    readonly means: RunDependencies,
  ) {
    this.model = workspace.model;
    this.payroll = this.model.payrolls.get(order.payroll) as Payroll;
    this.period = periodOf(order.row);
    this.periodRow = order.row;
    this.set = order.set === undefined ? undefined : findSet(workspace, order.set);
    this.stepsByName = planSteps(workspace);
    this.steps = this.stepsByName.values();
    this.rules = this.steps.map(({ inputs }) => inputs.map((input) => new Rules(workspace, input)));
    this.accounts = planAccounts(this.model, this.period, order.opening);
    const columns = this.steps.flatMap(({ inputs }) => inputs.map(({ column }) => column));
    this.valueColumns = [...new Set([columnName(PAY_VALUE), ...columns])];
    this.supplies = new Supplies(this);
  }

  get resultHeadings(): string[] {
    const clashless = this.valueColumns.map(resultHeading);
    return [...RESULT_COLUMNS, ...clashless];
  }

  get balanceHeadings(): string[] {
    return [...BALANCE_COLUMNS, ...this.accounts.map(({ heading }) => heading)];
  }

  specialise(formula: Formula): Specialised<Supply> {
    const specialised = this.specialised.get(formula) ?? specialise(formula, this.supplies);
    this.specialised.set(formula, specialised);
    return specialised;
  }

  /** The tallies of some parts, as one. */
  sum(tallies: readonly RunTotals[]): RunTotals {
    const sum = (count: (tally: RunTotals) => number) => tallies.reduce((total, tally) => total + count(tally), 0);
    const all = tallies.flatMap(({ totals }) => totals);
    const totals = this.steps.flatMap(({ name: element }) => {
      const own = all.filter((each) => each.element === element);
      const results = own.reduce((count, each) => count + each.results, 0);
      const total = own.reduce((amount, each) => amount.plus(each.total), Decimal.from(0));
      return results > 0 ? [{ element, results, total: String(total) }] : [];
    });
    const [paid, failed, balance_rows] = (["paid", "failed", "balance_rows"] as const).map((key) =>
      sum((each) => each[key]),
    );
    return { paid, failed, balance_rows, totals };
  }

  header(tallies: readonly RunTotals[]): RunHeader {
    const { payroll, period, set } = this;
    return { format: RUN_FORMAT, payroll: payroll.name, period, ...(set && { set: set.name }), ...this.sum(tallies) };
  }
}
