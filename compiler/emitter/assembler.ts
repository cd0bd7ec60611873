// Collects the instructions of one formula, and the tables that their operands index.

import type { Code, Instruction } from "../../runtime/format/code.js";
import type { Bytecode, Call, Constant, Variable } from "../../runtime/format/formula.js";
import type { OpcodeName } from "../../runtime/format/opcodes.js";
import type { Checker } from "../checker/checker.js";
import type { ContextSymbol, VariableSymbol } from "../checker/symbols.js";
import { resolve, resolveScalar } from "../checker/types.js";
import type { Span } from "../diagnostics/reporter.js";
import type { Token } from "../lexer/tokens.js";
import type { Name } from "../parser/syntax.js";

/** The forward jumps that wait for one target. */
export type Label = Instruction[];

export class Assembler {
  readonly instructions: Instruction[] = [];
  readonly tables = new Tables();

  constructor(readonly checker: Checker) {}

  add(op: OpcodeName, { line, column }: Span, a = 0, b = 0): Instruction {
    const instruction = { op, a, b, line, column };
    this.instructions.push(instruction);
    return instruction;
  }

  /** Adds an instruction whose operand is a variable. */
  access(op: OpcodeName, name: Name, at: Span = name.start): void {
    this.add(op, at, this.tables.variable(this.checker.variableOf(name) as VariableSymbol));
  }

  /** Adds an instruction whose operand is a context. */
  accessContext(op: OpcodeName, name: Token): void {
    this.add(op, name, this.tables.context(this.checker.contexts.get(name.key) as ContextSymbol));
  }

  jump(op: "JUMP" | "JUMP_IF" | "JUMP_UNLESS", at: Span, label: Label): void {
    label.push(this.add(op, at));
  }

  /** Aims the label's jumps at the next instruction. */
  place(label: Label): void {
    for (const jump of label) jump.a = this.instructions.length;
  }
}

/** A list that holds one entry for each key. */
class Table<Key, Entry> {
  readonly entries: Entry[] = [];
  private readonly indexes = new Map<Key, number>();

  find(key: Key): number | undefined {
    return this.indexes.get(key);
  }

  add(key: Key, entry: Entry): number {
    this.indexes.set(key, this.entries.length);
    return this.entries.push(entry) - 1;
  }
}

/** The tables that operands index. Only what the code uses gets an entry. */
class Tables {
  private readonly constants = new Table<string, Constant>();
  private readonly variables = new Table<VariableSymbol | string, Variable>();
  private readonly contexts = new Table<ContextSymbol, Bytecode["contexts"][number]>();
  private readonly calls = new Table<string, Call>();
  private readonly outputs = new Table<string, Bytecode["outputs"][number]>();
  private readonly returns = new Table<string, number[]>();

  constant({ type, value }: Constant): number {
    const key = `${type} ${value ?? ""}`;
    return this.constants.find(key) ?? this.constants.add(key, { type, value });
  }

  variable(variable: VariableSymbol): number {
    return this.variables.find(variable) ?? this.variables.add(variable, this.store(variable));
  }

  /** A local that no name refers to, for returning what is not the formula's own. */
  copyOf({ name, type }: VariableSymbol): number {
    return this.variables.find(name) ?? this.variables.add(name, { name, kind: "local", type: resolve(type) });
  }

  context(context: ContextSymbol): number {
    const { name, type } = context;
    return this.contexts.find(context) ?? this.contexts.add(context, { name, type: resolveScalar(type) });
  }

  call(call: Call): number {
    let key = call.returns as string;
    for (const { type, mode, variable } of call.arguments)
      key += mode === "in" ? ` ${type}` : ` ${type},${mode},${variable}`;
    key += `:${call.name}`;
    return this.calls.find(key) ?? this.calls.add(key, call);
  }

  output(key: string, name: string, variable: number): number {
    return this.outputs.find(key) ?? this.outputs.add(key, { name, variable });
  }

  returnList(outputs: number[]): number {
    const key = String(outputs);
    return this.returns.find(key) ?? this.returns.add(key, outputs);
  }

  finish({ instructions, lineTable }: Code): Bytecode {
    return {
      instructions,
      lineTable,
      constants: this.constants.entries,
      variables: this.variables.entries,
      contexts: this.contexts.entries,
      calls: this.calls.entries,
      outputs: this.outputs.entries,
      returns: this.returns.entries,
    };
  }

  private store({ name, kind, type, default: fallback, elementDefault, definition }: VariableSymbol): Variable {
    const stored: { -readonly [Key in keyof Variable]: Variable[Key] } = {
      name,
      kind,
      type: resolve(type),
    };
    if (fallback && kind !== "local") stored.default = this.constant(fallback);
    if (elementDefault) stored.elementDefault = this.constant(elementDefault);
    if (definition?.contexts) {
      const names = definition.contexts.map((context) => context.toUpperCase());
      stored.contexts = names.filter((context) => context !== "EFFECTIVE_DATE");
    }
    return stored;
  }
}
