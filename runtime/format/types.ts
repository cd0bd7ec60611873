export const SCALAR_TYPES = ["number", "text", "date"] as const;

/** An array type names its values first and its indexes second. Bundles store a type by its position here. */
export const TYPES = [
  ...SCALAR_TYPES,
  "number_number",
  "text_number",
  "date_number",
  "number_text",
  "text_text",
  "date_text",
] as const;

export type ScalarType = (typeof SCALAR_TYPES)[number];
export type Type = (typeof TYPES)[number];
export type ArrayType = Exclude<Type, ScalarType>;

export function isArrayType(type: string): type is ArrayType {
  return type.includes("_");
}

export function elementType(type: ArrayType): ScalarType {
  return type.startsWith("number") ? "number" : type.startsWith("text") ? "text" : "date";
}

export function indexType(type: ArrayType): "number" | "text" {
  return type.endsWith("number") ? "number" : "text";
}
