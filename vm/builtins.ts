// The routines that the table of built-ins names. The build generates the switch that calls them.

export { greatest, least } from "./compare";
export {
  addDays,
  addMonths,
  addYears,
  daysBetween,
  lastDay,
  monthsBetween,
  newTime,
  nextDayNamed,
  nextDayNumbered,
} from "./date/arithmetic";
export { roundDate, truncateDate } from "./date/rounding";
export { textToDate } from "./format/read-date";
export { textToNumber } from "./format/read-number";
export { formatDate } from "./format/write-date";
export { formatNumber, numberToText } from "./format/write-number";
export { absolute, modulo, power, roundHalfAway, roundTowardZero, roundUpward } from "./number/functions";
export { initialCapitals, lower, upper } from "./text/case";
export { character, nullAnswer, padLeft, padRight, replace, translate, trim, trimLeft, trimRight } from "./text/edit";
export { length, lengthInBytes, position, positionInBytes, substring, substringInBytes } from "./text/search";
export { split, splitBySpaces } from "./text/split";
