// A diagnostic is plain data. `diagnostics/render.ts` and the editors turn it into something to look at.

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

/** Every code with its severity. Programs and silencing comments name them, so a code never changes. */
export const CODES = {
  SYNTAX_ERROR: "error",
  INVALID_CHARACTER: "error",
  UNCLOSED_TEXT: "error",
  UNCLOSED_COMMENT: "error",
  UNCLOSED_BRACKET: "error",
  STRAY_COMMENT_END: "error",
  INVALID_NUMBER: "error",
  INVALID_DATE: "error",
  INVALID_NAME: "error",
  RESERVED_WORD: "error",
  SQL_HABIT: "error",
  STATEMENT_ORDER: "error",
  EXIT_OUTSIDE_LOOP: "error",
  LATER_DIALECT: "error",
  UNKNOWN_NAME: "error",
  UNKNOWN_FUNCTION: "error",
  UNKNOWN_CONTEXT: "error",
  UNKNOWN_METHOD: "error",
  UNKNOWN_TYPE: "error",
  DUPLICATE_NAME: "error",
  INVALID_ALIAS: "error",
  READ_ONLY: "error",
  INVALID_RETURN: "error",
  CANNOT_DEFAULT: "error",
  DEFAULT_REQUIRED: "error",
  UNINITIALIZED_VARIABLE: "error",
  TYPE_MISMATCH: "error",
  WRONG_ARGUMENTS: "error",
  MISUSED_CALL: "error",
  CONTRACT_INPUT: "error",
  CONTRACT_OUTPUT: "error",
  MISSING_CONTEXT: "error",
  FORBIDDEN_FUNCTION: "error",
  FORBIDDEN_ITEM: "error",
  INVALID_OPTION: "error",
  LIMIT_EXCEEDED: "error",

  PASTED_TEXT: "warning",
  TRAILING_COMMA: "warning",
  TEXT_AS_DATE: "warning",
  NESTED_COMMENT: "warning",
  LONG_NAME: "warning",
  LONG_TEXT: "warning",
  RESERVED_IN_FUSION: "warning",
  INPUT_ASSIGNED: "warning",
  ISNULL_DIFFERS: "warning",
  FRACTIONAL_DAYS: "warning",
  DUPLICATE_DEFAULT: "warning",
  DEFAULT_FOR_LOCAL: "warning",
  DEFAULT_IGNORED: "warning",
  DEFAULT_ADVISED: "warning",
  NEVER_DEFAULTED: "warning",
  MAYBE_UNINITIALIZED: "warning",
  OUTPUT_NEVER_SET: "warning",
  OUTPUT_LEFT_OUT: "warning",
  ITEM_RETURNED: "warning",
  EMPTY_TEXT_COMPARISON: "warning",
  DIVIDE_BY_ZERO: "warning",
  INVALID_FORMAT: "warning",
  POSSIBLE_TYPO: "warning",
  SQL_FUNCTION: "warning",
  BUILTIN_OVERLOADED: "warning",
  CONSTANT_TO_DATE: "warning",
  EARLY_ITEM_READ: "warning",
  MISLEADING_INDENT: "warning",
  UNREACHABLE_CODE: "warning",
  ENDLESS_LOOP: "warning",
  DEFAULT_FOR_ARRAY_ITEM: "warning",
  SECOND_INPUTS: "warning",
  CONTEXT_AS_VARIABLE: "warning",
  ALIAS_OF_CONTEXT: "warning",
  ZERO_LENGTH: "warning",
  NULL_ARGUMENT: "warning",
  NUMBER_AS_TEXT: "warning",
  UNEXPECTED_INPUT: "warning",
  UNEXPECTED_TYPE: "warning",
  RESULT_NOT_RETURNED: "warning",
  OTHER_PRODUCT: "warning",

  // Only a project shows these, since they concern several formulas.
  DUPLICATE_FORMULA: "warning",
  UNKNOWN_FORMULA: "warning",
  UNKNOWN_CALL_INPUT: "warning",
  UNKNOWN_CALL_OUTPUT: "warning",
  CALL_TYPE_MISMATCH: "warning",

  DIALECT_CHOSEN: "info",
  DEFAULT_DATE_FORMAT: "info",
  INFERRED: "info",
} as const satisfies Record<string, Severity>;

export type DiagnosticCode = keyof typeof CODES;
