// What the commands that put a workspace's formulas to use have in common.

import { existsSync } from "node:fs";
import { join } from "node:path";
import { CompileError } from "../../../compiler/compile.js";
import type { Named } from "../../../hrms/definitions/definitions.js";
import { RUN_FILES, type RunHeader } from "../../../hrms/payroll/format.js";
import type { UseOptions } from "../../../hrms/rules/runner.js";
import type { AssignmentFailure } from "../../../hrms/rules/sets.js";
import type { Model } from "../../../hrms/workspace/model.js";
import { pathOf } from "../../../node/project/workspaces.js";
import { DatabaseError } from "../../../node/sql/snapshot.js";
import { connect } from "../../../node/workspace/connect.js";
import { CsvFolder } from "../../../node/workspace/csv.js";
import { ROOT_FILE } from "../../../node/workspace/find.js";
import { type FolderWorkspace, inFolder, loadWorkspace } from "../../../node/workspace/load.js";
import { FormulaDate } from "../../../runtime/values/date.js";
import { CommandError, FAILED } from "../exit.js";
import { plural, report, say, WITH_NOTES } from "../terminal.js";

export type Words = readonly [first: string | undefined, second: string | undefined];

const FAILURES_SHOWN = 20;
/** As rows, CSV files take about fifteen times their size. */
const MOST_BYTES_HELD = 8 << 20;

/** A lone word is the workspace if it is one's folder, or is spelled as a path, and otherwise the name. */
export function splitWords([first, second]: Words): { folder: string; name?: string } {
  const isFolder =
    first !== undefined && (second !== undefined || existsSync(join(first, ROOT_FILE)) || /^\.+$|[/\\]/.test(first));
  return isFolder ? { folder: first, name: second } : { folder: ".", name: first };
}

export async function choose(
  words: Words,
  kind: string,
  choicesIn: (model: Model) => readonly Named[],
): Promise<{ workspace: FolderWorkspace; name: string }> {
  const given = splitWords(words);
  const workspace = await loadWorkspace(given.folder, WITH_NOTES);
  const choices = choicesIn(workspace.model).map((choice) => choice.name);
  const name = given.name ?? (choices.length === 1 ? choices[0] : undefined);
  if (name !== undefined) return { workspace, name };
  if (choices.length === 0) throw new CommandError(`the workspace defines no ${kind}`);
  throw new CommandError(`name the ${kind}`, `the workspace has ${choices.join(", ")}`);
}

/** Today is that of the user's clock, as Oracle's session date is. */
export function dayFrom(option: string | undefined): string {
  const now = new Date();
  if (option === undefined) return String(FormulaDate.of(now.getFullYear(), now.getMonth() + 1, now.getDate()));
  try {
    return String(FormulaDate.from(option)).slice(0, 10);
  } catch {
    throw new CommandError(`--date: expected a date such as 2026-01-31, but found ${JSON.stringify(option)}`);
  }
}

export async function withData<T>(workspace: FolderWorkspace, work: (options: UseOptions) => Promise<T>): Promise<T> {
  const connection = await connect(workspace, {
    ...WITH_NOTES,
    memoryLimit: MOST_BYTES_HELD,
    log: (text) => report("log", text),
  });
  try {
    return await inFolder(workspace.folder, () => work({ connection }));
  } catch (error) {
    if (error instanceof DatabaseError) throw new CommandError(error.message);
    if (!(error instanceof CompileError)) throw error;
    say(error.message);
    throw new CommandError("a formula has errors", undefined, FAILED);
  } finally {
    await connection.close();
  }
}

/** What an output must not replace. */
export function inputsOf(workspace: FolderWorkspace, run: string | undefined): string[] {
  const { documents, formulas = [], tables = [] } = workspace.sources;
  const isInFiles = (workspace.model.definitions.settings.data?.source ?? "csv") === "csv";
  const rows = isInFiles ? [...new CsvFolder(workspace).files.values()].map((file) => ({ file })) : [];
  const own = [...documents, ...formulas, ...tables, ...rows].map((source) => pathOf(workspace, source));
  return run === undefined ? own : [...own, ...Object.values(RUN_FILES).map((file) => join(run, file))];
}

export function warnOfUnpaid({ failed }: RunHeader): void {
  if (failed > 0) report("warning", `this leaves out ${plural(failed, "assignment")} that failed in the run`);
}

/** Tells of the first few, and makes the command fail. */
export class Failures {
  private count = 0;

  constructor(private readonly workspace: FolderWorkspace) {}

  add({ assignment, error }: AssignmentFailure): void {
    process.exitCode = FAILED;
    if (++this.count > FAILURES_SHOWN) return;
    const isGenerated = this.count === 1 && !this.workspace.formulas.get(error.formula);
    const hint = isGenerated ? `fastformula generate "${error.formula}" prints that formula` : undefined;
    report("error", `assignment ${assignment}: ${error.message} [${error.code}]`, hint);
  }

  /** The command's last words. */
  conclude(summary: string): void {
    if (this.count > FAILURES_SHOWN) say(`and ${plural(this.count - FAILURES_SHOWN, "more error")}`);
    say(this.count > 0 ? `${summary}; ${plural(this.count, "assignment")} failed.` : `${summary}.`);
  }
}
