// Reads a number format model:
//
//   [FM] [S] [currency] digits and group marks [point digits] [EEEE] [currency] [S | MI | PR]
//   [FM] RN      [FM] 0…X…      TM | TM9 | TME
//
// `$` and `B` may stand anywhere among the digits.

import { END, Flaw, flawAt, isSmallAscii, lengthOf, matchWord, placeOf, Reader } from "./model-text.js";

const TOKENS: string = "9 0 , G . D V $ L U C B S MI PR EEEE X FM RN TME TM9 TM ";

/** In the order of `TOKENS`. */
const enum Token {
  Unknown,
  Nine,
  Zero,
  Comma,
  G,
  Point,
  D,
  V,
  Dollar,
  L,
  U,
  C,
  B,
  S,
  MI,
  PR,
  EEEE,
  X,
  FM,
  RN,
  TME,
  TM9,
  TM,
}

export const enum Notation {
  Fixed,
  Scientific,
  Hexadecimal,
  Roman,
  Shortest,
  ShortestScientific,
}

export const enum SignStyle {
  LeadingMinus,
  Leading,
  Trailing,
  TrailingMinus,
  Brackets,
}

export const enum CurrencyPlace {
  None,
  Before,
  AsPoint,
  After,
}

/** How far along the grammar above the parser is. */
const enum Stage {
  Whole,
  Fraction,
  Scaled,
  Suffixes,
  Finished,
}

export const LONGEST_NUMBER_MODEL: i32 = 64;

export class NumberModel {
  notation: Notation = Notation.Fixed;
  sign: SignStyle = SignStyle.LeadingMinus;
  currency: CurrencyPlace = CurrencyPlace.None;
  /** The columns that Oracle keeps for the symbol: 1 for `$`, 7 for `C`, and 10 for `L` and `U`. */
  currencyWidth: i32 = 0;
  /** Digits after `V` count as whole digits. */
  wholeDigits: i32 = 0;
  /** How many of the last whole digits are written even when they are leading zeros. */
  forcedWholeDigits: i32 = 0;
  fractionDigits: i32 = 0;
  /** How many of the first fraction digits `FM` keeps even when they are trailing zeros. */
  forcedFractionDigits: i32 = 0;
  /** The power of ten that `V` multiplies by. */
  shift: i32 = 0;
  groupMarks: i32 = 0;
  hasPoint: bool = false;
  fillMode: bool = false;
  blankWhenZero: bool = false;
  smallLetters: bool = false;
}

export const ISO_CURRENCY_WIDTH: i32 = 7;

function addDigit(model: NumberModel, stage: Stage, isZero: bool): void {
  if (stage === Stage.Fraction) {
    model.fractionDigits++;
    if (isZero) model.forcedFractionDigits = model.fractionDigits;
    return;
  }
  model.wholeDigits++;
  if (isZero || model.forcedWholeDigits > 0) model.forcedWholeDigits++;
  if (stage === Stage.Scaled) model.shift++;
}

/**
 * Fills in a model whose fields are all zero, and calls `mark` for each group mark with the count of digits before it.
 * Gives 0, or what `flawAt` makes.
 */
export function parseNumberModel(read: Reader, model: NumberModel, mark: (digitsBefore: i32) => void): i32 {
  let stage = Stage.Whole;
  // One bit for each kind of token so far.
  let seen = 0;
  let end = 0;
  while (read(end) !== END) {
    const start = end;
    const match = matchWord(read, start, TOKENS);
    if (match === 0) return flawAt(Flaw.UnknownElement, start, start + 1);
    end += lengthOf(match);
    if (end > LONGEST_NUMBER_MODEL) return flawAt(Flaw.TooLong, start, end);
    const token = placeOf(match);
    const isFirst = (seen & ~(1 << Token.FM)) === 0;
    let fits: bool = stage !== Stage.Finished && (model.notation !== Notation.Hexadecimal || token === Token.X);

    if (token <= Token.Zero) {
      if (stage === Stage.Suffixes && model.currency === CurrencyPlace.After && model.notation === Notation.Fixed) {
        // `999L99` puts the symbol where the point would be.
        fits = fits && !model.hasPoint && (seen & (1 << Token.V)) === 0;
        model.currency = CurrencyPlace.AsPoint;
        stage = Stage.Fraction;
      }
      fits = fits && stage < Stage.Suffixes;
      addDigit(model, stage, token === Token.Zero);
    } else if (token <= Token.G) {
      fits = fits && stage === Stage.Whole && model.wholeDigits > 0;
      model.groupMarks++;
      mark(model.wholeDigits);
    } else if (token <= Token.V) {
      fits = fits && stage === Stage.Whole;
      model.hasPoint = token !== Token.V;
      stage = model.hasPoint ? Stage.Fraction : Stage.Scaled;
    } else if (token <= Token.C) {
      fits = fits && model.currency === CurrencyPlace.None;
      const leads = token === Token.Dollar || (stage === Stage.Whole && model.wholeDigits === 0);
      model.currency = leads ? CurrencyPlace.Before : CurrencyPlace.After;
      model.currencyWidth = token === Token.Dollar ? 1 : token === Token.C ? ISO_CURRENCY_WIDTH : 10;
      if (!leads) stage = Stage.Suffixes;
    } else if (token === Token.B) {
      fits = fits && !model.blankWhenZero;
      model.blankWhenZero = true;
    } else if (token === Token.S && isFirst) {
      model.sign = SignStyle.Leading;
    } else if (token <= Token.PR) {
      fits = fits && !isFirst && model.sign === SignStyle.LeadingMinus;
      model.sign = SignStyle.Trailing + token - Token.S;
      stage = Stage.Finished;
    } else if (token === Token.EEEE) {
      fits = fits && stage < Stage.Scaled && model.wholeDigits > 0 && model.groupMarks === 0;
      model.notation = Notation.Scientific;
      stage = Stage.Suffixes;
    } else if (token === Token.X) {
      fits = fits && (seen & ~((1 << Token.FM) | (1 << Token.Zero) | (1 << Token.X))) === 0;
      model.notation = Notation.Hexadecimal;
      model.smallLetters = model.smallLetters || isSmallAscii(read(start));
      addDigit(model, stage, false);
    } else if (token === Token.FM) {
      fits = fits && (seen === 0 || (start === 1 && model.sign === SignStyle.Leading));
      model.fillMode = true;
    } else if (token === Token.RN) {
      fits = fits && isFirst;
      model.notation = Notation.Roman;
      model.smallLetters = isSmallAscii(read(start));
      stage = Stage.Finished;
    } else {
      fits = fits && seen === 0;
      model.notation = token === Token.TME ? Notation.ShortestScientific : Notation.Shortest;
      stage = Stage.Finished;
    }

    if (!fits) return flawAt(Flaw.Misplaced, start, end);
    seen |= 1 << token;
    const hasLiteralSeparator = (seen & ((1 << Token.Comma) | (1 << Token.Point))) !== 0;
    const hasNamedSeparator = (seen & ((1 << Token.G) | (1 << Token.D))) !== 0;
    if (hasLiteralSeparator && hasNamedSeparator) return flawAt(Flaw.MixedSeparators, start, end);
  }
  if (seen === 1 << Token.FM) model.notation = Notation.Shortest;
  const lacksDigits = model.notation === Notation.Fixed && model.wholeDigits + model.fractionDigits === 0;
  return lacksDigits ? flawAt(Flaw.NoDigits, 0, end) : 0;
}
