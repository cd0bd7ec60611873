// Reads a payroll run back, a part at a time, so that items show its balances and its results.

import type { FormulaVersions } from "../../runtime/format/formula.js";
import type { Contexts } from "../../runtime/host.js";
import { Decimal } from "../../runtime/values/decimal.js";
import { ColumnTable } from "../columns/column-table.js";
import type { Balance, Dimension } from "../definitions/balances.js";
import { type Element, isProrated } from "../definitions/elements.js";
import { covers, itemDay } from "../effective-dates.js";
import { ItemContext } from "../items/context.js";
import { Digester, editsInHeader, findEdits, refuseEdits } from "../payroll/digest.js";
import {
  balanceHeading,
  balancesLayout,
  checkHeader,
  RUN_FILES,
  type RunHeader,
  resultHeading,
  resultsLayout,
} from "../payroll/format.js";
import type { PayrollRun } from "../payroll/run.js";
import { stretchOf, Timeline } from "../payroll/timeline.js";
import { type Problem, WorkspaceError } from "../problems.js";
import { endGroup, type Group, inGroups, type Session } from "../rules/runner.js";
import type { Cell, Row } from "../sources.js";
import { emptyRow, toDecimal } from "../tables/cells.js";
import { rowsOfKeys } from "../tables/fetching.js";
import type { Layout } from "../tables/layouts.js";
import { groupBy } from "../tables/memory.js";
import type { RowChunk, Tables } from "../tables/source.js";
import { hostOf } from "../workspace/host.js";
import type { Model } from "../workspace/model.js";

/** What a payroll run gave, wherever it is kept. */
export interface StoredRun {
  readonly header: RunHeader;
  /** @internal */
  readonly hasResults: boolean;
  /** @internal From the start each time. Both tables have their assignments in one order. */
  read(table: "balances" | "results"): AsyncIterable<ColumnTable> | Iterable<ColumnTable>;
}

export interface RunReading {
  /** Takes a run whose values are not those that it gave. */
  readonly acceptEdits?: boolean;
  /** @internal Reads HR rows as at pay day, wherever one is in force then. */
  readonly isAsAtPayDay?: boolean;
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
  readonly isAsAtPayDay?: boolean;
}

export function asStored(run: PayrollRun | StoredRun): StoredRun {
  if (run && "read" in run) return run;
  const header = checkHeader(run, "run");
  return {
    header,
    hasResults: run.results !== undefined,
    read: (file) => [ColumnTable.of({ file, rows: run[file] ?? [] })],
  };
}

export async function editsInTable(model: Model, run: StoredRun, table: "balances" | "results"): Promise<Problem[]> {
  const written = run.header.digests?.[table];
  if (!written || (table === "results" && !run.hasResults)) return [];
  const digester = new Digester();
  let file: string = RUN_FILES[table];
  for await (const columns of run.read(table)) {
    digester.addTable(columns);
    file = columns.file;
  }
  return findEdits(
    file,
    written,
    digester.digest,
    (table === "results" ? resultsLayout : balancesLayout)(model).columns,
  );
}

/** Throws a `WorkspaceError` if its values are not those that it gave. */
export async function checkUnedited(model: Model, run: StoredRun, { acceptEdits }: RunReading): Promise<void> {
  if (acceptEdits) return;
  refuseEdits([
    ...editsInHeader(RUN_FILES.header, run.header),
    ...(await editsInTable(model, run, "balances")),
    ...(await editsInTable(model, run, "results")),
  ]);
}

/** Throws a `WorkspaceError` at the end, if they are not as many as the header says. */
export async function* paidRows(
  { balances }: Model,
  run: StoredRun,
  { acceptEdits }: RunReading,
): AsyncGenerator<readonly Row[]> {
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
    const rows = chunk.toRows().rows.filter(isPaid);
    [count, file] = [count + rows.length, chunk.file];
    yield* inGroups(rows);
  }
  if (!acceptEdits && (ofRun.length > 0 ? count !== paid : count < paid))
    throw altered(file, `the run paid ${paid} assignments, and this has balances for ${count}`);
}

