// Makes the VM's operations (`vm/shared/operations.ts`) from verified stack code. A push emits nothing: it is
// remembered as the slot where its value already is, and the operator that pops it names that slot.

import { MAX_SCALE, Rounding } from "../../../vm/shared/layout.js";
import { Op, Outcome } from "../../../vm/shared/operations.js";
import type { Overload } from "../../format/builtins/builtin.js";
import { OVERLOADS } from "../../format/builtins/index.js";
import type { Instruction } from "../../format/code.js";
import type { Bytecode } from "../../format/formula.js";
import { OPCODES, type OpcodeName } from "../../format/opcodes.js";
import { type OperandType, verify } from "../../format/verify.js";
import { Decimal } from "../../values/decimal.js";
import { FrameLayout, isFetched, type VariableSlot } from "./frame.js";

/** A value on the stack. */
export interface Operand {
  readonly slot: number;
  readonly type: OperandType;
  readonly pushedBy: Instruction;
  /** The variable, if the slot is one's. */
  readonly placed?: VariableSlot;
  readonly below: Operand | undefined;
  readonly depth: number;
  /** Whether neither it nor any below it is in a variable's slot, so that a deep stack is copied only once. */
  readonly isCopied?: boolean;
}

/** An operation, with what the runtime needs to know when the VM stops there. */
export interface LoweredOp {
  op: Op;
  detail: number;
  result: number;
  left: number;
  right: number;
  setsVariable: boolean;
  /** The words that a `Request`, `Builtin` or `Return` lists. */
  list: number[];
  readonly instruction: Instruction;
  /**
   * The stack as the instruction found it. Stack code would have read these variables by now, so one that is unset
   * is the error to report, ahead of any other and of any call to the host.
   */
  stack: Operand | undefined;
  readonly operands: readonly Operand[];
  /** The variable that the instruction names. */
  readonly placed: VariableSlot | undefined;
  /** The type of its result. */
  readonly type: OperandType | undefined;
  /** Set for a request that only adds to a trace. */
  traces?: "enter" | "instruction";
}

export interface Lowered {
  readonly sites: readonly LoweredOp[];
  readonly layout: FrameLayout;
}

const DIRECT: Partial<Record<OpcodeName, Op>> = {
  ADD: Op.Add,
  SUBTRACT: Op.Subtract,
  MULTIPLY: Op.Multiply,
  CONCATENATE: Op.Concatenate,
  LIKE: Op.Like,
};
const BRANCHES: Partial<Record<OpcodeName, Op>> = {
  COMPARE_NUMBER: Op.BranchNumber,
  COMPARE_TEXT: Op.BranchText,
  COMPARE_DATE: Op.BranchDate,
};
const ARRAY_OPERATIONS: Partial<Record<OpcodeName, Op>> = {
  ARRAY_GET: Op.ArrayGet,
  ARRAY_SET: Op.ArraySet,
  ARRAY_EXISTS: Op.ArrayExists,
  ARRAY_COUNT: Op.ArrayCount,
  ARRAY_DELETE: Op.ArrayDelete,
  ARRAY_CLEAR: Op.ArrayClear,
  ARRAY_FIRST: Op.ArrayFirst,
  ARRAY_LAST: Op.ArrayLast,
  ARRAY_NEXT: Op.ArrayNext,
  ARRAY_PRIOR: Op.ArrayPrior,
};
const ROUNDINGS: Record<string, Rounding | undefined> = {
  roundHalfAway: Rounding.HalfAway,
  roundTowardZero: Rounding.TowardZero,
  roundUpward: Rounding.Upward,
};
const CHOICES: Record<string, number | undefined> = {
  greatest: Outcome.Greater | Outcome.Equal,
  least: Outcome.Less | Outcome.Equal,
};
const EVERY_RELATION = Outcome.Less | Outcome.Equal | Outcome.Greater;
/** A loop's charge must fit in its operation's detail. */
const LARGEST_CHARGE = 2 ** 22;

export function isJump(op: Op): boolean {
  return op >= Op.BranchNumber && op <= Op.Loop;
}

