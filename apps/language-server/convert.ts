// Our data in the protocol's shapes. Both count columns in UTF-16 units, but the protocol counts from 0.

import { fileURLToPath } from "node:url";
import * as lsp from "vscode-languageserver/node";
import type { TextDocument } from "vscode-languageserver-textdocument";
import type { CheckedSource, Edit, Range } from "../../authoring/editor/checked-source.js";
import { formatName } from "../../authoring/editor/completion.js";
import { type Entry, KIND_LABELS } from "../../authoring/editor/entries.js";
import type { PieceKind } from "../../authoring/editor/highlight.js";
import type { Diagnostic } from "../../compiler/diagnostic.js";

const SEVERITIES = {
  error: lsp.DiagnosticSeverity.Error,
  warning: lsp.DiagnosticSeverity.Warning,
  info: lsp.DiagnosticSeverity.Hint,
};

const { CompletionItemKind: Item, SymbolKind: Outline } = lsp;

/** For each kind of name: its icon in a list of completions and in the outline, and its rank in that list. */
export const KINDS: Record<Entry["kind"], readonly [lsp.CompletionItemKind, lsp.SymbolKind, number]> = {
  local: [Item.Variable, Outline.Variable, 0],
  input: [Item.Field, Outline.Field, 0],
  output: [Item.Event, Outline.Event, 0],
  context: [Item.EnumMember, Outline.EnumMember, 1],
  global: [Item.Constant, Outline.Constant, 1],
  system: [Item.Constant, Outline.Constant, 1],
  function: [Item.Function, Outline.Function, 2],
  builtin: [Item.Function, Outline.Function, 1],
  keyword: [Item.Keyword, Outline.Key, 1],
  item: [Item.Property, Outline.Property, 2],
  formula: [Item.Module, Outline.Module, 0],
  "formula type": [Item.Class, Outline.Class, 0],
};

const COLOURS: Partial<Record<PieceKind, readonly [type: string, ...modifiers: string[]]>> = {
  local: ["variable"],
  input: ["parameter"],
  item: ["property", "readonly"],
  global: ["variable", "readonly"],
  system: ["variable", "readonly", "defaultLibrary"],
  context: ["enumMember"],
  function: ["function"],
  builtin: ["function", "defaultLibrary"],
  keyword: ["keyword"],
  number: ["number"],
  text: ["string"],
  comment: ["comment"],
};

export const LEGEND = {
  tokenTypes: [...new Set(Object.values(COLOURS).map(([type]) => type))],
  tokenModifiers: ["readonly", "defaultLibrary"],
};

/** A document that is not on a disk keeps its URI as its name. */
export function fileOf(uri: string): string {
  return uri.startsWith("file:") ? fileURLToPath(uri) : uri;
}

export function toRange(checked: CheckedSource, { from, to }: Range): lsp.Range {
  const [start, end] = [from, to].map((offset) => {
    const { line, column } = checked.positionOf(offset);
    return { line: line - 1, character: column - 1 };
  });
  return { start, end };
}

export function toEdit(checked: CheckedSource, edit: Edit): lsp.TextEdit {
  return { range: toRange(checked, edit), newText: edit.insert };
}

/** Only a document that is open can show that the place runs on past its line. */
export function toDiagnostic(diagnostic: Diagnostic, document?: TextDocument): lsp.Diagnostic {
  const { severity, code, message, hint, line, column, length } = diagnostic;
  const start = { line: line - 1, character: column - 1 };
  const end = document?.positionAt(document.offsetAt(start) + length) ?? { ...start, character: column - 1 + length };
  return {
    range: { start, end },
    severity: SEVERITIES[severity],
    code,
    source: "fastformula",
    message: hint ? `${message}\nHint: ${hint}` : message,
  };
}

export function toCompletion(entry: Entry, range: lsp.Range): lsp.CompletionItem {
  const { name, kind, type, signatures, notes, insert = formatName(name) } = entry;
  return {
    label: name,
    kind: KINDS[kind][0],
    detail: signatures?.[0] ?? [KIND_LABELS[kind], type].filter(Boolean).join(", "),
    documentation: notes.join("\n") || undefined,
    sortText: `${KINDS[kind][2]}${name}`,
    textEdit: { range, newText: insert },
  };
}

/** Names and descriptions are users' text, so none of them may act as Markdown. */
export function toMarkdown({ name, kind, type, signatures, notes }: Entry): lsp.MarkupContent {
  const code = (signatures ?? [type ? `${name}: ${type}` : name]).join("\n");
  const fence = "`".repeat(Math.max(2, ...(code.match(/`+/g) ?? []).map(({ length }) => length)) + 1);
  const paragraphs = notes.map((note) => note.replace(/[\\`*_[\]<>&#|~!]/g, "\\$&"));
  return {
    kind: "markdown",
    value: [`${fence}fastformula\n${code}\n${fence}`, `*${KIND_LABELS[kind]}*`, ...paragraphs].join("\n\n"),
  };
}

/** Not every editor takes a token of several lines. */
export function toSemanticTokens(checked: CheckedSource): lsp.SemanticTokens {
  const builder = new lsp.SemanticTokensBuilder();
  for (const { from, to, kind } of checked.pieces) {
    const [type, ...modifiers] = COLOURS[kind] ?? [];
    if (!type) continue;
    const bits = modifiers.reduce((sum, each) => sum + (1 << LEGEND.tokenModifiers.indexOf(each)), 0);
    for (const { index, 0: text } of checked.source.slice(from, to).matchAll(/[^\r\n]+/g)) {
      const { line, column } = checked.positionOf(from + index);
      builder.push(line - 1, column - 1, text.length, LEGEND.tokenTypes.indexOf(type), bits);
    }
  }
  return { data: builder.build().data };
}
