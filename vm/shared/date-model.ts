// Reads a date format model into a list of elements, each one integer:
//
//   bits  0-5   its Field
//         6, 7  FILL_MODE and EXACT, as the FM and FX before it left them
//         8, 9  SPELLED and ORDINAL, from its suffixes
//         10…   SMALL_LETTERS or CAPITALIZED; for punctuation and quoted text, the character

import {
  COLON,
  COMMA,
  DOUBLE_QUOTE,
  END,
  Flaw,
  flawAt,
  isAsciiLetter,
  isDigit,
  isSmallAscii,
  lengthOf,
  matchWord,
  placeOf,
  plainCharacter,
  Reader,
  SLASH,
  SPACE,
} from "./model-text.js";

/** A name comes before any shorter one that it starts with. */
const FIELD_NAMES: string =
  "SYEAR YEAR MONTH MON RM DAY DY A.D. B.C. AD BC A.M. P.M. AM PM DL DS TS FM FX SYYYY YYYY Y,YYY YYY YY Y RRRR RR MM DDD DD D J HH24 HH12 HH MI SSSSS SS SCC CC Q WW W IW IYYY IYY IY I ";

/** In the order of `FIELD_NAMES`. Those from `SYYYY` to `I` are numbers. */
export const enum Field {
  None,
  SYEAR,
  YEAR,
  MONTH,
  MON,
  RM,
  DAY,
  DY,
  DottedAD,
  DottedBC,
  AD,
  BC,
  DottedAM,
  DottedPM,
  AM,
  PM,
  DL,
  DS,
  TS,
  FM,
  FX,
  SYYYY,
  YYYY,
  YCommaYYY,
  YYY,
  YY,
  Y,
  RRRR,
  RR,
  MM,
  DDD,
  DD,
  D,
  J,
  HH24,
  HH12,
  HH,
  MI,
  SSSSS,
  SS,
  SCC,
  CC,
  Q,
  WW,
  W,
  IW,
  IYYY,
  IYY,
  IY,
  I,
  Punctuation,
  Quoted,
}

export const FILL_MODE: i32 = 1 << 6;
export const EXACT: i32 = 1 << 7;
export const SPELLED: i32 = 1 << 8;
export const ORDINAL: i32 = 1 << 9;
export const SMALL_LETTERS: i32 = 1 << 10;
export const CAPITALIZED: i32 = 1 << 11;

export const MOST_DATE_ELEMENTS: i32 = 255;

/** What a field tells `TO_DATE`. A model may give each part once. */
export const enum Part {
  Year,
  Month,
  Day,
  DayOfYear,
  Weekday,
  JulianDay,
  Era,
  Hour,
  Minute,
  Second,
  SecondOfDay,
  Meridian,
  None,
}

export const enum Unit {
  None,
  Century,
  Year,
  IsoYear,
  Quarter,
  Month,
  WeekOfYear,
  WeekOfMonth,
  IsoWeek,
  Week,
  Day,
  Hour,
  Minute,
}

export function fieldOf(element: i32): Field {
  return element & 63;
}

export function characterOf(element: i32): i32 {
  return element >> 10;
}

export function isNumeric(field: Field): bool {
  return field >= Field.SYYYY && field <= Field.I;
}

export function partOf(field: Field): Part {
  if (field >= Field.SYYYY && field <= Field.RR) return Part.Year;
  if (field === Field.MM || (field >= Field.MONTH && field <= Field.RM)) return Part.Month;
  if (field === Field.DD) return Part.Day;
  if (field >= Field.HH24 && field <= Field.HH) return Part.Hour;
  if (field === Field.MI) return Part.Minute;
  if (field === Field.SS) return Part.Second;
  if (field === Field.DDD) return Part.DayOfYear;
  if (field === Field.D || field === Field.DAY || field === Field.DY) return Part.Weekday;
  if (field === Field.J) return Part.JulianDay;
  if (field === Field.SSSSS) return Part.SecondOfDay;
  if (field >= Field.DottedAD && field <= Field.BC) return Part.Era;
  return field >= Field.DottedAM && field <= Field.PM ? Part.Meridian : Part.None;
}

function unitOf(field: Field): Unit {
  if (field >= Field.IYYY) return Unit.IsoYear;
  if (field === Field.IW) return Unit.IsoWeek;
  if (field === Field.W) return Unit.WeekOfMonth;
  if (field === Field.WW) return Unit.WeekOfYear;
  if (field === Field.Q) return Unit.Quarter;
  if (field >= Field.SCC) return Unit.Century;
  const part = partOf(field);
  if (part === Part.Year || field === Field.SYEAR || field === Field.YEAR) return Unit.Year;
  if (part === Part.Month) return Unit.Month;
  if (part === Part.Weekday) return Unit.Week;
  if (part <= Part.JulianDay) return Unit.Day;
  if (part === Part.Hour) return Unit.Hour;
  return part === Part.Minute ? Unit.Minute : Unit.None;
}

