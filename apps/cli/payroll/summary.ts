import { join } from "node:path";
import { formatCount } from "../../../compiler/diagnostics/reporter.js";
import { currencyPlaces } from "../../../hrms/definitions/standard-elements.js";
import { type PayrollMessage, RUN_FILES, type RunHeader } from "../../../hrms/payroll/format.js";
import { standardOutput } from "../../../node/files/output.js";
import { MESSAGES_SHOWN, type WriteSummary } from "../../../node/payroll/tables-writer.js";
import type { FolderWorkspace } from "../../../node/workspace/load.js";
import { alignColumns } from "../align.js";
import { plural, printable, report, say } from "../terminal.js";

const KINDS = { information: "note", warning: "warning", fatal: "error", error: "error" } as const;

export function showMessage({ folder }: FolderWorkspace, details: PayrollMessage): void {
  const { severity, assignment_id: assignment, element, formula, file, line, code, message } = details;
  const about = [
    assignment && `assignment ${assignment}`,
    element && `element ${element}`,
    formula && `formula ${formula}`,
  ];
  const place = file ? join(folder, file) + (line ? `:${line}` : "") : line && `line ${line}`;
  const isGenerated = !file && line !== undefined && formula === element;
  const hint = isGenerated ? `fastformula generate "${element}" shows this formula` : undefined;
  report(KINDS[severity], `${[...about, place].filter(Boolean).join(", ")}: ${message} [${code}]`, hint);
}

export function showMessages(workspace: FolderWorkspace, summary: WriteSummary, output: string): void {
  // Notes take only the room that warnings leave.
  const shown = [
    ...summary.remarks.slice(0, MESSAGES_SHOWN - summary.warnings.length),
    ...summary.warnings,
    ...summary.failures,
  ];
  for (const message of shown) showMessage(workspace, message);
  const more = summary.messageCount - shown.length;
  if (more > 0) say(`and ${plural(more, "more message")} in ${printable(join(output, RUN_FILES.messages))}`);
}

/** With the currency's places, or with as many as the longest has. */
export function withEqualPlaces({ model }: FolderWorkspace, numbers: readonly string[]): string[] {
  const least = currencyPlaces(model.definitions.settings.currency);
  const wanted = Math.max(least, ...numbers.map((number) => number.split(".")[1]?.length ?? 0));
  return numbers.map((number) => {
    const [whole, fraction = ""] = number.split(".");
    return wanted === 0 || number === "" ? number : `${whole}.${fraction.padEnd(wanted, "0")}`;
  });
}

export function formatPeriod({ payroll, period }: Pick<RunHeader, "payroll" | "period">): string {
  return printable(
    `${payroll} ${period.name}: ${period.start_date} to ${period.end_date}, paid on ${period.date_paid}`,
  );
}

export async function showTotals(workspace: FolderWorkspace, header: RunHeader, output: string): Promise<void> {
  const { totals, paid, failed } = header;
  const amounts = withEqualPlaces(
    workspace,
    totals.map(({ total }) => total),
  );
  const rows = totals.map(({ element, results }, index) => [element, String(results), amounts[index]]);
  const table =
    rows.length > 0 ? ["", ...alignColumns([["Element", "Results", "Total"], ...rows], { heading: true })] : [];
  await standardOutput(`${[formatPeriod(header), ...table].join("\n")}\n\n`);
  const unpaid = failed > 0 ? `, and ${formatCount(failed)} failed` : "";
  say(`${plural(paid, "assignment")} paid${unpaid}. The results are in ${printable(output)}.`);
}
