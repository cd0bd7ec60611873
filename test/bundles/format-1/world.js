// What the formulas of `formulas.ffb` were compiled against, and what they run against. Every later release must run
// that file as it is, so it is never written again; a new format gets a new folder.

import { readFileSync } from "node:fs";
import { compile } from "fastformula";

export const read = (name, encoding) => readFileSync(new URL(name, import.meta.url), encoding);

export const catalog = {
  contexts: { ASSIGNMENT_ID: { type: "number" } },
  items: {
    SALARY: { type: "number", contexts: ["ASSIGNMENT_ID"] },
    GRADE: { type: "text", contexts: [] },
    SHIFTS: { type: "number_number" },
  },
  globals: { UPLIFT: { type: "number" } },
  functions: {
    SPLIT_HOURS: {
      returns: "number",
      parameters: [{ type: "number" }, { type: "number", mode: "out" }, { type: "number", mode: "in out" }],
    },
  },
};

export function compileSources() {
  return Object.entries({
    "built_ins.ff": { name: "BUILT_INS", dialect: "fusion" },
    "instructions.ff": { name: "INSTRUCTIONS", dialect: "fusion", type: "Oracle Payroll" },
    "overtime.ff": { name: "OVERTIME", dialect: "r11", effectiveFrom: "2026-01-01" },
    "overtime_2025.ff": { name: "OVERTIME", dialect: "r12", effectiveFrom: "2025-01-01", effectiveTo: "2025-12-31" },
  }).map(([file, options]) => compile(read(file, "utf8"), { catalog, ...options }));
}

export const inputs = { hours: 40, code: "1257L", hired: "2019-06-03", rates: { day: 1, night: "1.25" } };
export const options = {
  contexts: { ASSIGNMENT_ID: 1 },
  effectiveDate: "2026-01-31",
  systemDate: "2026-02-02T09:00:00",
};

export function hostFor(bundle) {
  return {
    item: (name, { ASSIGNMENT_ID }) => ({ SALARY: 2000 * ASSIGNMENT_ID, SHIFTS: [7.5, null, 6] })[name],
    global: () => "1.03",
    lookup: (_, code) => (code === "Y" ? "Yes" : undefined),
    table: (table, column, row, { EFFECTIVE_DATE }) =>
      table === "RATES" ? `${column} ${row} on ${EFFECTIVE_DATE?.slice(0, 10)}` : undefined,
    message: () => "&DAYS days late",
    formula: (name) => (bundle.has(name) ? bundle.get(name) : undefined),
    call(_, args) {
      const [hours, , carried] = args.map(Number);
      args[1] = hours % 7;
      args[2] = carried + args[1];
      return hours - args[1];
    },
  };
}
