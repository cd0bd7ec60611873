// Checks element entries and user table values: their units and bounds, and then their validation formulas.

import { FormulaError } from "../../runtime/errors.js";
import type { FormulaVersions } from "../../runtime/format/formula.js";
import type { ScalarType } from "../../runtime/format/types.js";
import { Decimal } from "../../runtime/values/decimal.js";
import type { Element, InputValue } from "../definitions/elements.js";
import { formatDate } from "../definitions/formula-text.js";
import type { DateRange } from "../effective-dates.js";
import type { Place, Problem } from "../problems.js";
import type { Row } from "../sources.js";
import { plain } from "../tables/cells.js";
import type { Workspace } from "../workspace/workspace.js";
import {
  type BatchRunner,
  type DatedOptions,
  dayOf,
  endGroup,
  forAssignments,
  openSession,
  optionalColumn,
  runRows,
  usedFormula,
} from "./runner.js";

/** What validation has to say about one value. An `info` is the message of a formula that accepted it. */
export interface Finding extends Problem {
  readonly severity: "error" | "info";
  readonly assignment?: string;
  readonly element?: string;
  readonly formula?: string;
}

type Verdict = Pick<Finding, "severity" | "code" | "message" | "formula">;

/** Its message starts with the input value concerned. */
export interface EntryVerdict extends Verdict {
  /** The entry's, among the rows that were checked. */
  readonly position: number;
  readonly element: string;
}

/** Values that one formula checks as of one day. */
interface ValueGroup {
  readonly values: string[];
  /** Where each value came from, as a position in the caller's list. */
  readonly positions: number[];
}

const TIME = /^([01]\d|2[0-3]):[0-5]\d(:[0-5]\d)?$/;

/** Checks every user table value and every element entry, each as of the date or of the nearest day that it covers. */
export async function* validate(workspace: Workspace, options: DatedOptions): AsyncGenerator<Finding> {
  const session = await openSession(workspace, options);
  const day = dayOf(options.date);
  yield* await validateTables(session, day);
  for await (const chunk of session.stream(workspace.model.layouts.entries)) {
    const { file, rows, lines } = chunk;
    for (const { position, element, ...verdict } of await validateEntries(session, rows, day)) {
      const assignment = `${rows[position].assignment_id}`;
      const message = `assignment ${assignment}, ${element}, ${verdict.message}`;
      yield { file, line: lines?.[position], assignment, element, ...verdict, message };
    }
    endGroup(session);
  }
}

/** What is wrong with a value for its unit and bounds, if anything is. */
export function checkInputValue({ type, unit, min, max }: InputValue, cell: string): string | undefined {
  if (unit === "time" && !TIME.test(cell)) return "expected a time such as 08:30";
  let value: Decimal | string;
  try {
    value = type === "number" ? Decimal.from(cell) : plain(cell, type, "");
  } catch {
    return type === "number" ? "expected a number" : "expected a date such as 2026-01-31";
  }
  if (unit === "integer" && (value as Decimal).scale > 0) return "expected a whole number";
  if (min && (typeof value === "string" ? value < min : value.compare(min) < 0)) return `the least allowed is ${min}`;
  if (max && (typeof value === "string" ? value > max : value.compare(max) > 0)) return `the most allowed is ${max}`;
  return undefined;
}

/** In the order of the rows. Each entry is checked as of the day, or of the nearest on which it is in effect. */
export async function validateEntries(runner: BatchRunner, rows: readonly Row[], day: string): Promise<EntryVerdict[]> {
  const { workspace } = runner;
  const checks = new Map<string, { element: Element; input: InputValue; days: Map<string, ValueGroup> }[]>();
  const checksOf = (name: string) => {
    const element = workspace.model.elements.get(name);
    const list = element?.inputs
      .values()
      .flatMap((input) => (hasRules(input) ? { element, input, days: new Map() } : []));
    checks.set(name, list ?? []);
    return list ?? [];
  };
  const found: EntryVerdict[] = [];
  const note = (position: number, element: Element, input: InputValue, verdict: Verdict) => {
    const message = `${input.name} ${rows[position][input.column]}: ${verdict.message}`;
    found.push({ position, element: element.name, ...verdict, message });
  };

  for (let position = 0; position < rows.length; position++) {
    const row = rows[position];
    const name = row.element ?? "";
    for (const { element, input, days } of checks.get(name) ?? checksOf(name)) {
      const cell = row[input.column];
      if (!cell) continue;
      const message = checkInputValue(input, cell);
      if (message) note(position, element, input, { severity: "error", code: "BAD_VALUE", message });
      else if (input.validation) {
        const to = row.effective_to ?? (element.recurring === false ? row.effective_from : undefined);
        addToGroup(days, nearestDay({ from: row.effective_from, to }, day), entryValue(cell, input.type), position);
      }
    }
  }
  for (const { element, input, days } of [...checks.values()].flat()) {
    for (const [on, { values, positions }] of days) {
      const ids = positions.map((position) => rows[position].assignment_id as string);
      const formula = usedFormula(workspace, input.validation as string);
      const verdicts = await runValidation(runner, formula, values, forAssignments(ids, on));
      for (const [index, verdict] of verdicts) note(positions[index], element, input, verdict);
    }
  }
  return found.sort((left, right) => left.position - right.position);
}

