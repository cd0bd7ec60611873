// Whether earlier runs may open this one: they must be of the right periods, be whole, and still fit the workspace.

import { addDays } from "../../effective-dates.js";
import { suggest } from "../../names.js";
import { type Problem, Problems, WorkspaceError } from "../../problems.js";
import type { Model } from "../../workspace/model.js";
import { countIn, editsInHeader, findEdits } from "../digest.js";
import { balancesLayout, type Digest, HISTORY_LAYOUT, type RunHeader } from "../format.js";
import { type ChosenPeriod, periodOf } from "./period.js";

/** An earlier run, with the names that messages give its files. A chunk has their rows under those names. */
export interface Opening {
  readonly header: RunHeader;
  readonly headerFile: string;
  readonly balancesFile: string;
  readonly historyFile: string;
  /** The only columns of its balances that need be read and checked. Left out, all. */
  readonly columns?: readonly string[];
}

export interface Openings {
  /** The last run of this payroll. */
  readonly opening?: Opening;
  /** Runs of the payrolls that some assignments have left for this one. */
  readonly otherOpenings: readonly Opening[];
}

/** Either makes a run one more of its opening's period. */
export interface RunKind {
  /** Passes over the assignments that have been paid for the period. */
  readonly remaining?: boolean;
  /** Pays only the one-off entries that no run of the period has paid. */
  readonly supplementary?: boolean;
}

type Mistake = Pick<Problem, "message" | "hint">;

function refusal(opening: Opening | undefined, mistake: Mistake): WorkspaceError {
  return new WorkspaceError([{ file: opening?.headerFile ?? "opening", code: "WRONG_OPENING", ...mistake }]);
}

/** Sorts them by payroll. This payroll's must be of the period before or, for a further run, of the same one. */
export function checkOpenings(model: Model, all: readonly Opening[], chosen: ChosenPeriod, kind: RunKind): Openings {
  const payrolls = all.map(({ header }) => model.payrolls.get(header.payroll)?.name);
  for (const [at, opening] of all.entries()) {
    if (!payrolls[at]) throw ofOtherPayroll(opening, chosen.payroll);
    if (payrolls.indexOf(payrolls[at]) === at) continue;
    throw refusal(opening, {
      message: `this is a second opening of ${payrolls[at]}`,
      hint: "give only its latest run",
    });
  }
  const opening = all[payrolls.indexOf(chosen.payroll)] as Opening | undefined;
  const mistake = findMistake(opening?.header, chosen, kind);
  if (mistake) throw refusal(opening, mistake);
  return { opening, otherOpenings: all.filter((each) => each !== opening) };
}

export function ofOtherPayroll(opening: Opening, payroll: string): WorkspaceError {
  const message = `these balances are of the payroll ${opening.header.payroll}, and this run is of ${payroll}`;
  const hint = `open with the last run of ${payroll}; another payroll's only brings the balances of those who have moved from it`;
  return refusal(opening, { message, hint });
}

function findMistake(opening: RunHeader | undefined, { row }: ChosenPeriod, kind: RunKind): Mistake | undefined {
  const period = periodOf(row);
  if (kind.remaining && kind.supplementary)
    return { message: "a run is supplementary or for those who remain, not both" };
  const purpose = kind.remaining ? "to pay those who remain" : kind.supplementary && "to pay a supplement";
  if (!opening) return purpose ? { message: `${purpose}, the run needs an opening` } : undefined;
  const closes = `these balances close the period ${opening.period.name}`;
  const isSame = opening.period.end_date === period.end_date;
  if (purpose && !isSame) {
    const hint = `${purpose} in ${period.name}, open with a run of that period`;
    return { message: `${closes}, not ${period.name}`, hint };
  }
  if (kind.supplementary && !opening.digests) {
    const message = "this run was made by an earlier release, which did not record the entries that it paid";
    return { message, hint: "date the new entries in the next period" };
  }
  const before = addDays(period.start_date, -1);
  if (purpose || opening.period.end_date === before) return undefined;
  const hint = `open ${period.name} with the run of the period that ends on ${before}`;
  if (!isSame) return { message: `${closes}, so they cannot open ${period.name}`, hint };
  const message = `${closes} itself, so it would be paid twice`;
  return { message, hint: `${hint}, or ask for only the remaining, or for a supplementary run` };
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

/** How an opening differs from what its run wrote, given the digests of its files as they were read. */
export function editsIn(model: Model, opening: Opening, digestOf: (file: string) => Digest): Problem[] {
  const { header, balancesFile, historyFile, columns } = opening;
  const balances = digestOf(balancesFile);
  const rows = countIn(balances.assignment_id);
  if (rows !== header.balance_rows) {
    const message = `the opening run wrote ${header.balance_rows} rows of balances, and there are ${rows}`;
    return [{ file: balancesFile, code: "BAD_FILE", message }];
  }
  if (!header.digests) return [];
  const checked = (digest: Digest) =>
    Object.fromEntries(Object.entries(digest).filter(([name]) => columns?.includes(name) ?? true));
  return [
    ...editsInHeader(opening.headerFile, header),
    ...findEdits(balancesFile, checked(header.digests.balances), checked(balances), balancesLayout(model).columns),
    ...findEdits(historyFile, header.digests.history, digestOf(historyFile), HISTORY_LAYOUT.columns),
  ];
}
