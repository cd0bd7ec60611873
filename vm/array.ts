// Arrays are sparse and ordered: a sorted list of pages, each a sorted run of (index, element) pairs of cells. The page
// last used is tried first, and within it the place where a dense array would have the index, so appending and walking
// take constant time and anything else a binary search.

import { arenaAllocate, arenaRelease, capacityOf } from "./arena";
import { Cell, cellAt, copyWords } from "./cell";
import { fail, faulted } from "./fault";
import { wholeMultiple } from "./number/number";
import { Fault } from "./shared/faults";
import { CELL_SIZE, MAX_TEXT, Rounding, Tag } from "./shared/layout";
import { ENTRY_SIZE, PAGE_ENTRIES } from "./shared/records";
import { spend } from "./task";
import { upperCase } from "./text/case";
import { compareText } from "./text/operators";

/** A full page fills a block of 2 KB. Most arrays are short, so the first starts at a quarter of that. */
const FIRST_PAGE_ENTRIES: i32 = 15;
/** An index must be exact as a JavaScript number. */
const LARGEST_INDEX: i64 = 9_007_199_254_740_991;

@unmanaged
class Page {
  count: i32 = 0;

  @inline address(position: i32): usize {
    return changetype<usize>(this) + 8 + position * ENTRY_SIZE;
  }

  @inline index(position: i32): Cell {
    return cellAt(this.address(position));
  }

  @inline element(position: i32): Cell {
    return cellAt(this.address(position) + CELL_SIZE);
  }
}

/** What an array's cell has as its buffer, when the array is not empty. No page is empty. */
@unmanaged
class Directory {
  count: i32 = 0;
  pageCount: i32 = 0;
  lastUsed: i32 = 0;

  @inline address(number: i32): usize {
    return changetype<usize>(this) + 12 + (number << 2);
  }

  @inline page(number: i32): Page {
    return load<Page>(this.address(number));
  }
}

/** The index being looked for, made whole or upper case. */
const KEY = cellAt(memory.data(CELL_SIZE, 8));
const KEY_TEXT: usize = memory.data(MAX_TEXT * 4, 4);

/** Where `find` stopped in the page last used: at the key, or else where it would go. */
let position: i32 = 0;

function directoryOf(array: Cell): Directory {
  return changetype<Directory>(array.buffer);
}

function setKey(index: Cell): void {
  if (index.tag === Tag.Text) {
    for (let at = 0; at < index.length; at++) store<i32>(KEY_TEXT + (at << 2), upperCase(index.at(at)));
    KEY.set(i64(KEY_TEXT) | (i64(index.length) << 32), Tag.Text);
    spend(index.length);
  } else {
    KEY.setInteger(index.tag === 0 ? index.bits : wholeMultiple(index, 1, Rounding.TowardZero));
  }
}

function keyMinus(index: Cell): i64 {
  return KEY.tag === Tag.Text ? compareText(KEY, index) : KEY.bits - index.bits;
}

function findPage(directory: Directory): Page {
  const used = directory.lastUsed;
  const isAfterStart = keyMinus(directory.page(used).index(0)) >= 0;
  if (isAfterStart && (used + 1 === directory.pageCount || keyMinus(directory.page(used + 1).index(0)) < 0)) {
    return directory.page(used);
  }
  let low = 0;
  for (let high = directory.pageCount - 1; low < high; spend(4)) {
    const middle = (low + high + 1) >> 1;
    if (keyMinus(directory.page(middle).index(0)) >= 0) low = middle;
    else high = middle - 1;
  }
  directory.lastUsed = low;
  return directory.page(low);
}

function find(array: Cell, index: Cell): bool {
  setKey(index);
  if (array.buffer === 0) return false;
  const page = findPage(directoryOf(array));
  if (KEY.tag !== Tag.Text) {
    const dense = KEY.bits - page.index(0).bits;
    position = u64(dense) < u64(page.count) ? i32(dense) : page.count - 1;
    if (page.index(position).bits === KEY.bits) return true;
  }
  position = page.count;
  if (keyMinus(page.index(position - 1)) > 0) return false;
  position = 0;
  for (let high = page.count - 1; position < high; spend(2)) {
    const middle = (position + high) >> 1;
    if (keyMinus(page.index(middle)) > 0) position = middle + 1;
    else high = middle;
  }
  return keyMinus(page.index(position)) === 0;
}

function currentPage(array: Cell): Page {
  const directory = changetype<Directory>(array.buffer);
  return directory.page(directory.lastUsed);
}

/** The element's cell, if it is where a dense array would have it in the page last used. It calls nothing. */
export function denseElement(array: Cell, index: i64): Cell | null {
  if (array.buffer === 0) return null;
  const page = inline.always(currentPage(array));
  const dense = index - page.index(0).bits;
  return u64(dense) < u64(page.count) && page.index(i32(dense)).bits === index ? page.element(i32(dense)) : null;
}

