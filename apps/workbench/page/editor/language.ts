// Joins authoring/editor to CodeMirror.

import {
  acceptCompletion,
  autocompletion,
  type Completion,
  type CompletionContext,
  completionKeymap,
  selectedCompletion,
} from "@codemirror/autocomplete";
import { foldService } from "@codemirror/language";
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
import { CheckedSource } from "../../../../authoring/editor/checked-source.js";
import { complete, formatName } from "../../../../authoring/editor/completion.js";
import { type Entry, KIND_LABELS } from "../../../../authoring/editor/entries.js";
import { quickFix } from "../../../../authoring/editor/fixes.js";
import { hover } from "../../../../authoring/editor/hover.js";
import { folding } from "../../../../authoring/editor/structure.js";
import { formatConstant } from "../../../../authoring/scenario/values.js";
import { offeredFor } from "../state/items.js";
import { type Problem, project } from "../state/project.js";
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
  const own = state.field(checkedField);
  if (!own) return null;
  const { catalog, isWhole } = offeredFor(state.sliceDoc(state.wordAt(pos)?.from ?? pos, pos));
  const found = complete(new CheckedSource(own.source, { ...own.options, catalog }, own.analysis), pos, {
    project: project(),
  });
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
  return { from: found.from, options, validFor: isWhole ? /^\w+$/ : undefined };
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
  const found = checked && hover(checked, offset, project());
  if (!found) return null;
  const known = variables.value.find(({ name }) => name.toUpperCase() === found.name.toUpperCase());
  const notes =
    known?.value === undefined ? found.notes : [`In this run: ${formatConstant(known.value)}`, ...found.notes];
  return { pos: found.from, end: found.to, above: true, create: () => ({ dom: describe({ ...found, notes }) }) };
}

export const setProblems = StateEffect.define<readonly Problem[]>();

const problemsField = StateField.define<readonly Problem[]>({
  create: () => [],
  update: (problems, { effects, docChanged }) =>
    effects.find((effect) => effect.is(setProblems))?.value ?? (docChanged ? [] : problems),
});

function diagnostics({ state }: EditorView) {
  const checked = state.field(checkedField);
  return state.field(problemsField).map((problem) => {
    const { from, to, severity, message, hint } = problem;
    const fix = checked && severity !== "info" ? quickFix(checked, problem, project()) : undefined;
    // The editor keeps a diagnostic for a moment after an edit, when the fix's places no longer hold.
    const apply = (view: EditorView) => view.state.doc.eq(state.doc) && view.dispatch({ changes: fix?.edits });
    return {
      from,
      to,
      severity,
      message: hint ? `${message}\nHint: ${hint}` : message,
      actions: fix && [{ name: fix.title, apply }],
    };
  });
}

const folds = new WeakMap<CheckedSource, ReturnType<typeof folding>>();

function foldAt(state: EditorState, lineStart: number, lineEnd: number): { from: number; to: number } | null {
  const checked = state.field(checkedField);
  if (!checked) return null;
  if (!folds.has(checked)) folds.set(checked, folding(checked));
  const fold = folds.get(checked)?.find(({ from }) => lineStart <= from && from <= lineEnd);
  return fold ? { from: lineEnd, to: fold.to } : null;
}

export function hasBeenChecked({ state, startState }: ViewUpdate): boolean {
  return state.field(checkedField) !== startState.field(checkedField);
}

export const language: Extension = [
  checkedField,
  problemsField,
  colours,
  foldService.of(foldAt),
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
