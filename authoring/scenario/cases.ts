// Picks the answer that applies, where a data file gives several with conditions.

import type { Contexts } from "../../runtime/host.js";
import { type DateInput, FormulaDate } from "../../runtime/values/date.js";
import { Decimal } from "../../runtime/values/decimal.js";
import type { Input } from "../../runtime/values/value.js";
import { FileError } from "../text/errors.js";
import type { Answers, Case, Names } from "./scenario.js";
import { matches } from "./values.js";

const NUMBER = "-?(?:\\d+(?:\\.\\d+)?|\\.\\d+)";
const RANGE = new RegExp(`^(${NUMBER})? ?\\.\\. ?(${NUMBER})?$`);
const ROW_NUMBER = new RegExp(`^${NUMBER}$`);

export interface CaseQuery {
  readonly contexts: Contexts;
  readonly args?: readonly Input[];
  readonly inputs?: Names<Input>;
  /** How an input is compared with a case's, if not as an argument is. */
  readonly inputMatches?: typeof matches;
}

/** The first case that applies. */
export function findCase(
  answers: Answers | undefined,
  { contexts, args = [], inputs, inputMatches = matches }: CaseQuery,
): Case | undefined {
  return answers?.cases.find(
    (each) =>
      each.args.every((given, index) => index < args.length && matches(given, args[index])) &&
      [...each.inputs].every(([name, given]) => inputMatches(given, inputs?.get(name))) &&
      [...each.when].every(([name, given]) => matches(given, contextValue(contexts, name))) &&
      isInForce(each, answers, contextValue(contexts, "EFFECTIVE_DATE")),
  );
}

/** The row of that name, or else the first whose range, such as `0..999.99`, holds that number. */
export function findRow(rows: Names<Answers> | undefined, row: string): Answers | undefined {
  const exact = rows?.get(row.toUpperCase());
  if (exact || !rows || !ROW_NUMBER.test(row)) return exact;
  const number = Decimal.from(row);
  for (const [name, answers] of rows) {
    const [range, low, high] = RANGE.exec(name) ?? [];
    if (range && (!low || number.compare(low) >= 0) && (!high || number.compare(high) <= 0)) return answers;
  }
  return undefined;
}

function contextValue(contexts: Contexts, name: string): Input {
  return Object.hasOwn(contexts, name) ? contexts[name] : undefined;
}

function isInForce({ from, to }: Case, { name, place }: Answers, date: Input): boolean {
  if (!from && !to) return true;
  if (!date) {
    throw new FileError(
      place(),
      `${name} changes by date, and this run has none`,
      "add date: to this file, or give --date",
    );
  }
  const day = FormulaDate.from(date as DateInput);
  return (!from || day.daysSince(from) >= 0) && (!to || day.daysSince(to) <= 0);
}
