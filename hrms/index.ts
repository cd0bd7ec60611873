export type { ItemDescription } from "./items/item.js";
export type { ElementTotal, PayrollMessage, PayrollPeriod } from "./payroll/format.js";
export { type PayrollOptions, type PayrollRun, runPayroll } from "./payroll/run.js";
export { PaymentError, type PaymentSummary } from "./post-run/payments.js";
export type { Page } from "./post-run/report.js";
export type { StoredRun } from "./post-run/stored-run.js";
export { type Problem, WorkspaceError } from "./problems.js";
export type { AssignmentFailure } from "./rules/groups.js";
export type { Finding } from "./rules/validation.js";
export type { WorkspaceSources } from "./sources.js";
export {
  type DatedOptions,
  type ExportOptions,
  exportPayments,
  generatedFormula,
  printReport,
  type ReportOptions,
  selectAssignments,
  validate,
} from "./uses.js";
export type { FunctionScope } from "./workspace/functions.js";
export type { HrData } from "./workspace/given-rows.js";
export { createWorkspace, type HostOptions, type Workspace } from "./workspace/workspace.js";
