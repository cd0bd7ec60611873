// Drives Magnetic Tape formulas over a run. The run is read twice, so that a header can give the count and the total.

import type { Batch, BatchOptions, Columns } from "../../runtime/api.js";
import { WorkingStorage } from "../../runtime/storage.js";
import { Decimal } from "../../runtime/values/decimal.js";
import type { Value } from "../../runtime/values/value.js";
import { FieldError, type PaymentFile, type RecordLayout, writeRecord } from "../definitions/payment-files.js";
import { balanceHeading } from "../payroll/format.js";
import { type Problem, WorkspaceError } from "../problems.js";
import { forAssignments, optionalColumn, runRows, type Setting, usedFormula } from "../rules/runner.js";
import { paidGroups, paidRows, type StoredRun, storedAmount } from "./stored-run.js";

export interface PaymentSummary {
  readonly count: number;
  readonly total: Decimal;
  /** Those whose amount is below zero, which no payment can carry. */
  readonly leftOut: readonly { readonly assignment: string; readonly amount: Decimal }[];
}

/** Some records of a payment file could not be made, so what was written of it must not be used. */
export class PaymentError extends WorkspaceError {}

const MOST_PROBLEMS = 1000;

export async function writePayments(
  setting: Setting,
  file: PaymentFile,
  run: StoredRun,
  write: (records: string) => unknown,
): Promise<PaymentSummary> {
  const column = balanceHeading(file.balance, file.dimension);
  const summary = await addUp(setting, run, column);
  const { name, date_paid: day, end_date: earned } = run.header.period;
  const shared = {
    payroll_name: run.header.payroll,
    period_name: name,
    date_paid: day,
    payment_count: summary.count,
    payment_total: summary.total,
  };
  const problems: Problem[] = [];
  const storage = new WorkingStorage();

  /** After the first mistake nothing more is written, but the rest are still looked for. */
  const record = async (runner: Setting, layout: RecordLayout, own: Columns, options: BatchOptions, ids?: string[]) => {
    const inputs = Object.entries(shared).map(([input, value]) => [input, new Array(options.rows).fill(value)]);
    const formula = usedFormula(setting.workspace, layout.formula);
    const batch = await runRows(runner, formula, { ...Object.fromEntries(inputs), ...own }, { ...options, storage });
    const records = recordsOf(batch, layout, (row, code, reason) => {
      const message = `${ids ? `assignment ${ids[row]}` : `the ${layout.kind}`}: ${reason}`;
      problems.push({ ...layout.at(), column: undefined, code, message });
    });
    if (problems.length === 0) await write(records);
  };
  const once = { rows: 1, effectiveDate: day, contexts: { DATE_EARNED: earned } };

  if (file.header) await record(setting, file.header, {}, once);
  let count = 0;
  for await (const { ids, rows, host } of paidGroups(setting, run, [
    usedFormula(setting.workspace, file.payment.formula),
  ])) {
    const payments = rows
      .map((row, index) => ({ id: ids[index], amount: storedAmount(row, column) }))
      .filter(isPayable);
    const paid = payments.map(({ id }) => id);
    const own = { payment_amount: payments.map(({ amount }) => amount), payment_number: paid.map(() => ++count) };
    if (paid.length > 0) await record({ ...setting, host }, file.payment, own, forAssignments(paid, day, earned), paid);
    if (problems.length >= MOST_PROBLEMS) break;
  }
  if (file.trailer && problems.length === 0) await record(setting, file.trailer, {}, once);
  if (problems.length > 0) throw new PaymentError(problems);
  return summary;
}

function isPayable({ amount }: { amount: Decimal }): boolean {
  return amount.compare(0) > 0;
}

async function addUp({ workspace }: Setting, run: StoredRun, column: string): Promise<PaymentSummary> {
  const leftOut: PaymentSummary["leftOut"][number][] = [];
  let [count, total] = [0, Decimal.from(0)];
  for await (const rows of paidRows(workspace.model, run)) {
    for (const row of rows) {
      const amount = storedAmount(row, column);
      if (isPayable({ amount })) [count, total] = [count + 1, total.plus(amount)];
      else if (amount.compare(0) < 0) leftOut.push({ assignment: row.assignment_id as string, amount });
    }
  }
  return { count, total, leftOut };
}

function recordsOf(
  batch: Batch,
  layout: RecordLayout,
  refuse: (row: number, code: string, reason: string) => void,
): string {
  const errors = new Map(batch.errors.map((error) => [error.row, error]));
  const objections = optionalColumn(batch, "error_message");
  const columns = new Map<string, (Value | undefined)[]>();
  for (const { name } of layout.fields) if (name) columns.set(name, batch.column(name));
  let records = "";
  for (let row = 0; row < batch.length; row++) {
    const error = errors.get(row);
    const objection = String(objections[row] ?? "").trim();
    try {
      if (error) refuse(row, error.code, error.message);
      else if (objection) refuse(row, "REFUSED", objection);
      else records += writeRecord(layout, (name) => columns.get(name)?.[row]);
    } catch (misfit) {
      if (!(misfit instanceof FieldError)) throw misfit;
      refuse(row, "BAD_FIELD", misfit.message);
    }
  }
  return records;
}
