// Drives Magnetic Tape formulas over a run. The run is read twice, so that a header can give the count and the total.

import type { Batch, BatchOptions, Columns } from "../../runtime/api.js";
import { WorkingStorage } from "../../runtime/storage.js";
import { Decimal } from "../../runtime/values/decimal.js";
import type { Value } from "../../runtime/values/value.js";
import { FieldError, type RecordLayout, writeRecord } from "../definitions/payment-files.js";
import { balanceHeading } from "../payroll/format.js";
import type { PayrollRun } from "../payroll/run.js";
import { type Problem, WorkspaceError } from "../problems.js";
import {
  findDefinition,
  forAssignments,
  openSession,
  optionalColumn,
  runRows,
  type Session,
  type UseOptions,
  usedFormula,
} from "../rules/runner.js";
import type { Workspace } from "../workspace/workspace.js";
import { checkPaymentFile } from "./checks.js";
import {
  asStored,
  checkUnedited,
  paidGroups,
  paidRows,
  type RunReading,
  type StoredRun,
  storedAmount,
} from "./stored-run.js";

export interface PaymentSummary {
  readonly count: number;
  readonly total: Decimal;
  /** Those whose amount is below zero, which no payment can carry. */
  readonly leftOut: readonly { readonly assignment: string; readonly amount: Decimal }[];
}

/** Some records of a payment file could not be made, so what was written of it must not be used. */
export class PaymentError extends WorkspaceError {}

const MOST_PROBLEMS = 1000;

export interface ExportOptions extends UseOptions, Pick<RunReading, "acceptEdits"> {
  readonly run: PayrollRun | StoredRun;
  /** Takes some whole records, and is waited for. Nothing that it was given may be used if the export fails. */
  write(records: string): unknown;
}

/** Writes a payment file. Throws a `PaymentError`, which lists the records that could not be made. */
export async function exportPayments(
  workspace: Workspace,
  fileName: string,
  options: ExportOptions,
): Promise<PaymentSummary> {
  const file = findDefinition(workspace, workspace.model.paymentFiles, "payment file", fileName);
  checkPaymentFile(workspace, file);
  const session = await openSession(workspace, options);
  const run = asStored(options.run);
  const column = balanceHeading(file.balance, file.dimension);
  const summary = await addUp(session, run, column, options);
  await checkUnedited(workspace.model, run, options);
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
  const record = async (runner: Session, layout: RecordLayout, own: Columns, rows: BatchOptions, ids?: string[]) => {
    const inputs = Object.entries(shared).map(([input, value]) => [input, new Array(rows.rows).fill(value)]);
    const formula = usedFormula(workspace, layout.formula);
    const batch = await runRows(runner, formula, { ...Object.fromEntries(inputs), ...own }, { ...rows, storage });
    const records = recordsOf(batch, layout, (row, code, reason) => {
      const message = `${ids ? `assignment ${ids[row]}` : `the ${layout.kind}`}: ${reason}`;
      problems.push({ ...layout.at(), column: undefined, code, message });
    });
    if (problems.length === 0) await options.write(records);
  };
  const once = { rows: 1, effectiveDate: day, contexts: { DATE_EARNED: earned } };

  if (file.headings) await options.write(file.headings);
  if (file.header) await record(session, file.header, {}, once);
  let count = 0;
  const reading = { acceptEdits: options.acceptEdits, isAsAtPayDay: true };
  for await (const { ids, rows, host } of paidGroups(
    session,
    run,
    [usedFormula(workspace, file.payment.formula)],
    reading,
  )) {
    const payments = rows
      .map((row, index) => ({ id: ids[index], amount: storedAmount(row, column) }))
      .filter(isPayable);
    const paid = payments.map(({ id }) => id);
    const own = { payment_amount: payments.map(({ amount }) => amount), payment_number: paid.map(() => ++count) };
    if (paid.length > 0) await record({ ...session, host }, file.payment, own, forAssignments(paid, day, earned), paid);
    if (problems.length >= MOST_PROBLEMS) break;
  }
  if (file.trailer && problems.length === 0) await record(session, file.trailer, {}, once);
  if (problems.length > 0) throw new PaymentError(problems);
  return summary;
}

function isPayable({ amount }: { amount: Decimal }): boolean {
  return amount.compare(0) > 0;
}

async function addUp(
  { workspace }: Session,
  run: StoredRun,
  column: string,
  reading: RunReading,
): Promise<PaymentSummary> {
  const leftOut: PaymentSummary["leftOut"][number][] = [];
  let [count, total] = [0, Decimal.from(0)];
  for await (const rows of paidRows(workspace.model, run, reading)) {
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
    const failure = errors.get(row);
    const objection = String(objections[row] ?? "").trim();
    try {
      if (failure) refuse(row, failure.code, failure.message);
      else if (objection) refuse(row, "REFUSED", objection);
      else records += writeRecord(layout, (name) => columns.get(name)?.[row]);
    } catch (error) {
      if (!(error instanceof FieldError)) throw error;
      refuse(row, "BAD_FIELD", error.message);
    }
  }
  return records;
}
