import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { zipSync } from "fflate";
import { parse } from "yaml";
import { fastformula } from "../../support/command.js";
import { scratch } from "../../support/scratch.js";

export const CAP = "INPUTS ARE IV_ACCRUAL\nceiling = 28\nIF IV_ACCRUAL > 25 THEN ceiling = 32\nRETURN ceiling";
export const CEILING = "Global Absence Ceiling";

export function escapeXml(text) {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

export function elements(name, rows) {
  const cell = ([key, value]) => (Array.isArray(value) ? elements(key, value) : `<${key}>${escapeXml(value)}</${key}>`);
  return rows.map((row) => `<${name}>${Object.entries(row).map(cell).join("")}</${name}>\n`).join("");
}

/** As BI Publisher writes rows. A list in a row is a nested group. */
export function xml(rows) {
  return `<?xml version="1.0" encoding="UTF-8"?>\n<DATA_DS><P_NAME>XX%</P_NAME>\n${elements("G_1", rows)}</DATA_DS>\n`;
}

export function csv(rows) {
  const headings = [...new Set(rows.flatMap(Object.keys))];
  const line = (cells) => `${cells.map((cell = "") => `"${cell.replaceAll('"', '""')}"`).join(",")}\r\n`;
  return `\ufeff${line(headings)}${rows.map((row) => line(headings.map((key) => row[key]))).join("")}`;
}

export function zip(files) {
  return zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, Buffer.from(text)])));
}

export function formula(name, text, more = {}) {
  return { BASE_FORMULA_NAME: name, FORMULA_TYPE_NAME: CEILING, FORMULA_TEXT: text, ...more };
}

/** A folder with these files, and the means to import into its `ws`. */
export function site(files = {}) {
  const cwd = scratch(files);
  const run = (args, status = 0) => {
    const result = fastformula(args, cwd);
    assert.equal(result.status, status, result.stdout + result.stderr);
    return { ...result, all: result.stdout + result.stderr };
  };
  const read = (file) => readFileSync(join(cwd, "ws", file), "utf8");
  return {
    cwd,
    run,
    read,
    write: (file, content) => writeFileSync(join(cwd, file), content),
    import: (args, status) => run(`import ${args} --into ws`, status),
    defined: (section) => parse(read(`definitions/imported/${section}.yaml`), { schema: "failsafe" })[section],
    outputs: (args) => JSON.parse(run(`run ${args} --json`).stdout),
  };
}
