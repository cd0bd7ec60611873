import type { Severity } from "../diagnostic.js";

/** A diagnostic, a run-time error, or a mistake in some other file. */
export interface Renderable {
  /** A `note` tells what was assumed or passed over, and a `log` is a line that a formula wrote. */
  readonly severity: Severity | "note" | "log";
  readonly message: string;
  readonly code?: string;
  readonly line?: number;
  readonly column?: number;
  readonly length?: number;
  readonly hint?: string;
}

export interface RenderOptions {
  readonly file?: string;
  /** The file's text, from which the line is shown. */
  readonly source?: string;
  /** Whether to use a terminal's colours. */
  readonly colour?: boolean;
}

const STYLES = { error: "1;31", warning: "1;33", info: "1;36", note: "1;36", log: "2", strong: "1", faint: "2" };
const WIDEST_LINE = 160;

/**
 * Gives the lines below, with no final line end.
 *
 *     bonus.ff:12:21 error: cannot add a number to text [TYPE_MISMATCH]
 *        12 │ message = 'Bonus: ' + amount
 *           │                     ^
 *        hint: convert it with TO_TEXT(amount)
 */
export function renderDiagnostic(diagnostic: Renderable, { file, source, colour }: RenderOptions = {}): string {
  const { severity, message, code, line, column, length = 1, hint } = diagnostic;
  const paint = (style: keyof typeof STYLES, text: string) => (colour ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text);
  const place = [file, line, line && column].filter(Boolean).join(":");
  const heading = [
    place && paint("strong", printable(place)),
    paint(severity, `${severity}:`),
    printable(message),
    code && paint("faint", `[${code}]`),
  ];
  const lines = [heading.filter(Boolean).join(" ")];
  const text = source !== undefined && line ? linesOf(source)[line - 1] : undefined;
  if (text !== undefined) {
    const { shown, indent, width } = frame(text, (column ?? 1) - 1, length);
    const number = `   ${line}`;
    lines.push(`${paint("faint", `${number} │`)} ${shown}`.trimEnd());
    const underline = " ".repeat(indent) + paint(severity, "^".repeat(width));
    if (column) lines.push(`${paint("faint", `${" ".repeat(number.length)} │`)} ${underline}`);
  }
  if (hint) lines.push(`   ${paint("strong", "hint:")} ${printable(hint).replaceAll("\n", "\n         ")}`);
  return lines.join("\n");
}

/** The part of a line to show, and the terminal cells before and under the marked stretch. */
function frame(text: string, start: number, length: number): { shown: string; indent: number; width: number } {
  const from = text.length > WIDEST_LINE ? Math.max(0, start - WIDEST_LINE / 2) : 0;
  const to = from + WIDEST_LINE;
  const end = Math.min(start + length, to);
  const before = (from > 0 ? "…" : "") + printable(text.slice(from, start));
  const marked = printable(text.slice(start, end));
  const after = printable(text.slice(end, to)) + (to < text.length ? "…" : "");
  return { shown: before + marked + after, indent: cells(before), width: Math.max(cells(marked), 1) };
}

/** Users' text must not move the cursor or change the colours. */
export function printable(text: string): string {
  return text.replaceAll("\t", "    ").replace(/[^\P{Cc}\n]|[\u202a-\u202e\u2066-\u2069]/gu, "\ufffd");
}

/** Breaks one line of text at spaces, but not before a bracket. */
export function wrapWords(text: string, width: number): string[] {
  return text.match(new RegExp(`\\S.{0,${width - 1}}(?= [^(]|$)|\\S+`, "g")) ?? [];
}

function cells(text: string): number {
  const wide = text.match(/[\p{sc=Han}\p{sc=Hangul}\u3000-\u30ff\uff01-\uff60\p{Emoji_Presentation}]/gu)?.length ?? 0;
  return [...text.replace(/[\p{Mn}\p{Cf}]/gu, "")].length + wide;
}

// A file's diagnostics are rendered one after another, and splitting it for each would take quadratic time.
let lastSplit = { source: "", lines: [""] };

export function linesOf(source: string): readonly string[] {
  if (lastSplit.source !== source) lastSplit = { source, lines: source.split(/\r\n?|\n/) };
  return lastSplit.lines;
}