/** Every version of every value in a column that has a validation formula. */
export async function validateTables(runner: BatchRunner, day: string): Promise<Finding[]> {
  const { workspace } = runner;
  const findings: Finding[][] = [];
  for (const table of workspace.model.userTables.values()) {
    const found: Finding[] = [];
    for (const { name, type, validation, values } of table.columns.values()) {
      if (!validation) continue;
      const days = new Map<string, ValueGroup>();
      for (const [position, version] of values.entries()) {
        addToGroup(days, nearestDay(version, day), entryValue(version.value, type), position);
      }
      for (const [effectiveDate, group] of days) {
        const verdicts = await runValidation(runner, usedFormula(workspace, validation), group.values, {
          effectiveDate,
        });
        for (const [index, verdict] of verdicts) {
          const { place, row, low, high, value } = values[group.positions[index]];
          const { file, line }: Place = place();
          const message = `${table.name}, row ${row ?? `${low ?? ""} to ${high ?? ""}`}, ${name} ${value}: ${verdict.message}`;
          found.push({ file, line, ...verdict, message });
        }
      }
    }
    findings.push(found.sort((left, right) => (left.line ?? 0) - (right.line ?? 0)));
  }
  return findings.flat();
}

export function hasRules({ unit, min, max, validation }: InputValue): boolean {
  return Boolean(min || max || validation) || unit === "integer" || unit === "time";
}

function nearestDay({ from, to }: DateRange, day: string): string {
  return from && day < from ? from : to && to < day ? to : day;
}

/** A date arrives as the guide's validation formulas expect it. */
function entryValue(cell: string, type: ScalarType | undefined): string {
  return type === "date" ? formatDate(cell) : cell;
}

function addToGroup(days: Map<string, ValueGroup>, day: string, value: string, position: number): void {
  const group = days.get(day);
  group?.values.push(value);
  if (!group?.positions.push(position)) days.set(day, { values: [value], positions: [position] });
}

/** The verdicts that have something to say, each with the index of its value. */
async function runValidation(
  runner: BatchRunner,
  versions: FormulaVersions,
  values: readonly string[],
  options: Parameters<typeof runRows>[3],
): Promise<Map<number, Verdict>> {
  const formula = versions.name;
  const batch = await runRows(runner, versions, { entry_value: values }, options).catch((error) => {
    if (error instanceof FormulaError) return error;
    throw error;
  });
  // The formula has no version on this day, which must not hide what there is to say of other days.
  if (batch instanceof FormulaError) {
    return new Map(
      values.map((_, index) => [index, { severity: "error", code: batch.code, message: batch.reason, formula }]),
    );
  }
  const verdicts = new Map<number, Verdict>();
  for (const { row, code, message } of batch.errors) {
    verdicts.set(row as number, { severity: "error", code, message, formula });
  }
  const statuses = optionalColumn(batch, "formula_status");
  const messages = optionalColumn(batch, "formula_message");
  for (let index = 0; index < values.length; index++) {
    const status = statuses[index];
    const said = messages[index]
      ? String(messages[index])
          .trim()
          .replace(/\s*\n\s*/g, " ")
      : "";
    if (status === "s" || status === "S") {
      if (said) verdicts.set(index, { severity: "info", code: "VALID", message: said, formula });
    } else if (status === "e" || status === "E") {
      verdicts.set(index, { severity: "error", code: "INVALID", message: said || `${formula} refuses it`, formula });
    } else if (!verdicts.has(index)) {
      const message = `${formula} must return 's' or 'e' in formula_status, and gave ${status ? `'${status}'` : "nothing"}`;
      verdicts.set(index, { severity: "error", code: "BAD_STATUS", message, formula });
    }
  }
  return verdicts;
}
