import type { SourceFinder } from "../../../authoring/trace/layout.js";
import { renderTrace } from "../../../authoring/trace/render.js";
import { gatherCells } from "../../../hrms/columns/indexes.js";
import type { Assignment } from "../../../hrms/payroll/chunk/chunk.js";
import { collectorsFor } from "../../../hrms/payroll/chunk/result.js";
import { standardOutput } from "../../../node/files/output.js";
import type { FolderRun } from "../../../node/payroll/run.js";
import { pathOf } from "../../../node/project/workspaces.js";
import type { FolderWorkspace } from "../../../node/workspace/load.js";
import type { Trace } from "../../../runtime/trace.js";
import { alignColumns } from "../align.js";
import { CommandError, FAILED } from "../exit.js";
import { hasColour, paint, printable } from "../terminal.js";
import { formatPeriod, showMessage, withEqualPlaces } from "./summary.js";

/** Shows the trace of each formula that fires for an assignment, and then its run results. */
export async function explain(workspace: FolderWorkspace, run: FolderRun, assignment: string): Promise<void> {
  const result = await run.explain(assignment);
  if (!result) throw new CommandError(`there is no assignment ${assignment}`);
  const { plan, actions, index, traces } = result.state;
  const explained = index.find(assignment) as Assignment;
  if (!actions.due[explained]) {
    const reason = !actions.isOnPayroll(explained)
      ? `it is not on the payroll ${plan.payroll.name} in ${plan.period.name}`
      : "it is outside the set, or has nothing left to be paid";
    throw new CommandError(`this run does not process assignment ${assignment}: ${reason}`);
  }
  const heading = (text: string) => `\n${paint("bold", `── ${printable(text)} `.padEnd(60, "─"), process.stdout)}\n`;
  const options = {
    findSource: sourceFinder(workspace),
    colour: hasColour(process.stdout),
    width: process.stdout.columns,
  };
  const pieces = [
    `Assignment ${printable(assignment)}, ${formatPeriod({ payroll: plan.payroll.name, period: plan.period })}\n`,
  ];
  const { date_paid, end_date } = plan.period;
  const usual = { ASSIGNMENT_ID: assignment, EFFECTIVE_DATE: date_paid, DATE_EARNED: end_date };
  for (const { element, entry, role, stretch, trace } of traces) {
    const parts = [element, `entry ${entry}`, stretch && `${stretch.from} to ${stretch.to}`, role];
    pieces.push(heading(parts.filter(Boolean).join(", ")), renderTrace(withChangedContexts(trace, usual), options));
  }

  const tables = collectorsFor(plan);
  result.write(tables);
  const own = tables.results.rows.filter((row) => row.assignment_id === assignment);
  const amounts = withEqualPlaces(
    workspace,
    own.map((row) => row.pay_value ?? ""),
  );
  const rows = own.map((row, at) => [row.element, row.entry, amounts[at]]);
  if (rows.length > 0) {
    const table = alignColumns([["Element", "Entry", "Pay value"], ...rows], { heading: true });
    pieces.push(heading("Run results"), `${table.join("\n")}\n`);
  }
  await standardOutput(pieces.join(""));

  const related = gatherCells(index.ids, index.ofSamePerson(explained));
  for (const message of result.messages)
    if (related.includes(`${message.assignment_id}`)) showMessage(workspace, message);
  if (!actions.active[explained]) process.exitCode = FAILED;
}

/** A run has eleven contexts, which would bury each item's value. Only a change of whom or when is worth showing. */
function withChangedContexts(trace: Trace, usual: Readonly<Record<string, string>>): Trace {
  for (const [index, event] of trace.events.entries()) {
    if (event.kind !== "item") continue;
    const changed = Object.entries(event.contexts).filter(
      ([name, value]) => name in usual && `${value}` !== usual[name],
    );
    trace.events[index] = { ...event, contexts: Object.fromEntries(changed) };
  }
  return trace;
}

function sourceFinder(workspace: FolderWorkspace): SourceFinder {
  return (name, effectiveFrom) => {
    const { versions = [] } = workspace.formulas.get(name) ?? {};
    const index = versions.findIndex(({ from }) => (from ?? undefined) === effectiveFrom);
    if (index >= 0) {
      const formula = workspace.formula(name)?.versions[index];
      return { file: pathOf(workspace, versions[index]), source: versions[index].source, formula };
    }
    const source = workspace.model.elements.get(name)?.generated;
    return source === undefined ? undefined : { file: "(generated)", source };
  };
}
