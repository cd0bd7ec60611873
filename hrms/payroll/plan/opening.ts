// Whether an earlier run's balances are whole, and still fit the workspace.

import { suggest } from "../../names.js";
import { Problems, WorkspaceError } from "../../problems.js";
import type { Model } from "../../workspace/model.js";
import { balancesLayout, type RunHeader } from "../format.js";

/** A balance that was renamed would start again from zero, so one that the workspace lacks is refused. */
export function checkHeadings(model: Model, headings: Iterable<string>, file: string): void {
  const { columns } = balancesLayout(model);
  const problems = new Problems();
  for (const heading of headings) {
    if (columns.has(heading) || /_(asg|per)_run$/.test(heading)) continue;
    const near = suggest(heading, [...columns.keys()])?.replace(/^expected.*/, "");
    const hint = `${near ? `${near} ` : ""}rename the column as the balance now is, or remove it`;
    problems.add({ file }, "UNKNOWN_NAME", `the workspace has no balance for the opening column ${heading}`, hint);
  }
  problems.throwAny();
}

export function checkRowCount({ balance_rows: expected }: RunHeader, rows: number, file: string): void {
  if (rows === expected) return;
  const message = `the opening run wrote ${expected} rows of balances, and there are ${rows}`;
  throw new WorkspaceError([{ file, code: "BAD_FILE", message, hint: "restore the file, or run that period again" }]);
}
