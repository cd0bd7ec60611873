// A batch that is given as an object for each row becomes a column for each input.

import type { Columns } from "../../api.js";
import { Failure } from "../../errors.js";
import { allVersions, type Formula, type FormulaVersions } from "../../format/formula.js";
import { isMap, keysOf, unlistedValue } from "../given.js";
import { RecentKeys } from "../keys.js";

/** Each key that is no input's is added to `unknownKeys`. */
export function toColumns(
  named: Formula | FormulaVersions,
  rows: readonly unknown[],
  unknownKeys: Set<string>,
): Columns {
  const declared = allVersions(named).flatMap(({ inputs }) => inputs);
  const columns = new Map(
    declared.map(({ name }) => [name.toUpperCase(), { name, values: new Array(rows.length).fill(undefined) }]),
  );
  const keys = new RecentKeys((key) => {
    if (!columns.has(key.toUpperCase())) unknownKeys.add(key);
    return columns.get(key.toUpperCase())?.values;
  });
  let lastClass: unknown = Object;
  for (let row = 0; row < rows.length; row++) {
    const given = rows[row];
    if (typeof given !== "object" || given === null || Array.isArray(given))
      throw new Failure("INVALID_INPUT", `row ${row} must be an object with a value for each input`);
    const record = (isMap(given) ? Object.fromEntries(given) : given) as Record<string, unknown>;
    let position = 0;
    let found = 0;
    for (const key in record) {
      const values = keys.find(key, position++);
      if (!values) continue;
      if (values[row] !== undefined)
        throw new Failure("INVALID_INPUT", `row ${row} gives input ${key} twice, in different letter cases`, key);
      values[row] = record[key];
      found++;
    }
    if (found === columns.size) continue;
    if (record.constructor !== lastClass) {
      lastClass = record.constructor;
      for (const key of keysOf(record)) if (!columns.has(key.toUpperCase())) unknownKeys.add(key);
    }
    for (const { name, values } of columns.values()) values[row] ??= unlistedValue(record, name);
  }
  return Object.fromEntries([...columns.values()].map(({ name, values }) => [name, values]));
}
