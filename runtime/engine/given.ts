// Finds what a caller gave by name. Inputs, contexts and columns are usually plain objects, but a Map's entries and a
// class's getters are not among an object's keys, and must not be taken for missing.

import { Failure } from "../errors.js";
import type { NumberColumn } from "../values/value.js";

export function givenTwice(key: string): Failure {
  return new Failure("INVALID_INPUT", `input ${key} is given twice, in different letter cases`, key);
}

/** Also true of a Map from another realm. */
export function isMap(given: unknown): given is ReadonlyMap<unknown, unknown> {
  return (given as Map<unknown, unknown> | undefined)?.[Symbol.toStringTag] === "Map";
}

export function isPlainObject(given: unknown): given is object {
  const prototype = typeof given === "object" && given !== null && Object.getPrototypeOf(given);
  // The last prototype of a chain is that of plain objects, in whichever realm.
  return prototype === null || (prototype !== false && Object.getPrototypeOf(prototype) === null);
}

export function isTypedArray(given: unknown): given is NumberColumn {
  return ArrayBuffer.isView(given) && "length" in given;
}

/** A typed array's `NaN` is missing. */
export function elementOf<T>(list: readonly T[] | NumberColumn, index: number): T | number | bigint | undefined {
  const value = list[index];
  return Number.isNaN(value) && !Array.isArray(list) ? undefined : value;
}

export function keysOf(given: object | undefined): string[] {
  if (isMap(given)) return [...given.keys()].map(String);
  const keys: string[] = [];
  for (const key in given) keys.push(key);
  const getters = given ? gettersOf(given) : NO_GETTERS;
  return getters === NO_GETTERS ? keys : [...keys, ...getters.values()];
}

/** What a caller may give by mistake, and would pass for an object with nothing in it. */
const NAMELESS = /^(Array|String|Promise|Set|URLSearchParams|FormData)$|Iterator$|Generator$/;

function checkHasNames(given: object): void {
  const kind = Object.prototype.toString.call(given).slice("[object ".length, -1);
  if (!NAMELESS.test(kind)) return;
  const wanted = "inputs, contexts and items go by name in an object or a Map, and a batch's rows in an array";
  throw new Failure("INVALID_INPUT", `${wanted}; this ${kind} cannot be read so`);
}

const gettersByPrototype = new WeakMap<object, ReadonlyMap<string, string>>();
const NO_GETTERS: ReadonlyMap<string, string> = new Map();

/** The getters of an object's classes, by their names in upper case. Refuses a class that holds no named values. */
function gettersOf(given: object): ReadonlyMap<string, string> {
  const prototype = Object.getPrototypeOf(given);
  if (prototype === Object.prototype || isPlainObject(given)) return NO_GETTERS;
  let getters = gettersByPrototype.get(prototype);
  if (!getters) {
    if ((given as unknown[]).length === 0 && Array.isArray(given)) return NO_GETTERS;
    checkHasNames(given);
    const own = Object.entries(Object.getOwnPropertyDescriptors(prototype)).filter(([, { get }]) => get);
    getters = new Map([...gettersOf(prototype), ...own.map(([key]) => [key.toUpperCase(), key] as const)]);
    gettersByPrototype.set(prototype, getters);
  }
  return getters;
}

/** The value of a name that is not among an object's keys: a class's getter, a hidden property, or a proxy's. */
export function unlistedValue(given: object, name: string): unknown {
  const getters = gettersOf(given);
  const key = getters.size > 0 ? (getters.get(name.toUpperCase()) ?? name) : name;
  const value = (given as Record<string, unknown>)[key];
  return value === undefined || typeof value === "function" || key === "__proto__" ? undefined : value;
}

/** A plain object with a Map's entries, or with an instance's properties and those of its getters that are `wanted`. */
export function asRecord<T extends object>(given: T, wanted: (value: unknown) => boolean): T {
  if (Object.getPrototypeOf(given) === Object.prototype) return given;
  if (isMap(given)) return Object.fromEntries(given);
  const entries = [...gettersOf(given).values()].map((key) => [key, given[key as keyof T]] as const);
  const record = Object.fromEntries(entries.filter(([, value]) => wanted(value)));
  for (const key in given) record[key] = given[key];
  return record as T;
}
