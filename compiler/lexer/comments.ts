// What comments say to the compiler: the formula's name and type, and which warnings to keep quiet about.

import type { Diagnostic } from "../diagnostic.js";
import { LimitExceeded, Reporter, type Span } from "../diagnostics/reporter.js";
import { type Lexed, lex } from "./lexer.js";
import type { Comment } from "./tokens.js";

const HEADINGS = { name: /formula[ _]name[ \t]*:(.*)/i, type: /formula[ _]type[ \t]*:(.*)/i };
const OPENING_COMMENTS = /^(?:\s*\/\*[\s\S]*?\*\/){0,20}/;
const SILENCER = /fastformula-ignore(-file)?((?:[ \t,]+[A-Z_]+\b)*)/g;

/** What a formula's `Formula Name:` and `Formula Type:` comments say, without compiling it. */
export function readHeading(source: string): { name?: string; type?: string } {
  // The labels are nearly always in the opening comments, and then the rest need not be split into tokens.
  const [opening] = OPENING_COMMENTS.exec(source) as string[];
  const hasLaterLabel = /formula[ _](?:name|type)/i.test(source.slice(opening.length));
  try {
    const { comments } = lex(hasLaterLabel ? source : opening, new Reporter());
    return { name: heading(comments, "name"), type: heading(comments, "type") };
  } catch (error) {
    if (error instanceof LimitExceeded) return {};
    throw error;
  }
}

/** The value after the first such label, without the border of a boxed comment. */
export function heading(comments: readonly Comment[], field: keyof typeof HEADINGS): string | undefined {
  for (const { text } of comments) {
    const value = HEADINGS[field].exec(text)?.[1].split(/[*|]|formula[ _](?:name|type)/i, 1)[0];
    if (value?.trim()) return value.trim();
  }
  return undefined;
}

/** Where a label is followed by this value. */
export function headingSpan(
  comments: readonly Comment[],
  field: keyof typeof HEADINGS,
  value: string,
): Span | undefined {
  for (const { text, offset, line, column } of comments) {
    const match = HEADINGS[field].exec(text);
    if (!match?.[1].includes(value)) continue;
    const index = match.index + match[0].length - match[1].length + match[1].indexOf(value);
    const lines = text.slice(0, index).split(/\r\n?|\n/);
    const before = lines[lines.length - 1].length;
    return {
      offset: offset + index,
      length: value.length,
      line: line + lines.length - 1,
      column: before + (lines.length > 1 ? 1 : column),
    };
  }
  return undefined;
}

/**
 * `fastformula-ignore` covers the line that it ends, or else the next line of code; `fastformula-ignore-file` covers
 * every line, and has no `lines`. With no codes after it, it covers them all, and has the code `*`.
 */
export function silencers({ comments, tokens }: Lexed): { code: string; lines?: number[] }[] {
  let next = 0;
  return comments.flatMap(({ text, line, offset }) => {
    if (!text.includes("fastformula-ignore")) return [];
    while (tokens[next].offset < offset) next++;
    const lines = [line, tokens[next - 1]?.line === line ? line : tokens[next].line];
    return [...text.matchAll(SILENCER)].flatMap(([, wholeFile, list]) =>
      (list.match(/\w+/g) ?? ["*"]).map((code) => (wholeFile ? { code } : { code, lines })),
    );
  });
}

/** Drops the warnings and notes that comments silence. */
export function withoutSilenced(diagnostics: Diagnostic[], lexed: Lexed): Diagnostic[] {
  const silenced = new Set(
    silencers(lexed).flatMap(({ code, lines }) => lines?.map((line) => `${code} ${line}`) ?? code),
  );
  if (silenced.size === 0) return diagnostics;
  const covers = (code: string, line: number) => silenced.has(code) || silenced.has(`${code} ${line}`);
  return diagnostics.filter(
    ({ severity, code, line }) => severity === "error" || !(covers(code, line) || covers("*", line)),
  );
}
