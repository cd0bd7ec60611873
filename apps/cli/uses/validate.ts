import { checkUses } from "../../../hrms/post-run/checks.js";
import { formatPlace, WorkspaceError } from "../../../hrms/problems.js";
import { validate } from "../../../hrms/rules/validation.js";
import { standardOutput } from "../../../node/files/output.js";
import { pathOf } from "../../../node/project/workspaces.js";
import { loadWorkspace } from "../../../node/workspace/load.js";
import { FAILED } from "../exit.js";
import { paint, plural, printable, say, WITH_NOTES } from "../terminal.js";
import { Pieces } from "./pieces.js";
import { dayFrom, withData } from "./shared.js";

export async function validateWorkspace(folder = ".", options: { date?: string; json?: boolean }): Promise<void> {
  const date = dayFrom(options.date);
  const workspace = await loadWorkspace(folder, WITH_NOTES);
  const mistakes = checkUses(workspace);
  if (mistakes.length > 0) throw new WorkspaceError(mistakes, workspace.folder);
  const isOnDisk = (file: string) => !Object.hasOwn(workspace.model.layouts, file);
  const output = new Pieces(standardOutput, Boolean(options.json));
  let errors = 0;
  await withData(workspace, async (data) => {
    for await (const found of validate(workspace, { ...data, date })) {
      const finding = { ...found, file: isOnDisk(found.file) ? pathOf(workspace, found) : found.file };
      const { severity, message, code } = finding;
      if (severity === "error") [errors, process.exitCode] = [errors + 1, FAILED];
      const label = paint(severity === "error" ? "error" : "note", `${severity}:`, process.stdout);
      const line = `${printable(formatPlace(finding))} ${label} ${printable(message)} [${code}]\n`;
      await output.add(options.json ? JSON.stringify(finding) : line);
    }
  });
  await output.end();
  say(
    paint(errors > 0 ? "error" : "good", `Validated entries and user tables on ${date}: ${plural(errors, "error")}.`),
  );
}
