// Oracle's formula types: what each gives a formula, and what it expects back. The checker, skeletons, completion and
// the reference page all follow from this table. Oracle's own samples depart from it, so it gives only warnings.
//
// A list is names with spaces between, written as in a shell: `{A,B}` and `{1..5}` stand for each choice, and `*` for
// any ending. A name is a number, or a date if it has DATE in it, unless `:type` follows. `:a|b` allows either type,
// and `=Y|N` gives the values that have a meaning, the usual one first.

export interface FormulaTypeRow {
  /** As Oracle displays it. */
  readonly name: string;
  readonly baseName?: string;
  /** Set where the row is for one formula of the type alone. */
  readonly formula?: string;
  /** Absent where both products have the type, which then does not settle the dialect. */
  readonly product?: "Fusion" | "EBS";
  readonly contexts?: string;
  readonly inputs?: string;
  /** Inputs that few formulas need, which a skeleton leaves out. */
  readonly rareInputs?: string;
  /** What else it may give. Without this, the lists are taken to be whole. */
  readonly otherInputs?: string;
  /** What it expects. Some types read outputs by position, so a name that starts `l_` may be any other. */
  readonly results?: string;
  readonly optionalResults?: string;
  /** What else it reads. */
  readonly otherResults?: string;
  /** Whether any one result will do, optional or not. */
  readonly takesAnyResult?: boolean;
  readonly note?: string;
  /** What Oracle's manuals do not confirm. */
  readonly unconfirmed?: string;
}

const DATES = "DATE_EARNED EFFECTIVE_DATE START_DATE END_DATE";
const EMPLOYMENT =
  "{HR_ASSIGNMENT,HR_TERM,JOB,LEGISLATIVE_DATA_GROUP,ORGANIZATION,PAYROLL_ASSIGNMENT,PAYROLL_RELATIONSHIP,PAYROLL_TERM,PERSON}_ID";
const ABSENCE = `${DATES} ${EMPLOYMENT} {ABSENCE_ENTRY,ABSENCE_TYPE,ENTERPRISE,HR_RELATIONSHIP,LEGAL_EMPLOYER,PAYROLL}_ID`;
const PLAN = `${ABSENCE} ACCRUAL_PLAN_ID`;
const PLAN_AND_REASON = `${PLAN} ABSENCE_{CATEGORY,MATERNITY,REASON}_ID`;

const ACCRUAL =
  "IV_{ACCRUAL,CARRYOVER,CEILING,ACCRUAL_CEILING} IV_{ACCRUALPERIOD,CALEDAR,PLANENROLLMENT}{STARTDATE,ENDDATE}";
const BANDS =
  "IV_BAND_CHG_DT{1..5}:date IV_BAND_CHG_{BEFVAL,AFTVAL}{1..5} IV_EVENT_DATES:date_number IV_ACCRUAL_VALUES:number_number";
const DURATION = "IV_{START,END}_{DATE,DURATION} IV_{START,END}_TIME:text";
const ENTRY = `${DURATION} IV_TOTALDURATION IV_ABSENCE_REASON:text`;
const MATERNITY = "IV_{ACTUAL,EXPECTED}CHILDBIRTHDATE IV_{ACTUAL,PLANNED}{STARTDATE,ENDDATE}";
const FLEXFIELD = "IV_{ATTRIBUTE,INFORMATION}";
const DETAILS = `${MATERNITY} IV_PAYMENT_DTL_BAND IV_{NOTIFICATION,MATCHING}_DATE`;
const FLEXFIELDS = `${FLEXFIELD}_CATEGORY:text ${FLEXFIELD}_{1..5}:text ${FLEXFIELD}_{NUMBER,DATE}{1..5} ${FLEXFIELD}_ARR:text_number ${FLEXFIELD}_NUMBER_ARR:number_number ${FLEXFIELD}_DATE_ARR:date_number`;
const MATRIX_RESULTS =
  "ceiling carryover accrualCeiling {adjustment,abs}Values:number_number {adjustment,abs}Dates:date_number adjustmentTypes:text_number";
const DEBUG = "debug_message:text";

type Details = Omit<FormulaTypeRow, "name">;

