import type { Instruction } from "../../runtime/format/code.js";
import type { OpcodeName } from "../../runtime/format/opcodes.js";
import type { Position } from "../analysis.js";
import type { Checker } from "../checker/checker.js";
import type { Context, Variable } from "../checker/symbols.js";
import type { Token } from "../lexer/token.js";
import type { Name } from "../parser/syntax.js";
import { Tables } from "./tables.js";

/** The forward jumps that wait for one target. */
export type Label = Instruction[];

export class Assembler {
  readonly instructions: Instruction[] = [];
  readonly tables = new Tables();

  constructor(readonly checker: Checker) {}

  add(op: OpcodeName, { line, column }: Position, a = 0, b = 0): Instruction {
    const instruction = { op, a, b, line, column };
    this.instructions.push(instruction);
    return instruction;
  }

  /** Adds an instruction whose operand is a variable. */
  access(op: OpcodeName, name: Name, at: Position = name.start): void {
    this.add(op, at, this.tables.variable(this.checker.variableOf(name) as Variable));
  }

  /** Adds an instruction whose operand is a context. */
  accessContext(op: OpcodeName, name: Token): void {
    this.add(op, name, this.tables.context(this.checker.contexts.get(name.key) as Context));
  }

  jump(op: "JUMP" | "JUMP_IF" | "JUMP_UNLESS", at: Position, label: Label): void {
    label.push(this.add(op, at));
  }

  /** Aims the label's jumps at the next instruction. */
  place(label: Label): void {
    for (const jump of label) jump.a = this.instructions.length;
  }
}
