import type { Catalog } from "../runtime/catalog.js";
import { DIALECT_NAMES, type Dialect } from "../runtime/format/dialects.js";
import type { Type } from "../runtime/format/types.js";
import { FormulaDate } from "../runtime/values/date.js";
import type { Diagnostic } from "./diagnostic.js";
import { formatList, Reporter, START } from "./diagnostics/reporter.js";

export interface CompileOptions {
  /** Otherwise the name in a `Formula Name:` comment, or `FORMULA`. */
  readonly name?: string;
  /** Otherwise the type in a `Formula Type:` comment. The catalog's contract for it binds. One of Oracle's types gives warnings. */
  readonly type?: string;
  /** Otherwise that of the formula type, if only one product has it, or the earliest in which the formula is valid. */
  readonly dialect?: Dialect;
  readonly catalog?: Catalog;
  /** Takes unknown items, functions and contexts as the host's, with types that follow from defaults and use. */
  readonly infer?: boolean | InferenceHints;
  /** The first and last days on which this version applies, as `2026-01-31`. */
  readonly effectiveFrom?: string;
  readonly effectiveTo?: string;
}

/** What the caller knows that the formula does not show. Names ignore case. */
export interface InferenceHints {
  /** Names that the host has a value for. One that is never assigned is an item, and not an OUT argument. */
  readonly items?: readonly string[];
  /** For a function, the positions of its OUT arguments, from 1. */
  readonly outArguments?: Readonly<Record<string, readonly number[]>>;
  /**
   * The type of an item, a context or a function's result, for when defaults and use leave it open. `NAME.2` stands for
   * a function's second argument.
   */
  readonly types?: Readonly<Record<string, Type>>;
}

/** The options may come from JavaScript, so nothing about them is taken for granted. */
export function checkOptions(
  source: unknown,
  { dialect, name, type, effectiveFrom, effectiveTo }: CompileOptions,
): Diagnostic[] {
  const reporter = new Reporter();
  const report = (message: string, hint?: string) => reporter.report("INVALID_OPTION", START, message, hint);
  if (typeof source !== "string") report("the source must be a string", "read the file with an encoding, such as utf8");
  if (dialect !== undefined && !DIALECT_NAMES.includes(dialect)) {
    report(`there is no dialect ${String(dialect)}`, `the dialects are ${formatList(DIALECT_NAMES, "and")}`);
  }
  if (typeof (name ?? "") !== "string" || typeof (type ?? "") !== "string") report("name and type must be strings");
  if (!isDay(effectiveFrom) || !isDay(effectiveTo))
    report("effectiveFrom and effectiveTo must be days like 2026-01-31");
  else if (effectiveFrom && effectiveTo && effectiveTo < effectiveFrom) report("effectiveTo is before effectiveFrom");
  return reporter.diagnostics;
}

function isDay(text: string | undefined): boolean {
  try {
    return text === undefined || (text.length === 10 && String(FormulaDate.from(text)) === text);
  } catch {
    return false;
  }
}
