import { DIALECT_NAMES, DIALECTS, type Dialect, type Feature } from "../../runtime/format/dialects.js";
import type { Reporter, Span } from "../diagnostics/reporter.js";

const FIRST_DIALECTS = new Map<Feature, Dialect>();
for (const name of DIALECT_NAMES.toReversed()) {
  for (const feature of DIALECTS[name].features) FIRST_DIALECTS.set(feature, name);
}

export function isLater(dialect: Dialect, other: Dialect): boolean {
  return DIALECT_NAMES.indexOf(dialect) > DIALECT_NAMES.indexOf(other);
}

interface Need {
  readonly what: string;
  readonly at: Span;
}

/**
 * Holds a formula to the dialect that was named. Otherwise it starts from the dialect of the formula's type, or from
 * `r11`, and moves on to the earliest that has all that the formula uses. So only a named dialect makes errors.
 */
export class DialectChoice {
  /** The one named, or the earliest that will do so far. */
  current: Dialect;
  /** The one that was named, or that the formula type settles. With one, nothing is said of how dialects differ. */
  readonly stated: Dialect | undefined;
  private readonly firstNeeds = new Map<Dialect, Need>();
  private readonly refused = new Set<string>();

  constructor(
    readonly named: Dialect | undefined,
    private readonly reporter: Reporter,
    private readonly byType?: { readonly dialect: Dialect; readonly type: string; readonly at: Span },
  ) {
    this.stated = named ?? byType?.dialect;
    this.current = this.stated ?? "r11";
  }

  /** Whether a feature may be used without an error. */
  allows(feature: Feature): boolean {
    return this.named === undefined || DIALECTS[this.named].features.includes(feature);
  }

  use(feature: Feature, at: Span, hint?: string): void {
    this.need(FIRST_DIALECTS.get(feature) as Dialect, feature, at, hint);
  }

  need(dialect: Dialect, what: string, at: Span, hint?: string): void {
    if (dialect === "r11") return;
    if (this.named === undefined) {
      const first = this.firstNeeds.get(dialect);
      if (!first || at.offset < first.at.offset) this.firstNeeds.set(dialect, { what, at });
      if (isLater(dialect, this.current)) this.current = dialect;
    } else if (isLater(dialect, this.named) && !this.refused.has(`${at.line} ${what}`)) {
      this.refused.add(`${at.line} ${what}`);
      const message = `${what} needs the ${dialect} dialect, but the formula is compiled as ${this.named}`;
      this.reporter.report("LATER_DIALECT", at, message, hint ?? `compile it as ${dialect}, or name no dialect`);
    }
  }

  explain(): void {
    const deciding = this.firstNeeds.get(this.current);
    if (this.byType && !this.named) {
      const { dialect, type, at } = this.byType;
      const owner = `only ${dialect === "fusion" ? "Fusion" : "E-Business Suite"} has the formula type ${type}`;
      if (dialect === this.current || !deciding)
        this.reporter.report("DIALECT_CHOSEN", at, `compiled as ${dialect}: ${owner}`);
      else
        this.reporter.report(
          "OTHER_PRODUCT",
          deciding.at,
          `compiled as ${this.current} for ${deciding.what}, but ${owner}`,
        );
      return;
    }
    if (!deciding) return;
    const [first] = [...this.firstNeeds.values()].sort((a, b) => a.at.offset - b.at.offset);
    const rest = first === deciding ? "" : `, and ${deciding.what} on line ${deciding.at.line} rules out r12`;
    this.reporter.report("DIALECT_CHOSEN", first.at, `compiled as ${this.current}: ${first.what} rules out r11${rest}`);
  }
}
