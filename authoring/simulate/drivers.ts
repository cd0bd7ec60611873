// Which driver a formula type has.

import { findOracleType } from "../../compiler/formula-types/formula-types.js";
import type { LoadedFormula } from "../project/formula.js";
import { RequestError } from "../text/errors.js";

export type Driver = "loader" | "time card" | "accrual";

/** The parts that a formula can play in an accrual plan, as a data file names them, each with its types. */
export const PLAN_ROLES = {
  accrual: ["Global Absence Accrual Matrix", "Global Absence Accrual"],
  event: ["Global Absence Accrual Event"],
  partial_period: ["Global Absence Partial Period Accrual Rate"],
  proration: ["Global Absence Proration"],
  annual_limit: ["Global Absences Annual Accrual Limit"],
  annual_limit_proration: ["Global Absences Annual Accrual Limit Proration"],
  ceiling: ["Global Absence Ceiling"],
  ceiling_proration: ["Global Absence Ceiling Proration"],
  rollover: ["Global Absence Rollover"],
  rollover_proration: ["Global Absence Rollover Proration"],
  carryover: ["Global Absence Carryover"],
  carryover_proration: ["Global Absence Carryover Proration"],
};

export type PlanRole = keyof typeof PLAN_ROLES;

export function roleOf(type: string | undefined): PlanRole | undefined {
  const name = findOracleType(type)?.name ?? "";
  return (Object.keys(PLAN_ROLES) as PlanRole[]).find((role) => PLAN_ROLES[role].includes(name));
}

export function driverFor(type: string | undefined): Driver | undefined {
  const name = findOracleType(type)?.name;
  if (name === "HCM Data Loader") return "loader";
  if (name === "Time Calculation Rules" || name === "Time Entry Rules") return "time card";
  return roleOf(type) && "accrual";
}

export function requireDriver({ inspection: { name, type } }: LoadedFormula): Driver {
  const driver = driverFor(type);
  if (driver) return driver;
  const types = "HCM Data Loader, Time Calculation Rules, Time Entry Rules and Global Absence Accrual Matrix";
  if (type === undefined) {
    const hint = `name it with --type, or after "Formula Type:" in the header comment; among them are ${types}`;
    throw new RequestError(`${name} has no formula type, which is what picks the simulation`, hint);
  }
  const hint = `run calls it once; the types that are simulated are ${types}, and an accrual's other formulas`;
  throw new RequestError(`${name} is of the type ${type}, which has no simulation`, hint);
}
