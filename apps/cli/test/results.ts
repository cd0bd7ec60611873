// What became of a case, and the words for it.

import { join } from "node:path";
import type { Mismatch } from "../../../authoring/testing/compare.js";
import { FileError } from "../../../authoring/text/errors.js";
import { type Place, spellPlace, WorkspaceError } from "../../../hrms/problems.js";
import { FormulaError } from "../../../runtime/errors.js";
import { alignColumns } from "../align.js";
import { CommandError } from "../exit.js";
import { plural, render } from "../terminal.js";

const MISMATCHES_SHOWN = 30;

export interface Result {
  readonly name: string;
  readonly place: Place;
  readonly mismatches: readonly Mismatch[];
  /** Why it could not be run. */
  readonly mistake?: string;
  /** What may explain a failure, rendered: the run's error, its defaults, its log, its trace. */
  readonly details: readonly string[];
}

export function hasPassed({ mismatches, mistake }: Result): boolean {
  return mismatches.length === 0 && mistake === undefined;
}

/** The result of a case that could not be run. Anything but a mistake of the user's is thrown again. */
export function notRun(name: string, place: Place, error: unknown): Result {
  const result = (mistake: string, details: readonly string[]): Result => ({
    name,
    place,
    mismatches: [],
    mistake,
    details,
  });
  if (error instanceof AggregateError) {
    const parts = error.errors.map((each) => notRun(name, place, each));
    return result(
      parts[0].mistake as string,
      parts.flatMap(({ details }) => details),
    );
  }
  if (error instanceof WorkspaceError) {
    const errors = error.problems.map(
      ({ file, line, column, message, hint }) =>
        new FileError({ file: join(error.folder ?? "", file), line, column }, message, hint),
    );
    return notRun(name, place, new AggregateError(errors));
  }
  if (error instanceof FormulaError)
    return result(error.message, [render({ severity: "error", message: error.message, code: error.code })]);
  if (!(error instanceof FileError || error instanceof CommandError)) throw error;
  const diagnostics = error instanceof CommandError ? error.diagnostics : [];
  return result(
    error.message,
    diagnostics.length > 0 ? diagnostics : [render({ severity: "error", message: error.message, hint: error.hint })],
  );
}

function nameOf({ name, index }: Mismatch): string {
  return index === undefined ? name : `${name}[${index}]`;
}

/** In one line. */
export function summarise({ mismatches: [first, ...rest], mistake }: Result): string {
  if (mistake !== undefined) return mistake;
  const more = rest.length > 0 ? `, and ${plural(rest.length, "more difference")}` : "";
  return `${nameOf(first)}: expected ${first.expected}, got ${first.actual}${more}`;
}

/** Expected beside actual, and then the details. */
export function describeFailure({ mismatches, details }: Result): string {
  const rows = mismatches.slice(0, MISMATCHES_SHOWN).map((mismatch) => {
    const { expected, actual, difference = "", place } = mismatch;
    const where = typeof place?.column === "number" ? spellPlace({ ...place, column: undefined }) : "";
    return [nameOf(mismatch), expected, actual, difference, where];
  });
  const isUsed = [true, true, true, rows.some((row) => row[3] !== ""), true];
  const table = [["", "expected", "actual", "difference", ""], ...rows].map((row) => row.filter((_, at) => isUsed[at]));
  const left = mismatches.length - rows.length;
  return [
    ...(rows.length > 0 ? alignColumns(table) : []),
    ...(left > 0 ? [`and ${plural(left, "more difference")}`] : []),
    ...details,
  ].join("\n");
}
