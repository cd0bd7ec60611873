/** In UTF-16 units. */
export const MAX_SOURCE_LENGTH = 5_000_000;

/** Names, constants, operators and brackets. This is what bounds the compiler's memory. */
export const MAX_TOKENS = 1_000_000;

/**
 * Brackets, signs, `NOT`s and statements inside one another. Every phase recurses once for each level, so this is what
 * bounds the stack. Chains of operators and of `ELSE IF` are lists, and add nothing.
 */
export const MAX_NESTING = 256;

/** The compiler stops at the error after this many. */
export const MAX_ERRORS = 1000;
