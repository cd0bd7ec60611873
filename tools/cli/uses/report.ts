import { printReport } from "../../../hrms/uses/index.js";
import { type Sink, standardOutput, writeWholeFile } from "../../files/output.js";
import { openRun } from "../../payroll/folder.js";
import { CommandError } from "../exit.js";
import { Progress, plural, printable } from "../terminal.js";
import { Pieces } from "./pieces.js";
import { choose, dayFrom, Failures, inputsOf, type Words, withData } from "./shared.js";

interface Options {
  readonly set?: string;
  readonly assignment?: readonly string[];
  readonly date?: string;
  readonly run?: string;
  readonly output?: string;
  readonly json?: boolean;
}

export async function print(words: Words, options: Options): Promise<void> {
  const { set, assignment: assignments, output, json = false } = options;
  const date = options.run === undefined ? dayFrom(options.date) : undefined;
  const { workspace, name } = await choose(words, "report", ({ reports }) => reports.values());
  const run = options.run === undefined ? undefined : openRun(workspace, options.run);
  const when = run ? `in the run of ${printable(run.header.period.name)}` : `on ${date}`;
  const failures = new Failures();
  const progress = new Progress("page");

  const work = (write: Sink) =>
    withData(workspace, async (data) => {
      const pages = new Pieces(write, json);
      const unseen = new Set(assignments);
      for await (const page of printReport(workspace, name, { ...data, date, run, set, assignments })) {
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
      return pages.count;
    });
  const inputs = inputsOf(workspace, options.run);
  const count = await (output === undefined ? work(standardOutput) : writeWholeFile(output, work, { inputs }));
  failures.conclude(`Printed ${plural(count, "page")} for assignments ${when}`);
}