/** Results are by far the longest table, so they are read only for a formula that may look at them. */
export async function* paidGroups(
  session: Session,
  run: StoredRun,
  formulas: readonly (FormulaVersions | undefined)[],
  reading: RunReading,
): AsyncGenerator<PaidGroup> {
  const { workspace, parts } = session;
  const { model } = workspace;
  const { header } = run;
  const isWanted = formulas.some((formula) => formula && mayReadEntries(model, formula));
  const results = new ResultCursor(isWanted ? run.read("results") : []);
  try {
    for await (const rows of paidRows(model, run, reading)) {
      const ids = rows.map((row) => row.assignment_id as string);
      const balances = groupBy(rows, "assignment_id");
      const lastDays = await lastDaysOf(model, parts.tables, ids, header);
      const stored = {
        header,
        balances,
        lastDays,
        isAsAtPayDay: reading.isAsAtPayDay,
        results: await results.take(balances),
      };
      const itemContextOf = (contexts: Contexts) => new PaidItemContext(model, parts.tables, contexts, stored);
      const { date_paid: day, end_date: earned } = header.period;
      yield { ids, rows, day, earned, host: hostOf(workspace, { ...parts, itemContextOf }) };
      endGroup(session);
    }
    if (!reading.acceptEdits)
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
      for await (const columns of chunks) yield columns.toRows();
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
async function lastDaysOf(model: Model, tables: Tables, ids: readonly string[], { payroll, period }: RunHeader) {
  const lastDays = new Map<string, string>();
  const name = model.payrolls.get(payroll)?.name ?? payroll;
  const assignments = await rowsOfKeys(tables, model.layouts.assignments, ids);
  const hasDates = !(await tables.isEmpty?.(model.layouts.people, "last_process_date"));
  const personIds = assignments.map((versions) => versions[0]?.person_id ?? "");
  const people = hasDates ? await rowsOfKeys(tables, model.layouts.people, personIds) : [];
  for (const [at, versions] of assignments.entries()) {
    const started = people[at]?.filter((row) => (row.effective_from ?? "") <= period.end_date) ?? [];
    const [latest] = started.sort((left, right) =>
      (left.effective_from ?? "") < (right.effective_from ?? "") ? 1 : -1,
    );
    const last = latest?.last_process_date?.slice(0, 10);
    if (versions.length === 1 && !versions[0].effective_to && !last) continue;
    const { lastDay } = new Timeline(model, name, stretchOf(period), versions, last);
    if (lastDay && lastDay < period.end_date) lastDays.set(versions[0].assignment_id as string, lastDay);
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

  override row(table: Layout, key: Cell, rate?: string): Row | undefined {
    const { header, isAsAtPayDay } = this.stored;
    const isTracked = table.from === "effective_from" && rate === undefined;
    if (!isAsAtPayDay || !isTracked || !this.isOnOwnDay) return super.row(table, key, rate);
    const inForce = this.all(table, key).filter((row) =>
      covers({ from: row[table.from], to: row[table.to] }, header.period.date_paid),
    );
    return this.single(table, key, inForce) ?? super.row(table, key);
  }

  /** By pay day the assignment may be on another payroll. */
  override period(): Row | undefined {
    return this.stored.isAsAtPayDay && this.isOnOwnDay ? this.periodOf(this.stored.header.payroll) : super.period();
  }

  /** Whether the formula has not asked for another. */
  private get isOnOwnDay(): boolean {
    return (
      this.day === (this.stored.lastDays.get(`${this.contexts.ASSIGNMENT_ID}`) ?? this.stored.header.period.end_date)
    );
  }

  override entries(element: Element): readonly Row[] {
    const results = this.stored.results.get(this.own().assignment_id as string) ?? [];
    const own = results.filter((result) => this.model.elements.get(result.element ?? "") === element);
    const entries = own.map((result) => {
      const entry = Object.assign(emptyRow(), { assignment_id: result.assignment_id });
      for (const column of element.byColumn.keys()) entry[column] = result[resultHeading(column)];
      return entry;
    });
    if (entries.length < 2 || element.multiple_entries || !isProrated(element)) return entries;
    // The stretches of one entry show as the last of them, with the pay of all.
    const pay = entries.reduce((sum, { pay_value }) => sum.plus(pay_value ?? 0), Decimal.from(0));
    return [Object.assign(entries[entries.length - 1], { pay_value: String(pay) })];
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
