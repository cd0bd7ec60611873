// The editor services: colours, completion, hover and the rest, for the workbench and the language server alike.
//
// An editor makes a `CheckedSource` after each edit, which compiles the text once. Every service is a function of that
// and of an offset. Nothing here needs Node, a page or a protocol: answers are plain data, and places are offsets in
// UTF-16 units. The text is usually half typed, so no service may assume that it compiles.

import type { Analysis, Occurrence, Position } from "../../compiler/analysis.js";
import { analyse, type CompileOptions, type Diagnostic } from "../../compiler/index.js";
import type { Token } from "../../compiler/lexer/tokens.js";
import { classify, type Piece } from "./highlight.js";

export interface Range {
  readonly from: number;
  readonly to: number;
}

/** One state of a formula's text. Make another after each edit. */
export class CheckedSource {
  readonly analysis: Analysis;
  private readonly lineStarts = [0];
  private classified: readonly Piece[] | undefined;

  constructor(
    readonly source: string,
    readonly options: CompileOptions = {},
  ) {
    this.analysis = analyse(source, options);
    for (const { index, 0: lineEnd } of source.matchAll(/\r\n?|\n/g)) this.lineStarts.push(index + lineEnd.length);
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

  rangeOf(place: Position & { readonly length: number }): Range {
    const from = this.offsetOf(place);
    return { from, to: Math.min(from + place.length, this.source.length) };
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
