// Numbers in English words, in capitals, for YEAR and the suffixes SP and TH.

import { HYPHEN, SPACE } from "../shared/model-text";
import { put, putWord } from "../text/output";

const UNITS: string =
  "ZERO ONE TWO THREE FOUR FIVE SIX SEVEN EIGHT NINE TEN ELEVEN TWELVE THIRTEEN FOURTEEN FIFTEEN SIXTEEN SEVENTEEN EIGHTEEN NINETEEN ";
/** Oracle spells the first so. */
const ORDINAL_STEMS: string = "ZEROE FIR SECO THI FOUR FIF SIX SEVEN EIGH NIN TEN ELEVEN TWELF ";
const TENS_STEMS: string = "TWENT THIRT FORT FIFT SIXT SEVENT EIGHT NINET ";

export function putOrdinalSuffix(value: i32): void {
  const last = value % 10;
  putWord("TH ST ND RD ", last <= 3 && (value % 100) / 10 !== 1 ? last : 0);
}

function putCardinalOrStem(value: i32, asStem: bool): void {
  if (value >= 100) {
    const scale = i32(value >= 1000) + i32(value >= 1_000_000);
    const size = scale === 0 ? 100 : scale === 1 ? 1000 : 1_000_000;
    putCardinalOrStem(value / size, false);
    put(SPACE);
    putWord("HUNDRED THOUSAND MILLION ", scale);
    if (value % size === 0) return;
    put(SPACE);
    putCardinalOrStem(value % size, asStem);
  } else if (value >= 20) {
    putWord(TENS_STEMS, value / 10 - 2);
    putWord("Y IE ", i32(asStem && value % 10 === 0));
    if (value % 10 === 0) return;
    put(HYPHEN);
    putCardinalOrStem(value % 10, asStem);
  } else {
    putWord(asStem && value <= 12 ? ORDINAL_STEMS : UNITS, value);
  }
}

export function putSpelled(value: i32, isOrdinal: bool): void {
  putCardinalOrStem(value, isOrdinal);
  if (isOrdinal) putOrdinalSuffix(value);
}

/** As a year is said: NINETEEN SIXTY and TWENTY TEN, but TWO THOUSAND FIVE. */
export function putSpelledYear(year: i32): void {
  if (year >= 100 && year % 100 >= 10) {
    putSpelled(year / 100, false);
    put(SPACE);
    year %= 100;
  }
  putSpelled(year, false);
}
