// Parsed format models, kept by their text so that a batch parses each once. When the slots are all in use, the oldest
// gives way.

import { Cell, copyWords } from "../cell";
import { fail } from "../fault";
import { Field, MOST_DATE_ELEMENTS, parseDateModel, parseDateUnit, Unit } from "../shared/date-model";
import { Fault } from "../shared/faults";
import { MAX_TEXT } from "../shared/layout";
import { COLON, HYPHEN, SLASH, SPACE } from "../shared/model-text";
import { NumberModel, parseNumberModel } from "../shared/number-model";
import { spend } from "../task";
import { inputAt, startReading } from "../text/input";

const enum Kind {
  Number,
  DateOutput,
  DateInput,
  DateUnit,
}

const SLOT_COUNT: i32 = 32;
/** A slot has room for a list of date elements and its closing 0, and then for the model's text. */
const PARSED_SIZE: i32 = (MOST_DATE_ELEMENTS + 1) * 4;
const SLOT_SIZE: i32 = PARSED_SIZE + MAX_TEXT * 4;
const SLOTS: usize = memory.data(SLOT_COUNT * SLOT_SIZE, 4);
/** For each slot, the model's kind, length and middle character, which tell most models apart. 0 when it is empty. */
const LABELS: usize = memory.data(SLOT_COUNT * 4, 4);

const DASH: i32 = Field.Punctuation | (HYPHEN << 10);
const STROKE: i32 = Field.Punctuation | (SLASH << 10);
const GAP: i32 = Field.Punctuation | (SPACE << 10);
const DOTS: i32 = Field.Punctuation | (COLON << 10);

export const DAY_FIRST_MODEL: usize = memory.data<i32>([Field.DD, DASH, Field.MON, DASH, Field.YYYY, 0]);
// biome-ignore format: it reads as the model does
export const YEAR_FIRST_MODEL: usize = memory.data<i32>([
  Field.YYYY, STROKE, Field.MM, STROKE, Field.DD, GAP, Field.HH24, DOTS, Field.MI, DOTS, Field.SS, 0,
]);

let oldest: i32 = 0;
/** Where the parse under way writes. */
let target: usize = 0;

function addElement(element: i32): void {
  store<i32>(target, element);
  target += 4;
}

/** A number model is followed by a byte for each count of digits: how many group marks come after that many. */
function marksOf(model: usize): usize {
  return model + offsetof<NumberModel>();
}

function addGroupMark(digitsBefore: i32): void {
  const count = marksOf(target) + digitsBefore;
  store<u8>(count, load<u8>(count) + 1);
}

export function groupMarksAfter(model: NumberModel, digits: i32): i32 {
  return load<u8>(marksOf(changetype<usize>(model)) + digits);
}

function parseInto(slot: usize, text: Cell, kind: Kind): bool {
  startReading(text);
  spend(100 * text.length);
  memory.fill(slot, 0, PARSED_SIZE);
  target = slot;
  if (kind === Kind.Number) return parseNumberModel(inputAt, changetype<NumberModel>(slot), addGroupMark) === 0;
  if (kind !== Kind.DateUnit) return parseDateModel(inputAt, kind === Kind.DateInput, addElement) === 0;
  addElement(parseDateUnit(inputAt));
  return load<i32>(slot) !== Unit.None;
}

function holds(slot: usize, text: Cell): bool {
  for (let index = 0; index < text.length; index++) {
    if (load<i32>(slot + (index << 2), PARSED_SIZE) !== text.at(index)) return false;
  }
  return true;
}

/** The address of the parsed model, or 0 after a fault. */
function parsed(text: Cell, kind: Kind): usize {
  const label = (text.at(text.length >> 1) << 10) | (text.length << 2) | kind;
  spend(8 + text.length);
  for (let index = 0; index < SLOT_COUNT; index++) {
    const slot = SLOTS + index * SLOT_SIZE;
    if (load<i32>(index << 2, LABELS) === label && holds(slot, text)) return slot;
  }
  const slot = SLOTS + oldest * SLOT_SIZE;
  store<i32>(oldest << 2, 0, LABELS);
  if (!parseInto(slot, text, kind)) {
    fail(kind === Kind.DateUnit ? Fault.BadDateUnit : Fault.BadFormat);
    return 0;
  }
  copyWords(slot + PARSED_SIZE, text.words, text.length);
  store<i32>(oldest << 2, label, LABELS);
  oldest = (oldest + 1) % SLOT_COUNT;
  return slot;
}

/** Null after a fault. */
export function numberModel(text: Cell): NumberModel | null {
  return changetype<NumberModel | null>(parsed(text, Kind.Number));
}

/** The address of a list of elements that ends in 0, or 0 after a fault. */
export function dateModel(text: Cell, forInput: bool): usize {
  return parsed(text, forInput ? Kind.DateInput : Kind.DateOutput);
}

/** `None` after a fault. */
export function dateUnit(text: Cell): Unit {
  const slot = parsed(text, Kind.DateUnit);
  return slot === 0 ? Unit.None : load<i32>(slot);
}
