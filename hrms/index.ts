export type { HrData } from "./data/given.js";
export type { FunctionScope } from "./functions.js";
export type { ItemDescription } from "./items/item.js";
export type { ElementTotal, PayrollMessage, PayrollPeriod } from "./payroll/format.js";
export { type PayrollOptions, type PayrollRun, runPayroll } from "./payroll/run.js";
export { type Problem, WorkspaceError } from "./problems.js";
export type { WorkspaceSources } from "./sources.js";
export { createWorkspace, type HostOptions, type Workspace } from "./workspace.js";
