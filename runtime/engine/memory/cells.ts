// JavaScript values to and from the VM's cells. An address is in bytes, and `address >> 2` is its place among the words.

import { CELL_SIZE, LIMB_DIGITS, MAX_SCALE, MAX_TEXT, Tag } from "../../../vm/shared/layout.js";
import type { Type } from "../../format/types.js";
import { FormulaDate, secondsOfPlainDay } from "../../values/date.js";
import { coefficientAt, Decimal, usualScaleOf } from "../../values/decimal.js";
import type { FormulaArray, Scalar } from "../../values/value.js";
import type { Machine } from "./machine.js";

const WORD_RANGE = 2 ** 32;
const DIGIT_ZERO = 48;
const MINUS = 45;
const SMALL_LIMIT = 10n ** 18n;

/** Somewhere to keep the words of texts and wide numbers. */
export interface WordSpace {
  /** Points the cell at room for so many words, and gives their address, or 0 if there is no room. */
  reserve(cell: number, count: number, tag: Tag): number;
}

/** A stretch of memory that is filled from its start, and outlasts the cells that point into it. */
export class FixedSpace implements WordSpace {
  cursor: number;

  constructor(
    private readonly machine: Machine,
    readonly start: number,
    private readonly end: number,
  ) {
    this.cursor = start;
  }

  reserve(cell: number, count: number, tag: Tag): number {
    const address = this.cursor;
    if (address + 4 * count > this.end) return 0;
    this.cursor += 4 * count;
    return pointAt(this.machine.words, cell, address, count, tag);
  }
}

export function pointAt(words: Int32Array, cell: number, address: number, count: number, tag: Tag): number {
  words[cell >> 2] = address;
  words[(cell >> 2) + 1] = count;
  words[(cell >> 2) + 2] = tag;
  return address;
}

/** A cell's bits, which are exact only if they make a safe integer. */
export function wholeAt(words: Int32Array, cell: number): number {
  const low = words[cell >> 2];
  const high = words[(cell >> 2) + 1];
  return high === low >> 31 ? low : high * WORD_RANGE + (low >>> 0);
}

export function tagAt(words: Int32Array, cell: number): Tag {
  return words[(cell >> 2) + 2];
}

/** The bits are a safe integer. */
export function writeBits(words: Int32Array, cell: number, bits: number, tag: Tag): void {
  words[cell >> 2] = bits;
  words[(cell >> 2) + 1] = Math.floor(bits / WORD_RANGE);
  words[(cell >> 2) + 2] = tag;
}

export function copyCell(words: Int32Array, target: number, source: number): void {
  pointAt(words, target, words[source >> 2], words[(source >> 2) + 1], tagAt(words, source));
}

export function lengthInCodePoints(text: string): number {
  let count = 0;
  for (let index = 0; index < text.length; count++) index += (text.codePointAt(index) as number) > 0xffff ? 2 : 1;
  return count;
}

/**
 * Writes a scalar as a caller or a host gave it, with no object in between if it is of a usual kind. Gives false for
 * one that is missing, an array, or to be refused, and if the space has no room.
 */
export function writeGiven(
  machine: Machine,
  cell: number,
  given: unknown,
  type: Type,
  space: WordSpace,
  longestText: number,
): boolean {
  if (typeof given === "number") return type === "number" && writeDouble(machine, cell, given, space);
  if (typeof given !== "string") {
    const fits = type === "number" ? given instanceof Decimal : type === "date" && given instanceof FormulaDate;
    return fits && writeScalar(machine, cell, given as Decimal | FormulaDate, space);
  }
  if (given === "") return false;
  if (type === "text") return given.length <= longestText && writeText(machine, cell, given, space);
  const seconds = type === "date" ? secondsOfPlainDay(given) : 0;
  if (seconds > 0) writeBits(machine.words, cell, seconds, Tag.Date);
  return seconds > 0 || writeParsed(machine, cell, given, type, space);
}

