// Checks bytecode before anything runs: its tables, every operand and jump, and the depth and types of the stack. The
// stack is empty wherever control joins, so one pass in order covers every path. Code that passes cannot make the VM
// read a value as another type or touch memory that is not its own.
//
// It reads the stored bytes and makes no object for an instruction, since a bundle is verified whole at every start.

import { parameterAt } from "./builtins/builtin.js";
import { OVERLOADS } from "./builtins/index.js";
import { ByteReader, unzigzag } from "./bytes.js";
import { decode, type Instruction } from "./code.js";
import type { Bytecode } from "./formula.js";
import { OPCODES, type Opcode, type OpcodeName, type OperandKind, type StackType } from "./opcodes.js";
import { type ArrayType, elementType, indexType, isArrayType, type Type } from "./types.js";
import { demand, entry, isAssignable, verifyTables } from "./verify-tables.js";

export type OperandType = Type | "condition";

export interface VerifiedCode {
  readonly instructions: readonly Instruction[];
  /** The type that each instruction pushes, if it pushes one. */
  readonly results: readonly (OperandType | undefined)[];
}

/**
 * The arguments of all CALLs and the outputs of all RETURNs together. Many instructions can share one long list, and
 * loading copies it for each. No source within the compiler's limit on tokens has so many.
 */
const MOST_LISTED = 1_000_000;
const LARGEST_POSITION = 2 ** 30;

const WRITES: OpcodeName[] = ["STORE", "ARRAY_SET", "ARRAY_DELETE", "ARRAY_CLEAR"];
const TESTS: OpcodeName[] = ["NOT", "JUMP_IF", "JUMP_UNLESS"];
/** A variable on the stack stands for its slot, so nothing may change it there. CALL is the exception, and copies. */
const EMPTIES: OpcodeName[] = [...WRITES, "STATEMENT", "DECISION", "TAKEN", "RETURN", "RESTORE_CONTEXTS"];

/** What the verifier needs of an opcode, by its number. */
const RULES: Rule[] = [];
for (const [name, opcode] of Object.entries(OPCODES)) RULES[opcode.code] = ruleOf(name as OpcodeName, opcode);

interface Rule {
  readonly op: OpcodeName;
  readonly operand: OperandKind | undefined;
  readonly before: readonly StackType[];
  readonly after: StackType | undefined;
  readonly writes: boolean;
  readonly tests: boolean;
  readonly empties: boolean;
}

function ruleOf(op: OpcodeName, { operands: [operand], before, after: [after] }: Opcode): Rule {
  const empties = operand === "target" || EMPTIES.includes(op);
  return { op, operand, before, after, writes: WRITES.includes(op), tests: TESTS.includes(op), empties };
}

/** Throws a `RangeError` that says what is wrong. Gives the type that each instruction pushes. */
export function checkBytecode(bytecode: Bytecode): VerifiedCode["results"] {
  verifyTables(bytecode);
  const results = new CodeVerifier(bytecode).verifyAll();
  verifyLineTable(bytecode.lineTable, results.length);
  return results;
}

/** The same, with the instructions decoded for loading. */
export function verify(bytecode: Bytecode): VerifiedCode {
  return { results: checkBytecode(bytecode), instructions: decode(bytecode) };
}

function verifyLineTable(bytes: Uint8Array, count: number): void {
  const reader = new ByteReader(bytes);
  let line = 1;
  let column = 1;
  for (let index = 0; index < count; index++) {
    const packed = reader.unsigned();
    column += unzigzag(packed >>> 1);
    if (packed & 1) line += unzigzag(reader.unsigned());
    demand(line > 0 && column > 0 && line + column < LARGEST_POSITION, "the line table leaves the source");
  }
  demand(reader.done, "the line table is longer than the code");
}

class CodeVerifier {
  private readonly reader: ByteReader;
  private readonly stack: OperandType[] = [];
  private listed = 0;

  constructor(private readonly bytecode: Bytecode) {
    this.reader = new ByteReader(bytecode.instructions);
  }

