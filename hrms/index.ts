export type { HrData } from "./data/given.js";
export type { FunctionScope } from "./functions.js";
export type { ItemDescription } from "./items/item.js";
export type { ElementTotal, PayrollMessage, PayrollPeriod } from "./payroll/format.js";
export { type PayrollOptions, type PayrollRun, runPayroll } from "./payroll/run.js";
export { type Problem, WorkspaceError } from "./problems.js";
export type { WorkspaceSources } from "./sources.js";
export type { AssignmentFailure } from "./uses/groups.js";
export {
  type DatedOptions,
  type ExportOptions,
  exportPayments,
  generatedFormula,
  printReport,
  type ReportOptions,
  selectAssignments,
  validate,
} from "./uses/index.js";
export type { Page } from "./uses/report.js";
export type { StoredRun } from "./uses/stored-run.js";
export { PaymentError, type PaymentSummary } from "./uses/tape.js";
export type { Finding } from "./uses/validation.js";
export { createWorkspace, type HostOptions, type Workspace } from "./workspace.js";