/** Most numbers are whole or in hundredths, in no order that the processor could learn, so one test serves both. */
export function writeHundredths(words: Int32Array, cell: number, given: number): boolean {
  const hasPlaces = +(Math.floor(given) !== given);
  const unit = 1 + 99 * hasPlaces;
  const coefficient = Math.floor(given * unit + 0.5) | 0;
  if (coefficient / unit !== given) return false;
  words[cell >> 2] = coefficient;
  words[(cell >> 2) + 1] = coefficient >> 31;
  words[(cell >> 2) + 2] = 2 * hasPlaces;
  return true;
}

function writeDouble(machine: Machine, cell: number, given: number, space: WordSpace): boolean {
  const { words } = machine;
  if (writeHundredths(words, cell, given)) return true;
  const places = usualScaleOf(given);
  if (places >= 0) writeBits(words, cell, coefficientAt(given, places), places);
  return places >= 0 || writeParsed(machine, cell, given, "number", space);
}

function writeParsed(machine: Machine, cell: number, given: number | string, type: Type, space: WordSpace): boolean {
  let value: Decimal | FormulaDate | undefined;
  try {
    value = type === "number" ? Decimal.from(given) : type === "date" ? FormulaDate.from(given as string) : undefined;
  } catch {
    return false;
  }
  return value !== undefined && writeScalar(machine, cell, value, space);
}

/** Gives false if the space has no room. */
export function writeScalar(machine: Machine, cell: number, value: Scalar, space: WordSpace): boolean {
  if (typeof value === "string") return writeText(machine, cell, value, space);
  if (value === null) writeBits(machine.words, cell, 0, Tag.Null);
  else if (value instanceof FormulaDate) writeBits(machine.words, cell, value.seconds, Tag.Date);
  else if (typeof value.coefficient === "number" && value.scale <= MAX_SCALE) {
    writeBits(machine.words, cell, value.coefficient, value.scale);
  } else return writeLongNumber(machine, cell, BigInt(value.coefficient), value.scale, space);
  return true;
}

function writeText(machine: Machine, cell: number, text: string, space: WordSpace): boolean {
  const { length } = text;
  const start = space.reserve(cell, length, Tag.Text) >> 2;
  if (start === 0) return false;
  const { words } = machine;
  let allBits = 0;
  for (let index = 0; index < length; index++) {
    const unit = text.charCodeAt(index);
    words[start + index] = unit;
    allBits |= unit;
  }
  if (allBits < 0xd800) return true;
  // Some units may pair up, and so make fewer code points.
  let count = 0;
  for (const character of text) words[start + count++] = character.codePointAt(0) as number;
  words[(cell >> 2) + 1] = count;
  return true;
}

function writeLongNumber(
  machine: Machine,
  cell: number,
  coefficient: bigint,
  scale: number,
  space: WordSpace,
): boolean {
  const size = coefficient < 0n ? -coefficient : coefficient;
  if (size < SMALL_LIMIT && scale <= MAX_SCALE) {
    machine.words.set([Number(BigInt.asIntN(32, coefficient)), Number(coefficient >> 32n), scale], cell >> 2);
    return true;
  }
  let exponent = Math.floor(-scale / LIMB_DIGITS);
  const digits = size + "0".repeat(-scale - exponent * LIMB_DIGITS);
  const limbs: number[] = [];
  for (let end = digits.length; end > 0; end -= LIMB_DIGITS) {
    const limb = Number(digits.slice(Math.max(end - LIMB_DIGITS, 0), end));
    if (limb === 0 && limbs.length === 0) exponent++;
    else limbs.push(limb);
  }
  const address = space.reserve(cell, limbs.length + 2, Tag.Wide);
  if (address !== 0) machine.words.set([coefficient < 0n ? 1 : 0, exponent, ...limbs], address >> 2);
  return address !== 0;
}

/** The cell is settled, and not an array. Gives `undefined` if it has no value. */
export function readScalar(words: Int32Array, cell: number): Scalar | undefined {
  const at = cell >> 2;
  return toScalar(words[at], words[at + 1], words[at + 2], words);
}

/** Adds the index and the element that stand at an address. */
export function addEntry(array: FormulaArray, words: Int32Array, entry: number): void {
  const index = tagAt(words, entry) === Tag.Text ? readKey(words, entry) : wholeAt(words, entry);
  array.set(index, readScalar(words, entry + CELL_SIZE) as Scalar);
}

