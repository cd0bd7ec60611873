// An independent model of Oracle's NUMBER, on exact fractions of bigints. It shares no code or method with the VM.
// Numbers go in and out as plain decimal strings, and a failure throws an Error whose `code` is the formula's.

const TEN = 10n;
const size = (n) => (n < 0n ? -n : n);

function fail(code) {
  throw Object.assign(new Error(code), { code });
}

function fraction(text) {
  const [, sign, whole, decimals = "", exponent = "0"] = /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i.exec(text);
  return shifted([BigInt(sign + (whole + decimals || "0")), 1n], Number(exponent) - decimals.length);
}

function shifted([top, bottom], power) {
  return power < 0 ? [top, bottom * TEN ** BigInt(-power)] : [top * TEN ** BigInt(power), bottom];
}

/** floor(log10 |x|) */
function magnitude([top, bottom]) {
  const guess = String(size(top)).length - String(bottom).length;
  const [over, under] = shifted([size(top), bottom], -guess);
  return over >= under ? guess : guess - 1;
}

const ROUNDINGS = {
  half: (top, bottom) => (2n * top + (top < 0n ? -bottom : bottom)) / (2n * bottom),
  zero: (top, bottom) => top / bottom,
  up: (top, bottom) => (top > 0n ? (top + bottom - 1n) / bottom : top / bottom),
};

function toPlaces(value, places, way) {
  return shifted([ROUNDINGS[way](...shifted(value, places)), 1n], -places);
}

/** Twenty pairs of digits, aligned on the point, within Oracle's range. */
function number([top, bottom]) {
  if (top === 0n) return "0";
  const exact = bottom < 0n ? [-top, -bottom] : [top, bottom];
  const rounded = toPlaces(exact, 38 - 2 * Math.floor(magnitude(exact) / 2), "half");
  if (magnitude(rounded) >= 126) fail("VALUE_OUT_OF_RANGE");
  if (magnitude(rounded) < -130) return "0";
  const places = String(rounded[1]).length - 1;
  const digits = String(size(rounded[0])).padStart(places + 1, "0");
  const decimals = digits.slice(digits.length - places).replace(/0+$/, "");
  return `${rounded[0] < 0n ? "-" : ""}${digits.slice(0, digits.length - places)}${decimals && "."}${decimals}`;
}

const binary = (operation) => (left, right) => operation(...fraction(left), ...fraction(right));

const rounding =
  (way) =>
  (value, places = "0") => {
    const whole = Number(ROUNDINGS.zero(...fraction(places)));
    if (whole > 40 && way !== "zero") return fail("VALUE_OUT_OF_RANGE");
    return number(toPlaces(fraction(value), Math.min(Math.max(whole, -200), 200), way));
  };

export const parse = (text) => number(fraction(text));
export const add = binary((a, b, c, d) => number([a * d + c * b, b * d]));
export const subtract = binary((a, b, c, d) => number([a * d - c * b, b * d]));
export const multiply = binary((a, b, c, d) => number([a * c, b * d]));
export const divide = binary((a, b, c, d) => (c === 0n ? fail("DIVIDE_BY_ZERO") : number([a * d, b * c])));
export const mod = binary((a, b, c, d) => number(c === 0n ? [a, b] : [(a * d) % (c * b), b * d]));
export const compare = binary((a, b, c, d) => Math.sign(Number(a * d - c * b)));
export const round = rounding("half");
export const trunc = rounding("zero");
export const roundUp = rounding("up");

/** For a whole exponent. */
export function power(base, exponent) {
  const [top, bottom] = fraction(base).map((part) => part ** size(BigInt(exponent)));
  if (exponent >= 0) return number([top, bottom]);
  return top === 0n ? fail("DIVIDE_BY_ZERO") : number([bottom, top]);
}
