// Joins authoring/editor to CodeMirror.

import {
  acceptCompletion,
  autocompletion,
  type Completion,
  type CompletionContext,
  completionKeymap,
  selectedCompletion,
} from "@codemirror/autocomplete";
import { linter } from "@codemirror/lint";
import { EditorState, type Extension, StateEffect, StateField } from "@codemirror/state";
import {
  Decoration,
  type DecorationSet,
  type EditorView,
  hoverTooltip,
  keymap,
  type Tooltip,
  ViewPlugin,
  type ViewUpdate,
} from "@codemirror/view";
import type { CheckedSource, Range } from "../../../../authoring/editor/checked-source.js";
import { complete, formatName } from "../../../../authoring/editor/completion.js";
import { type Entry, KIND_LABELS } from "../../../../authoring/editor/entries.js";
import { hover } from "../../../../authoring/editor/hover.js";
import { formatConstant } from "../../../../authoring/scenario/values.js";
import type { Diagnostic } from "../../../../compiler/diagnostic.js";
import { usualCatalog } from "../state/items.js";
import { variables } from "../state/run.js";
import { element } from "./element.js";

/** Follows each edit at once. */
export const setChecked = StateEffect.define<CheckedSource>();

/** Absent between an edit and its check. */
const checkedField = StateField.define<CheckedSource | undefined>({
  create: () => undefined,
  update: (checked, { effects, docChanged }) =>
    effects.find((effect) => effect.is(setChecked))?.value ?? (docChanged ? undefined : checked),
});

/** Only what is in view is coloured, so that a long formula is as quick to type in. */
const colours = ViewPlugin.define(
  (view) => ({
    marks: colour(view),
    update({ state, changes, viewportChanged, startState }: ViewUpdate) {
      const checked = state.field(checkedField);
      if (!checked) this.marks = this.marks.map(changes);
      else if (viewportChanged || checked !== startState.field(checkedField)) this.marks = colour(view);
    },
  }),
  { decorations: ({ marks }) => marks },
);

function colour({ state, viewport }: EditorView): DecorationSet {
  const pieces = state.field(checkedField)?.pieces.filter(({ from, to }) => to > viewport.from && from < viewport.to);
  return Decoration.set(
    pieces?.map(({ from, to, kind }) => Decoration.mark({ class: `ff-${kind}` }).range(from, to)) ?? [],
  );
}

function describe({ name, kind, type, signatures, notes }: Entry): HTMLElement {
  const headings = signatures ?? [type ? `${name}: ${type}` : name];
  return element("div", "entry", [
    element("div", "entry-kind", [KIND_LABELS[kind]]),
    ...headings.map((heading) => element("code", "", [heading])),
    ...notes.map((note) => element("p", "", [note])),
  ]);
}

function completions({ state, pos, explicit }: CompletionContext) {
  const checked = state.field(checkedField);
  const found = checked && complete(checked, pos, { usual: usualCatalog.value });
  if (!found || (found.from === pos && !explicit && state.sliceDoc(pos - 1, pos) !== ".")) return null;
  const options = found.entries.map(
    (entry): Completion => ({
      label: entry.name,
      apply: entry.insert ?? formatName(entry.name),
      type: entry.kind,
      detail: entry.kind === "keyword" ? undefined : KIND_LABELS[entry.kind],
      info: entry.kind === "keyword" ? undefined : () => describe(entry),
      boost: entry.kind === "local" || entry.kind === "input" ? 2 : Number(entry.kind !== "item"),
    }),
  );
  return { from: found.from, options, validFor: /^\w+$/ };
}

/** A word that has been typed in full needs no completing, so Enter after it starts a new line. */
function acceptUnlessTyped(view: EditorView): boolean {
  const { state } = view;
  const word = state.wordAt(state.selection.main.head);
  const typed = word && state.sliceDoc(word.from, word.to).toUpperCase();
  return selectedCompletion(state)?.label.toUpperCase() !== typed && acceptCompletion(view);
}

function tooltipAt({ state }: EditorView, offset: number): Tooltip | null {
  const checked = state.field(checkedField);
  const found = checked && hover(checked, offset);
  if (!found) return null;
  const known = variables.value.find(({ name }) => name.toUpperCase() === found.name.toUpperCase());
  const notes =
    known?.value === undefined ? found.notes : [`In this run: ${formatConstant(known.value)}`, ...found.notes];
  return { pos: found.from, end: found.to, above: true, create: () => ({ dom: describe({ ...found, notes }) }) };
}

export const setProblems = StateEffect.define<readonly (Diagnostic & Range)[]>();

const problemsField = StateField.define<readonly (Diagnostic & Range)[]>({
  create: () => [],
  update: (problems, { effects, docChanged }) =>
    effects.find((effect) => effect.is(setProblems))?.value ?? (docChanged ? [] : problems),
});

function diagnostics({ state }: EditorView) {
  return state.field(problemsField).map(({ from, to, severity, message, hint }) => ({
    from,
    to,
    severity,
    message: hint ? `${message}\nHint: ${hint}` : message,
  }));
}

export const language: Extension = [
  checkedField,
  problemsField,
  colours,
  EditorState.languageData.of(() => [{ commentTokens: { block: { open: "/*", close: "*/" } } }]),
  autocompletion({ override: [completions], icons: false, defaultKeymap: false }),
  keymap.of([
    { key: "Tab", run: acceptCompletion },
    { key: "Enter", run: acceptUnlessTyped },
    ...completionKeymap.filter(({ key }) => key !== "Enter"),
  ]),
  hoverTooltip(tooltipAt, { hideOnChange: true }),
  linter(diagnostics, {
    delay: 300,
    needsRefresh: ({ state, startState }) => state.field(problemsField) !== startState.field(problemsField),
  }),
];
