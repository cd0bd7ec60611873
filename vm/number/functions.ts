import { arg, argCount } from "../call";
import { Cell } from "../cell";
import { fail } from "../fault";
import { Fault } from "../shared/faults";
import { Rounding } from "../shared/layout";
import { RESULT, remainder, round, setWide, wholePart, widen } from "./number";
import { raise } from "./power";

const MOST_PLACES = 40;
/** Rounding farther to the left than this gives the same result. */
const FEWEST_PLACES = -130;
/** No number has a digit farther to the right than this. */
const LAST_PLACE = 176;

export function absolute(result: Cell): void {
  const value = arg(0);
  if (value.isSmall) {
    result.set(abs(value.bits), value.tag);
  } else {
    widen(RESULT, value).negative = 0;
    setWide(result, RESULT);
  }
}

function roundArgument(result: Cell, rounding: Rounding): void {
  const places = argCount > 1 ? wholePart(arg(1)) : 0;
  if (places > MOST_PLACES && rounding !== Rounding.TowardZero) fail(Fault.TooManyPlaces);
  else round(result, arg(0), min(max(places, FEWEST_PLACES), LAST_PLACE), rounding);
}

export function roundHalfAway(result: Cell): void {
  roundArgument(result, Rounding.HalfAway);
}

export function roundTowardZero(result: Cell): void {
  roundArgument(result, Rounding.TowardZero);
}

export function roundUpward(result: Cell): void {
  roundArgument(result, Rounding.Upward);
}

export function modulo(result: Cell): void {
  remainder(result, arg(0), arg(1));
}

export function power(result: Cell): void {
  raise(result, arg(0), arg(1));
}
