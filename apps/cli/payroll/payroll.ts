import { join } from "node:path";
import { CompileError } from "../../../compiler/compile.js";
import { checkOutput } from "../../../node/payroll/output.js";
import { FolderRun } from "../../../node/payroll/run.js";
import { DatabaseError } from "../../../node/sql/snapshot.js";
import { inFolder, loadWorkspace } from "../../../node/workspace/load.js";
import { CommandError, FAILED } from "../exit.js";
import { type LimitOptions, limitsOf } from "../options.js";
import { Progress, report, say } from "../terminal.js";
import { showMessages, showTotals } from "./summary.js";

export interface PayrollFlags extends LimitOptions {
  readonly period: string;
  readonly output?: string;
  readonly opening?: readonly string[];
  readonly payroll?: string;
  readonly set?: string;
  readonly remaining?: boolean;
  readonly supplementary?: boolean;
  readonly acceptEdits?: boolean;
  readonly replace?: boolean;
  readonly workers: number;
  readonly explain?: string;
}

export async function payroll(path: string, flags: PayrollFlags): Promise<void> {
  const { output, explain, replace, workers } = flags;
  if (output === undefined && explain === undefined) {
    throw new CommandError("the run needs a folder for its results", "add --output FOLDER");
  }
  if (flags.remaining && flags.opening === undefined) {
    throw new CommandError("--remaining needs the run that paid the others", "add --opening FOLDER");
  }
  if (flags.supplementary && flags.opening === undefined) {
    throw new CommandError("--supplementary needs the last run of the same period", "add --opening FOLDER");
  }
  if (output !== undefined) checkOutput(output, replace);
  const said = new Set<string>();
  const once = (severity: "note" | "warning") => (text: string) => {
    if (!said.has(text)) report(severity, text);
    said.add(text);
  };
  const listeners = { onNote: once("note"), onWarning: once("warning") };
  const workspace = await loadWorkspace(path, listeners);
  const progress = new Progress("person", "people");
  const work = async () => {
    const onProgress = progress.update.bind(progress);
    const run = await FolderRun.open(workspace, { ...flags, limits: limitsOf(flags), ...listeners, onProgress });
    try {
      if (explain !== undefined) await (await import("./explain.js")).explain(workspace, run, explain);
      if (output === undefined) return;
      const { header, summary } = await run.write({ folder: output, replace, workers });
      progress.end();
      if (summary.failures.length > 0) process.exitCode = FAILED;
      showMessages(workspace, summary, output);
      if (header.paid + header.failed === 0) {
        const what = header.supplementary ? "had a one-off entry left" : "was due";
        report("warning", `no assignment ${what} to be paid by ${header.payroll} for ${header.period.name}`);
      }
      if (header.paid > 0 && header.totals.length === 0) {
        report("warning", "no entry gave a result", "an entry in the period needs a formula, or a pay value");
      }
      await showTotals(workspace, header, output);
    } finally {
      await run.close();
    }
  };
  await inFolder(workspace.folder, work).catch((error) => {
    if (error instanceof DatabaseError) throw new CommandError(`${error.message}; nothing was written`);
    if (!(error instanceof CompileError)) throw error;
    say(new CompileError(error.diagnostics, join(workspace.folder, error.file), error.source).message);
    throw new CommandError("a formula has errors, so nobody was paid", undefined, FAILED);
  });
}
