// The English names of months and weekdays, each filled out to the length of the longest, as Oracle writes them.

import { asciiUpper, Reader, SPACE } from "../shared/model-text";

export const NAME_WIDTH: i32 = 9;
export const SHORT_NAME_WIDTH: i32 = 3;

export const MONTH_NAMES: string =
  "JANUARY  FEBRUARY MARCH    APRIL    MAY      JUNE     JULY     AUGUST   SEPTEMBEROCTOBER  NOVEMBER DECEMBER ";
export const DAY_NAMES: string = "SUNDAY   MONDAY   TUESDAY  WEDNESDAYTHURSDAY FRIDAY   SATURDAY ";
/** From December down, so that each comes before any that it starts with. */
export const ROMAN_MONTHS: string = "XII XI X IX VIII VII VI V IV III II I ";

export function nameLength(names: string, place: i32): i32 {
  let length = NAME_WIDTH;
  while (names.charCodeAt(place * NAME_WIDTH + length - 1) === SPACE) length--;
  return length;
}

/** Whether the text at `start` has the first so many letters of a name, in any letter case. */
export function hasName(read: Reader, start: i32, names: string, place: i32, length: i32): bool {
  for (let index = 0; index < length; index++) {
    if (asciiUpper(read(start + index)) !== names.charCodeAt(place * NAME_WIDTH + index)) return false;
  }
  return true;
}

/** The place from 0 of the name whose first three letters the text has at `start`, or -1. */
export function findName(read: Reader, start: i32, names: string): i32 {
  const initial = asciiUpper(read(start));
  for (let place = 0; place * NAME_WIDTH < names.length; place++) {
    const hasInitial = inline.always(names.charCodeAt(place * NAME_WIDTH)) === initial;
    if (hasInitial && hasName(read, start, names, place, SHORT_NAME_WIDTH)) return place;
  }
  return -1;
}
