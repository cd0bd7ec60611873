export type Severity = "error" | "warning" | "info";

export interface Diagnostic {
  readonly severity: Severity;
  /** Stable, such as `TYPE_MISMATCH`. */
  readonly code: string;
  readonly message: string;
  /** Lines and columns count from 1. Columns and lengths are in UTF-16 units, as JavaScript's strings are. */
  readonly line: number;
  readonly column: number;
  readonly length: number;
  readonly hint?: string;
}