export function countOf(array: Cell): i32 {
  return array.buffer === 0 ? 0 : directoryOf(array).count;
}

/** The element's cell, or null if there is none. The index is not null. */
export function elementAt(array: Cell, index: Cell): Cell | null {
  return find(array, index) ? currentPage(array).element(position) : null;
}

/** The element's cell, made if need be, for the caller to fill. Null after a fault. */
export function elementFor(array: Cell, index: Cell): Cell | null {
  array.tag = Tag.Array;
  if (find(array, index)) return currentPage(array).element(position);
  if (KEY.tag !== Tag.Text && abs(KEY.bits) > LARGEST_INDEX) fail(Fault.IndexTooLarge);
  if (faulted() || !makeRoom(array)) return null;
  const page = currentPage(array);
  if (position < page.count) {
    memory.copy(page.address(position + 1), page.address(position), (page.count - position) * ENTRY_SIZE);
    spend(16);
  }
  page.count++;
  directoryOf(array).count++;
  page.index(position).buffer = page.element(position).buffer = 0;
  page.element(position).setNull();
  if (KEY.tag === Tag.Text) page.index(position).setWords(KEY_TEXT, KEY.length, Tag.Text);
  else page.index(position).setInteger(KEY.bits);
  return page.element(position);
}

/** Sees that the current page can take an entry at `position`, moving both if it must split. */
function makeRoom(array: Cell): bool {
  if (array.buffer === 0) {
    position = 0;
    return insertPage(array, 0, FIRST_PAGE_ENTRIES);
  }
  const full = currentPage(array);
  if (full.count < PAGE_ENTRIES)
    return pageBytes(full.count + 1) <= capacityOf(changetype<usize>(full)) || widenPage(array);
  const number = directoryOf(array).lastUsed;
  const isAppending = position === PAGE_ENTRIES && number + 1 === directoryOf(array).pageCount;
  if (!insertPage(array, number + 1, PAGE_ENTRIES)) return false;
  const added = currentPage(array);
  full.count = isAppending ? PAGE_ENTRIES : PAGE_ENTRIES >> 1;
  added.count = PAGE_ENTRIES - full.count;
  memory.copy(added.address(0), full.address(full.count), added.count * ENTRY_SIZE);
  if (position >= full.count) position -= full.count;
  else directoryOf(array).lastUsed = number;
  return true;
}

function pageBytes(entries: i32): usize {
  return 8 + entries * ENTRY_SIZE;
}

function widenPage(array: Cell): bool {
  const narrow = currentPage(array);
  const wide = arenaAllocate(pageBytes(PAGE_ENTRIES));
  if (wide === 0) return false;
  copyWords(wide, changetype<usize>(narrow), i32(pageBytes(narrow.count) >> 2));
  arenaRelease(changetype<usize>(narrow));
  store<usize>(directoryOf(array).address(directoryOf(array).lastUsed), wide);
  return true;
}

/** Adds an empty page with room for so many entries, and makes it the current one. */
function insertPage(array: Cell, number: i32, entries: i32): bool {
  const pageCount = array.buffer === 0 ? 0 : directoryOf(array).pageCount;
  const page = arenaAllocate(pageBytes(entries));
  if (page === 0) return false;
  if (array.buffer === 0 || capacityOf(array.buffer) < usize(16 + (pageCount << 2))) {
    const larger = arenaAllocate(16 + (pageCount << 2));
    if (larger === 0) return false;
    if (array.buffer === 0) changetype<Directory>(larger).count = 0;
    else copyWords(larger, array.buffer, 3 + pageCount);
    arenaRelease(array.buffer);
    array.buffer = larger;
  }
  const directory = directoryOf(array);
  if (number < pageCount)
    memory.copy(directory.address(number + 1), directory.address(number), (pageCount - number) << 2);
  spend(16 + ((pageCount - number) >> 4));
  store<usize>(directory.address(number), page);
  changetype<Page>(page).count = 0;
  directory.pageCount = pageCount + 1;
  directory.lastUsed = number;
  return true;
}

/** Extends a list, indexed from 1, by a page of so many nulls. Gives the first one's cell, or 0 after a fault. */
export function appendPage(array: Cell, count: i32): usize {
  const first = countOf(array) + 1;
  if (!insertPage(array, array.buffer === 0 ? 0 : directoryOf(array).pageCount, count)) return 0;
  const page = currentPage(array);
  for (let at = 0; at < count; at++) {
    v128.store(page.address(at), i32x4(first + at, 0, 0, 0));
    v128.store(page.address(at), i32x4(0, 0, Tag.Null, 0), CELL_SIZE);
  }
  page.count = count;
  directoryOf(array).count += count;
  return page.address(0) + CELL_SIZE;
}

