import { OVERLOADS } from "../runtime/format/builtins/index.js";
import { decode } from "../runtime/format/code.js";
import type { Bytecode, Call, Constant, Formula, Variable } from "../runtime/format/formula.js";
import { OPCODES, type OperandKind } from "../runtime/format/opcodes.js";
import { isArrayType } from "../runtime/format/types.js";
import { linesOf, printable } from "./diagnostics/render.js";
import { RELATIONS } from "./emitter/expressions.js";

/** A formula's variables and instructions, each run of instructions under its line of the source if that is given. */
export function disassemble(formula: Formula, source?: string): string {
  const { name, type, dialect, effectiveFrom, effectiveTo, bytecode } = formula;
  const notes = [type, dialect, effectiveFrom && `from ${effectiveFrom}`, effectiveTo && `to ${effectiveTo}`];
  const lines = [`formula ${name} (${notes.filter(Boolean).join(", ")})`];
  for (const variable of bytecode.variables) lines.push(`  ${formatVariable(variable, bytecode)}`);
  let previousLine = 0;
  for (const [index, { op, a, b, line, column }] of decode(bytecode).entries()) {
    if (source !== undefined && line !== previousLine) {
      lines.push("", `${String(line).padStart(5)} │ ${linesOf(source)[line - 1]?.trim() ?? ""}`);
    } else if (index === 0) lines.push("");
    previousLine = line;
    const kinds: readonly OperandKind[] = OPCODES[op].operands;
    const operands = kinds.map((kind, position) => formatOperand(kind, position === 0 ? a : b, bytecode));
    const place = `${line}:${column}`;
    lines.push(`${String(index).padStart(11)}  ${place.padEnd(7)} ${op.padEnd(16)} ${operands.join(" ")}`.trimEnd());
  }
  return printable(lines.join("\n"));
}

function formatVariable(variable: Variable, { constants }: Bytecode): string {
  const { kind, name, type, default: fallback, elementDefault, contexts } = variable;
  const notes = [
    type,
    fallback !== undefined && `default ${formatConstant(constants[fallback])}`,
    elementDefault !== undefined && `element default ${formatConstant(constants[elementDefault])}`,
    contexts?.length && `by ${contexts.join(" ")}`,
  ];
  return `${kind.padEnd(6)} ${name} (${notes.filter(Boolean).join(", ")})`;
}

function formatOperand(kind: OperandKind, operand: number, bytecode: Bytecode): string {
  switch (kind) {
    case "constant":
      return formatConstant(bytecode.constants[operand]);
    case "variable":
    case "array":
      return bytecode.variables[operand].name;
    case "context":
      return bytecode.contexts[operand].name;
    case "call":
      return formatCall(bytecode.calls[operand], bytecode);
    case "builtin":
      return OVERLOADS.get(operand)?.name ?? String(operand);
    case "count":
      return `of ${operand}`;
    case "returns":
      return bytecode.returns[operand].map((output) => bytecode.outputs[output].name).join(", ");
    case "relation":
      return Object.entries(RELATIONS).find(([, relation]) => relation === operand)?.[0] ?? String(operand);
    case "target":
      return `→ ${operand}`;
  }
}

function formatConstant({ type, value }: Constant): string {
  if (isArrayType(type)) return `EMPTY_${type.toUpperCase()}`;
  if (type === "number") return String(value);
  return `'${String(value ?? "")
    .replaceAll("'", "''")
    .replaceAll("\n", "↵")}'${type === "date" ? " (date)" : ""}`;
}

function formatCall({ name, arguments: list, returns }: Call, { variables }: Bytecode): string {
  const spelled = list.map(({ type, mode, variable }) => {
    return variable === undefined ? type : `${mode.toUpperCase()} ${variables[variable].name}`;
  });
  return `${name}(${spelled.join(", ")}) → ${returns}`;
}
