export { openRun } from "./payroll/folder.js";
export { type StreamPayrollOptions, streamPayroll } from "./payroll/run.js";
export { runTests, type TestFailure, type TestOptions, type TestResults } from "./testing/test-project.js";
export { type Connection, type ConnectOptions, connect } from "./workspace/connect.js";
export { type FolderWorkspace, type LoadOptions, loadWorkspace } from "./workspace/load.js";