const fusion = (name: string, details: Details): FormulaTypeRow => ({ name, product: "Fusion", ...details });
const absence = (name: string, details: Details) => fusion(`Global Absence ${name}`, details);
const accrual = (name: string, results: string, details?: Details) =>
  absence(name, { contexts: PLAN, inputs: ACCRUAL, results, ...details });

const ASSUMED = { unconfirmed: "its contexts and inputs" };
const BANDED = { rareInputs: BANDS, unconfirmed: "the band changes after the first" };
const OF_ENTRY = {
  contexts: PLAN_AND_REASON,
  inputs: ENTRY,
  rareInputs: `${DETAILS} ${FLEXFIELDS}`,
  optionalResults: DEBUG,
};
const RANGE = { ...ASSUMED, takesAnyResult: true };

const ABSENCE_TYPES = [
  accrual("Accrual Matrix", "accrual", {
    ...BANDED,
    optionalResults: MATRIX_RESULTS,
    takesAnyResult: true,
    note: "`accrual` is the amount for this period, and `IV_ACCRUAL` the rate for the whole term.",
  }),
  accrual("Accrual", "accrual", {
    optionalResults: `${MATRIX_RESULTS} prorationFactor vestingUnits vestingUOM:text`,
    takesAnyResult: true,
    unconfirmed: "its contexts, inputs and outputs",
  }),
  accrual("Accrual Event", "IV_EVENT_DATES:date_number", {
    note: "It is linked to a plan by having the plan's name.",
    unconfirmed: "its contexts and inputs, and the name of its output",
  }),
  accrual("Partial Period Accrual Rate", "accrual", ASSUMED),
  accrual("Proration", "prorationFactor"),
  accrual("Ceiling Proration", "prorationFactor"),
  accrual("Carryover Proration", "prorationFactor"),
  accrual("Ceiling", "ceiling"),
  accrual("Carryover", "carryover", { note: "It gives the limit, not the amount that is carried over." }),
  accrual("Rollover", "rollover"),
  fusion("Global Absences Annual Accrual Limit", { contexts: PLAN, inputs: ACCRUAL, results: "accrualCeiling" }),
  fusion("Global Absences Annual Accrual Limit Proration", {
    contexts: PLAN,
    inputs: ACCRUAL,
    results: "prorationFactor",
  }),
  accrual("Rollover Proration", "rolloverProrationFactor", ASSUMED),
  accrual("Transfer", "transfer", ASSUMED),
  accrual("Transfer Proration", "transferProrationFactor", ASSUMED),
  accrual("Target Plan", "target_plan_name:text", ASSUMED),
  accrual("Vesting Period", "vestingUnits vestingUOM:text"),
  accrual("Plan Enrollment Start", "enrollmentStartDate", ASSUMED),
  accrual("Plan Enrollment End", "enrollmentEndDate", ASSUMED),
  accrual("Plan Period Anniversary Event Date", "anniversaryDate", ASSUMED),
  accrual("Discretionary Disbursement Rule", "min max increment", RANGE),
  accrual("Discretionary Donation Rule", "min max increment", RANGE),
  accrual("Elective Disbursement Evaluation", "paymentPercentage overrideValue", {
    ...BANDED,
    inputs: `${ACCRUAL} IV_DISB_{VALUE,ELECTED_AMT,ELECTION_DATE,PROCD_DATE} IV_DISB_{TYPE,ELECT_PENDING}:text`,
    takesAnyResult: true,
  }),
  absence("Plan Use Rate", {
    ...OF_ENTRY,
    inputs: "",
    rareInputs: `IV_PAYMENT_DTL_BAND IV_{NOTIFICATION,MATCHING}_DATE ${FLEXFIELDS}`,
    results: "rateCode:text",
  }),
  absence("Plan Duration", {
    contexts: PLAN,
    inputs: `${DURATION} IV_UOM:text IV_ABS_{START,END}_{DATE,DURATION}`,
    results: "duration",
    note: "It runs for each day or shift. The `IV_ABS_` inputs are those of the whole absence.",
  }),
  absence("Plan Enrollment Start Date", {
    contexts: PLAN,
    inputs: ENTRY,
    rareInputs: MATERNITY,
    results: "enrollmentStartDate",
  }),
  absence("Band Entitlement", { ...OF_ENTRY, contexts: PLAN, results: "bandPayFactor bandEntitlement" }),
  absence("Plan Entitlement", {
    ...OF_ENTRY,
    rareInputs: `${OF_ENTRY.rareInputs} IV_{LNKG,UI}_*:any`,
    results: "BAND1{PAYFACTOR,ENTITLEMENT}",
    optionalResults: `BAND{2..5}{PAYFACTOR,ENTITLEMENT} BAND{1..5}{RATEDEFINITION,USEDENTITLEMENT} CERT_{START,END}_DATES:date_number CERT_{NAMES,COMMENTS}:text_number ${DEBUG}`,
    takesAnyResult: true,
  }),
  absence("Plan Roll Backward End", { ...OF_ENTRY, results: "referenceDate" }),
  absence("Plan Roll Forward Start", { ...OF_ENTRY, results: "referenceDate", optionalResults: "" }),
  absence("Entry Validation", {
    ...OF_ENTRY,
    contexts: `${ABSENCE} {ABSENCE_AGREEMENT,ABSENCE_CERTIFICATION,ABSENCE_REASON,PERSON_AGREEMENT}_ID`,
    results: "valid:text=Y|N",
    optionalResults: `error_message:text error_code:text=E|W token_{name,value}:text_number ${DEBUG}`,
    note: "`N` refuses the entry, or only warns if `error_code` is `W`. `error_message` is words, or the name of a message.",
  }),
  absence("Type Duration", {
    contexts: ABSENCE,
    inputs: `${DURATION} IV_UOM:text`,
    results: "duration",
    note: "It runs for the whole absence, and for each day.",
  }),
  absence("Linkage Exclusion", {
    inputs: "IV_ABSENCE_REASON:text",
    otherInputs: "others that are not known",
    results: "exclude:text=N|Y",
  }),
];

