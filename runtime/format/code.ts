// Turns instructions into stored bytes and back. The line table has an entry for each instruction: the change of
// column, doubled, plus one if a change of line follows.

import { ByteReader, ByteWriter, unzigzag, zigzag } from "./bytes.js";
import { OPCODES, type OpcodeName } from "./opcodes.js";

export interface Instruction {
  readonly op: OpcodeName;
  /** The operands; 0 where the opcode has none. */
  a: number;
  b: number;
  /** Where a failure of this instruction is reported. Both count from 1. */
  readonly line: number;
  readonly column: number;
}

export interface Code {
  readonly instructions: Uint8Array;
  readonly lineTable: Uint8Array;
}

const NAMES: OpcodeName[] = [];
for (const [name, { code }] of Object.entries(OPCODES)) NAMES[code] = name as OpcodeName;
const OPERAND_COUNTS = NAMES.map((name) => OPCODES[name].operands.length);

export function encode(list: readonly Instruction[]): Code {
  const instructions = new ByteWriter();
  const lineTable = new ByteWriter();
  let previous = { line: 1, column: 1 };
  for (const instruction of list) {
    const { code, operands } = OPCODES[instruction.op];
    instructions.byte(code);
    if (operands.length > 0) instructions.unsigned(instruction.a);
    if (operands.length > 1) instructions.unsigned(instruction.b);
    const lines = instruction.line - previous.line;
    lineTable.unsigned(2 * zigzag(instruction.column - previous.column) + (lines === 0 ? 0 : 1));
    if (lines !== 0) lineTable.unsigned(zigzag(lines));
    previous = instruction;
  }
  return { instructions: instructions.finish(), lineTable: lineTable.finish() };
}

/** Throws a `RangeError` for bytes that are not code. */
export function decode(code: Code): Instruction[] {
  const instructions = new ByteReader(code.instructions);
  const lineTable = new ByteReader(code.lineTable);
  const list: Instruction[] = [];
  let line = 1;
  let column = 1;
  while (!instructions.done) {
    const number = instructions.byte();
    const op = NAMES[number];
    if (op === undefined) throw new RangeError(`there is no opcode ${number}`);
    const a = OPERAND_COUNTS[number] > 0 ? instructions.unsigned() : 0;
    const b = OPERAND_COUNTS[number] > 1 ? instructions.unsigned() : 0;
    const entry = lineTable.unsigned();
    column += unzigzag(Math.floor(entry / 2));
    if (entry % 2 === 1) line += unzigzag(lineTable.unsigned());
    list.push({ op, a, b, line, column });
  }
  return list;
}
