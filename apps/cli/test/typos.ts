// A misspelt name would take a default or go unchecked, and its case could pass without testing what it says.

import type { Session } from "../../../authoring/run/runner.js";
import { FileError } from "../../../authoring/text/errors.js";
import { nearest } from "../../../compiler/index.js";
import { columnKey } from "../../../node/files/header.js";
import type { Table } from "../../../node/files/table.js";
import type { CaseColumns } from "../../../node/testing/columns.js";

/** Call it after the run, when every called formula is known. */
export function refuseMisspeltData({ host }: Session): void {
  const typos = host.unused().filter(({ hint }) => hint !== undefined);
  if (typos.length > 0) throw new AggregateError(typos);
}

export function refuseMisspeltHeadings(
  table: Table,
  { given, expected, spare }: CaseColumns,
  names: readonly string[],
): void {
  const bound = new Set([...given, ...expected].map(({ name }) => name.toUpperCase()));
  const unbound = names.filter((name) => !bound.has(name.toUpperCase()));
  for (const { heading } of spare) {
    const [, prefix = "", rest] = /^(EXPECTED_)?(.*)$/s.exec(columnKey(heading)) as RegExpExecArray;
    const meant = nearest(rest, unbound);
    if (!meant && !prefix) continue;
    const hint = meant
      ? `rename it ${prefix.toLowerCase()}${meant} if that is meant, or else something less like it`
      : undefined;
    const place = { file: table.file, line: table.headerLine, heading };
    throw new FileError(place, `the formula has no ${prefix ? "output" : "input, item or output"} of this name`, hint);
  }
}
