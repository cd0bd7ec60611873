/** A string among the children becomes text, never markup. */
export function element(tag: string, className: string, children: readonly (Node | string)[]): HTMLElement {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}