/** Puts a constant in the place of each null element. */
export function fillNulls(array: Cell, filler: Cell): void {
  for (let number = 0; array.buffer !== 0 && number < directoryOf(array).pageCount; number++) {
    const page = directoryOf(array).page(number);
    for (let at = 0; at < page.count; at++) {
      if (!page.element(at).isNull) continue;
      // Only a text that is too long leaves a constant unset.
      if (filler.isUnset) fail(Fault.TextTooLong);
      else page.element(at).set(filler.bits, filler.tag);
    }
  }
}

export function deleteElement(array: Cell, index: Cell): void {
  if (!find(array, index)) return;
  const directory = directoryOf(array);
  if (directory.count === 1) {
    clearArray(array);
    return;
  }
  const page = currentPage(array);
  releaseEntry(page, position);
  directory.count--;
  memory.copy(page.address(position), page.address(position + 1), (--page.count - position) * ENTRY_SIZE);
  spend(16);
  if (page.count > 0) return;
  const number = directory.lastUsed;
  arenaRelease(changetype<usize>(page));
  memory.copy(directory.address(number), directory.address(number + 1), (--directory.pageCount - number) << 2);
  spend((directory.pageCount - number) >> 4);
  directory.lastUsed = 0;
}

function releaseEntry(page: Page, at: i32): void {
  arenaRelease(page.index(at).buffer);
  arenaRelease(page.element(at).buffer);
}

/** Makes the cell an empty array. */
export function clearArray(array: Cell): void {
  const directory = directoryOf(array);
  for (let number = 0; array.buffer !== 0 && number < directory.pageCount; number++) {
    const page = directory.page(number);
    for (let at = 0; at < page.count; at++) releaseEntry(page, at);
    spend(page.count);
    arenaRelease(changetype<usize>(page));
  }
  arenaRelease(array.buffer);
  array.buffer = 0;
  array.set(0, Tag.Array);
}

export function copyArray(target: Cell, source: Cell): void {
  if (target === source) return;
  clearArray(target);
  for (let number = 0; source.buffer !== 0 && number < directoryOf(source).pageCount; number++) {
    const from = directoryOf(source).page(number);
    if (!insertPage(target, number, from.count)) return;
    const to = currentPage(target);
    for (let at = 0; at < from.count; at++) {
      to.index(at).buffer = to.element(at).buffer = 0;
      to.index(at).copy(from.index(at));
      to.element(at).copy(from.element(at));
    }
    to.count = from.count;
    directoryOf(target).count += from.count;
    spend(4 * from.count);
  }
}

/** Copies a value of any type. */
export function copyValue(target: Cell, source: Cell): void {
  if (source.isSmall) target.set(source.bits, source.tag);
  else copyAnyValue(target, source);
}

function copyAnyValue(target: Cell, source: Cell): void {
  if (source.tag === Tag.Array) copyArray(target, source);
  else target.copy(source);
  if (source.tag === Tag.Text) spend(source.length >> 2);
}

/** Takes the runtime's answer: an array's pages change owner, and any other words are copied. */
export function moveValue(target: Cell, answer: Cell): void {
  if (answer.tag !== Tag.Array) {
    target.copyWithWords(answer);
    return;
  }
  clearArray(target);
  target.buffer = answer.buffer;
  answer.buffer = 0;
}

/** Gives back all that a cell owns. */
export function releaseCell(cell: Cell): void {
  if (cell.tag === Tag.Array) clearArray(cell);
  else arenaRelease(cell.buffer);
  cell.forget();
}

/** The first index for a direction of 1, and the last for -1. Its element's cell follows it. */
export function endIndex(array: Cell, direction: i32): Cell | null {
  if (array.buffer === 0) return null;
  const directory = directoryOf(array);
  const page = directory.page(direction > 0 ? 0 : directory.pageCount - 1);
  return page.index(direction > 0 ? 0 : page.count - 1);
}

/** The nearest index above for a direction of 1, or below for -1. The one given need not exist. */
export function neighbourIndex(array: Cell, index: Cell, direction: i32): Cell | null {
  const exists = find(array, index);
  if (array.buffer === 0) return null;
  const at = exists || direction < 0 ? position + direction : position;
  if (u32(at) < u32(currentPage(array).count)) return currentPage(array).index(at);
  const directory = directoryOf(array);
  if (u32(directory.lastUsed + direction) >= u32(directory.pageCount)) return null;
  directory.lastUsed += direction;
  return currentPage(array).index(direction > 0 ? 0 : currentPage(array).count - 1);
}