/** A jump's result is left as the index of its target among the sites. */
export function lower(bytecode: Bytecode, isTraced: boolean): Lowered {
  return new Lowering(bytecode, isTraced).lowerAll();
}

class Lowering {
  private readonly code: ReturnType<typeof verify>;
  private readonly layout: FrameLayout;
  private readonly sites: LoweredOp[] = [];
  private index = 0;
  private stack: Operand | undefined;
  /** The operation that made the top of the stack, while its result may still be sent elsewhere. */
  private producer: LoweredOp | undefined;
  private current!: Pick<LoweredOp, "instruction" | "stack" | "operands" | "placed" | "type">;

  constructor(
    private readonly bytecode: Bytecode,
    private readonly isTraced: boolean,
  ) {
    this.code = verify(bytecode);
    this.layout = new FrameLayout(
      bytecode,
      this.code.instructions.some(({ op }) => op === "SET_CONTEXT"),
    );
  }

  lowerAll(): Lowered {
    const { instructions } = this.code;
    if (this.isTraced) this.traceEntry();
    const starts: number[] = [];
    for (; this.index < instructions.length; this.index++) {
      starts[this.index] = this.sites.length;
      this.lowerOne(instructions[this.index]);
    }
    for (const site of this.sites) if (isJump(site.op)) site.result = starts[site.result];
    // A trace says which inputs took their defaults, whether or not the formula asks.
    for (const placed of this.isTraced ? this.layout.variables.values() : []) {
      if (placed.variable.kind === "input" && placed.variable.default !== undefined) this.layout.wasDefaulted(placed);
    }
    return { sites: this.sites, layout: this.layout };
  }

  private lowerOne(instruction: Instruction): void {
    const { op, a } = instruction;
    const producer = this.producer;
    const [first, second] = this.begin(instruction);
    switch (op) {
      case "STATEMENT":
      case "DECISION":
      case "TAKEN":
        this.trace();
        break;
      case "CONSTANT":
        this.push(this.layout.constant(a));
        break;
      case "LOAD":
        this.push(this.fetch().slot, this.current.placed);
        break;
      case "WAS_DEFAULTED":
        this.wasDefaulted();
        break;
      case "STORE":
        this.store(first, producer);
        break;
      case "POP":
        break;
      case "DIVIDE":
        this.divide(first, second);
        break;
      case "NEGATE":
        this.produce(Op.Subtract, this.number("0"), first.slot);
        break;
      case "COMPARE_NUMBER":
      case "COMPARE_TEXT":
      case "COMPARE_DATE":
        this.index++;
        this.branch(BRANCHES[op] as Op, a, first.slot, second.slot);
        break;
      case "NOT":
      case "JUMP_IF":
      case "JUMP_UNLESS":
        this.branch(Op.BranchNumber, Outcome.Equal, first.slot, this.number("1"));
        break;
      case "JUMP":
        this.emit(Op.Jump, a);
        break;
      case "LOOP":
        this.emit(Op.Loop, a).detail = Math.min(this.index + 1 - a, LARGEST_CHARGE);
        break;
      case "RETURN":
        this.return(a);
        break;
      case "BUILTIN":
        this.builtin(OVERLOADS.get(a) as Overload);
        break;
      default:
        if (op in DIRECT) this.produce(DIRECT[op] as Op, first.slot, second.slot);
        else if (op in ARRAY_OPERATIONS) this.useArray(ARRAY_OPERATIONS[op] as Op);
        else this.requestThatMayWrite();
    }
  }

  /** Pops the instruction's operands, and notes what each of its operations will carry. */
  private begin(instruction: Instruction): readonly Operand[] {
    const { op, a, b } = instruction;
    let count = op === "BUILTIN" ? b : OPCODES[op].before.length;
    if (op === "CALL") count = this.bytecode.calls[a].arguments.filter(({ mode }) => mode === "in").length;
    const stack = this.stack;
    const operands = new Array<Operand>(count);
    while (count > 0) {
      operands[--count] = this.stack as Operand;
      this.stack = operands[count].below;
    }
    const kind = OPCODES[op].operands[0];
    const placed = kind === "variable" || kind === "array" ? this.layout.place(a, instruction) : undefined;
    this.current = { instruction, stack, operands, placed, type: this.code.results[this.index] };
    this.producer = undefined;
    return operands;
  }

