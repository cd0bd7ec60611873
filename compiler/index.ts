export { nearest } from "../runtime/spelling.js";
export type * from "./analysis.js";
export { analyse, CompileError, check, compile } from "./compile.js";
export type { Diagnostic, Severity } from "./diagnostic.js";
export { type Renderable, type RenderOptions, renderDiagnostic } from "./diagnostics/render.js";
export { disassemble } from "./disassembler.js";
export { readHeading } from "./lexer/comments.js";
export type { CompileOptions, InferenceHints } from "./options.js";
