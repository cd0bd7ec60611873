// What the extension and its processes say to each other.

import type { CoveredBranch } from "../../authoring/testing/coverage.js";

/** A launch configuration. It has either a formula or a test file. */
export interface Launch {
  readonly formula?: string;
  readonly data?: string;
  readonly test?: string;
  /** The name of one of the test file's cases. */
  readonly case?: string;
  /** Under which folder called formulas are looked for, outside a workspace. */
  readonly project?: string;
  readonly stopOnEntry?: boolean;
  readonly traceLimit?: number;
  readonly noDebug?: boolean;
}

export type Job =
  | { readonly kind: "template"; readonly formula: string; readonly folders: readonly string[] }
  | {
      readonly kind: "tests";
      /** For each file, the positions of the cases to run. */
      readonly files: readonly { readonly file: string; readonly cases: readonly number[] }[];
      readonly folders: readonly string[];
      readonly hasCoverage: boolean;
    };

export interface Failure {
  readonly text: string;
  readonly file: string;
  readonly line: number;
  /** Each output that differs on a line of its own. */
  readonly expected?: string;
  readonly actual?: string;
}

export type Report =
  | { readonly kind: "text" | "error"; readonly text: string }
  | {
      readonly kind: "case";
      readonly file: string;
      readonly index: number;
      readonly failures: readonly Failure[];
      readonly milliseconds: number;
    }
  | {
      readonly kind: "coverage";
      readonly file: string;
      readonly lines: readonly [line: number, runs: number][];
      readonly branches: readonly CoveredBranch[];
    };