const LONGEST_KEY = 32;
const recentKeys: string[] = new Array(256).fill("");

/**
 * The text in a cell, where it is likely to be a code that comes again. Giving the string that was made last time
 * saves making one, and saves the host hashing it.
 */
export function readKey(words: Int32Array, cell: number): string {
  const start = words[cell >> 2] >> 2;
  const count = words[(cell >> 2) + 1];
  if (count > LONGEST_KEY) return toText(words, start, count);
  const place = (count + 7 * words[start] + 31 * words[start + (count >> 1)] + 97 * words[start + count - 1]) & 255;
  const recent = recentKeys[place];
  let same = 0;
  while (recent.length === count && same < count && recent.charCodeAt(same) === words[start + same]) same++;
  if (same < count) recentKeys[place] = toText(words, start, count);
  return recentKeys[place];
}

/** From the halves of a cell's bits. Those of a text or a wide number point into `words`. */
export function toScalar(low: number, high: number, tag: Tag, words: Int32Array): Scalar | undefined {
  if (tag <= MAX_SCALE) {
    if (high === low >> 31) return Decimal.ofWord(low, tag);
    const coefficient = high * WORD_RANGE + (low >>> 0);
    if (Number.isSafeInteger(coefficient)) return Decimal.scaled(coefficient, tag);
    return Decimal.from(`${(BigInt(high) << 32n) + BigInt(low >>> 0)}e-${tag}`);
  }
  if (tag === Tag.Text) return toText(words, low >> 2, high);
  if (tag === Tag.Date) return new FormulaDate(high * WORD_RANGE + (low >>> 0));
  if (tag === Tag.Wide) return toWideNumber(words, low >> 2, high);
  return tag === Tag.Null ? null : undefined;
}

/** A list of each length is kept, since making one for every text took longer than making the text. */
const unitLists: number[][] = new Array(MAX_TEXT + 1);

function unitList(length: number): number[] {
  unitLists[length] ??= new Array<number>(length).fill(0);
  return unitLists[length];
}

function toText(words: Int32Array, start: number, count: number): string {
  const units = unitList(count);
  let allBits = 0;
  for (let index = 0; index < count; index++) {
    units[index] = words[start + index];
    allBits |= words[start + index];
  }
  return allBits <= 0xffff ? String.fromCharCode.apply(null, units) : String.fromCodePoint.apply(null, units);
}

/** The four digits of each number below 10,000, a byte each, the first lowest. It is filled at the first need. */
const fourDigits = new Int32Array(10_000);

function writeFourDigits(units: number[], at: number, value: number): void {
  if (fourDigits[value] === 0) {
    for (let rest = value, place = 0; place < 4; place++, rest = (rest / 10) | 0)
      fourDigits[value] = (fourDigits[value] << 8) | (DIGIT_ZERO + (rest % 10));
  }
  const digits = fourDigits[value];
  units[at] = digits & 0xff;
  units[at + 1] = (digits >> 8) & 0xff;
  units[at + 2] = (digits >> 16) & 0xff;
  units[at + 3] = digits >> 24;
}

/** The VM has rounded it, and neither end limb is zero. */
function toWideNumber(words: Int32Array, start: number, count: number): Decimal {
  // The first unit is room for a sign.
  let end = 1 + (count - 2) * LIMB_DIGITS;
  const units = unitList(end);
  for (let index = start + count - 1, at = 1; at < end; index--, at += LIMB_DIGITS) {
    const upper = (words[index] / 10_000) | 0;
    writeFourDigits(units, at, upper);
    writeFourDigits(units, at + 4, words[index] - upper * 10_000);
  }
  let first = 1;
  while (units[first] === DIGIT_ZERO) first++;
  if (words[start] !== 0) units[--first] = MINUS;
  let scale = 0 - words[start + 1] * LIMB_DIGITS;
  for (; scale > 0 && units[end - 1] === DIGIT_ZERO; scale--) end--;
  const digits = String.fromCharCode.apply(null, units).slice(first, end);
  return scale < 0 ? Decimal.long(digits + "0".repeat(-scale), 0) : Decimal.long(digits, scale);
}
