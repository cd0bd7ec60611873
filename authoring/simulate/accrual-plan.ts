// The `accrual_plan` section of a data file. docs/simulate.md has the format.

import type { FormulaDate } from "../../runtime/values/date.js";
import type { Decimal } from "../../runtime/values/decimal.js";
import type { DocumentNode } from "../scenario/document-node.js";
import type { Scenario } from "../scenario/scenario.js";
import { toScalar } from "../scenario/values.js";
import { startOfDay } from "./arithmetic.js";
import { PLAN_ROLES, type PlanRole } from "./drivers.js";

export interface Band {
  readonly from?: FormulaDate;
  readonly to?: FormulaDate;
  /** The fewest and most whole years of service. */
  readonly service?: readonly [number, number];
  /** The rate for a whole term. */
  readonly accrual?: Decimal;
  readonly ceiling?: Decimal;
  readonly annualLimit?: Decimal;
  readonly rollover?: Decimal;
  /** `none` is a plan without carryover, which unlike a limit of 0 also drops a negative balance. */
  readonly carryover?: Decimal | "none";
}

export interface Absence {
  readonly date: FormulaDate;
  readonly duration: Decimal;
  readonly node: DocumentNode;
}

export interface AccrualPlan {
  readonly name?: string;
  /** The first day of any one term. */
  readonly termStart?: FormulaDate;
  readonly enrollmentStart?: FormulaDate;
  readonly enrollmentEnd?: FormulaDate;
  readonly serviceStart?: FormulaDate;
  readonly openingBalance?: Decimal;
  /** The decimal places of each period's accrual. */
  readonly places?: number;
  readonly carryoverMonths?: number;
  readonly bands: readonly Band[];
  readonly formulas: ReadonlyMap<PlanRole, DocumentNode>;
  readonly absences: readonly Absence[];
}

const PLAN_KEYS =
  "name term_start enrollment_start enrollment_end service_start opening_balance round_to carryover_months bands formulas absences";
const BAND_KEYS = "from to service accrual ceiling annual_limit rollover carryover";

/** Throws a `FileError`. */
export function readPlan({ accrualPlan }: Scenario): AccrualPlan {
  for (const entry of accrualPlan.values()) entry.mustBeOneOf(PLAN_KEYS.split(" "), "accrual_plan");
  const part = (key: string) => accrualPlan.get(key.toUpperCase());
  const [enrollmentStart, enrollmentEnd] = readRange(part("enrollment_start"), part("enrollment_end"));
  const serviceStart = readDay(part("service_start")) ?? enrollmentStart;
  part("formulas")?.allowOnly(Object.keys(PLAN_ROLES), "a plan's formulas", "they");
  const formulas = part("formulas")?.entries() ?? [];
  return {
    name: read<string>(part("name"), "text"),
    termStart: readDay(part("term_start")),
    enrollmentStart,
    enrollmentEnd,
    serviceStart,
    openingBalance: read(part("opening_balance"), "number"),
    places: readWhole(part("round_to"), 0, 38),
    carryoverMonths: readWhole(part("carryover_months"), 1, 12),
    bands: (part("bands")?.elements() ?? []).map((band) => readBand(band, serviceStart !== undefined)),
    formulas: new Map(formulas.filter(({ data }) => data !== null).map((entry) => [entry.name as PlanRole, entry])),
    absences: part("absences")?.elements().map(readAbsence) ?? [],
  };
}

/** The first that applies on the day. */
export function bandOn({ bands, serviceStart }: AccrualPlan, day: FormulaDate): Band | undefined {
  const years = serviceStart ? yearsBetween(serviceStart, day) : 0;
  return bands.find(
    ({ from, to, service }) =>
      (!from || day.daysSince(from) >= 0) &&
      (!to || day.daysSince(to) <= 0) &&
      (!service || (service[0] <= years && years <= service[1])),
  );
}

/** Whole years, which are negative if `day` comes first. */
export function yearsBetween(start: FormulaDate, day: FormulaDate): number {
  const years = day.year - start.year;
  return day.daysSince(start.addMonths(12 * years)) < 0 ? years - 1 : years;
}

function readBand(band: DocumentNode, knowsService: boolean): Band {
  band.allowOnly(BAND_KEYS.split(" "), "a band");
  const [from, to] = readRange(band.get("from"), band.get("to"));
  const amount = (key: string) => read<Decimal>(band.get(key), "number");
  return {
    from,
    to,
    service: readService(band.get("service"), knowsService),
    accrual: amount("accrual"),
    ceiling: amount("ceiling"),
    annualLimit: amount("annual_limit"),
    rollover: amount("rollover"),
    carryover: band.get("carryover").data === "none" ? "none" : amount("carryover"),
  };
}

function readService(part: DocumentNode, knowsService: boolean): Band["service"] {
  const text = read<string>(part, "text");
  if (text === undefined) return undefined;
  if (!knowsService) throw part.mistake("nothing says when service began", "add service_start: to accrual_plan");
  const [isRange, low, dots, high] = /^(\d*) ?(\.\.)? ?(\d*)$/.exec(text) ?? [];
  const range = [Number(low), dots ? Number(high || Number.POSITIVE_INFINITY) : Number(low)] as const;
  if (isRange && (dots || !high) && range[0] <= range[1]) return range;
  throw part.mistake("service is a range of whole years", "write it like 0..4, or like 10.. for ten and more");
}

function readAbsence(node: DocumentNode): Absence {
  node.allowOnly(["date", "duration"], "an absence");
  const [date, duration] = [readDay(node.get("date")), read<Decimal>(node.get("duration"), "number")];
  if (date && duration) return { date, duration, node };
  throw node.mistake("an absence needs a date and a duration", "as in { date: 2026-08-03, duration: 5 }");
}

function readRange(first: DocumentNode | undefined, last: DocumentNode | undefined): (FormulaDate | undefined)[] {
  const [from, to] = [readDay(first), readDay(last)];
  if (last && from && to && from.compare(to) > 0) throw last.mistake(`${last.name} is before ${first?.name}`);
  return [from, to];
}

function readWhole(part: DocumentNode | undefined, least: number, most: number): number | undefined {
  const count = read<Decimal>(part, "number")?.toNumber();
  if (!part || count === undefined || (Number.isInteger(count) && least <= count && count <= most)) return count;
  throw part.mistake(`${part.name} is a whole number from ${least} to ${most}`);
}

function readDay(part: DocumentNode | undefined): FormulaDate | undefined {
  const date = read<FormulaDate>(part, "date");
  return date && startOfDay(date);
}

function read<T>(part: DocumentNode | undefined, type: "number" | "text" | "date"): T | undefined {
  return ((part && toScalar(part, type, part.name)) ?? undefined) as T | undefined;
}
