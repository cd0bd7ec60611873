import type { SymbolKind } from "../../compiler/analysis.js";
import { createScanner } from "../../compiler/lexer/rules.js";
import { FUSION_WORDS, KEYWORDS } from "../../compiler/lexer/tokens.js";
import type { Range } from "./checked-source.js";
import { builtinsNamed } from "./entries.js";

/** A `name` is one that the compiler could not place, because of an error near it. */
export type PieceKind = SymbolKind | "name" | "keyword" | "number" | "text" | "comment" | "operator" | "invalid";

export interface Piece extends Range {
  readonly kind: PieceKind;
}

export const WORDS: ReadonlySet<string> = new Set([...KEYWORDS, ...FUSION_WORDS]);

const SPACES = new Set(["space", "lineEnd", "pastedSpace"]);
const NAMES = new Set(["name", "quotedName", "pastedName"]);
const KINDS = new Map<string, PieceKind>([
  ["number", "number"],
  ["text", "text"],
  ["pastedText", "text"],
  ["comment", "comment"],
  ["openComment", "comment"],
  ["hashComment", "comment"],
  ["operator", "operator"],
  ["punctuation", "operator"],
  ["pastedDash", "operator"],
]);

const scanner = createScanner();

/** `symbols` has what the compiler made of the name at each offset, so `count` is a keyword only where it is one. */
export function classify(source: string, symbols: ReadonlyMap<number, SymbolKind>): Piece[] {
  const pieces: Piece[] = [];
  for (const { type = "", text, offset } of scanner.reset(source)) {
    if (SPACES.has(type)) continue;
    const kind = NAMES.has(type) ? (symbols.get(offset) ?? wordKind(text)) : KINDS.get(type);
    pieces.push({ from: offset, to: offset + text.length, kind: kind ?? "invalid" });
  }
  return pieces;
}

function wordKind(word: string): PieceKind {
  if (WORDS.has(word.toUpperCase())) return "keyword";
  return builtinsNamed(word).length > 0 ? "builtin" : "name";
}