const pto = (name: string, details: Details): FormulaTypeRow => ({
  name,
  product: "EBS",
  contexts: "{ASSIGNMENT,ACCRUAL_PLAN,BUSINESS_GROUP,PAYROLL}_ID DATE_EARNED",
  unconfirmed: "its contexts, inputs and outputs",
  ...details,
});

const PTO_TYPES = [
  pto("Accrual", {
    inputs: "calculation_date",
    rareInputs: "accrual_start_date accrual_latest_balance",
    results: "total_accrued_pto effective_{start,end}_date",
    optionalResults: "accrual_end_date",
    note: "It gives the gross amount to date, and loops over the periods itself by calling a subformula.",
  }),
  pto("Accrual Subformula", {
    optionalResults: "continue_processing_flag:text=N|Y",
    note: "One that `LOOP_CONTROL` runs must return the flag.",
  }),
  pto("Accrual Carryover", {
    inputs: "calculation_date accrual_term:text=PREVIOUS|CURRENT",
    results: "max_carryover effective_date process:text=YES|NO",
    optionalResults: "expiry_date",
  }),
  pto("Accrual Ineligibility", { inputs: "calculation_date", results: "assignment_eligible:text=Y|N" }),
];

const time = (name: string, details?: Details) =>
  fusion(name, {
    baseName: `WORKFORCE_MANAGEMENT_${name.replace("Workforce Management ", "").replaceAll(" ", "_").toUpperCase()}`,
    contexts:
      "HWM_{FFS,RULE,RESOURCE,PROJECT}_ID HWM_SUMMATION_LEVEL:text=DETAIL|DAY|TIMECARD HWM_RECORD_POSITION:text=DETAIL|END_DAY|END_PERIOD HWM_MEASURE_{DAY,PERIOD} HWM_CTX_{SEARCH_START,SEARCH_END,PERIOD_END}_DATE",
    inputs: "measure:number|number_number {Start,Stop}Time:date|date_number PayrollTimeType:text|text_number",
    rareInputs:
      "UnitOfMeasure:text|text_number TimeRecordType:text|text_number=RANGE|MEASURE HWM_CTXARY_RECORD_POSITIONS:text_number HWM_CTXARY_HWM_MEASURE_DAY:number_number",
    otherInputs: "any other time attribute",
    unconfirmed: "its base name, and the arrays of a formula that runs once for a whole time card",
    ...details,
  });

