// A formula type's contract, whether it is a workspace's own or one of Oracle's.

import {
  findOracleType,
  nearestOracleType,
  ORACLE_TYPE_NAMES,
  type OracleType,
} from "../../compiler/formula-types/formula-types.js";
import { STANDARD_CONTEXTS } from "../../hrms/definitions/contexts.js";
import type { Catalog, ContractEntry } from "../../runtime/catalog.js";
import type { Type } from "../../runtime/format/types.js";
import { nearest } from "../../runtime/spelling.js";
import { RequestError } from "../text/errors.js";

/** A catalog's own type outranks Oracle's of that name. Either comes in the one shape. */
export function findContract(
  name: string | undefined,
  catalog: Catalog = {},
  formula?: string,
): OracleType | undefined {
  const own = Object.entries(catalog.formulaTypes ?? {}).find(([each]) => each.toUpperCase() === name?.toUpperCase());
  if (!own) return findOracleType(name, formula);
  const [spelling, { inputs, outputs, contexts = [] }] = own;
  const fields = (entries: Readonly<Record<string, ContractEntry>> = {}, areAllMain = false) =>
    Object.entries(entries).map(([name, { type, required }]) => ({
      name,
      types: [type],
      isMain: areAllMain || required === true,
    }));
  return {
    name: spelling,
    contexts: contexts.map((name) => ({ name, types: [catalog.contexts?.[name]?.type ?? "number"], isMain: true })),
    inputs: fields(inputs, true),
    outputs: fields(outputs),
  };
}

let knownContexts: ReadonlyMap<string, Type> | undefined;

/** Those of all Oracle's formula types, by name in upper case. */
export function oracleContexts(): ReadonlyMap<string, Type> {
  knownContexts ??= new Map([
    ...Object.entries(STANDARD_CONTEXTS),
    ...ORACLE_TYPE_NAMES.flatMap((type) => findOracleType(type)?.contexts ?? []).map(
      ({ name, types }) => [name.toUpperCase(), types[0]] as const,
    ),
  ]);
  return knownContexts;
}

export function isOracleContext(name: string): boolean {
  return oracleContexts().has(name.toUpperCase());
}

export function contractNames(catalog: Catalog = {}): string[] {
  return [...new Set([...Object.keys(catalog.formulaTypes ?? {}), ...ORACLE_TYPE_NAMES])];
}

/** For a type that a user asks for by name. Throws a `RequestError` that lists the likeliest. */
export function requireContract(name: string, catalog: Catalog = {}, formula?: string): OracleType {
  const contract = findContract(name, catalog, formula);
  if (contract) return contract;
  const names = contractNames(catalog);
  const meant = nearest(name, names) ?? nearestOracleType(name);
  const words = name.toUpperCase().split(/[\s_]+/);
  const alike = names.filter((each) => words.every((word) => each.toUpperCase().includes(word)));
  const hint = meant
    ? `did you mean "${meant}"?`
    : `the types${alike.length > 0 ? " with those words" : ""} are\n${(alike.length > 0 ? alike : names).join("\n")}`;
  throw new RequestError(`there is no formula type "${name}"`, hint);
}
