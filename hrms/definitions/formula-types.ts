import type { FormulaTypeContract } from "../../runtime/catalog.js";
import { NameMap } from "../names.js";
import type { Problems } from "../problems.js";
import type { Context } from "./contexts.js";
import { type Definitions, refer } from "./definitions.js";

export const PAYROLL_TYPE = "Oracle Payroll";
export const SKIP_TYPE = "Element Skip";
export const PRORATION_TYPE = "Payroll Run Proration";
export const INPUT_VALIDATION_TYPE = "Element Input Validation";
export const TABLE_VALIDATION_TYPE = "User Table Validation";
export const SET_TYPE = "Assignment Set";
export const REPORT_TYPE = "QuickPaint";
export const TAPE_TYPE = "Magnetic Tape";

const ASSIGNMENT_CONTEXTS = ["BUSINESS_GROUP_ID", "PERSON_ID", "ASSIGNMENT_ID", "DATE_EARNED"];

export const PAYROLL_CONTEXTS: readonly string[] = [
  ...ASSIGNMENT_CONTEXTS,
  ...["PAYROLL_ID", "PAYROLL_ACTION_ID", "ELEMENT_TYPE_ID", "ELEMENT_LINK_ID", "ELEMENT_ENTRY_ID"],
];

const REQUIRED_TEXT = { type: "text", required: true } as const;
const NO_TABLES = { forbiddenFunctions: ["GET_TABLE_VALUE"] };
const VALIDATION = {
  inputs: { entry_value: REQUIRED_TEXT },
  outputs: { formula_status: REQUIRED_TEXT, formula_message: { type: "text" } },
} as const;

export const STANDARD_TYPES: Readonly<Record<string, FormulaTypeContract>> = {
  [PAYROLL_TYPE]: { contexts: PAYROLL_CONTEXTS },
  [SKIP_TYPE]: { outputs: { skip_flag: REQUIRED_TEXT }, contexts: PAYROLL_CONTEXTS },
  [INPUT_VALIDATION_TYPE]: { ...VALIDATION, contexts: ASSIGNMENT_CONTEXTS },
  [TABLE_VALIDATION_TYPE]: { ...VALIDATION, ...NO_TABLES, contexts: ["BUSINESS_GROUP_ID"] },
  [SET_TYPE]: { inputs: {}, outputs: { include_flag: REQUIRED_TEXT }, contexts: ASSIGNMENT_CONTEXTS },
  [REPORT_TYPE]: { inputs: {}, otherOutputs: "text", ...NO_TABLES, contexts: ASSIGNMENT_CONTEXTS },
  [TAPE_TYPE]: {
    inputs: {
      payroll_name: { type: "text" },
      period_name: { type: "text" },
      date_paid: { type: "date" },
      payment_count: { type: "number" },
      payment_total: { type: "number" },
      payment_number: { type: "number" },
      payment_amount: { type: "number" },
    },
    outputs: { error_message: { type: "text" } },
    otherOutputs: true,
    contexts: ASSIGNMENT_CONTEXTS,
  },
};

export interface FormulaType {
  readonly name: string;
  readonly contract: FormulaTypeContract;
}

/** Ours, less those that the workspace drops, and then its own, each of which replaces any of ours by that name. */
export function readFormulaTypes(
  { settings, formula_types: declared }: Definitions,
  known: NameMap<Context>,
  problems: Problems,
): NameMap<FormulaType> {
  const standard = new NameMap<FormulaType>();
  for (const [name, contract] of Object.entries(STANDARD_TYPES)) standard.set(name, { name, contract });
  const dropped = (settings.drop_formula_types ?? []).map((name, index) =>
    refer(standard, name, "standard formula type", settings.at("drop_formula_types", index), problems),
  );
  const types = new NameMap<FormulaType>();
  for (const type of standard.values())
    if (settings.release_11 !== false && !dropped.includes(type)) types.set(type.name, type);
  for (const { name, at, inputs, outputs, other_outputs, contexts, forbidden_functions } of declared.values()) {
    const contract: FormulaTypeContract = {
      inputs: inputs && Object.fromEntries(inputs),
      outputs: outputs && Object.fromEntries(outputs),
      otherOutputs: other_outputs === "any" || other_outputs,
      contexts: contexts?.flatMap(
        (context, index) => refer(known, context, "context", at("contexts", index), problems)?.name ?? [],
      ),
      forbiddenFunctions: forbidden_functions,
    };
    types.set(name, { name, contract });
  }
  return types;
}
