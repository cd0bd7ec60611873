/** How many times more cases the property tests try than they do by default. */
export const EFFORT = Number(process.env.FUZZ_EFFORT ?? 1);

/** A seeded generator (SplitMix32), so that a failure can be repeated. FUZZ_SEED moves every seed. */
export function seededRandom(seed) {
  let state = (seed + Number(process.env.FUZZ_SEED ?? 0)) | 0;
  const fraction = () => {
    state = (state + 0x9e3779b9) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((mixed ^ (mixed >>> 15)) >>> 0) / 2 ** 32;
  };
  /** From `low` to `high`, both included. */
  const integer = (low, high) => low + Math.floor(fraction() * (high - low + 1));
  return {
    fraction,
    integer,
    chance: (probability) => fraction() < probability,
    pick: (choices) => choices[integer(0, choices.length - 1)],
    digits: (count) => Array.from({ length: count }, () => integer(0, 9)).join(""),
  };
}
