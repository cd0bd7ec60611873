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

const ARRAY_TYPES: ReadonlySet<string> = new Set(TYPES.slice(SCALAR_TYPES.length));

// These three are asked for each array that crosses to the VM, so they compare whole names, which V8 does by address.

export function isArrayType(type: string): type is ArrayType {
  return type !== "number" && type !== "text" && type !== "date" && ARRAY_TYPES.has(type);
}

export function elementType(type: ArrayType): ScalarType {
  if (type === "number_number" || type === "number_text") return "number";
  return type === "text_number" || type === "text_text" ? "text" : "date";
}

export function indexType(type: ArrayType): "number" | "text" {
  return type === "number_number" || type === "text_number" || type === "date_number" ? "number" : "text";
}
