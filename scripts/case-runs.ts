// Prints vm/text/case-runs.ts from the case mappings of the Node that runs it. The result is committed, so that the
// VM's answers do not depend on who built it. To move to a later Unicode:
//
//   node dist/scripts/case-runs.js > vm/text/case-runs.ts && npm run format

const TO_UPPER = 1;
const TO_LOWER = 2;
const ALTERNATING = 4;
const LONGEST_RUN = 255;

interface Run {
  upper: number;
  lower: number;
  count: number;
  flags: number;
}

/** The other character, if the mapping is to one character that differs. */
function mapped(code: number, direction: number): number | undefined {
  // JavaScript keeps the dot of İ as a second character. Unicode's one-to-one mapping drops it.
  if (code === 0x130 && direction === TO_LOWER) return 0x69;
  const character = String.fromCodePoint(code);
  const [first, second] = direction === TO_UPPER ? character.toUpperCase() : character.toLowerCase();
  return second === undefined && first !== character ? first.codePointAt(0) : undefined;
}

const pairs: Run[] = [];
for (let code = 0x80; code <= 0x10ffff; code++) {
  const lower = mapped(code, TO_LOWER);
  const upper = mapped(code, TO_UPPER);
  if (lower) pairs.push({ upper: code, lower, count: 1, flags: TO_LOWER | +(mapped(lower, TO_UPPER) === code) });
  if (upper && mapped(upper, TO_LOWER) !== code) pairs.push({ upper, lower: code, count: 1, flags: TO_UPPER });
}

const runs: Run[] = [];
for (const pair of pairs) {
  const last = runs.at(-1);
  const alternates =
    last !== undefined && (last.count === 1 ? pair.upper - last.upper === 2 : last.flags >= ALTERNATING);
  const distance = (last?.count ?? 0) * (alternates ? 2 : 1);
  const continues = last && pair.upper === last.upper + distance && pair.lower === last.lower + distance;
  if (continues && last.count < LONGEST_RUN && (last.flags & ~ALTERNATING) === pair.flags) {
    last.count++;
    if (alternates) last.flags |= ALTERNATING;
  } else {
    runs.push(pair);
  }
}

const hex = (code: number, low: number) => `0x${code.toString(16)}_${low.toString(16).padStart(2, "0")}`;

console.log(`// Made by scripts/case-runs.ts from Unicode ${process.versions.unicode}.
//
// The one-to-one case mappings beyond ASCII, as runs of two words: the first capital and the number of pairs, then the
// first small letter and the flags below.

export const TO_UPPER: u32 = ${TO_UPPER};
export const TO_LOWER: u32 = ${TO_LOWER};
/** The pairs are two code points apart, not one. */
export const ALTERNATING: u32 = ${ALTERNATING};

export const RUN_COUNT: usize = ${runs.length};
export const RUNS: usize = memory.data<u32>([
${runs.map((run) => `${hex(run.upper, run.count)}, ${hex(run.lower, run.flags)},`).join("\n")}
]);`);
