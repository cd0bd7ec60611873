import { findSet, selectAssignments } from "../../../hrms/rules/sets.js";
import { standardOutput } from "../../../node/files/output.js";
import { plural, printable } from "../terminal.js";
import { choose, dayFrom, Failures, type Words, withData } from "./shared.js";

export async function listSet(words: Words, options: { date?: string; json?: boolean }): Promise<void> {
  const date = dayFrom(options.date);
  const { workspace, name } = await choose(words, "assignment set", ({ sets }) => sets.values());
  const found = await withData(workspace, (data) => selectAssignments(workspace, name, { ...data, date }));
  const { members } = found;
  await standardOutput(
    options.json ? `${JSON.stringify(members)}\n` : members.map((id) => `${printable(id)}\n`).join(""),
  );
  const failures = new Failures(workspace);
  for (const failure of found.failures) failures.add(failure);
  failures.conclude(
    `${printable(findSet(workspace, name).name)} has ${plural(members.length, "assignment")} on ${date}`,
  );
}
