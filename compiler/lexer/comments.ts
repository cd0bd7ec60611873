// What comments say to the compiler: the formula's name and type, and which warnings to keep quiet about.

import type { Diagnostic } from "../diagnostic.js";
import { LimitExceeded, Reporter, type Span } from "../diagnostics/reporter.js";
import { findOracleType } from "../formula-types/formula-types.js";
import { type Lexed, lex } from "./lexer.js";
import type { Comment } from "./tokens.js";

const HEADINGS = { name: /formula[ _]name[ \t]*:(.*)/i, type: /formula[ _]type[ \t]*:(.*)/i };
/** As in `Type : …` and `Formula Type - …`. */
const LOOSE_TYPE = /(?:formula[ _\t]*|^[ \t/*|#+-]*)type[ \t]*(?:[:=][-=]?|[-–—])([^\r\n*|#]*)/gim;
const OPENING_COMMENTS = /^(?:\s*\/\*[\s\S]*?\*\/){0,20}/;
const SILENCER = /fastformula-ignore(-file)?((?:[ \t,]+[A-Z_]+\b)*)/g;

/** What a formula's `Formula Name:` and `Formula Type:` comments say, without compiling it. */
export function readHeading(source: string): { name?: string; type?: string } {
  // The labels are nearly always in the opening comments, and then the rest need not be split into tokens.
  const [opening] = OPENING_COMMENTS.exec(source) as string[];
  const hasLaterLabel = /formula[ _\t]*(?:name|type)|\btype[ \t]*[-–—:=]/i.test(source.slice(opening.length));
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
  return findHeading(comments, field)?.value;
}

/** Where that stands, if it is this value. */
export function headingSpan(
  comments: readonly Comment[],
  field: keyof typeof HEADINGS,
  value: string,
): Span | undefined {
  const found = findHeading(comments, field);
  if (!found?.value.includes(value)) return undefined;
  const { text, offset, line, column } = found.comment;
  const index = found.index + found.value.indexOf(value);
  const lines = text.slice(0, index).split(/\r\n?|\n/);
  const before = lines[lines.length - 1].length;
  return {
    offset: offset + index,
    length: value.length,
    line: line + lines.length - 1,
    column: before + (lines.length > 1 ? 1 : column),
  };
}

interface Heading {
  readonly comment: Comment;
  /** Of the value, in the comment's text. */
  readonly index: number;
  readonly value: string;
}

function findHeading(comments: readonly Comment[], field: keyof typeof HEADINGS): Heading | undefined {
  const read = (comment: Comment, { 0: whole, 1: rest, index }: RegExpExecArray): Heading => {
    const value = rest.split(/[*|]|formula[ _](?:name|type)/i, 1)[0].trim();
    return { comment, index: index + whole.length - rest.length + rest.indexOf(value), value };
  };
  for (const comment of comments) {
    const match = HEADINGS[field].exec(comment.text);
    const found = match && read(comment, match);
    if (found?.value) return found;
  }
  if (field === "name") return undefined;
  // A looser label may be about something else, so it counts only before the name of one of Fusion's types.
  return comments
    .flatMap((comment) => [...comment.text.matchAll(LOOSE_TYPE)].map((match) => read(comment, match)))
    .find(({ value }) => findOracleType(value)?.dialect === "fusion");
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
