// Reads a payroll run back, a part at a time, so that items show its balances and its results.

import type { FormulaVersions } from "../../runtime/format/formula.js";
import type { Contexts } from "../../runtime/host.js";
import type { Decimal } from "../../runtime/values/decimal.js";
import type { Balance, Dimension } from "../definitions/balances.js";
import type { Element } from "../definitions/elements.js";
import { itemDay } from "../effective-dates.js";
import { ItemContext } from "../items/context.js";
import { balanceHeading, checkHeader, RUN_FILES, type RunHeader, resultHeading } from "../payroll/format.js";
import type { PayrollRun } from "../payroll/run.js";
import { WorkspaceError } from "../problems.js";
import { endGroup, type Group, inGroups, type Session } from "../rules/runner.js";
import type { Row } from "../sources.js";
import { emptyRow, toDecimal } from "../tables/cells.js";
import { rowsOfKeys } from "../tables/fetching.js";
import { groupBy } from "../tables/memory.js";
import type { RowChunk, Tables } from "../tables/source.js";
import { hostOf } from "../workspace/host.js";
import type { Model } from "../workspace/model.js";

/** What a payroll run gave, wherever it is kept. */
export interface StoredRun {
  readonly header: RunHeader;
  /** @internal From the start each time. Both tables have their assignments in one order. */
  read(table: "balances" | "results"): AsyncIterable<RowChunk> | Iterable<RowChunk>;
}

/** Assignments that a run paid, with the row of each one's closing balances. */
export interface PaidGroup extends Group {
  readonly rows: readonly Row[];
}

interface StoredResults {
  readonly header: RunHeader;
  readonly balances: ReadonlyMap<string, readonly Row[]>;
  readonly results: ReadonlyMap<string, readonly Row[]>;
  readonly lastDays: ReadonlyMap<string, string>;
}

export function asStored(run: PayrollRun | StoredRun): StoredRun {
  if (run && "read" in run) return run;
  return { header: checkHeader(run, "run"), read: (table) => [{ file: table, rows: run[table] ?? [] }] };
}

/** Throws a `WorkspaceError` at the end, if they are not as many as the header says. */
export async function* paidRows({ balances }: Model, run: StoredRun): AsyncGenerator<readonly Row[]> {
  const { period, paid } = run.header;
  const ofRun = balances
    .values()
    .flatMap((balance) =>
      balance.dimensions
        .values()
        .flatMap((dimension) => (dimension.span === "run" ? balanceHeading(balance, dimension) : [])),
    );
  // An earlier run of the period may have paid some, and those have no balances for this one.
  const isPaid = (row: Row) =>
    row.last_paid === period.end_date && (ofRun.length === 0 || ofRun.some((column) => row[column]));
  let [count, file]: [number, string] = [0, RUN_FILES.balances];
  for await (const chunk of run.read("balances")) {
    const rows = chunk.rows.filter(isPaid);
    [count, file] = [count + rows.length, chunk.file];
    yield* inGroups(rows);
  }
  if (ofRun.length > 0 ? count !== paid : count < paid)
    throw altered(file, `the run paid ${paid} assignments, and this has balances for ${count}`);
}

/** Results are by far the longest table, so they are read only for a formula that may look at them. */
export async function* paidGroups(
  session: Session,
  run: StoredRun,
  formulas: readonly (FormulaVersions | undefined)[],
): AsyncGenerator<PaidGroup> {
  const { workspace, parts } = session;
  const { model } = workspace;
  const { header } = run;
  const isWanted = formulas.some((formula) => formula && mayReadEntries(model, formula));
  const results = new ResultCursor(isWanted ? run.read("results") : []);
  try {
    for await (const rows of paidRows(model, run)) {
      const ids = rows.map((row) => row.assignment_id as string);
      const balances = groupBy(rows, "assignment_id");
      const lastDays = await lastDaysOf(model, parts.tables, ids, header);
      const stored = { header, balances, lastDays, results: await results.take(balances) };
      const itemContextOf = (contexts: Contexts) => new PaidItemContext(model, parts.tables, contexts, stored);
      const { date_paid: day, end_date: earned } = header.period;
      yield { ids, rows, day, earned, host: hostOf(workspace, { ...parts, itemContextOf }) };
      endGroup(session);
    }
    results.expectEnd(isWanted ? header.totals.reduce((sum, total) => sum + total.results, 0) : 0);
  } finally {
    await results.close();
  }
}

