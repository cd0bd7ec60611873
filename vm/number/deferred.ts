// An inexact division has 39 or 40 digits, yet most feed only a ROUND or a comparison. So the quick loop does not work
// them out. It records the operation as a recipe, with an interval that is sure to hold Oracle's result, and does the
// same for arithmetic on that. If the whole interval rounds or compares one way, that is proved to be the answer. If
// not, as on a half penny, or if the number is put to any other use, it is settled: its recipe is run the plain way.

import { arenaRelease } from "../arena";
import { Cell, cellAt } from "../cell";
import { faulted } from "../fault";
import { wordOf } from "../record";
import { CELL_SIZE, Field, RECIPE_COUNT, RECIPE_SIZE, Tag } from "../shared/layout";
import { Op } from "../shared/operations";
import { Activation } from "../shared/records";
import { field, setField, spend, task } from "../task";
import { add, divide, multiply } from "./number";

/** Added to the margin at each step, as a share of the estimate: eight times what a double's rounding can lose. */
export const STEP_ERROR: f64 = 1 / 1_125_899_906_842_624.0;
/** A margin between these keeps the number far from where Oracle gives zero or overflows. */
export const NARROWEST_MARGIN: f64 = 1e-80;
export const WIDEST_MARGIN: f64 = 1e40;
/** Below this a double holds every whole number, with bits to spare for the fraction. */
export const LARGEST_ESTIMATE: f64 = 1e14;

// biome-ignore format: a table
const FRACTIONS: usize = memory.data<f64>([
  1, 1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9, 1e-10, 1e-11, 1e-12, 1e-13, 1e-14, 1e-15,
]);

const SPARE_RECIPE: usize = memory.data(RECIPE_SIZE, 8);

/** Its operands are laid out as cells, small or deferred. Once it is settled, the first holds the result. */
@unmanaged
export class Recipe {
  leftBits: i64 = 0;
  leftTag: u32 = 0;
  leftBuffer: usize = 0;
  rightBits: i64 = 0;
  rightTag: u32 = 0;
  /** `Move` once it is settled. */
  op: Op = Op.Move;
  /** The number is within `margin` of `estimate`. The margin is 0 only if the number is. */
  estimate: f64 = 0;
  margin: f64 = 0;
}

export function estimateOf(bits: i64, tag: u32): f64 {
  if (tag === Tag.Deferred) return changetype<Recipe>(usize(bits)).estimate;
  return f64(bits) * load<f64>(usize(tag) << 3, FRACTIONS);
}

export function marginOf(bits: i64, tag: u32, estimate: f64): f64 {
  return tag === Tag.Deferred ? changetype<Recipe>(usize(bits)).margin : abs(estimate) * STEP_ERROR;
}

export function firstRecipe(): usize {
  return task + Field.End * 4;
}

export function recipesEnd(): usize {
  return firstRecipe() + RECIPE_COUNT * RECIPE_SIZE;
}

export function calculate(op: Op, result: Cell, left: Cell, right: Cell): void {
  if (op === Op.Multiply) multiply(result, left, right);
  else if (op === Op.Divide) divide(result, left, right);
  else add(result, left, right, op === Op.Add ? 1 : -1);
}

/** Gives a deferred number its digits. Any other cell is left as it is. */
export function settle(cell: Cell): void {
  if (cell.tag === Tag.Deferred) runRecipe(cell);
}

function runRecipe(cell: Cell): void {
  const recipe = changetype<Recipe>(cell.words);
  const left = cellAt(cell.words);
  const op = recipe.op;
  if (op !== Op.Move) {
    const right = cellAt(cell.words + CELL_SIZE);
    left.buffer = right.buffer = 0;
    settle(left);
    settle(right);
    if (faulted()) return;
    calculate(op, left, left, right);
    arenaRelease(right.buffer);
    recipe.op = Op.Move;
  }
  cell.copy(left);
}

/** The exact quotient of two whole numbers below 10^18, deferred unless it is whole. The divisor is positive. */
export function setQuotient(result: Cell, dividend: i64, divisor: i64): void {
  if (dividend % divisor === 0) {
    result.setInteger(dividend / divisor);
    return;
  }
  const address = field(Field.NextRecipe);
  const recipe = changetype<Recipe>(address < recipesEnd() ? address : SPARE_RECIPE);
  recipe.leftBits = dividend;
  recipe.rightBits = divisor;
  recipe.leftTag = recipe.rightTag = 0;
  recipe.op = Op.Divide;
  recipe.estimate = f64(dividend) / f64(divisor);
  recipe.margin = abs(recipe.estimate) * STEP_ERROR;
  if (address < recipesEnd()) {
    setField(Field.NextRecipe, address + RECIPE_SIZE);
    result.set(address, Tag.Deferred);
  } else {
    divide(result, cellAt(SPARE_RECIPE), cellAt(SPARE_RECIPE + CELL_SIZE));
  }
}

/** When every recipe is in use, settles the numbers in all the run's frames so that they can be used again. */
export function recycleRecipes(): void {
  if (field(Field.NextRecipe) < recipesEnd()) return;
  for (let active = field(Field.Activation); active !== 0; active = wordOf(active, Activation.Caller)) {
    const start = wordOf(active, Activation.Cells);
    const end = wordOf(active, Activation.CellsEnd);
    for (let cell = start; cell < end && !faulted(); cell += CELL_SIZE) settle(cellAt(cell));
    spend(i32(end - start) / CELL_SIZE);
  }
  if (faulted()) return;
  for (let address = firstRecipe(); address < recipesEnd(); address += RECIPE_SIZE) {
    if (changetype<Recipe>(address).op === Op.Move) arenaRelease(cellAt(address).buffer);
  }
  setField(Field.NextRecipe, firstRecipe());
}
