import { CLASS_NAME } from "./values/copies.js";

/** The guide's codes for bad data, which a host may raise itself. */
export type DataErrorCode =
  "NO_DATA_FOUND" | "TOO_MANY_ROWS" | "NULL_DATA_FOUND" | "INVALID_NUMBER" | "VALUE_OUT_OF_RANGE";

export type ErrorCode =
  | DataErrorCode
  | "UNINITIALIZED_VARIABLE"
  | "DIVIDE_BY_ZERO"
  | "INVALID_FORMAT"
  | "INVALID_INPUT"
  | "TYPE_MISMATCH"
  | "NO_RESULT"
  | "FORMULA_NOT_FOUND"
  | "RECURSIVE_CALL"
  | "HOST_ERROR"
  | "HOST_MISMATCH"
  | "LIMIT_EXCEEDED"
  | "RAISED_ERROR"
  | "ABORTED";

export interface Position {
  readonly line: number;
  readonly column: number;
}

export interface SourceLocation extends Position {
  readonly formula: string;
}

/** @internal What a run failed for lack of, so that a tool can say how to supply it. */
export interface Missing {
  readonly context?: string;
  readonly limit?: "steps" | "memory";
  /** A table, column and row; a lookup's type and code; or a message's application and name. */
  readonly keys?: readonly string[];
  /** A function that is declared, and that nothing implements. */
  readonly implementation?: string;
}

/** A run failed. The message starts with the place, as `BONUS:12:21`, and `reason` is the rest of it. */
export class FormulaError extends Error implements SourceLocation {
  override readonly name = "FormulaError";
  readonly code: ErrorCode;
  readonly reason: string;
  readonly formula: string;
  readonly line: number;
  readonly column: number;
  /** The variable, item or function concerned. */
  readonly variable?: string;
  /** The calls that led to the formula, the nearest first. */
  readonly callers: readonly SourceLocation[];
  /** In a batch, the index of the row that failed. */
  readonly row?: number;
  /** @internal */
  readonly missing?: Missing;

  /** @internal */
  constructor(given: Failure, locations: readonly SourceLocation[], row?: number, optionPrefix = "limits.") {
    const relayed = given.cause instanceof RelayedFailure ? given.cause : undefined;
    const failure = relayed?.failure ?? given;
    const [place, ...callers] = [...(relayed?.locations ?? []), ...locations];
    const limit = failure.missing?.limit;
    const reason = limit ? `${failure.reason}, raise ${optionPrefix}${limit}` : failure.reason;
    const chain = callers.map((caller) => `\n  called from ${formatLocation(caller)}`).join("");
    super(`${formatLocation(place)}: ${reason}${chain}`, "cause" in failure ? { cause: failure.cause } : {});
    this.code = failure.code;
    this.reason = reason;
    this.formula = place.formula;
    this.line = place.line;
    this.column = place.column;
    this.variable = failure.variable;
    this.callers = callers;
    this.row = row;
    this.missing = failure.cause instanceof MissingContext ? { context: failure.cause.context } : failure.missing;
  }
}

/**
 * A host throws this to fail a run with one of the guide's codes and a message of its own. `NO_DATA_FOUND` says that
 * there is no row, and why, so a default still applies.
 */
export class DataError extends Error {
  override readonly name = "DataError";

  constructor(
    readonly code: DataErrorCode,
    message: string,
  ) {
    super(message);
  }

  /** @internal */
  get [CLASS_NAME](): string {
    return "DataError";
  }
}

/** @internal A host throws this when it cannot answer without a context that the run lacks. */
export class MissingContext extends Error {
  constructor(
    readonly context: string,
    message = `the run has no context ${context}`,
  ) {
    super(message);
  }
}

/** @internal A host throws this to fail a run as the engine itself would, with any code. */
export class RelayedFailure extends Error {
  /** `locations` are where it arose, if that was in another formula that the host ran. */
  constructor(
    readonly failure: Failure,
    readonly locations: readonly SourceLocation[] = [],
  ) {
    super(failure.reason);
  }

  static of(error: FormulaError): RelayedFailure {
    const { code, reason, variable, missing, formula, line, column, callers } = error;
    // The reason has its advice about a limit already.
    const failure = new Failure(code, reason, variable).lacking({ ...missing, limit: undefined });
    return new RelayedFailure("cause" in error ? failure.causedBy(error.cause) : failure, [
      { formula, line, column },
      ...callers,
    ]);
  }
}

/** @internal What went wrong, thrown inside the engine by code that does not know where the run stands. */
export class Failure {
  declare cause?: unknown;
  /** Where to report it, if not at the instruction under way. */
  position?: Position;
  missing?: Missing;

  constructor(
    readonly code: ErrorCode,
    readonly reason: string,
    readonly variable?: string,
  ) {}

  at(position: Position): this {
    this.position = position;
    return this;
  }

  lacking(missing: Missing): this {
    this.missing = missing;
    return this;
  }

  causedBy(cause: unknown): this {
    this.cause = cause;
    return this;
  }
}

function formatLocation({ formula, line, column }: SourceLocation): string {
  return `${formula}:${line}:${column}`;
}
