// The columns that an import reads, and what a file holds as its headings show it. Everyone writes their own query, so
// each field has several headings, the best first: a `BASE_` name, for one, is the same in every language.

/** `Formula Name`, `FORMULA_NAME` and the loader's `FormulaName` are one heading. */
export function headingKey(heading: string): string {
  return heading.toUpperCase().replace(/[^\p{L}\p{N}]/gu, "");
}

/** In XML, a column of a nested group has this before its name if the group around it has that column too. */
export const INNER = "INNER";

// biome-ignore format: a row for each field
const HEADINGS = {
  from: "EFFECTIVE_START_DATE",
  to: "EFFECTIVE_END_DATE",
  description: "DESCRIPTION",
  language: "LANGUAGE",
  dataType: "DBI_DATA_TYPE DATA_TYPE TYPE",
  sequence: "SEQUENCE_NUMBER SEQUENCE_NO",
  sourceOwner: "SOURCE_SYSTEM_OWNER",
  sourceId: "SOURCE_SYSTEM_ID",
  groupName: "LEGISLATIVE_DATA_GROUP_NAME LEGISLATIVE_DATA_GROUP LDG_NAME",
  groupSourceId: "LegislativeDataGroupId(SourceSystemId)",
  groupId: "LEGISLATIVE_DATA_GROUP_ID",
  businessGroupId: "BUSINESS_GROUP_ID",
  legislation: "LEGISLATION_CODE",

  formulaId: "FORMULA_ID",
  formulaCode: "BASE_FORMULA_NAME FORMULA_CODE FORMULA_NAME",
  formulaName: "FORMULA_NAME",
  formulaText: "FORMULA_TEXT",
  formulaTypeId: "FORMULA_TYPE_ID",
  formulaType: "FORMULA_TYPE_CODE BASE_FORMULA_TYPE_NAME FORMULA_TYPE_NAME FORMULA_TYPE",
  formulaTypeName: "FORMULA_TYPE_NAME",

  global: "BASE_GLOBAL_NAME GLOBAL_CODE GLOBAL_NAME",
  globalId: "GLOBAL_ID",
  globalValue: "GLOBAL_VALUE",

  item: "BASE_USER_NAME DBI_NAME USER_NAME DATABASE_ITEM_NAME ITEM_NAME",
  nullAllowed: "NULL_ALLOWED_FLAG",
  notFoundAllowed: "NOTFOUND_ALLOWED_FLAG",
  multiRow: "MULTI_ROW_FLAG",
  contexts: "ROUTE_CONTEXT_USAGES CONTEXTS",
  contextId: "CONTEXT_ID",
  context: "BASE_CONTEXT_NAME CONTEXT_NAME",

  functionId: "FUNCTION_ID",
  function: "BASE_FUNCTION_NAME FUNCTION_NAME",
  name: "NAME",
  alias: "ALIAS_NAME",
  parameter: "PARAMETER_NAME INNER_NAME",
  parameterType: "PARAMETER_DATA_TYPE PARAMETER_TYPE INNER_DATA_TYPE",
  parameterClass: "PARAMETER_CLASS INNER_CLASS CLASS",
  optional: "OPTIONAL",
  continuing: "CONTINUING_PARAMETER",

  tableId: "USER_TABLE_ID",
  table: "BASE_USER_TABLE_NAME USER_TABLE_CODE USER_TABLE_NAME",
  match: "RANGE_OR_MATCH",
  columnId: "USER_COLUMN_ID",
  column: "BASE_USER_COLUMN_NAME USER_COLUMN_CODE USER_COLUMN_NAME",
  rowId: "USER_ROW_ID",
  low: "ROW_LOW_RANGE_OR_NAME",
  high: "ROW_HIGH_RANGE",
  displaySequence: "DISPLAY_SEQUENCE",
  innerFrom: "INNER_EFFECTIVE_START_DATE",
  innerTo: "INNER_EFFECTIVE_END_DATE",
  value: "VALUE",

  lookupType: "LOOKUP_TYPE",
  lookupCode: "LOOKUP_CODE",
  meaning: "MEANING",
  enabled: "ENABLED_FLAG",
  valueSet: "VALUE_SET_CODE",
  independentValue: "INDEPENDENT_VALUE",
};

export type Field = keyof typeof HEADINGS;

export const KNOWN_HEADINGS = [...new Set(Object.values(HEADINGS).flatMap((list) => list.split(" ")))];

export const FIELD_KEYS = Object.entries(HEADINGS).map(
  ([field, list]) => [field as Field, list.split(" ").map(headingKey)] as const,
);

/** The first that fits is taken. Each alternative lists the fields that must all be there. */
// biome-ignore format: a row for each kind
const KINDS = {
  formulas: "formulaCode formulaText",
  globals: "global globalValue",
  "user tables": "table | tableId column | tableId low | columnId rowId",
  "value sets": "valueSet value",
  lookups: "lookupType lookupCode",
  "lookup types": "lookupType",
  functions: "function | name alias | functionId",
  items: "item dataType | item contexts | name dataType contexts",
  contexts: "context dataType | context contextId",
  "formula types": "formulaTypeId formulaType",
};

export type Kind = keyof typeof KINDS;

/** The fields that some headings give. */
export function fieldsIn(keys: ReadonlySet<string>): Set<Field> {
  return new Set(FIELD_KEYS.filter(([, own]) => own.some((key) => keys.has(key))).map(([field]) => field));
}

export function kindOf(fields: ReadonlySet<Field>): Kind | undefined {
  const fits = (alternative: string) => alternative.split(" ").every((field) => fields.has(field as Field));
  const kind = (Object.keys(KINDS) as Kind[]).find((each) => KINDS[each].split(" | ").some(fits));
  // These list formulas without their texts, as the compiler's record of the names in each does.
  const isOfFormulas = fields.has("formulaCode") || fields.has("formulaId");
  return isOfFormulas && (kind === "formula types" || kind === "items") ? undefined : kind;
}

/** A field that shows which kind a file was meant to be, and the heading that must come with it. */
const PARTNERS: [Field, Kind, string][] = [
  ["formulaCode", "formulas", "FORMULA_TEXT"],
  ["formulaText", "formulas", "FORMULA_NAME"],
  ["global", "globals", "GLOBAL_VALUE"],
  ["globalValue", "globals", "GLOBAL_NAME"],
  ["valueSet", "value sets", "VALUE"],
  ["lookupCode", "lookups", "LOOKUP_TYPE"],
  ["item", "items", "DATA_TYPE"],
  ["context", "contexts", "DATA_TYPE"],
];

/** For headings that fit no kind. */
export function adviceOn(fields: ReadonlySet<Field>): string {
  const [, kind, heading] = PARTNERS.find(([field]) => fields.has(field)) ?? [];
  const need = kind ? `${kind} need ${heading} too` : "formulas need FORMULA_NAME and FORMULA_TEXT";
  return `${need}; say what a heading of your own is, as in --map BODY=${heading ?? "FORMULA_TEXT"}`;
}
