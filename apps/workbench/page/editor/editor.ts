// The page's one editor, which follows the formula that is on show.

import { defaultKeymap, history, historyKeymap, indentWithTab } from "@codemirror/commands";
import { bracketMatching, foldedRanges, foldGutter, foldKeymap, unfoldEffect } from "@codemirror/language";
import { lintGutter, nextDiagnostic } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { Annotation, EditorState, type StateEffect } from "@codemirror/state";
import { EditorView, highlightActiveLineGutter, highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";
import { effect } from "@preact/signals";
import type { Range } from "../../../../authoring/editor/checked-source.js";
import { format } from "../../../../authoring/format/format.js";
import { changesBetween } from "../../model/changes.js";
import { edit } from "../state/formulas.js";
import { notify, wantedInView } from "../state/layout.js";
import { annotations, shown, shownProblems } from "../state/run.js";
import { goToDefinition } from "../state/search.js";
import { hasBeenChecked, language, setChecked, setProblems } from "./language.js";
import { runMarks, setAnnotations } from "./run-marks.js";

/** Marks a change that the user did not type here. */
const fromElsewhere = Annotation.define<true>();

const extensions = [
  lintGutter(),
  lineNumbers(),
  foldGutter({ foldingChanged: hasBeenChecked, openText: "▾", closedText: "▸" }),
  highlightActiveLineGutter(),
  highlightSpecialChars(),
  history(),
  bracketMatching(),
  language,
  runMarks,
  EditorView.lineWrapping,
  EditorView.domEventHandlers({
    mousedown(event, view) {
      const offset = event.ctrlKey || event.metaKey ? view.posAtCoords(event) : null;
      return offset !== null && goToDefinition(offset);
    },
  }),
  EditorView.contentAttributes.of({ "aria-label": "Formula text" }),
  keymap.of([
    { key: "F8", run: nextDiagnostic },
    indentWithTab,
    ...defaultKeymap,
    ...historyKeymap,
    ...searchKeymap,
    ...foldKeymap,
  ]),
  EditorView.updateListener.of(({ docChanged, state, transactions }) => {
    const formula = shown.peek()?.formula;
    const isTyped = docChanged && !transactions.some((each) => each.annotation(fromElsewhere));
    if (formula && isTyped) edit(formula, state.doc.toString());
  }),
];

export const editor = new EditorView();

/** Each formula keeps its own cursor, and its own history to undo. */
const states = new Map<string, EditorState>();
let openFile: string | undefined;

effect(() => {
  if (!shown.value) return;
  const { formula, checked } = shown.value;
  const marks = annotations.value;
  if (formula.file !== openFile) {
    if (openFile !== undefined) states.set(openFile, editor.state);
    openFile = formula.file;
    editor.setState(states.get(openFile) ?? EditorState.create({ doc: formula.source, extensions }));
  }
  if (editor.state.doc.toString() !== formula.source) {
    const changes = changesBetween(editor.state.doc.toString(), formula.source);
    editor.dispatch({ changes, annotations: fromElsewhere.of(true) });
  }
  const scroll = marks?.current ? scrollingTo(marks.current.from, { yMargin: 60 }) : [];
  editor.dispatch({
    effects: [setChecked.of(checked), setProblems.of(shownProblems.value), setAnnotations.of(marks), ...scroll],
  });
});

effect(() => {
  const wanted = wantedInView.value;
  if (!wanted || wanted.file !== shown.value?.formula.file) return;
  wantedInView.value = undefined;
  // The effect above may not yet have put the formula in the editor.
  requestAnimationFrame(() => {
    const [from, to] = [wanted.offset, wanted.end ?? 0].map((offset) => Math.min(offset, editor.state.doc.length));
    if (wanted.end !== undefined) reveal({ from, to });
    else editor.dispatch({ effects: scrollingTo(from, { y: "center" }) });
  });
});

/** It opens any fold that hides the place. */
function scrollingTo(offset: number, options: Parameters<typeof EditorView.scrollIntoView>[1]): StateEffect<unknown>[] {
  const effects: StateEffect<unknown>[] = [EditorView.scrollIntoView(offset, options)];
  foldedRanges(editor.state).between(offset, offset, (from, to) => void effects.push(unfoldEffect.of({ from, to })));
  return effects;
}

export function reveal({ from, to }: Range): void {
  editor.dispatch({ selection: { anchor: from, head: to }, effects: EditorView.scrollIntoView(from, { y: "center" }) });
  editor.focus();
}

export function cursor(): number {
  return editor.state.selection.main.from;
}

export function formatShown(): void {
  const { text, errors } = format(editor.state.doc.toString());
  if (errors.length > 0) notify(`Not formatted, because of line ${errors[0].line}: ${errors[0].message}.`, "error");
  else if (text === editor.state.doc.toString()) notify("It is already formatted.");
  else editor.dispatch({ changes: changesBetween(editor.state.doc.toString(), text), scrollIntoView: true });
}

export function insertAtCursor(text: string): void {
  const { from, to } = editor.state.selection.main;
  const gap = (start: number) => (start >= 0 && /\w/.test(editor.state.sliceDoc(start, start + 1)) ? " " : "");
  editor.dispatch(editor.state.replaceSelection(gap(from - 1) + text + gap(to)), { scrollIntoView: true });
  editor.focus();
}
