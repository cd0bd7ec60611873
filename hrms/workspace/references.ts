// A row with a mistyped key is never found, and the formula that wanted it takes a default. So keys are compared.

import { Speller } from "../../runtime/spelling.js";
import { itemName, looseKey, nearMiss } from "../names.js";
import type { Place, Problems } from "../problems.js";
import type { Cell, Row } from "../sources.js";
import type { TableName } from "../tables/layouts.js";
import type { RowChunk } from "../tables/source.js";
import type { Model } from "./model.js";

type Contents = ReadonlyMap<TableName, RowChunk>;
type Remark = (place: Place, message: string) => void;

/** Each of these ids should be in its table. */
const IDS = {
  assignment_id: "assignments",
  person_id: "people",
  supervisor_id: "people",
  recruiter_id: "people",
  contact_id: "people",
} as const;

/** Columns of `assignments` that lead to other tables. A name need not be there, but should not be nearly there. */
const NAMES = [
  "payroll",
  "grade",
  "job",
  "position",
  "organization",
  "location",
  "people_group",
  "spine_point",
  "salary_basis",
  "recruitment_activity",
];

/** Refuses a name that is wrong only in its case, spaces or zeros, and remarks on what is merely likely to be wrong. */
export function checkReferences(model: Model, contents: Contents, problems: Problems, remark?: Remark): void {
  const keysOf = (table: TableName) => {
    const [key] = model.layouts[table].required;
    return contents.get(table)?.rows.map((row) => `${row[key]}`) ?? [];
  };
  const assignments = contents.get("assignments");
  for (const column of NAMES) {
    const tables = [...contents.keys()].filter((table) => model.layouts[table].required[0] === column);
    const defined = column === "payroll" ? model.payrolls.values().map(({ name }) => name) : [];
    const known = new Set([...defined, ...tables.flatMap(keysOf)]);
    const spellings = new Map([...known].map((name) => [looseKey(name), name]));
    // One budget of work for the column, which may have as many names as rows.
    const speller = new Speller();
    for (const [name, place] of assignments && known.size > 0 ? unknownValues(assignments, column, known) : []) {
      if (column === "payroll" && model.payrolls.get(name)) continue;
      const same = spellings.get(looseKey(name));
      const near = spellings.get(speller.nearMiss(looseKey(name), spellings.keys()) ?? "");
      if (same) problems.add(place, "UNKNOWN_NAME", `the ${column} ${name} is ${same} elsewhere`, "spell both alike");
      else if (near) remark?.(place, `the ${column} ${name} is in no other table; did you mean ${near}?`);
    }
  }
  const statuses = model.definitions.assignment_statuses;
  for (const [status, place] of assignments && statuses.size > 0
    ? unknownValues(assignments, "status", new Set())
    : []) {
    if (!statuses.get(status))
      remark?.(place, `the status ${status} is not among assignment_statuses, so no run pays it`);
  }
  checkIds(contents, keysOf, problems, remark);
}

function checkIds(
  contents: Contents,
  keysOf: (table: TableName) => string[],
  problems: Problems,
  remark?: Remark,
): void {
  const ids = { assignments: new Set(keysOf("assignments")), people: new Set(keysOf("people")) };
  for (const chunk of contents.values()) {
    for (const [column, table] of Object.entries(IDS)) {
      const found = ids[table].size > 0 ? [...unknownValues(chunk, column, ids[table])] : [];
      if (found.length === 0) continue;
      const spellings = new Map([...ids[table]].map((id) => [looseKey(id), id]));
      const respelled = found.find(([id]) => spellings.has(looseKey(id)));
      const [id, place] = respelled ?? found[0];
      if (respelled) {
        const message = `${column} ${id} is ${spellings.get(looseKey(id))} in ${table}`;
        problems.add(
          place,
          "UNKNOWN_NAME",
          message,
          "ids are text, so spell both alike; a spreadsheet may have changed one",
        );
      } else
        remark?.(
          place,
          `${column} ${id} is not in ${table}${found.length > 1 ? `, the first of ${found.length} such` : ""}`,
        );
    }
  }
}

/** Each value of a column that is not known, with where it first stands. */
function unknownValues(
  { file, rows, lines }: RowChunk,
  column: string,
  known: ReadonlySet<string>,
): Map<string, Place> {
  const found = new Map<string, Place>();
  for (const [index, { [column]: cell }] of rows.entries()) {
    if (cell && !known.has(cell) && !found.has(cell)) found.set(cell, { file, line: lines?.[index] });
  }
  return found;
}

const DEFINED_NAMES = {
  entries: ["element", "elements"],
  balances: ["balance", "balances"],
  balance_adjustments: ["balance", "balances"],
  grade_rates: ["rate", "grade_rates"],
  pay_scale_rates: ["rate", "pay_scale_rates"],
  absences: ["absence_type", "absence_types"],
} as const;

/**
 * A database may hold elements, balances and rates that the workspace has no use for, so only a name that is one typo
 * from a definition's is refused. The check throws, and a table with no such names has none.
 */
export function nameCheck({ definitions }: Model, table: TableName): ((row: Row) => void) | undefined {
  if (!Object.hasOwn(DEFINED_NAMES, table)) return undefined;
  const [column, section] = DEFINED_NAMES[table as keyof typeof DEFINED_NAMES];
  const defined = new Map(definitions[section].values().map(({ name }) => [itemName(name), name]));
  const passed = new Set<Cell>();
  return ({ [column]: name }) => {
    if (passed.has(name)) return;
    const key = itemName(name ?? "");
    const meant = defined.has(key) ? undefined : defined.get(nearMiss(key, defined.keys()) ?? "");
    if (meant) throw new Error(`${table} has a row for ${name}; correct it to ${meant}, or define it in ${section}`);
    passed.add(name);
  };
}
