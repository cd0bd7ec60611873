/** From the earliest to the latest. Bundles store a dialect by its position here. */
export const DIALECT_NAMES = ["r11", "r12", "fusion"] as const;

export type Dialect = (typeof DIALECT_NAMES)[number];

export interface DialectRules {
  /** In characters. */
  readonly longestText: number;
  readonly longestName: number;
  /**
   * Whether `TO_TEXT(date)` writes `YYYY/MM/DD HH24:MI:SS` and `TO_DATE(text)` reads any spelling of a date constant.
   * Otherwise both use `DD-MON-YYYY`.
   */
  readonly yearFirstDates: boolean;
  readonly addDaysKeepsFraction: boolean;
  /** What `ISNULL` gives for a null, where it exists. */
  readonly isNullAnswer?: "Y" | "N";
  readonly features: readonly Feature[];
}

const R12_FEATURES = [
  "assignment to an input",
  "declarations in any order",
  "the || operator",
  "a year-first date constant",
  "a time in a date constant",
  "a quoted name",
  "a type note",
  "an OUT parameter",
  "an input typed by its DEFAULT",
  "a DEFAULT for a local",
  "RETURN of an input",
] as const;

const FUSION_FEATURES = [
  "a loop",
  "an array",
  "a context statement",
  "a formula call",
  "a # comment",
  "a name with a letter beyond A to Z",
] as const;

/** Syntax that Release 11 lacks. Each built-in gives its own first dialect. */
export type Feature = (typeof R12_FEATURES)[number] | (typeof FUSION_FEATURES)[number];

export const DIALECTS: Readonly<Record<Dialect, DialectRules>> = {
  r11: { longestText: 240, longestName: 80, yearFirstDates: false, addDaysKeepsFraction: false, features: [] },
  r12: {
    longestText: 255,
    longestName: 80,
    yearFirstDates: true,
    addDaysKeepsFraction: true,
    isNullAnswer: "Y",
    features: R12_FEATURES,
  },
  fusion: {
    longestText: 255,
    longestName: 255,
    yearFirstDates: true,
    addDaysKeepsFraction: true,
    isNullAnswer: "N",
    features: [...R12_FEATURES, ...FUSION_FEATURES],
  },
};
