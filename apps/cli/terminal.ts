// Standard error: messages, and a line of progress that gives way to them.

import { type Message, plural } from "../../authoring/text/errors.js";
import type { TraceRenderOptions } from "../../authoring/trace/render.js";
import { printable, renderDiagnostic } from "../../compiler/diagnostics/render.js";
import { formatPlace } from "../../hrms/problems.js";

const COLOURS = { error: 31, warning: 33, note: 36, bold: 1, dim: 2, good: 32 } as const;
const REDRAW_MILLISECONDS = 100;
let isProgressShown = false;

export function hasColour(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY === true && stream.hasColors();
}

export function paint(style: keyof typeof COLOURS, text: string, stream: NodeJS.WriteStream = process.stderr): string {
  return hasColour(stream) ? `\x1b[${COLOURS[style]}m${text}\x1b[0m` : text;
}

export { plural, printable };

/** Writes a line to standard error. */
export function say(text: string): void {
  clearProgress();
  process.stderr.write(`${text}\n`);
}

/** A message as text for a stream, which is coloured if that is a terminal. */
export function render(message: Message, stream: NodeJS.WriteStream = process.stderr): string {
  const callers = message.callers?.map((place) => `\n   called from ${printable(formatPlace(place))}`) ?? [];
  return renderDiagnostic(message, { ...message, colour: hasColour(stream) }) + callers.join("");
}

export function show(message: Message): void {
  say(render(message));
}

export function report(severity: Message["severity"], message: string, hint?: string): void {
  show({ severity, message, hint });
}

/** The options with which a workspace's notes are shown. */
export const WITH_NOTES = {
  onNote: (note: string): void => report("note", note),
  onWarning: (warning: string): void => report("warning", warning),
};

/** How a trace is drawn on a stream, or in a file if there is none. */
export function traceStyle(stream?: NodeJS.WriteStream): Omit<TraceRenderOptions, "findSource"> {
  return {
    colour: stream && hasColour(stream),
    width: stream?.columns || undefined,
    limitHint: "--trace-limit keeps more",
  };
}

export function clearProgress(): void {
  if (isProgressShown) process.stderr.write("\r\x1b[K");
  isProgressShown = false;
}

/** Shows only on a terminal, and only for work that takes long enough to be noticed. */
export class Progress {
  private drawnAt = performance.now();

  constructor(
    private readonly noun: string,
    private readonly nouns?: string,
  ) {}

  /** `fraction` runs from 0 to 1. */
  update(count: number, fraction?: number): void {
    if (!process.stderr.isTTY || performance.now() - this.drawnAt < REDRAW_MILLISECONDS) return;
    this.drawnAt = performance.now();
    const filled = Math.round(20 * (fraction ?? 0));
    const bar = fraction === undefined ? "" : `${"█".repeat(filled).padEnd(20, "░")} ${Math.floor(100 * fraction)}%  `;
    process.stderr.write(`\r${bar}${plural(count, this.noun, this.nouns)}\x1b[K`);
    isProgressShown = true;
  }

  end(): void {
    clearProgress();
  }
}
