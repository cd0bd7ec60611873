// The editor services: colours, completion, hover and the rest, for the workbench and the language server alike.
//
// An editor makes a `CheckedSource` after each edit, which compiles the text once. Every service is a function of that
// and of an offset. Nothing here needs Node, a page or a protocol: answers are plain data, and places are offsets in
// UTF-16 units. The text is usually half typed, so no service may assume that it compiles.

import type { Analysis, Occurrence, Position } from "../../compiler/analysis.js";
import type { Span } from "../../compiler/diagnostics/reporter.js";
import { analyse, type CompileOptions, type Diagnostic } from "../../compiler/index.js";
import type { Token } from "../../compiler/lexer/tokens.js";
import type { SourceFormula } from "../project/formula.js";
import { classify, type Piece } from "./highlight.js";

export interface Range {
  readonly from: number;
  readonly to: number;
}

export interface Edit extends Range {
  readonly insert: string;
}

const byFormula = new WeakMap<SourceFormula, CheckedSource>();

/** One state of a formula's text. Make another after each edit. */
export class CheckedSource {
  private readonly lineStarts = [0];
  private classified: readonly Piece[] | undefined;

  constructor(
    readonly source: string,
    readonly options: CompileOptions = {},
    readonly analysis: Analysis = analyse(source, options),
  ) {
    for (const { index, 0: lineEnd } of source.matchAll(/\r\n?|\n/g)) this.lineStarts.push(index + lineEnd.length);
  }

  /** For a formula that has been analysed already. It has no catalog to complete from. */
  static of(formula: SourceFormula): CheckedSource {
    const checked = byFormula.get(formula) ?? new CheckedSource(formula.source, {}, formula.analysis);
    byFormula.set(formula, checked);
    return checked;
  }

  /** All the text but its white space, in order, each piece with the kind to colour it as. */
  get pieces(): readonly Piece[] {
    this.classified ??= classify(
      this.source,
      new Map(this.analysis.occurrences.map((each) => [this.offsetOf(each), each.kind])),
    );
    return this.classified;
  }

  get diagnostics(): (Diagnostic & Range)[] {
    return this.analysis.diagnostics.map((diagnostic) => ({ ...diagnostic, ...this.rangeOf(diagnostic) }));
  }

  get tokens(): readonly Token[] {
    return this.analysis.syntax?.tokens ?? [];
  }

  /** The index of the first token that starts at the offset or after it. */
  tokenIndexAt(offset: number): number {
    const { tokens } = this;
    let [low, high] = [0, tokens.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (tokens[middle].offset < offset) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  offsetOf({ line, column }: Position): number {
    return Math.min((this.lineStarts[line - 1] ?? this.source.length) + column - 1, this.source.length);
  }

  positionOf(offset: number): Position {
    const { lineStarts } = this;
    let [low, high] = [0, lineStarts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (lineStarts[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - lineStarts[low] + 1 };
  }

  /** The white space that starts the line on which the offset is. */
  indentAt(offset: number): string {
    const start = offset - this.positionOf(offset).column + 1;
    return (/^[ \t]*/.exec(this.source.slice(start, offset)) as string[])[0];
  }

  rangeOf(place: Position & { readonly length: number }): Range {
    const from = this.offsetOf(place);
    return { from, to: Math.min(from + place.length, this.source.length) };
  }

  /** Where a name is written as a context, as a function, or else as any kind of variable, since those share a scope. */
  usesOf({ kind, name }: Pick<Occurrence, "kind" | "name">): (Range & Pick<Occurrence, "role">)[] {
    const scopeOf = (each: string) => (each === "context" ? each : each === "function" || each === "builtin");
    const key = name.toUpperCase();
    return this.analysis.occurrences.flatMap((each) => {
      const range = this.rangeOf(each);
      const isUse = scopeOf(each.kind) === scopeOf(kind) && this.tokens[this.tokenIndexAt(range.from)].key === key;
      return isUse ? { ...range, role: each.role } : [];
    });
  }

  /** The name that the offset is in or touches. */
  occurrenceAt(offset: number): (Occurrence & Range) | undefined {
    const found = this.analysis.occurrences.find((occurrence) => {
      const { from, to } = this.rangeOf(occurrence);
      return from <= offset && offset <= to;
    });
    return found && { ...found, ...this.rangeOf(found) };
  }
}

export function rangeOfSpan({ offset, length }: Span): Range {
  return { from: offset, to: offset + length };
}

/** The edits must not overlap. Those at one place go in the order given. */
export function applyEdits(source: string, edits: readonly Edit[]): string {
  let end = 0;
  const pieces = edits
    .toSorted((a, b) => a.from - b.from)
    .map(({ from, to, insert }) => {
      const kept = source.slice(end, from);
      end = to;
      return kept + insert;
    });
  return pieces.join("") + source.slice(end);
}
