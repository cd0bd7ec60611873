import { covers } from "../../../hrms/effective-dates.js";
import type { Row } from "../../../hrms/sources.js";
import { CsvFolder } from "../../../node/workspace/csv.js";
import { openDatabase } from "../../../node/workspace/database.js";
import type { Assignment, Request } from "../protocol.js";
import type { WorkspaceFiles } from "./files.js";

const MOST_FOUND = 50;

/** The first assignments in effect on the day whose id or holder's name has every word of the search. */
export async function findAssignments(
  files: WorkspaceFiles,
  { day, search }: Request<"assignments">,
): Promise<Assignment[]> {
  const workspace = await files.load();
  const { people, assignments } = workspace.model.layouts;
  const database = await openDatabase(workspace);
  const isCurrent = (row: Row) => covers({ from: row.effective_from, to: row.effective_to }, day);
  const words = search.toLowerCase().split(/\s+/);
  try {
    const source = database ?? new CsvFolder(workspace, files.options);
    const names = new Map<Row[string], string>();
    for await (const { rows } of source.stream(people, people.required)) {
      for (const row of rows.filter(isCurrent)) names.set(row.person_id, nameOf(row));
    }
    const found: Assignment[] = [];
    for await (const { rows } of source.stream(assignments, assignments.required)) {
      for (const row of rows.filter(isCurrent)) {
        const [id, name] = [row.assignment_id ?? "", names.get(row.person_id) ?? ""];
        if (words.every((word) => `${id} ${name}`.toLowerCase().includes(word))) found.push({ id, name });
        if (found.length === MOST_FOUND) return found;
      }
    }
    return found;
  } finally {
    await database?.close();
  }
}

function nameOf({ first_name, last_name, full_name }: Row): string {
  return full_name || [first_name, last_name].filter(Boolean).join(" ");
}
