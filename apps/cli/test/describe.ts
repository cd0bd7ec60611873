// The words for a failed case, and the table of coverage.

import { nameOf } from "../../../authoring/testing/compare.js";
import type { FileCoverage } from "../../../authoring/testing/coverage.js";
import type { CaseResult } from "../../../authoring/testing/run-case.js";
import { formatPlace } from "../../../hrms/problems.js";
import { alignColumns } from "../align.js";
import { plural, render, traceStyle } from "../terminal.js";

const MISMATCHES_SHOWN = 30;
const GAPS_SHOWN = 12;

/** Expected beside actual, and then the details. */
export function describeFailure({ mismatches, details, trace }: CaseResult): string {
  const rows = mismatches.slice(0, MISMATCHES_SHOWN).map((mismatch) => {
    const { expected, actual, difference = "", place } = mismatch;
    const where = place?.column ? formatPlace({ ...place, column: undefined }) : "";
    return [nameOf(mismatch), expected, actual, difference, where];
  });
  const isUsed = [true, true, true, rows.some((row) => row[3] !== ""), true];
  const table = [["", "expected", "actual", "difference", ""], ...rows].map((row) => row.filter((_, at) => isUsed[at]));
  const left = mismatches.length - rows.length;
  return [
    ...(rows.length > 0 ? alignColumns(table) : []),
    ...(left > 0 ? [`and ${plural(left, "more difference")}`] : []),
    ...details.map((message) => render(message, process.stdout)),
    ...(trace ? ["", trace.render(traceStyle(process.stdout)).trimEnd()] : []),
  ].join("\n");
}

/** A table, with its line ends. */
export function describeCoverage(files: readonly FileCoverage[]): string {
  const figures = (some: readonly FileCoverage[]): string[] => [
    share(some.flatMap(({ lines }) => [...lines.values()])),
    share(some.flatMap(({ branches }) => branches.map(({ runs }) => runs))),
  ];
  const rows = files.map((each) => [each.file, ...figures([each]), gapsOf(each)]);
  const table = [["Coverage", "Lines", "Branches", "Not run"], ...rows, ["All", ...figures(files)]];
  return `${alignColumns(table).join("\n")}\n`;
}

/** Rounded down, so that 100% means all. */
function share(counts: readonly number[]): string {
  const hit = counts.filter((count) => count > 0).length;
  return counts.length === 0
    ? "   -"
    : `${String(Math.floor((100 * hit) / counts.length)).padStart(3)}% ${hit}/${counts.length}`;
}

function gapsOf({ lines, branches }: FileCoverage): string {
  const stretches: { line: number; last: number }[] = [];
  let isOpen = false;
  for (const [line, runs] of lines) {
    if (runs === 0 && isOpen) stretches[stretches.length - 1].last = line;
    else if (runs === 0) stretches.push({ line, last: line });
    isOpen = runs === 0;
  }
  const gaps = [
    ...stretches.map(({ line, last }) => ({ line, text: line === last ? `${line}` : `${line}-${last}` })),
    ...branches
      .filter(({ runs, wasReached }) => runs === 0 && wasReached)
      .map(({ line, outcome }) => ({ line, text: `${line} never ${outcome}` })),
  ].sort((left, right) => left.line - right.line);
  return (
    gaps
      .slice(0, GAPS_SHOWN)
      .map(({ text }) => text)
      .join(", ") + (gaps.length > GAPS_SHOWN ? ", …" : "")
  );
}
