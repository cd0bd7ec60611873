import type { Range } from "../../../authoring/editor/checked-source.js";

export interface Change extends Range {
  readonly insert: string;
}

/**
 * Small changes that turn one text into another, so that the cursor, the folds and the scroll keep their places. They are
 * exact where only white space and letter case differ, as after formatting. Otherwise they are one stretch.
 */
export function changesBetween(before: string, after: string): Change[] {
  const [old, fresh] = [before, after].map((text) => text.split(/(\S)/));
  const isAligned =
    old.length === fresh.length &&
    old.every((piece, index) => index % 2 === 0 || piece.toUpperCase() === fresh[index].toUpperCase());
  if (!isAligned) return [oneStretch(before, after)];
  let offset = 0;
  return old.flatMap((piece, index) => {
    offset += piece.length;
    return piece === fresh[index] ? [] : { from: offset - piece.length, to: offset, insert: fresh[index] };
  });
}

function oneStretch(before: string, after: string): Change {
  const shorter = Math.min(before.length, after.length);
  let [start, end] = [0, 0];
  while (start < shorter && before[start] === after[start]) start++;
  while (start + end < shorter && before.at(-1 - end) === after.at(-1 - end)) end++;
  return { from: start, to: before.length - end, insert: after.slice(start, after.length - end) };
}
