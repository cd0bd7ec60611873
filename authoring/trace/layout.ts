// Lays a trace out as the lines of source that ran, in the order that they ran, each with the events that it gave.

import { decode } from "../../runtime/format/code.js";
import type { Formula } from "../../runtime/format/formula.js";
import type { TraceEvent } from "../../runtime/trace.js";

export interface TracedSource {
  readonly file: string;
  readonly source: string;
  /** It shows where a statement of several lines ends. */
  readonly formula?: Formula;
}

/** `effectiveFrom` tells the dated versions of a name apart. */
export type SourceFinder = (formula: string, effectiveFrom: string | undefined) => TracedSource | undefined;

export interface TraceRow {
  readonly depth: number;
  /** A formula's name, in the row where it starts. */
  readonly heading?: string;
  /** Absent where the row goes on with a statement that a called formula interrupted. */
  readonly line?: number;
  readonly text: string;
  readonly events: TraceEvent[];
}

/** Where the instructions that follow a mark belong to no statement, or to an earlier one. */
const PLACED_ELSEWHERE = new Set(["TAKEN", "JUMP", "LOOP", "RESTORE_CONTEXTS", "RETURN"]);

class Listing {
  readonly lines: readonly string[];
  private readonly lastLines = new Map<string, number>();

  constructor({ source, formula }: TracedSource) {
    this.lines = source.split(/\r\n?|\n/);
    let statement = "";
    for (const { op, line, column } of formula ? decode(formula.bytecode) : []) {
      if (op === "STATEMENT" || op === "DECISION") statement = `${line}:${column}`;
      if (!PLACED_ELSEWHERE.has(op)) this.lastLines.set(statement, Math.max(line, this.lastLines.get(statement) ?? 0));
    }
  }

  lastLineOf({ line, column }: TraceEvent): number {
    return this.lastLines.get(`${line}:${column}`) ?? line;
  }
}

export class TraceLayout {
  readonly rows: TraceRow[] = [];
  private readonly listings = new Map<string, Listing>();
  /** For each name, the version that last ran. */
  private readonly versions = new Map<string, string | undefined>();
  /** For each depth, the formula that is running there. */
  private readonly running: (Listing | undefined)[] = [];
  /** The statement under way, and the rows that show it. */
  private statement: TraceEvent | undefined;
  private open: TraceRow[] = [];

  constructor(private readonly findSource: SourceFinder) {}

  add(event: TraceEvent): void {
    if (event.kind === "enter") this.enter(event);
    else if (event.kind === "statement") this.start(event);
    else this.rowFor(event).events.push(event);
  }

  /** For an error that came after the limit, so that what led to it is unknown. */
  addAlone(error: TraceEvent): void {
    this.running[error.depth] = this.listingOf(this.findSource(error.formula, this.versions.get(error.formula)));
    this.rows.push({ depth: error.depth, heading: error.formula, text: "", events: [] });
    this.start(error, []);
    this.open[0].events.push(error);
  }

  private enter(event: TraceEvent & { kind: "enter" }): void {
    this.versions.set(event.formula, event.effectiveFrom);
    const source = this.findSource(event.formula, event.effectiveFrom);
    this.running[event.depth] = this.listingOf(source);
    this.open = [{ depth: event.depth, heading: event.formula, text: source?.file ?? "", events: [event] }];
    this.rows.push(...this.open);
    this.statement = undefined;
  }

  private start(event: TraceEvent, open = this.open): void {
    const { statement } = this;
    const { depth, line, column } = event;
    const listing = this.running[depth];
    // In `IF a THEN b = 1`, both statements share a row.
    const last = open.at(-1);
    const isFurtherOn = statement && (line > statement.line || column > statement.column);
    this.open = last?.depth === depth && last.line === line && isFurtherOn ? [last] : [];
    for (let next = line + this.open.length; next <= (listing?.lastLineOf(event) ?? line); next++) {
      this.append({ depth, line: next, text: listing?.lines[next - 1] ?? "", events: [] });
    }
    this.statement = event;
  }

  /** Events stay in order, so one that belongs to the first line of a statement may come beside its last. */
  private rowFor(event: TraceEvent): TraceRow {
    if (this.open[0]?.depth !== event.depth) {
      this.open = [];
      if (event.kind === "error") this.start(event);
      else this.append({ depth: event.depth, text: "", events: [] });
    }
    const isOutcome = event.kind === "assign" || event.kind === "condition" || event.kind === "return";
    const own = isOutcome ? -1 : this.open.findIndex(({ line }) => line === event.line);
    const latest = this.open.findLastIndex(({ events }) => events.length > 0);
    return this.open[own < 0 ? this.open.length - 1 : Math.max(own, latest)];
  }

  private append(row: TraceRow): void {
    this.open.push(row);
    this.rows.push(row);
  }

  private listingOf(source: TracedSource | undefined): Listing | undefined {
    if (source && !this.listings.has(source.file)) this.listings.set(source.file, new Listing(source));
    return source && this.listings.get(source.file);
  }
}
