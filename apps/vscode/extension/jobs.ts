import { fork } from "node:child_process";
import * as vscode from "vscode";
import type { Job, Report } from "../messages.js";

/** A workspace's functions are its own JavaScript, and its data may be in a database. */
export function requireTrust(): void {
  if (!vscode.workspace.isTrusted)
    throw new Error("Formulas run only in a folder that you trust. Use Workspaces: Manage Workspace Trust.");
}

export function openFolders(): string[] {
  return vscode.workspace.workspaceFolders?.map(({ uri }) => uri.fsPath) ?? [];
}

/** Settles when the job's process has ended. */
export function runJob(
  context: vscode.ExtensionContext,
  job: Job,
  onReport: (report: Report) => void,
  { onOutput = (_: string) => {}, token = undefined as vscode.CancellationToken | undefined } = {},
): Promise<void> {
  requireTrust();
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: "1" };
  const child = fork(context.asAbsolutePath("job.mjs"), { env, execArgv: [], silent: true });
  for (const stream of [child.stdout, child.stderr]) stream?.setEncoding("utf8").on("data", onOutput);
  const cancelling = token?.onCancellationRequested(() => child.kill("SIGKILL"));
  child.on("message", onReport).send(job);
  return new Promise<void>((resolve, reject) => child.on("close", () => resolve()).on("error", reject)).finally(() =>
    cancelling?.dispose(),
  );
}
