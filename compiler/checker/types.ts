// Types by unification. Each expression has a type variable: the set of shapes that it may still have, narrowed by
// each use. With everything declared they are all constants from the start, and unifying is one comparison.

import { elementType, indexType, isArrayType, type ScalarType, TYPES, type Type } from "../../runtime/format/types.js";
import { formatList } from "../diagnostics/reporter.js";

export const enum Shape {
  Number = 1,
  Text = 2,
  Date = 4,
  Array = 8,
  NumberOrText = Number | Text,
  Scalar = Number | Text | Date,
  Any = Scalar | Array,
}

export interface TypeVariable {
  shapes: Shape;
  /** The variable that it has been merged into. */
  link: TypeVariable | undefined;
  /** Present once it is known to be an array. */
  parts: ArrayParts | undefined;
  /** Set on the nine constants, which are shared and never changed. */
  readonly constant: Type | undefined;
}

export interface ArrayParts {
  readonly element: TypeVariable;
  readonly index: TypeVariable;
}

const SCALAR_SHAPES = { number: Shape.Number, text: Shape.Text, date: Shape.Date };

export const KNOWN = {} as Record<Type, TypeVariable>;
for (const type of TYPES) {
  const parts = isArrayType(type) ? { element: KNOWN[elementType(type)], index: KNOWN[indexType(type)] } : undefined;
  KNOWN[type] = { shapes: shapeOf(type), link: undefined, parts, constant: type };
}

export function shapeOf(type: Type | "any"): Shape {
  return type === "any" ? Shape.Any : isArrayType(type) ? Shape.Array : SCALAR_SHAPES[type];
}

/** It also stands for the type of an expression in error, since it goes with anything. */
export function unknownType(shapes = Shape.Any): TypeVariable {
  return { shapes, link: undefined, parts: undefined, constant: undefined };
}

function root(type: TypeVariable): TypeVariable {
  let top = type;
  while (top.link) top = top.link;
  for (let step = type; step.link && step.link !== top; ) {
    const next: TypeVariable = step.link;
    step.link = top;
    step = next;
  }
  return top;
}

export function shapesOf(type: TypeVariable): Shape {
  return root(type).shapes;
}

export function canUnify(left: TypeVariable, right: TypeVariable): boolean {
  const a = root(left);
  const b = root(right);
  if (a === b) return true;
  if (!a.parts || !b.parts) return (a.shapes & b.shapes) !== 0;
  return canUnify(a.parts.element, b.parts.element) && canUnify(a.parts.index, b.parts.index);
}

/** Makes two types one, or changes nothing and gives false. */
export function unify(left: TypeVariable, right: TypeVariable): boolean {
  const a = root(left);
  const b = root(right);
  if (a === b) return true;
  if (!canUnify(a, b)) return false;
  if (a.parts && b.parts) {
    unify(a.parts.element, b.parts.element);
    unify(a.parts.index, b.parts.index);
  }
  const keepsLeft = a.constant !== undefined || (!b.constant && !b.parts);
  const [kept, merged] = keepsLeft ? [a, b] : [b, a];
  merged.link = kept;
  return narrow(kept, merged.shapes);
}

/** Rules out all other shapes, or changes nothing and gives false. */
export function narrow(type: TypeVariable, shapes: Shape): boolean {
  const top = root(type);
  const left = top.shapes & shapes;
  if (left === 0) return false;
  if (left === top.shapes) return true;
  top.shapes = left;
  if (left === Shape.Array) top.parts = { element: unknownType(Shape.Scalar), index: unknownType(Shape.NumberOrText) };
  return true;
}

/** Makes the type an array, if it can be one. */
export function asArray(type: TypeVariable): ArrayParts | undefined {
  return narrow(type, Shape.Array) ? root(type).parts : undefined;
}

export function isSettled(type: TypeVariable): boolean {
  const { shapes, parts } = root(type);
  return parts ? isSettled(parts.element) && isSettled(parts.index) : (shapes & (shapes - 1)) === 0;
}

/** What nothing has settled is a number if it can be, as an untyped input is. */
export function resolve(type: TypeVariable): Type {
  const { shapes, parts, constant } = root(type);
  if (constant) return constant;
  if (parts) return `${resolve(parts.element)}_${resolve(parts.index)}` as Type;
  return shapes & Shape.Number ? "number" : shapes & Shape.Text ? "text" : "date";
}

export function resolveScalar(type: TypeVariable): ScalarType {
  return resolve(type) as ScalarType;
}

/** For a message: `a number`, `text`, `a text_number array`. */
export function describeType(type: TypeVariable): string {
  const shapes = shapesOf(type);
  if (shapes === Shape.Array) return isSettled(type) ? `a ${resolve(type)} array` : "an array";
  if ((shapes & Shape.Scalar) === Shape.Scalar) return "a value";
  const names = [shapes & Shape.Number && "a number", shapes & Shape.Text && "text", shapes & Shape.Date && "a date"];
  return formatList(names.filter(Boolean) as string[], "or");
}
