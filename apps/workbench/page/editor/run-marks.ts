// Shows a run in the editor: values beside lines, statements that did not run, and the step that is on show.

import { StateEffect, StateField, type Text } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, WidgetType } from "@codemirror/view";
import type { Annotations, Note } from "../../model/annotations.js";
import { element } from "./element.js";

export const setAnnotations = StateEffect.define<Annotations | undefined>();

class Values extends WidgetType {
  private readonly text: string;

  constructor(private readonly notes: readonly Note[]) {
    super();
    this.text = notes.map(({ text }) => text).join("\n");
  }

  override eq(other: Values): boolean {
    return other.text === this.text;
  }

  toDOM(): HTMLElement {
    const spans = (isRead: boolean) =>
      this.notes
        .filter(({ tone }) => (tone === "read") === isRead)
        .map(({ text, tone }) => element("span", `value ${tone}`, [text]));
    const children = [...spans(false), element("span", "reads", spans(true))];
    return Object.assign(element("span", "line-values", children), { title: this.text });
  }
}

function decorate({ notes, notRun, current }: Annotations, doc: Text): DecorationSet {
  const byLineEnd = new Map<number, Note[]>();
  for (const { offset, notes: own } of notes.toSorted((left, right) => left.offset - right.offset)) {
    const { to } = doc.lineAt(offset);
    byLineEnd.set(to, [...(byLineEnd.get(to) ?? []), ...own]);
  }
  const marks = [
    ...[...byLineEnd].map(([end, own]) => Decoration.widget({ widget: new Values(own), side: 1 }).range(end)),
    ...notRun
      .filter(({ from, to }) => from < to)
      .map(({ from, to }) => Decoration.mark({ class: "not-run" }).range(from, to)),
  ];
  const [first, last] = current ? [doc.lineAt(current.from).number, doc.lineAt(current.to).number] : [1, 0];
  for (let line = first; line <= last; line++) {
    marks.push(Decoration.line({ class: "current-step" }).range(doc.line(line).from));
  }
  return Decoration.set(marks, true);
}

export const runMarks = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(marks, { effects, docChanged, newDoc }) {
    const effect = effects.find((each) => each.is(setAnnotations));
    if (effect) return effect.value ? decorate(effect.value, newDoc) : Decoration.none;
    return docChanged ? Decoration.none : marks;
  },
  provide: (field) => EditorView.decorations.from(field),
});
