import { printable } from "../../compiler/diagnostics/render.js";
import type { Trace, TraceEvent } from "../../runtime/trace.js";
import { describe } from "./describe.js";
import { type SourceFinder, TraceLayout, type TraceRow } from "./layout.js";

export interface TraceRenderOptions {
  /** A formula that it does not find is shown by line numbers alone. */
  readonly findSource: SourceFinder;
  readonly colour?: boolean;
  /** The terminal's, in characters. */
  readonly width?: number;
  /** How to keep more of a trace that was cut short. */
  readonly limitHint?: string;
}

const STYLES = { strong: "1", faint: "2", red: "31", green: "32", yellow: "33", cyan: "36" };
type Style = keyof typeof STYLES;
const LONGEST_LINE = 200;
const INDENT = "    ";

/**
 * Gives the lines below, each with its line end. A trace may hold several runs, one after another.
 *
 *     BONUS  bonus.ff                           input percent = 7.5
 *      3 │ amount = ASG_SALARY * percent / 100  item ASG_SALARY = 42000 (ASSIGNMENT_ID 17)
 *        │                                      amount = 3150
 *      4 │ IF amount > 5000 THEN                false
 */
export function renderTrace({ events, dropped, limit }: Trace, options: TraceRenderOptions): string {
  const layout = new TraceLayout(options.findSource);
  const kept = dropped > 0 ? limit : events.length;
  for (const event of events.slice(0, kept)) layout.add(event);
  const gap = layout.rows.length;
  for (const error of events.slice(kept)) layout.addAlone(error);

  const page = new TracePrinter(layout.rows, options);
  const lines = layout.rows.map((row) => page.render(row));
  if (dropped > 0) {
    const [most, more] = [limit, dropped].map((count) => count.toLocaleString("en-US"));
    const hint = options.limitHint ? `; ${options.limitHint}` : "";
    lines.splice(
      gap,
      0,
      `${page.paint("yellow", `… the trace stops at ${most} events, and leaves out ${more} more${hint}`)}\n`,
    );
  }
  return lines.join("");
}

class TracePrinter {
  private readonly digits: number;
  /** Where the events start. */
  private readonly column: number;

  constructor(
    rows: readonly TraceRow[],
    private readonly options: TraceRenderOptions,
  ) {
    this.digits = 1 + String(rows.reduce((most, { line = 0 }) => Math.max(most, line), 0)).length;
    const room = Math.floor(0.6 * (options.width ?? 120));
    const widths = rows.map((row) => widthOf(this.margin(row) + textOf(row)));
    this.column = 2 + widths.reduce((most, width) => (width > room ? most : Math.max(most, width)), Math.min(room, 24));
  }

  render(row: TraceRow): string {
    const [margin, text] = [this.margin(row), textOf(row)];
    const below = this.margin({ depth: row.depth });
    const notes = row.events.flatMap((event) =>
      describe(event).map((note) => this.paint(styleOf(event), oneLine(note))),
    );
    const space = this.column - widthOf(margin + text);
    const beside = space >= 2 && notes.length > 0 ? " ".repeat(space) + notes.shift() : "";
    const left =
      row.heading === undefined
        ? this.paint("faint", margin) + text
        : this.paint("strong", margin) + this.paint("faint", text);
    const indent = this.paint("faint", below) + " ".repeat(Math.max(0, this.column - below.length));
    return [left + beside, ...notes.map((note) => indent + note)].map((line) => `${line.trimEnd()}\n`).join("");
  }

  paint(style: Style | undefined, text: string): string {
    return this.options.colour && style && text ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text;
  }

  private margin({ depth, heading, line }: Pick<TraceRow, "depth" | "heading" | "line">): string {
    const label = heading === undefined ? `${String(line ?? "").padStart(this.digits)} │ ` : `${oneLine(heading)}  `;
    return INDENT.repeat(depth) + label;
  }
}

function styleOf(event: TraceEvent): Style | undefined {
  if (event.kind === "error") return "red";
  if (event.kind === "condition") return event.outcome ? "green" : "faint";
  return event.kind === "item" && event.defaulted ? "yellow" : "cyan";
}

function textOf({ text }: TraceRow): string {
  return oneLine(text.length > LONGEST_LINE ? `${text.slice(0, LONGEST_LINE)}…` : text).trimEnd();
}

function oneLine(text: string): string {
  return printable(text).replaceAll("\n", "↵");
}

function widthOf(text: string): number {
  return [...text].length;
}
