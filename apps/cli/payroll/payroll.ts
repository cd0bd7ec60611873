import { join } from "node:path";
import { CompileError } from "../../../compiler/compile.js";
import { periodOf } from "../../../hrms/payroll/plan/period.js";
import { ownFormula } from "../../../hrms/workspace/formula-uses.js";
import { checkOutput } from "../../../node/payroll/output.js";
import { FolderRun } from "../../../node/payroll/run.js";
import { DatabaseError } from "../../../node/sql/snapshot.js";
import { type FolderWorkspace, inFolder, loadWorkspace } from "../../../node/workspace/load.js";
import { CommandError, FAILED } from "../exit.js";
import { type LimitOptions, limitsOf } from "../options.js";
import { Progress, plural, report, say } from "../terminal.js";
import { showMessages, showTotals } from "./summary.js";

export interface PayrollFlags extends LimitOptions {
  readonly period: string;
  readonly output?: string;
  readonly opening?: string;
  readonly payroll?: string;
  readonly set?: string;
  readonly remaining?: boolean;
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
      remarkOnStart(workspace, run, flags);
      if (explain !== undefined) await (await import("./explain.js")).explain(workspace, run, explain);
      if (output === undefined) return;
      const { header, summary } = await run.write({ folder: output, replace, workers });
      progress.end();
      if (summary.failures.length > 0) process.exitCode = FAILED;
      showMessages(workspace, summary, output);
      if (header.paid + header.failed === 0) {
        report("warning", `no assignment was due to be paid by ${header.payroll} for ${header.period.name}`);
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

function remarkOnStart({ model, formulas }: FolderWorkspace, { request }: FolderRun, flags: PayrollFlags): void {
  const opening = request.opening?.header;
  const { name, number, start_date } = periodOf(request.row);
  const isFirst = number === 1 || start_date === model.payrolls.get(request.payroll)?.definition.start;
  if (!opening && !isFirst && model.balances.size > 0) {
    report("warning", `${name} has no --opening, so balances start from the table balances, or from zero`);
  }
  if (opening && opening.failed > 0 && !flags.remaining) {
    report("warning", `the opening run left ${plural(opening.failed, "assignment")} unpaid for ${opening.period.name}`);
  }
  if (opening?.set !== undefined && !flags.remaining && opening.set.toUpperCase() !== flags.set?.toUpperCase()) {
    report("warning", `the opening run was only for the set ${opening.set}`, "to pay the rest first, use --remaining");
  }
  for (const element of model.elements.values()) {
    if (!element.standard || ownFormula(element, formulas)) continue;
    report(
      "note",
      `${element.name} runs its standard formula`,
      `fastformula generate "${element.name}" --save gives it as a file to edit`,
    );
  }
}