const TIME_TYPES = [
  time("Time Calculation Rules", {
    otherResults: "whatever the rule's template binds to a group and an attribute",
    takesAnyResult: true,
    note: "A formula that declares `HWM_CTXARY_RECORD_POSITIONS` runs once for the card, and each attribute is then an array.",
  }),
  time("Time Entry Rules", {
    results: "OUT_MSG:text|text_number",
    optionalResults: "OUT_MSG_*:text|text_number",
    takesAnyResult: true,
  }),
  time("Time Device Rules"),
  time("Time Submission Rules"),
  time("Workforce Management Subroutine"),
  time("Workforce Management Utility"),
];

const COMPENSATION_PLAN =
  "CMP_IV_{PLAN,PERIOD,PERSON,ASSIGNMENT}_ID CMP_IV_{PLAN_START,PLAN_END,PLAN_ELIG,PERFORMANCE_EFF,PROMOTION_EFF,XCHG_RATE}_DATE";
const COMPONENT = `${COMPENSATION_PLAN} CMP_IV_COMPONENT_ID CMP_IV_PLAN_EXTRACTION_DATE`;
const compensation = (name: string, inputs: string, results: string, details?: Details) =>
  fusion(name, {
    contexts: `${DATES} ${EMPLOYMENT} COMPENSATION_RECORD_TYPE:text`,
    inputs,
    results,
    unconfirmed: "the type of `COMPENSATION_RECORD_TYPE`",
    ...details,
  });

const COMPENSATION_TYPES = [
  compensation(
    "Compensation Default and Override",
    `${COMPENSATION_PLAN} CMP_IV_COMPONENT_ID CMP_IV_ITEM_NAME:text`,
    "l_default_value:any l_data_type:text",
    { note: "A date is returned as `yyyy/mm/dd`." },
  ),
  compensation("Compensation Person Selection", COMPENSATION_PLAN, "l_selected:text=Y|N"),
  compensation("Compensation Currency Selection", COMPONENT, "l_curr_code:text"),
  compensation("Compensation Hierarchy Determination", COMPONENT, "l_{person,assignment}_id:text|number", {
    optionalResults: "l_person_number:text|number",
    takesAnyResult: true,
    note: "An id of -999 is the top of the hierarchy.",
  }),
  compensation(
    "Total Compensation Item",
    "CMP_IV_PERIOD_ID:text CMP_IV_PERIOD_{START,END}_DATE",
    "{compensation_dates,values}:text",
    {
      optionalResults:
        "{assignments,legalemployers,unit}:text {compensation_dates,values,assignments,legalemployers,unit}{1..3}:text",
      note: "Each output lists up to 15 values with `;` between, and the numbered ones continue it.",
    },
  ),
];

const BENEFITS = "EFFECTIVE_DATE {BUSINESS_GROUP,HR_ASSIGNMENT,PERSON,LER,PGM,PL,PL_TYP}_ID";
const OF_OPTION = { contexts: `${BENEFITS} {ORGANIZATION,OPT}_ID` };
const OF_JURISDICTION = { contexts: `${OF_OPTION.contexts} JURISDICTION_CODE:text` };

const BENEFITS_TYPES = [
  fusion("Participation and Rate Eligibility", { ...OF_OPTION, results: "eligible:text=Y|N" }),
  fusion("Rate Value Calculation", { ...OF_JURISDICTION, results: "l_rate" }),
  fusion("Coverage Amount Calculation", { ...OF_JURISDICTION, results: "l_cvg" }),
  fusion("Compensation Calculation", { ...OF_JURISDICTION, inputs: "PERSON_ID", results: "l_output" }),
  fusion("Dependent Eligibility", { ...OF_JURISDICTION, inputs: "CON_PERSON_ID", results: "l_output:text=Y|N" }),
  fusion("Enrollment Opportunity", { ...OF_JURISDICTION, results: "l_enrt_opp:text=Y|A|L|N" }),
  fusion("Rate Periodization", {
    contexts: BENEFITS,
    inputs: "BEN_IV_CONVERT_FROM:text=DEFINED|CMCD|ANNUAL BEN_IV_CONVERT_FROM_VAL",
    results: "{dfnd,ann,cmcd}_val",
  }),
];

