// Whether an earlier run may open this one: it must be of the right period, be whole, and still fit the workspace.

import { addDays } from "../../effective-dates.js";
import { suggest } from "../../names.js";
import { type Problem, Problems, WorkspaceError } from "../../problems.js";
import type { Model } from "../../workspace/model.js";
import { balancesLayout, type RunHeader } from "../format.js";
import { type ChosenPeriod, periodOf } from "./period.js";

/** An earlier run, with the names that messages give its files. */
export interface Opening {
  readonly header: RunHeader;
  readonly headerFile: string;
  readonly balancesFile: string;
}

/** The opening must be the period before or, to pay those who remain, the same one. */
export function checkOpening(opening: Opening | undefined, chosen: ChosenPeriod, isRemaining = false): void {
  const mistake = findMistake(opening?.header, chosen, isRemaining);
  if (mistake)
    throw new WorkspaceError([{ file: opening?.headerFile ?? "opening", code: "WRONG_OPENING", ...mistake }]);
}

function findMistake(
  opening: RunHeader | undefined,
  { payroll, row }: ChosenPeriod,
  isRemaining: boolean,
): Pick<Problem, "message" | "hint"> | undefined {
  const period = periodOf(row);
  if (!opening) return isRemaining ? { message: "to pay those who remain, the run needs an opening" } : undefined;
  if (opening.payroll.toUpperCase() !== payroll.toUpperCase()) {
    return { message: `these balances are of the payroll ${opening.payroll}, and this run is of ${payroll}` };
  }
  const closes = `these balances close the period ${opening.period.name}`;
  const isSame = opening.period.end_date === period.end_date;
  if (isRemaining) {
    const hint = `to pay those who remain in ${period.name}, open with a run of that period`;
    return isSame ? undefined : { message: `${closes}, not ${period.name}`, hint };
  }
  const before = addDays(period.start_date, -1);
  if (opening.period.end_date === before) return undefined;
  const hint = `open ${period.name} with the run of the period that ends on ${before}`;
  if (!isSame) return { message: `${closes}, so they cannot open ${period.name}`, hint };
  return { message: `${closes} itself, so it would be paid twice`, hint: `${hint}, or ask for only the remaining` };
}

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

export function checkRowCount({ header: { balance_rows: expected }, balancesFile: file }: Opening, rows: number): void {
  if (rows === expected) return;
  const message = `the opening run wrote ${expected} rows of balances, and there are ${rows}`;
  throw new WorkspaceError([{ file, code: "BAD_FILE", message, hint: "restore the file, or run that period again" }]);
}