  private emit(op: Op, result = 0, left = 0, right = left): LoweredOp {
    const { instruction, stack, operands, placed, type } = this.current;
    const site: LoweredOp = {
      op,
      detail: 0,
      result,
      left,
      right,
      setsVariable: false,
      list: [],
      instruction,
      stack,
      operands,
      placed,
      type,
    };
    this.sites.push(site);
    return site;
  }

  private push(slot: number, placed?: VariableSlot): void {
    const { type, instruction } = this.current;
    const depth = this.depth();
    this.stack = { slot, type: type as OperandType, pushedBy: instruction, placed, below: this.stack, depth };
  }

  private depth(): number {
    return this.stack ? this.stack.depth + 1 : 0;
  }

  /** Emits an operation whose result, if it has one, goes on the stack. */
  private produce(op: Op, left = 0, right = left): LoweredOp {
    const { type } = this.current;
    if (!type) return this.emit(op, 0, left, right);
    this.push(this.layout.stackSlot(this.depth(), type));
    this.producer = this.emit(op, (this.stack as Operand).slot, left, right);
    return this.producer;
  }

  private produceFromList(op: Op): LoweredOp {
    const site = this.produce(op);
    site.list = this.current.operands.map(({ slot }) => slot);
    return site;
  }

  private number(spelling: string): number {
    return this.layout.constant(spelling, { type: "number", value: Decimal.from(spelling) });
  }

  private constantNumber(operand: Operand): Decimal | undefined {
    const value = operand.pushedBy.op === "CONSTANT" && this.bytecode.constants[operand.pushedBy.a].value;
    return value instanceof Decimal ? value : undefined;
  }

  private fetch(): VariableSlot {
    const placed = this.current.placed as VariableSlot;
    if (isFetched(placed.variable)) this.emit(Op.Fetch, 0, placed.freshness);
    return placed;
  }

  private wasDefaulted(): void {
    const placed = this.fetch();
    if (placed.variable.default !== undefined && placed.variable.kind !== "local") {
      this.push(this.layout.wasDefaulted(placed));
      return;
    }
    // With no default it is false, but still counts as a read.
    this.emit(Op.Move, this.layout.stackSlot(this.depth(), placed.variable.type), placed.slot);
    this.push(this.number("0"));
  }

  private store(value: Operand, producer: LoweredOp | undefined): void {
    const { slot } = this.current.placed as VariableSlot;
    const site = producer ?? this.emit(Op.Move, slot, value.slot);
    site.result = slot;
    site.setsVariable = true;
    this.trace([slot]);
  }

  /** Dividing by a constant such as 100 or 4 is multiplying by its reciprocal, which is exact. */
  private divide(dividend: Operand, divisor: Operand): void {
    const { coefficient, scale } = this.constantNumber(divisor) ?? Decimal.from(0);
    if (typeof coefficient === "number" && 10_000 % coefficient === 0 && scale <= 4) {
      this.produce(Op.Multiply, dividend.slot, this.number(`${10_000 / coefficient}e${scale - 4}`));
    } else {
      this.produce(Op.Divide, dividend.slot, divisor.slot);
    }
  }

  /** The verifier has seen that a condition is followed by any number of NOTs and then a jump. */
  private branch(op: Op, relation: number, left: number, right: number): void {
    const { instructions } = this.code;
    let outcomes = relation;
    for (; instructions[this.index].op === "NOT"; this.index++) outcomes ^= EVERY_RELATION;
    const jump = instructions[this.index];
    if (jump.op === "JUMP_UNLESS") outcomes ^= EVERY_RELATION | Outcome.Null;
    this.emit(op, jump.a, left, right).detail = outcomes;
  }