const INPUT_VALUES = "the element's input values";
const STATUS = { results: "formula_status:text=S|E", optionalResults: "formula_message:text" };
const EXTRACT = {
  inputs: "DATA_ELEMENTS:text_text",
  otherInputs: "others that are not known",
  unconfirmed: "its inputs and outputs",
};

const OTHER_TYPES: FormulaTypeRow[] = [
  {
    name: "Oracle Payroll",
    otherInputs: INPUT_VALUES,
    otherResults: "whatever the element's result rules name",
    note: "In Fusion it cannot read HR items, and calls a Payroll Access to HR formula for them.",
  },
  fusion("Payroll Access to HR", {
    otherInputs: "whatever its caller passes",
    otherResults: "whatever its caller reads",
  }),
  {
    name: "Element Input Validation",
    contexts: "LEGISLATIVE_DATA_GROUP_ID DATE_EARNED EFFECTIVE_DATE",
    inputs: "entry_value:text|number|date",
    otherInputs: INPUT_VALUES,
    ...STATUS,
    otherResults: "input values, to default or calculate them",
    takesAnyResult: true,
    note: "In Fusion, `entry_value` has the input value's own type. The contexts are Fusion's.",
  },
  {
    name: "User Table Validation",
    contexts: "EFFECTIVE_DATE",
    inputs: "entry_value:text",
    ...STATUS,
    note: "The context is Fusion's.",
  },
  { name: "Element Skip", otherInputs: INPUT_VALUES, results: "skip_flag:text=N|Y" },
  fusion("Payroll Run Proration", {
    inputs:
      "PRORATE_{START,END}_DATE {DAYS,HOURS}_WORKED IN_AMOUNT {SOURCE_PERIODICITY,RATE_CONV_FORMULA,UNIT_TYPE,PRORATION_UNIT}:text",
    otherInputs: INPUT_VALUES,
    otherResults: INPUT_VALUES,
    takesAnyResult: true,
    note: "The formula's name ends in `_PRORATE`.",
    unconfirmed: "that it gets the element's input values",
  }),
  fusion("Payroll Relationship Group", {
    inputs: "LEVEL_NAME:text=PAY_REL|PAY_TERM|PAY_ASG",
    results: "include_flag:text=Y|N",
  }),
  fusion("Balance Exception", { results: "reference_value:text|number reference_info:text" }),
  fusion("Flow Schedule", { inputs: "{SCHEDULED,SUBMISSION}_DATE", results: "next_scheduled_date" }),
  fusion("Range of Scheduled Hours", {
    otherInputs: "others that are not known",
    results: "{min,max}_hours frequency:text",
  }),
  fusion("Extract Rule", { ...EXTRACT, results: "rule_value:text" }),
  fusion("Extract Criteria", { ...EXTRACT, results: "include:text=TRUE|FALSE" }),
  fusion("HCM Data Loader", {
    inputs:
      "OPERATION:text=FILETYPE|DELIMITER|READ|NUMBEROFBUSINESSOBJECTS|METADATALINEINFORMATION|MAP LINENO LINEREPEATNO POSITION1:text",
    rareInputs: "POSITION*:text",
    results: "OUTPUTVALUE:text",
    optionalResults: "METADATA*:text_number {BusinessOperation,FileName,FileDiscriminator}:text LINEREPEAT:text=N|Y",
    otherResults: "each attribute, as text, by its name",
    takesAnyResult: true,
    note: "It runs once for each of the first five operations, and then with `MAP` for each line of the file.",
    unconfirmed: "the order of the operations, and `LINEREPEAT`",
  }),
  {
    name: "QuickPaint",
    formula: "BG_ABSENCE_DURATION",
    product: "EBS",
    inputs: "{days_or_hours,time_start,time_end}:text|number|date date_{start,end}:date|text|number",
    results: "duration:number|text",
    optionalResults: "invalid_msg:text|number",
    unconfirmed: "the types of its inputs and outputs",
  },
];

/** Under the headings that the reference page gives them. */
export const FORMULA_TYPE_GROUPS: Readonly<Record<string, readonly FormulaTypeRow[]>> = {
  Absence: ABSENCE_TYPES,
  "PTO accrual": PTO_TYPES,
  "Time rules": TIME_TYPES,
  Compensation: COMPENSATION_TYPES,
  Benefits: BENEFITS_TYPES,
  "Payroll and others": OTHER_TYPES,
};
