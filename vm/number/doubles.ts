// A JavaScript number is read by its shortest spelling. Two decimals of up to 15 digits never share a double, so one
// that gives the double back is that spelling.

import { powerOfTen } from "./small";

export const LARGEST_SURE_COEFFICIENT: f64 = 999_999_999_999_999;

export function isExactAt(double: f64, scale: u32): bool {
  const unit = f64(powerOfTen(scale));
  const coefficient = nearest(double * unit);
  return coefficient / unit === double && abs(coefficient) <= LARGEST_SURE_COEFFICIENT;
}
