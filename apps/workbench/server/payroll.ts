// What the payroll would give a formula for one assignment: its entry's input values, and the balances so far.

import { BALANCE_SOURCE } from "../../../hrms/items/dynamic.js";
import { OWNED_TABLES } from "../../../hrms/payroll/chunk/chunk.js";
import { type Firing, firingsOf } from "../../../hrms/payroll/firings.js";
import type { Layout } from "../../../hrms/tables/layouts.js";
import type { RowChunk } from "../../../hrms/tables/source.js";
import { createWorkspace } from "../../../hrms/workspace/workspace.js";
import { type Connection, connect } from "../../../node/workspace/connect.js";
import type { FolderWorkspace } from "../../../node/workspace/load.js";
import type { Request, Response } from "../protocol.js";
import type { WorkspaceFiles } from "./files.js";

export async function readPayroll(
  files: WorkspaceFiles,
  { day, assignment, formula, drafts }: Request<"payroll">,
): Promise<Response<"payroll">> {
  const saved = await files.load();
  const formulas = saved.sources.formulas?.map((each) => drafts.find(({ file }) => file === each.file) ?? each);
  const workspace = drafts.length > 0 ? createWorkspace({ ...saved.sources, formulas }) : saved;
  const connection = await connect(saved, files.options);
  try {
    const failures: string[] = [];
    const firings = await firingsOf(workspace, await rowsFor(saved, connection, assignment), {
      assignment,
      day,
      formula,
      functions: connection.parts.functions,
      onFailure: ({ message }, period) => failures.push(`in ${period} the payroll fails this person: ${message}`),
    });
    const own = [];
    for (const firing of firings) own.push({ ...firing, items: await onlyThePayrolls(firing, saved, connection) });
    return { firings: own, failures };
  } finally {
    await connection.close();
  }
}

/** Of the largest tables, only the rows of the assignment's holder are kept. */
async function rowsFor(
  { model }: FolderWorkspace,
  connection: Connection,
  assignment: string,
): Promise<Map<string, RowChunk>> {
  const read = async (layout: Layout, ids?: ReadonlySet<unknown>): Promise<RowChunk> => {
    const rows = [];
    for await (const chunk of connection.stream(layout)) {
      for (const row of chunk.rows) if (!ids || ids.has(row.assignment_id)) rows.push(row);
    }
    return { file: layout.name, rows };
  };
  const assignments = await read(model.layouts.assignments);
  const person = assignments.rows.find((row) => row.assignment_id === assignment)?.person_id;
  const ids = new Set(assignments.rows.filter((row) => row.person_id === person).map((row) => row.assignment_id));
  const tables = new Map([["assignments", assignments]]);
  for (const layout of Object.values(model.layouts).filter(({ name }) => !tables.has(name))) {
    tables.set(layout.name, await read(layout, OWNED_TABLES.some((name) => name === layout.name) ? ids : undefined));
  }
  return tables;
}

/** Any item but a balance that reads the same outside a payroll run is left to the workspace, which follows a change of contexts. */
async function onlyThePayrolls(
  { items, contexts, effectiveDate }: Firing,
  { model }: FolderWorkspace,
  { host }: Connection,
): Promise<Firing["items"]> {
  const kept: Firing["items"] = {};
  for (const [name, value] of Object.entries(items)) {
    const outside = await (async () =>
      host.item?.(name, { ASSIGNMENT_ID: contexts.ASSIGNMENT_ID, EFFECTIVE_DATE: effectiveDate }))().catch(
      () => undefined,
    );
    const isBalance = model.items.get(name)?.source === BALANCE_SOURCE;
    if (isBalance || outside === undefined || String(outside) !== String(value)) kept[name] = value;
  }
  return kept;
}
