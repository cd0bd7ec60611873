// A program can hold two copies of this package: a bundled server or Jest has its own, and a workspace's module imports
// the installed one. `instanceof` fails between them, so the classes that a host hands to the engine also say their name.

/** @internal */
export const CLASS_NAME: unique symbol = Symbol.for("fastformula.class");

/** @internal Whether a value is of this class, in any copy of the package. */
export function isOfClass(value: unknown, name: "Decimal" | "FormulaDate" | "DataError"): boolean {
  return Object(value)[CLASS_NAME] === name;
}
