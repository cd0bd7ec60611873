export type {
  Batch,
  BatchOptions,
  Column,
  Columns,
  Engine,
  EngineOptions,
  Inputs,
  Limits,
  Outputs,
  RunOptions,
} from "./api.js";
export type {
  Catalog,
  FormulaTypeContract,
  FunctionDefinition,
  GlobalDefinition,
  ItemDefinition,
  ParameterDefinition,
} from "./catalog.js";
export { createEngine } from "./engine/engine.js";
export { DataError, type ErrorCode, FormulaError } from "./errors.js";
export { type Bundle, BundleError, readBundle } from "./format/bundle.js";
export type { Dialect } from "./format/dialects.js";
export type { Formula, FormulaVersions, Signature } from "./format/formula.js";
export type { Type } from "./format/types.js";
export type { Contexts, Host, ItemRequest } from "./host.js";
export { WorkingStorage } from "./storage.js";
export { Trace, type TraceEvent, type TraceRecorder } from "./trace.js";
export { type DateInput, FormulaDate } from "./values/date.js";
export { Decimal, type NumberInput } from "./values/decimal.js";
export { FormulaArray, type Input, type Value } from "./values/value.js";
