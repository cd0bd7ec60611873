// Joins tools/language to CodeMirror.

import { autocompletion, type Completion, type CompletionContext } from "@codemirror/autocomplete";
import { linter } from "@codemirror/lint";
import { EditorState, type Extension, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, hoverTooltip, type Tooltip } from "@codemirror/view";
import type { CheckedSource } from "../../../language/checked-source.js";
import { complete, spellName } from "../../../language/completion.js";
import { type Entry, KIND_LABELS } from "../../../language/entries.js";
import { hover } from "../../../language/hover.js";
import { USUAL_CATALOG } from "../state/items.js";
import { element } from "./element.js";

/** Follows each edit at once. */
export const setChecked = StateEffect.define<CheckedSource>();

const checkedField = StateField.define<{ checked?: CheckedSource; colours: DecorationSet }>({
  create: () => ({ colours: Decoration.none }),
  update(value, { effects, changes, docChanged }) {
    const checked = effects.find((effect) => effect.is(setChecked))?.value;
    if (checked && checked !== value.checked) return { checked, colours: colour(checked) };
    return docChanged ? { colours: value.colours.map(changes) } : value;
  },
  provide: (field) => EditorView.decorations.from(field, ({ colours }) => colours),
});

function colour({ pieces }: CheckedSource): DecorationSet {
  return Decoration.set(pieces.map(({ from, to, kind }) => Decoration.mark({ class: `ff-${kind}` }).range(from, to)));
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
  const { checked } = state.field(checkedField);
  const found = checked && complete(checked, pos, USUAL_CATALOG);
  if (!found || (found.from === pos && !explicit && state.sliceDoc(pos - 1, pos) !== ".")) return null;
  const options = found.entries.map(
    (entry): Completion => ({
      label: entry.name,
      apply: spellName(entry.name),
      type: entry.kind,
      detail: entry.kind === "keyword" ? undefined : KIND_LABELS[entry.kind],
      info: entry.kind === "keyword" ? undefined : () => describe(entry),
      boost: entry.kind === "local" || entry.kind === "input" ? 2 : Number(entry.kind !== "item"),
    }),
  );
  return { from: found.from, options, validFor: /^\w+$/ };
}

function tooltipAt({ state }: EditorView, offset: number): Tooltip | null {
  const { checked } = state.field(checkedField);
  const found = checked && hover(checked, offset);
  return found ? { pos: found.from, end: found.to, above: true, create: () => ({ dom: describe(found) }) } : null;
}

function diagnostics({ state }: EditorView) {
  return (state.field(checkedField).checked?.diagnostics ?? []).map(({ from, to, severity, message, hint }) => ({
    from,
    to,
    severity,
    message: hint ? `${message}\nHint: ${hint}` : message,
  }));
}

export const language: Extension = [
  checkedField,
  EditorState.languageData.of(() => [{ commentTokens: { block: { open: "/*", close: "*/" } } }]),
  autocompletion({ override: [completions], icons: false }),
  hoverTooltip(tooltipAt, { hideOnChange: true }),
  linter(diagnostics, {
    delay: 300,
    needsRefresh: ({ state, startState }) => state.field(checkedField) !== startState.field(checkedField),
  }),
];
