import { closeSync, fdatasync, openSync, readSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { promisify } from "node:util";
import type { ChunkResult } from "../../hrms/payroll/chunk/result.js";
import type { RunOutput } from "../../hrms/payroll/driver.js";
import {
  isFailure,
  MESSAGE_COLUMNS,
  type PayrollMessage,
  RUN_FILES,
  type RunTotals,
} from "../../hrms/payroll/format.js";
import type { Plan } from "../../hrms/payroll/plan/plan.js";
import { CsvWriter } from "../files/csv-writer.js";

const TABLES = [RUN_FILES.results, RUN_FILES.balances, RUN_FILES.messages, RUN_FILES.history];
export const MESSAGES_SHOWN = 20;
const BYTES_BETWEEN_SYNCS = 16 << 20;

/** What was written. */
export interface WriteSummary {
  readonly totals: RunTotals[];
  /** The first few that left somebody unpaid, the first few warnings, and the first few others. */
  readonly failures: PayrollMessage[];
  readonly warnings: PayrollMessage[];
  readonly remarks: PayrollMessage[];
  messageCount: number;
}

/** Writes the tables of a run, or a worker's piece of them. */
export class TablesWriter implements RunOutput {
  readonly summary: WriteSummary = { totals: [], failures: [], warnings: [], remarks: [], messageCount: 0 };
  private readonly files: number[] = [];
  private readonly writers = TABLES.map(() => new CsvWriter());
  private unsynced = 0;
  private syncing: Promise<unknown> = Promise.resolve();

  /** Piece 0 is the tables themselves. The caller must close it. */
  constructor(
    readonly folder: string,
    private readonly piece = 0,
  ) {
    for (const name of TABLES) this.files.push(openSync(piecePath(folder, name, piece), "a"));
  }

  writeHeadings(plan: Plan): void {
    const { results, balances, history } = plan.headings;
    for (const [table, headings] of [results, balances, MESSAGE_COLUMNS, history].entries())
      this.writers[table].row(headings);
  }

  take(result: ChunkResult): void {
    const [results, balances, , history] = this.writers;
    this.summary.totals.push(result.write({ results, balances, history }));
    this.report(result.messages);
  }

  /** Takes in what another worker wrote. */
  async append(piece: number, { totals, failures, warnings, remarks, messageCount }: WriteSummary): Promise<void> {
    this.summary.totals.push(...totals);
    this.summary.messageCount += messageCount;
    for (const message of [...failures, ...warnings, ...remarks]) this.keep(message);
    const buffer = Buffer.allocUnsafe(1 << 20);
    for (const [table, name] of TABLES.entries()) {
      const path = piecePath(this.folder, name, piece);
      const file = openSync(path, "r");
      try {
        for (let size = readSync(file, buffer); size > 0; size = readSync(file, buffer)) {
          this.write(table, buffer.subarray(0, size));
          await setImmediate();
        }
      } finally {
        closeSync(file);
      }
      rmSync(path);
    }
  }

  /** So that a folder which has appeared is whole after a power cut too. */
  sync(): Promise<unknown> {
    this.unsynced = 0;
    this.syncing = this.syncing.then(() => Promise.all(this.files.map((file) => promisify(fdatasync)(file))));
    // A failure is met by the last call, which waits for all the earlier ones.
    this.syncing.catch(() => {});
    return this.syncing;
  }

  async close(): Promise<void> {
    await this.syncing.catch(() => {});
    for (const file of this.files) closeSync(file);
  }

  /** The disk is kept busy as the run goes, so that there is little to wait for at its end. */
  private write(table: number, bytes: Buffer): void {
    writeFileSync(this.files[table], bytes);
    this.unsynced += bytes.length;
    if (this.piece === 0 && this.unsynced > BYTES_BETWEEN_SYNCS) this.sync();
  }

  report(messages: readonly PayrollMessage[]): void {
    for (const message of messages) {
      this.writers[2].row(MESSAGE_COLUMNS.map((column) => message[column]?.toString()));
      this.keep(message);
    }
    this.summary.messageCount += messages.length;
    for (const [table, writer] of this.writers.entries()) this.write(table, writer.take());
  }

  private keep(message: PayrollMessage): void {
    const { failures, warnings, remarks } = this.summary;
    const kept = isFailure(message) ? failures : message.severity === "warning" ? warnings : remarks;
    if (kept.length < MESSAGES_SHOWN) kept.push(message);
  }
}

function piecePath(folder: string, name: string, piece: number): string {
  return join(folder, piece === 0 ? name : `${name}.${piece}`);
}
