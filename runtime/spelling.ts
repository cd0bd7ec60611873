/**
 * Letters compared in search of near matches: so many, and so many more for each character of the source. Once they
 * are spent, diagnostics come without "did you mean".
 */
const SPELLING_WORK = 2_000_000;
const SPELLING_WORK_PER_CHARACTER = 20;

/** Finds near matches among names in upper case, within one budget for the whole formula. */
export class Speller {
  private work = 0;

  constructor(private readonly sourceLength = 0) {}

  private get spent(): boolean {
    return this.work > SPELLING_WORK + SPELLING_WORK_PER_CHARACTER * this.sourceLength;
  }

  /** The best guess at what an unknown name was meant to be. Longer names may be further off. */
  nearest(name: string, candidates: Iterable<string>): string | undefined {
    let allowed = name.length < 3 ? 0 : name.length < 6 ? 1 : name.length < 12 ? 2 : 3;
    let best: string | undefined;
    for (const candidate of candidates) {
      if (allowed === 0 || this.spent) break;
      const edits = this.distance(name, candidate, allowed);
      if (edits === 0 || edits > allowed) continue;
      best = candidate;
      allowed = edits - 1;
    }
    return best;
  }

  /** A candidate that is one typo away. Short names get none, since they are often alike by chance. */
  nearMiss(name: string, candidates: Iterable<string>): string | undefined {
    if (name.length < 4) return undefined;
    for (const candidate of candidates) {
      if (this.spent) break;
      if (this.distance(name, candidate, 1) === 1 && !areAlikeOnPurpose(name, candidate)) return candidate;
    }
    return undefined;
  }

  /** The edit distance, counting a swap of neighbours as one. It gives up, with a larger number, beyond `allowed`. */
  private distance(a: string, b: string, allowed: number, i = 0, j = 0): number {
    this.work++;
    if (Math.abs(a.length - i - (b.length - j)) > allowed) return allowed + 1;
    for (; i < a.length && a.charCodeAt(i) === b.charCodeAt(j); i++, j++) this.work++;
    if (i === a.length || j === b.length) return a.length - i + (b.length - j);
    if (allowed === 0) return 1;
    const swapped = a[i] === b[j + 1] && a[i + 1] === b[j];
    const rest = Math.min(
      this.distance(a, b, allowed - 1, i + 1, j + 1),
      this.distance(a, b, allowed - 1, i + 1, j),
      this.distance(a, b, allowed - 1, i, j + 1),
      swapped ? this.distance(a, b, allowed - 1, i + 2, j + 2) : allowed,
    );
    return rest + 1;
  }
}

/** The candidate, as it is spelled, that a name was most likely meant to be. Case is ignored. */
export function nearest(name: string, candidates: Iterable<string>): string | undefined {
  const spellings = new Map([...candidates].map((candidate) => [candidate.toUpperCase(), candidate]));
  const key = name.toUpperCase();
  return spellings.get(key) ?? spellings.get(new Speller().nearest(key, spellings.keys()) ?? key);
}

/** A numbered series, or words that differ in their first letter: `L_PAY` and `P_PAY`, `GET_RATE` and `GET_DATE`. */
function areAlikeOnPurpose(a: string, b: string): boolean {
  return [/\d/g, /(?<=^|_)[^_]/g].some((ignored) => a.replace(ignored, "") === b.replace(ignored, ""));
}

/** The end of a message about an unknown name. */
export function didYouMean(name: string | undefined): string {
  return name === undefined ? "" : `; did you mean ${name}?`;
}
