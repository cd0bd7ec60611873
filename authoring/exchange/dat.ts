// The lines of an HCM Data Loader file: an instruction, a discriminator and values, with a delimiter between.

import type { FormulaDate } from "../../runtime/values/date.js";

/** With the loader's usual marks. A line break of any kind becomes its one word for that. */
export function formatLine(cells: readonly string[]): string {
  return `${cells.map(escapeValue).join("|")}\n`;
}

function escapeValue(value: string): string {
  return /[\\|\r\n]/.test(value) ? value.replace(/[\\|]/g, "\\$&").replace(/\r\n?|\n/g, "\\n") : value;
}

/** `2026/01/31`, followed by `08:30:00` when it has a time. */
export function formatDate(date: FormulaDate | string): string {
  return String(date).replaceAll("-", "/").replace("T", " ");
}