  private return(list: number): void {
    const { outputs, returns } = this.bytecode;
    const slots = returns[list].map(
      (output) => this.layout.place(outputs[output].variable, this.current.instruction).slot,
    );
    this.trace(slots);
    this.emit(Op.Return).list = returns[list].flatMap((output, position) => [slots[position], output]);
  }

  private builtin(overload: Overload): void {
    const { operands } = this.current;
    const rounding = ROUNDINGS[overload.routine ?? ""];
    const choice = CHOICES[overload.routine ?? ""];
    const places = operands.length > 1 ? Number(this.constantNumber(operands[1]) ?? Number.NaN) : 0;
    if (overload.service) {
      this.produceFromList(Op.Request);
    } else if (rounding !== undefined && Number.isInteger(places) && places >= 0 && places <= MAX_SCALE) {
      this.round(operands[0], places | (rounding << 8));
    } else if (choice !== undefined && overload.returns === "number") {
      this.choose(choice);
    } else {
      this.produceFromList(Op.Builtin).detail = overload.id;
    }
  }

  private round(value: Operand, detail: number): void {
    const last = this.sites.at(-1);
    if (last?.op === Op.Divide && last.instruction === value.pushedBy) {
      last.op = Op.DivideRound;
      last.detail = detail;
      this.push(last.result);
      this.producer = last;
    } else {
      this.produce(Op.Round, value.slot).detail = detail;
    }
  }

  /** Takes the arguments two at a time, keeping the best so far where the result will go. */
  private choose(outcomes: number): void {
    const [first, second, ...rest] = this.current.operands;
    const { result } = Object.assign(this.produce(Op.Choose, first.slot, second.slot), { detail: outcomes });
    for (const { slot } of rest)
      this.producer = Object.assign(this.emit(Op.Choose, result, result, slot), { detail: outcomes });
  }

  private useArray(op: Op): void {
    const array = this.fetch().slot;
    const { operands } = this.current;
    const index = operands[0]?.slot ?? array;
    if (op >= Op.ArrayFirst) {
      // The default is put beyond the operands, where the operation may overwrite it without losing the index.
      const fallback = operands.at(-1) as Operand;
      const slot = this.layout.stackSlot(this.depth() + 2, fallback.type);
      this.emit(Op.Move, slot, fallback.slot);
      this.emit(op, slot, array, index);
      this.produce(Op.Move, slot);
    } else if (this.current.type) {
      this.produce(op, array, index);
    } else {
      this.emit(op, operands[1]?.slot, array, index);
      this.trace(operands.map(({ slot }) => slot));
    }
  }

  /** An OUT argument can alter a variable, so those still on the stack are copied first. */
  private requestThatMayWrite(): void {
    const { op, a } = this.current.instruction;
    const written = op === "CALL" ? this.bytecode.calls[a].arguments.filter(({ mode }) => mode !== "in") : [];
    for (const { variable } of written) this.layout.place(variable as number, this.current.instruction);
    if (written.length > 0) this.copyVariablesOnStack();
    this.produceFromList(Op.Request);
  }

  private copyVariablesOnStack(): void {
    const waiting: Operand[] = [];
    for (; this.stack && !this.stack.isCopied; this.stack = this.stack.below) waiting.push(this.stack);
    for (const operand of waiting.reverse()) {
      const slot = operand.placed ? this.layout.stackSlot(operand.depth, operand.type) : operand.slot;
      if (operand.placed) this.emit(Op.Move, slot, operand.slot);
      this.stack = { ...operand, slot, placed: undefined, below: this.stack, isCopied: true };
    }
  }

  private trace(slots: number[] = []): void {
    if (this.isTraced) Object.assign(this.emit(Op.Request), { list: slots, stack: undefined, traces: "instruction" });
  }

  private traceEntry(): void {
    const [instruction] = this.code.instructions;
    this.current = { instruction, stack: undefined, operands: [], placed: undefined, type: undefined };
    this.emit(Op.Request).traces = "enter";
  }
}
