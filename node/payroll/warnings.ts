// What is worth saying before anybody is paid.

import { join } from "node:path";
import { plural } from "../../authoring/text/errors.js";
import type { Payroll } from "../../hrms/definitions/payrolls.js";
import { adviseOnElements } from "../../hrms/payroll/plan/advice.js";
import { periodOf } from "../../hrms/payroll/plan/period.js";
import type { RunRequest } from "../../hrms/payroll/plan/plan.js";
import { FormulaDate } from "../../runtime/values/date.js";
import type { FolderWorkspace } from "../workspace/load.js";

export function* warningsOnStart(workspace: FolderWorkspace, request: RunRequest): Generator<string> {
  const { model, folder } = workspace;
  const opening = request.opening?.header;
  const { name, number, start_date, end_date } = periodOf(request.row);
  const { definition, periodsPerYear } = model.payrolls.get(request.payroll) as Payroll;
  if (!opening && number !== 1 && start_date !== definition.start && model.balances.size > 0) {
    const which = request.otherOpenings.length > 0 ? ` of ${request.payroll}` : "";
    yield `${name} has no --opening${which}, so balances start from the table balances, or from zero`;
  }
  if (opening && opening.failed > 0 && !request.remaining) {
    yield `the opening run left ${plural(opening.failed, "assignment")} unpaid for ${opening.period.name}`;
  }
  if (opening?.set !== undefined && !request.remaining && opening.set.toUpperCase() !== request.set?.toUpperCase()) {
    yield `the opening run was only for the set ${opening.set}; to pay the rest first, use --remaining`;
  }
  const days = FormulaDate.from(end_date).daysSince(start_date) + 1;
  if (Math.abs((days * periodsPerYear) / 365 - 1) > 0.4) {
    yield `${name} has ${plural(days, "day")}, but formulas take it for one of the ${periodsPerYear} periods of a ${definition.frequency} payroll`;
  }
  for (const { file, line, message, hint } of adviseOnElements(workspace)) {
    yield `${join(folder, file)}${line ? `:${line}` : ""}: ${message}; ${hint}`;
  }
}
