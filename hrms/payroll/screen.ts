// Validation before a run. Most values are plainly within bounds, or are ones that a formula has already accepted, and
// only the rest are made into rows for `validateEntries`.

import { MemoryTables } from "../data/memory.js";
import type { InputValue } from "../definitions/elements.js";
import { hostOf } from "../host.js";
import { WorkspaceError } from "../problems.js";
import { type Runner, usedFormula } from "../uses/runner.js";
import { checkInputValue, type Finding, validateEntries, validateTables } from "../uses/validation.js";
import type { Workspace } from "../workspace.js";
import { Amounts } from "./amounts.js";
import type { Details } from "./attendance.js";
import type { Books } from "./books.js";
import { cellOf, type EntryList, hasValue, type Values } from "./entry-list.js";
import type { PayrollMessage } from "./format.js";
import type { Plan } from "./plan.js";
import { isPure } from "./specialise.js";

const VALUES_REMEMBERED = 100_000;

type Key = string | number;

/** The rules of one input value. */
export class Rules {
  /** Whether it has any. */
  readonly apply: boolean;
  private readonly min?: Amounts;
  private readonly max?: Amounts;
  /** The values accepted without a word, by the dates that decide the day on which they are checked. */
  private readonly accepted?: Map<string, Set<Key>>;

  constructor(
    workspace: Workspace,
    private readonly input: InputValue,
  ) {
    const { type, unit, min, max, validation } = input;
    this.apply = Boolean(min || max || validation) || unit === "integer" || unit === "time";
    if (type === "number") [this.min, this.max] = [min, max].map((bound) => (bound ? Amounts.of(bound) : undefined));
    if (validation && usedFormula(workspace, validation).versions.every(isPure)) this.accepted = new Map();
  }

  /** What is wrong with a value for its unit and bounds, if anything is. */
  checkBounds(values: Values, entry: number): string | undefined {
    const { min, max, input } = this;
    if (!this.apply || !hasValue(values, entry)) return undefined;
    if (values instanceof Amounts && input.unit !== "integer") {
      if (!(min && values.isBelow(entry, min, 0)) && !max?.isBelow(0, values, entry)) return undefined;
    }
    return checkInputValue(input, cellOf(values, entry) as string);
  }

  isSurelyValid(values: Values, entry: number, dates: string): boolean {
    if (!this.input.validation) return this.checkBounds(values, entry) === undefined;
    return !hasValue(values, entry) || this.accepted?.get(dates)?.has(keyOf(values, entry)) === true;
  }

  accept(values: Values, entry: number, dates: string): void {
    const known = this.accepted?.get(dates) ?? new Set();
    if (known.size < VALUES_REMEMBERED) this.accepted?.set(dates, known.add(keyOf(values, entry)));
  }
}

function keyOf(values: Values, entry: number): Key {
  return values instanceof Amounts ? values.key(entry) : (values[entry] as string);
}

function detailsOf({ severity, element, formula, file, line, code, message }: Finding): Details {
  return { severity: severity === "info" ? "information" : "error", element, formula, file, line, code, message };
}

/** What validation says of the user tables. Throws a `WorkspaceError` if it refuses a value, since all pay may rest on it. */
export async function screenTables({ workspace, means, period }: Plan): Promise<PayrollMessage[]> {
  const host = hostOf(workspace, { tables: new MemoryTables(new Map()), functions: means.functions });
  const findings = await validateTables({ workspace, engine: means.engine, host }, period.date_paid);
  const refusals = findings.filter(({ severity }) => severity === "error");
  if (refusals.length > 0) throw new WorkspaceError(refusals);
  return findings.map(detailsOf);
}

/** An entry that is refused fails its person. Defaults are not validated, so the list must not have them yet. */
export async function screenEntries(books: Books, runner: Runner, list: EntryList): Promise<void> {
  const { plan, attendance } = books;
  const { step, frame, rows, owners, entered } = list;
  const rules = plan.rules[step.index];
  const checked = [...rules.keys()].filter((input) => rules[input].apply);
  if (checked.length === 0) return;
  const end = plan.period.end_date;
  const [froms, tos] = ["effective_from", "effective_to"].map((name) => frame.texts(name));
  const datesOf = (entry: number): string => {
    const last = tos[rows[entry]] ?? (step.element.recurring === false ? froms[rows[entry]] : null);
    return last && last < end ? last : "";
  };
  const doubtful: number[] = [];
  for (let entry = 0; entry < list.length; entry++) {
    if (!attendance.due[owners[entry]]) continue;
    const dates = datesOf(entry);
    let isValid = true;
    for (const input of checked) isValid &&= rules[input].isSurelyValid(entered[input], entry, dates);
    if (!isValid) doubtful.push(entry);
  }
  if (doubtful.length === 0) return;

  const chunk = frame.chunk(doubtful.map((entry) => rows[entry]));
  // With positions for lines, a finding tells which entry it is about.
  const findings = await validateEntries(runner, { ...chunk, lines: doubtful }, end);
  for (const finding of findings) {
    const entry = finding.line as number;
    const message = finding.message.replace(`assignment ${finding.assignment}, ${step.name}, `, "");
    attendance.tell(owners[entry], { ...detailsOf(finding), ...frame.place(rows[entry]), message });
  }
  const noted = new Set(findings.map(({ line }) => line));
  for (const entry of doubtful) {
    for (const input of noted.has(entry) ? [] : checked) rules[input].accept(entered[input], entry, datesOf(entry));
  }
}