export function storedAmount(row: Row, column: string): Decimal {
  const cell = row[column];
  if (cell) return toDecimal(cell, column);
  throw altered(RUN_FILES.balances, `the run has no ${column} for assignment ${row.assignment_id}`);
}

function mayReadEntries({ items, functions }: Model, { versions }: FormulaVersions): boolean {
  return versions.some(
    ({ dialect, bytecode: { variables, calls } }) =>
      dialect === "fusion" ||
      calls.some(({ name }) => functions.get(name)) ||
      variables.some(({ kind, name }) => kind === "item" && items.get(name)?.source.startsWith("entries")),
  );
}

function altered(file: string, message: string): WorkspaceError {
  const hint = "if the run's files or the workspace's balances have changed since, run the payroll again";
  return new WorkspaceError([{ file, code: "BAD_FILE", message, hint }]);
}

/** Hands out a table's rows in their order, to the assignments that ask for them. */
class ResultCursor {
  private readonly chunks: AsyncGenerator<RowChunk>;
  private chunk: RowChunk = { file: RUN_FILES.results, rows: [] };
  private position = 0;
  private taken = 0;

  constructor(chunks: ReturnType<StoredRun["read"]>) {
    this.chunks = (async function* () {
      yield* chunks;
    })();
  }

  async take(owners: ReadonlyMap<string, unknown>): Promise<Map<string, Row[]>> {
    const rows: Row[] = [];
    while (this.position < this.chunk.rows.length || (await this.advance())) {
      const row = this.chunk.rows[this.position];
      if (!owners.has(row.assignment_id as string)) break;
      rows.push(row);
      this.position++;
    }
    this.taken += rows.length;
    return groupBy(rows, "assignment_id");
  }

  expectEnd(count: number): void {
    if (this.taken === count && this.position === this.chunk.rows.length) return;
    throw altered(this.chunk.file, `these are not the run's ${count} results, in the order of its balances`);
  }

  async close(): Promise<void> {
    await this.chunks.return(undefined);
  }

  private async advance(): Promise<boolean> {
    for (let next = await this.chunks.next(); !next.done; next = await this.chunks.next()) {
      [this.chunk, this.position] = [next.value, 0];
      if (this.chunk.rows.length > 0) return true;
    }
    return false;
  }
}

/** The last days of those who left before the period's end. */
async function lastDaysOf(model: Model, tables: Tables, ids: readonly string[], { period }: RunHeader) {
  const lastDays = new Map<string, string>();
  for (const versions of await rowsOfKeys(tables, model.layouts.assignments, ids)) {
    const ends = versions
      .filter((row) => (row.effective_from ?? "") <= period.end_date)
      .map((row) => row.effective_to ?? period.end_date);
    const last = ends.sort().at(-1);
    if (last && last < period.end_date) lastDays.set(versions[0].assignment_id as string, last);
  }
  return lastDays;
}

/** As in the run itself, the effective date is pay day, and rows are read as at the period's end or a leaver's last day. */
class PaidItemContext extends ItemContext {
  constructor(
    model: Model,
    tables: Tables,
    contexts: Contexts,
    private readonly stored: StoredResults,
  ) {
    const lastDay = stored.lastDays.get(`${contexts.ASSIGNMENT_ID}`);
    super(model, tables, contexts, itemDay(contexts, { periodEnd: stored.header.period.end_date, lastDay }));
  }

  override entries(element: Element): readonly Row[] {
    const results = this.stored.results.get(this.own().assignment_id as string) ?? [];
    const own = results.filter((result) => this.model.elements.get(result.element ?? "") === element);
    return own.map((result) => {
      const entry = Object.assign(emptyRow(), { assignment_id: result.assignment_id });
      for (const column of element.byColumn.keys()) entry[column] = result[resultHeading(column)];
      return entry;
    });
  }

  override balance(balance: Balance, dimension: Dimension): Decimal {
    const column = balanceHeading(balance, dimension);
    const cell = this.own()[column];
    if (cell) return toDecimal(cell, column);
    throw new Error(`the run has no balance ${column.toUpperCase()}; if it is new, run the payroll again`);
  }

  private own(): Row {
    const id = this.get("ASSIGNMENT_ID");
    const row = this.stored.balances.get(id)?.[0];
    if (row) return row;
    throw new Error(`only the assignment under way has the run's results, and not assignment ${id}`);
  }
}
