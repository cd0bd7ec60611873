export { CompileError, check, compile } from "./compiler/compile.js";
export type { Diagnostic } from "./compiler/diagnostic.js";
export type { CompileOptions } from "./compiler/options.js";
export { type FormulaSummary, inspect } from "./compiler/summary.js";
export { writeBundle } from "./runtime/format/bundle.js";
export * from "./runtime/index.js";
