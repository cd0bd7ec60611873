import { printReport } from "../../../hrms/post-run/report.js";
import { formulaOf } from "../../../hrms/rules/runner.js";
import type { Workspace } from "../../../hrms/workspace/workspace.js";
import { type Sink, standardOutput, writeWholeFile } from "../../../node/files/output.js";
import { openRun } from "../../../node/payroll/folder.js";
import { CommandError } from "../exit.js";
import { Progress, plural, printable, report } from "../terminal.js";
import { Pieces } from "./pieces.js";
import { choose, dayFrom, Failures, inputsOf, type Words, warnOfUnpaid, withData } from "./shared.js";

interface Options {
  readonly set?: string;
  readonly assignment?: readonly string[];
  readonly date?: string;
  readonly run?: string;
  readonly acceptEdits?: boolean;
  readonly output?: string;
  readonly json?: boolean;
}

export async function print(words: Words, options: Options): Promise<void> {
  const { set, assignment: assignments, output, acceptEdits, json = false } = options;
  const date = options.run === undefined ? dayFrom(options.date) : undefined;
  const { workspace, name } = await choose(words, "report", ({ reports }) => reports.values());
  const run = options.run === undefined ? undefined : openRun(workspace, options.run);
  const when = run ? `in the run of ${printable(run.header.period.name)}` : `on ${date}`;
  const failures = new Failures(workspace);
  const progress = new Progress("page");

  const work = (write: Sink) =>
    withData(workspace, async (data) => {
      const pages = new Pieces(write, json);
      const unseen = new Set(assignments);
      for await (const page of printReport(workspace, name, { ...data, date, run, set, assignments, acceptEdits })) {
        const { assignment, lines, error } = page;
        unseen.delete(assignment);
        if (error) failures.add({ assignment, error });
        else if (json) await pages.add(JSON.stringify(page));
        else if (lines.length > 0) {
          await pages.add(
            (pages.count > 0 ? "\n" : "") + lines.map((line) => `${printable(line).trimEnd()}\n`).join(""),
          );
        }
        if (output !== undefined) progress.update(pages.count);
      }
      const where = set === undefined ? when : `in the set ${set} ${when}`;
      if (unseen.size > 0) throw new CommandError(`there is no assignment ${[...unseen].join(" or ")} ${where}`);
      await pages.end();
      if (run) warnOfUnpaid(run.header);
      else if (readsRunBalance(workspace, name))
        report("warning", "this report reads a run's balances", "add --run FOLDER");
      return pages.count;
    });
  const inputs = inputsOf(workspace, options.run);
  const count = await (output === undefined ? work(standardOutput) : writeWholeFile(output, work, { inputs }));
  failures.conclude(
    `Printed ${plural(count, "page")} ${run ? `of the run of ${printable(run.header.period.name)}` : `as of ${date}`}`,
  );
}

function readsRunBalance(workspace: Workspace, name: string): boolean {
  const definition = workspace.model.reports.get(name);
  const { versions = [] } = (definition && formulaOf(workspace, definition)) ?? {};
  const variables = versions.flatMap(({ bytecode }) => bytecode.variables);
  return variables.some((variable) => variable.kind === "item" && /_(ASG|PER)_RUN$/.test(variable.name));
}
