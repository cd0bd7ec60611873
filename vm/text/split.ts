import { clearArray, countOf, elementFor } from "../array";
import { arg } from "../call";
import { Cell, cellAt } from "../cell";
import { CELL_SIZE } from "../shared/layout";
import { SPACE } from "../shared/model-text";
import { spend } from "../task";
import { nextOccurrence } from "./search";

const INDEX = cellAt(memory.data(CELL_SIZE, 8));

function append(array: Cell, text: Cell, start: i32, end: i32): void {
  INDEX.setInteger(countOf(array) + 1);
  const element = elementFor(array, INDEX);
  if (element) element.setText(text.words + (start << 2), end - start);
  spend(16 + end - start);
}

export function split(result: Cell): void {
  const text = arg(0);
  const separator = arg(1);
  clearArray(result);
  for (let start = 0; !text.isNull && start <= text.length; ) {
    const end = nextOccurrence(text, separator, start);
    if (end > start) append(result, text, start, end);
    else append(result, arg(2), 0, arg(2).length);
    start = end + max(separator.length, 1);
  }
}

/** A space, or one of the controls from tab to carriage return. */
function isWhiteSpace(character: i32): bool {
  return character === SPACE || u32(character - 9) < 5;
}

export function splitBySpaces(result: Cell): void {
  const text = arg(0);
  clearArray(result);
  spend(text.length);
  let start = 0;
  for (let end = 0; end <= text.length; end++) {
    if (end < text.length && !isWhiteSpace(text.at(end))) continue;
    if (end > start) append(result, text, start, end);
    start = end + 1;
  }
}
