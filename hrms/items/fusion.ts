// A few of Fusion's database items, for Show Items and completion where a project has no catalog of its own. Oracle's
// public manuals give their names, and the types of these. No formula is checked against them, and nothing answers them.

import type { Type } from "../../runtime/format/types.js";
import type { ItemDescription } from "./context.js";

const ITEMS: readonly [name: string, type: Type, description: string][] = [
  ["ACP_HIRE_DATE", "date", "The hire date, for an accrual plan"],
  ["ANC_ABS_ENTRS_ABSENCE_STATUS_CD", "text", "The status code of the absence entry"],
  ["ANC_ABS_ENTRS_ABSENCE_TYPE_ID", "number", "The id of the absence entry's type"],
  ["ANC_ABS_ENTRS_END_DATE", "date", "The day on which the absence ends"],
  ["ANC_ABS_TYP_NAME", "text", "The name of the absence type"],
  ["ANC_PER_ABS_ENTRS_ABSENCE_ENTRY_ID_ARR", "number_number", "The ids of the person's absence entries"],
  ["ASG_HR_ASG_ID", "number", "The id of the HR assignment"],
  ["CMP_ASSIGNMENT_SALARY_AMOUNT", "number", "The assignment's salary"],
  ["CMP_ASSIGNMENT_SALARY_ANNUALIZATION_FACTOR", "number", "What the salary is multiplied by to give a year's"],
  ["PER_ASG_ATTRIBUTE_DATE3", "date", "The third date segment of the assignment's flexfield"],
  ["PER_ASG_BARGAINING_UNIT_CODE", "text", "The code of the assignment's bargaining unit"],
  ["PER_ASG_BUSINESS_UNIT_NAME", "text", "The name of the assignment's business unit"],
  ["PER_ASG_COUNTRY_OF_BIRTH", "text", "The person's country of birth"],
  ["PER_ASG_FTE", "number", "The assignment's full-time equivalent"],
  ["PER_ASG_FTE_VALUE", "number", "The value of the assignment's full-time equivalent"],
  ["PER_ASG_HOURLY_SALARIED_CODE", "text", "Whether the assignment is hourly paid or salaried"],
  ["PER_ASG_JOB_NAME", "text", "The name of the assignment's job"],
  ["PER_ASG_LOC_REGION2", "text", "The second region in the address of the assignment's location"],
  ["PER_ASG_REL_ACTUAL_TERMINATION_DATE", "date", "The day on which the work relationship ended"],
  ["PER_ASG_REL_ADJUSTED_SVC_DATE", "date", "The work relationship's adjusted service date"],
  ["PER_ASG_REL_DATE_START", "date", "The day on which the work relationship started"],
  ["PER_ASG_USER_PERSON_TYPE", "text", "The assignment's person type"],
  ["PER_PERSON_ENTERPRISE_HIRE_DATE", "date", "The day on which the enterprise hired the person"],
  ["PER_PER_DATE_OF_BIRTH", "date", "The person's date of birth"],
  ["PER_REL_ORIGINAL_DATE_OF_HIRE", "date", "The work relationship's original date of hire"],
];

export const FUSION_ITEMS: readonly ItemDescription[] = ITEMS.map(([name, type, description]) => ({
  name,
  type,
  description,
  contexts: [],
  defaultRequired: false,
  source: "Oracle Cloud HCM",
}));