/** The unit that `ROUND` or `TRUNC` of a date is given: one element, alone. */
export function parseDateUnit(read: Reader): Unit {
  const match = matchWord(read, 0, FIELD_NAMES);
  return read(lengthOf(match)) === END ? unitOf(placeOf(match)) : Unit.None;
}

/** An element's first two letters give the case of what it writes. */
function letterCase(read: Reader, start: i32, end: i32): i32 {
  if (isSmallAscii(read(start))) return SMALL_LETTERS;
  const second = isAsciiLetter(read(start + 1)) ? start + 1 : start + 2;
  return second < end && isSmallAscii(read(second)) ? CAPITALIZED : 0;
}

function punctuation(character: i32): i32 {
  return Field.Punctuation | (character << 10);
}

/** The element at an index of what `DL`, `DS` or `TS` stands for in American settings, or 0 past the last. */
function shorthandElement(field: Field, index: i32): i32 {
  if (field === Field.DS) {
    if (index === 1 || index === 3) return punctuation(SLASH);
    return index > 4 ? 0 : FILL_MODE | (index === 0 ? Field.MM : index === 2 ? Field.DD : Field.RRRR);
  }
  if (field === Field.TS) {
    if (index > 6) return 0;
    if ((index & 1) === 1) return punctuation(index === 5 ? SPACE : COLON);
    return index === 0 ? FILL_MODE | Field.HH : index === 2 ? Field.MI : index === 4 ? Field.SS : Field.AM;
  }
  if (index === 0 || index === 3) return FILL_MODE | CAPITALIZED | (index === 0 ? Field.DAY : Field.MONTH);
  if (index === 5 || index === 8) return FILL_MODE | (index === 5 ? Field.DD : Field.YYYY);
  return index > 8 ? 0 : punctuation(index === 1 || index === 6 ? COMMA : SPACE);
}

// The state of the parse under way. AssemblyScript has no closures to keep it in.
let elementCount: i32 = 0;
let partsGiven: i32 = 0;
let partsRuledOut: i32 = 0;

function checkForInput(element: i32): Flaw {
  const field = fieldOf(element);
  if (field >= Field.Punctuation) return Flaw.None;
  const part = partOf(field);
  if (part === Part.None || (element & (SPELLED | ORDINAL)) !== 0) return Flaw.OutputOnly;
  if ((partsGiven & (1 << part)) !== 0) return Flaw.Repeated;
  partsGiven |= 1 << part;
  if (field === Field.HH24) partsRuledOut |= 1 << Part.Meridian;
  if (field === Field.SYYYY) partsRuledOut |= 1 << Part.Era;
  return (partsGiven & partsRuledOut) === 0 ? Flaw.None : Flaw.Conflicting;
}

function add(element: i32, forInput: bool, emit: (element: i32) => void): Flaw {
  if (++elementCount > MOST_DATE_ELEMENTS) return Flaw.TooLong;
  emit(element);
  return forInput ? checkForInput(element) : Flaw.None;
}

/** Calls `emit` with each element. Gives 0, or what `flawAt` makes. */
export function parseDateModel(read: Reader, forInput: bool, emit: (element: i32) => void): i32 {
  elementCount = 0;
  partsGiven = 0;
  partsRuledOut = 0;
  let modes = 0;
  let inQuotes: bool = false;
  let end = 0;
  while (read(end) !== END) {
    const start = end++;
    const character = plainCharacter(read(start));
    let flaw = Flaw.None;
    if (character === DOUBLE_QUOTE) {
      inQuotes = !inQuotes;
    } else if (inQuotes) {
      flaw = add(Field.Quoted | modes | (read(start) << 10), forInput, emit);
    } else if (character < 0x80 && !isAsciiLetter(character) && !isDigit(character)) {
      flaw = add(punctuation(character) | modes, forInput, emit);
    } else {
      // `DSP` is the weekday spelled out, not `DS` and a stray letter.
      const match = matchWord(read, start, "DSP ") !== 0 ? (Field.D << 8) | 1 : matchWord(read, start, FIELD_NAMES);
      const field = placeOf(match);
      end = start + lengthOf(match);
      if (field === Field.None) {
        end++;
        while (isAsciiLetter(read(end)) || isDigit(read(end))) end++;
        flaw = Flaw.UnknownElement;
      } else if (field === Field.FM || field === Field.FX) {
        modes ^= field === Field.FM ? FILL_MODE : EXACT;
      } else if (field >= Field.DL && field <= Field.TS) {
        for (let index = 0; flaw === Flaw.None && shorthandElement(field, index) !== 0; index++) {
          flaw = add(shorthandElement(field, index) | (modes & EXACT), forInput, emit);
        }
      } else {
        const suffix = isNumeric(field) ? matchWord(read, end, "SPTH THSP SP TH ") : 0;
        end += lengthOf(suffix);
        const place = placeOf(suffix);
        const style = place === 0 ? 0 : place === 3 ? SPELLED : place === 4 ? ORDINAL : SPELLED | ORDINAL;
        flaw = add(field | modes | style | letterCase(read, start, end), forInput, emit);
      }
    }
    if (flaw !== Flaw.None) return flawAt(flaw, start, end);
  }
  return 0;
}