  verifyAll(): VerifiedCode["results"] {
    const { reader, stack } = this;
    const results: (OperandType | undefined)[] = [];
    const depths: number[] = [];
    const targets: number[] = [];
    let previous: Rule | undefined;
    let result: OperandType | undefined;
    try {
      while (!reader.done) {
        const rule = RULES[reader.byte()];
        demand(rule !== undefined, "there is no such opcode");
        demand(result !== "condition" || rule.tests, "a condition is not tested");
        const isChangingContexts = previous?.op === "SET_CONTEXT" && stack.length > 0;
        demand(!isChangingContexts || rule.op === "SET_CONTEXT", "a value outlasts a change of contexts");
        const operand = rule.operand === undefined ? 0 : reader.unsigned();
        if (rule.operand === "target") {
          demand(operand <= results.length === (rule.op === "LOOP"), "the jump goes the wrong way");
          targets.push(operand);
        }
        depths.push(stack.length);
        result = this.step(rule, operand);
        if (result !== undefined) stack.push(result);
        demand(!rule.empties || stack.length === 0, "the stack is not empty");
        results.push(result);
        previous = rule;
      }
    } catch (error) {
      throw new RangeError(`at instruction ${results.length}, ${(error as Error).message}`);
    }
    demand(previous?.op === "RETURN", "the code does not end with RETURN");
    for (const target of targets) if (depths[target] !== 0) throw new RangeError(`no jump may go to ${target}`);
    return results;
  }

  /** Pops what the instruction takes, and gives the type that it pushes. */
  private step(rule: Rule, operand: number): OperandType | undefined {
    if (rule.operand === "builtin") return this.builtin(operand, this.reader.unsigned());
    if (rule.operand === "call") return this.call(operand);
    const { before, after } = rule;
    const named = rule.operand === undefined ? undefined : this.namedType(rule, operand);
    for (let index = before.length - 1; index >= 0; index--) this.pop(resolve(before[index], named));
    return after === undefined ? undefined : (resolve(after, named) as OperandType);
  }

  /** Checks the operand, and gives the type of what it names. */
  private namedType({ operand: kind, writes }: Rule, operand: number): Type | undefined {
    const { bytecode } = this;
    if (kind === "variable" || kind === "array") {
      const variable = entry(bytecode.variables, operand);
      demand(!writes || isAssignable(variable), "the variable is read-only");
      demand(kind !== "array" || isArrayType(variable.type), "the variable is not an array");
      return variable.type;
    }
    if (kind === "constant") return entry(bytecode.constants, operand).type;
    if (kind === "context") return entry(bytecode.contexts, operand).type;
    if (kind === "returns") this.countListed(entry(bytecode.returns, operand).length);
    if (kind === "relation") demand(operand > 0 && operand < 7, "there is no such relation");
    return undefined;
  }

  private builtin(id: number, count: number): OperandType | undefined {
    const overload = OVERLOADS.get(id);
    demand(overload !== undefined, "there is no such built-in");
    const { parameters, returns } = overload;
    demand(count >= parameters.length || parameters[count].optional === true, "there are too few arguments");
    let anyType: OperandType | undefined;
    for (let position = count - 1; position >= 0; position--) {
      const parameter = parameterAt(overload, position);
      demand(parameter !== undefined, "there are too many arguments");
      const found = this.pop(parameter.type);
      if (parameter.type === "any") anyType = found;
    }
    return returns === "nothing" ? undefined : returns === "any" ? anyType : returns;
  }

  private call(index: number): Type {
    const call = entry(this.bytecode.calls, index);
    this.countListed(call.arguments.length);
    for (const { mode, type } of call.arguments.toReversed()) if (mode === "in") this.pop(type);
    return call.returns;
  }

  private countListed(count: number): void {
    this.listed += count;
    demand(this.listed <= MOST_LISTED, "the code lists too many arguments and outputs");
  }

  private pop(wanted: OperandType | "any"): OperandType {
    const found = this.stack.pop();
    if (found === undefined || (wanted !== "any" && found !== wanted)) {
      throw new RangeError(`the stack has ${found ?? "nothing"} where ${wanted} is needed`);
    }
    return found;
  }
}

function resolve(type: StackType, named: Type | undefined): OperandType | "any" {
  if (type === "operand") return named as Type;
  if (type === "index") return indexType(named as ArrayType);
  return type === "element" ? elementType(named as ArrayType) : (type as OperandType | "any");
}
