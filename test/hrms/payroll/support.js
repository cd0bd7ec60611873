import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { createWorkspace, runPayroll, WorkspaceError } from "fastformula/hrms";
import { loadWorkspace } from "fastformula/node";
import { parse } from "yaml";
import { FolderRun } from "../../../dist/node/payroll/run.js";

export const MONTHLY = "payrolls: { Monthly: { frequency: monthly, start: 2025-01-01 } }\n";

/** With a monthly payroll from 2025, unless the definitions have payrolls. */
export function workspaceOf(definitions, formulas = {}) {
  const text = `format: 1\n${/^payrolls:/m.test(definitions) ? "" : MONTHLY}${definitions}`;
  return createWorkspace({
    documents: [{ file: "fastformula.yaml", content: parse(text) }],
    formulas: Object.entries(formulas).map(([name, source]) => ({ file: `${name}.ff`, source })),
  });
}

/** Each is `id` or `id/person`. */
export function staff(...ids) {
  return ids.map((each) => {
    const [assignment_id, person_id = assignment_id] = String(each).split("/");
    return { assignment_id, person_id, payroll: "Monthly" };
  });
}

/** Each is `FROM..TO PAYROLL`, and perhaps a status. Either date may be left out. */
export function versions(id, ...rows) {
  return rows.map((row) => {
    const [dates, payroll, status = "Active"] = row.split(" ");
    const [effective_from, effective_to] = dates.split("..");
    return { ...staff(id)[0], effective_from, effective_to, payroll, status };
  });
}

export const told = ({ messages }) => messages.map((each) => `${each.severity} ${each.assignment_id} ${each.code}`);

export const entry = (assignment_id, element, values = {}) => ({ assignment_id, element, ...values });

export function pay(workspace, assignments, entries, { data, ...options } = {}) {
  return runPayroll(workspace, { period: "2025-01", data: { assignments, entries, ...data }, ...options });
}

export const payValues = ({ results }) => results.map((row) => `${row.assignment_id} ${row.element} ${row.pay_value}`);
export const column = ({ balances }, name) => balances.map((row) => row[name]);

/** The messages of the problems that stop the work. */
export async function refusal(work) {
  const error = await (async () => work())().then(
    () => assert.fail("it was not refused"),
    (thrown) => thrown,
  );
  if (!(error instanceof WorkspaceError)) throw error;
  return error.message;
}

export function csv(rows) {
  const names = [...new Set(rows.flatMap(Object.keys))];
  const spell = (cell = "") => (/[",\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  return [names, ...rows.map((row) => names.map((name) => spell(row[name])))].map((cells) => `${cells}\n`).join("");
}

export function filesOf(folder) {
  return Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")]));
}

/** Says where two runs' files first differ, without printing them whole. */
export function assertSameFiles(actual, expected) {
  assert.deepEqual(Object.keys(actual), Object.keys(expected));
  for (const [name, text] of Object.entries(expected)) {
    const [found, wanted] = [actual[name].split("\n"), text.split("\n")];
    const line = wanted.findIndex((each, index) => each !== found[index]);
    assert.equal(found[line], wanted[line], `${name}:${line + 1} is ${found[line]}, not ${wanted[line]}`);
    assert.equal(found.length, wanted.length, name);
  }
}

let runs = 0;

/** As the command runs it, in this process. */
export async function runFolder(folder, { workers, ...request } = {}) {
  const notes = [];
  const output = join(folder, `run-${++runs}`);
  const run = await FolderRun.open(await loadWorkspace(folder), {
    period: "2025-01",
    onNote: (note) => notes.push(note),
    ...request,
  });
  await run.write({ folder: output, workers }).finally(() => run.close());
  return { output, files: filesOf(output), notes, isStreamed: run.input.isStreamed, canShard: run.input.canShard };
}
