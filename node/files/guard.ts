// A spreadsheet runs a cell that starts with =, +, - or @. An apostrophe in front keeps it text, and we take that
// apostrophe off again when reading. Text that already looks guarded gets one more, so every value comes back.

const RUNNABLE = /^'*(?:[\t\r]|\s*[=+\-@])/;
const NEGATIVE_NUMBER = /^-\p{Sc}?[.,]?\d[\d., ]*(?:e[+-]?\d+)?$/iu;
/** Reports write `="007"`, so that a spreadsheet keeps the zeros. */
const KEPT_DIGITS = /^="(\d+)"$/;

export function guard(text: string): string {
  return RUNNABLE.test(text) && !NEGATIVE_NUMBER.test(text) ? `'${text}` : text;
}

export function unguard(text: string): string {
  if (text.charCodeAt(0) === 61) return KEPT_DIGITS.exec(text)?.[1] ?? text;
  return text.charCodeAt(0) === 39 && RUNNABLE.test(text) ? text.slice(1) : text;
}
