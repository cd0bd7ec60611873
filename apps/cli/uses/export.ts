import { createReadStream } from "node:fs";
import { open } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { exportPayments, PaymentError } from "../../../hrms/post-run/payments.js";
import { WorkspaceError } from "../../../hrms/problems.js";
import { type Sink, standardOutput, writeWholeFile } from "../../../node/files/output.js";
import { withTemporaryPath } from "../../../node/files/temporary.js";
import { openRun } from "../../../node/payroll/folder.js";
import { problemMessages } from "../../../node/project/messages.js";
import { CommandError, FAILED } from "../exit.js";
import { withEqualPlaces } from "../payroll/summary.js";
import { plural, report, say, show } from "../terminal.js";
import { choose, inputsOf, type Words, warnOfUnpaid, withData } from "./shared.js";

const LEFT_OUT_SHOWN = 20;

export async function exportRun(
  words: Words,
  options: { run: string; output?: string; acceptEdits?: boolean },
): Promise<void> {
  const { workspace, name } = await choose(words, "payment file", ({ paymentFiles }) => paymentFiles.values());
  const run = openRun(workspace, options.run);
  const work = (write: Sink) =>
    withData(workspace, (data) =>
      exportPayments(workspace, name, { ...data, run, write, acceptEdits: options.acceptEdits }).catch((error) => {
        if (!(error instanceof PaymentError)) throw error;
        problemMessages(new WorkspaceError(error.problems, workspace.folder)).forEach(show);
        throw new CommandError("no payment file was written", undefined, FAILED);
      }),
    );
  const { count, total, leftOut } = await (options.output === undefined
    ? printWhole(work)
    : writeWholeFile(options.output, work, { inputs: inputsOf(workspace, options.run) }));

  for (const { assignment, amount } of leftOut.slice(0, LEFT_OUT_SHOWN)) {
    report("warning", `assignment ${assignment} comes to ${amount}, so it has no payment`);
  }
  if (leftOut.length > LEFT_OUT_SHOWN)
    say(`and ${plural(leftOut.length - LEFT_OUT_SHOWN, "more assignment")} below zero`);
  warnOfUnpaid(run.header);
  say(`Exported ${plural(count, "payment")}, ${withEqualPlaces(workspace, [String(total)])[0]} in all.`);
}

/** What follows in a pipe must never be given half a payment file. */
function printWhole<T>(work: (write: Sink) => Promise<T>): Promise<T> {
  return withTemporaryPath(join(tmpdir(), "fastformula"), async (path) => {
    const file = await open(path, "wx", 0o600);
    const result = await work((data) => file.appendFile(data)).finally(() => file.close());
    for await (const piece of createReadStream(path)) await standardOutput(piece);
    return result;
  });
}
