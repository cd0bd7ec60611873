// Makes the VM's operations (`vm/shared/operations.ts`) from verified stack code. A push emits nothing: it is
// remembered as the slot where its value already is, and the operator that pops it names that slot.

import { MAX_SCALE, Rounding, Tag } from "../../../vm/shared/layout.js";
import { Op, Outcome } from "../../../vm/shared/operations.js";
import { TableCall } from "../../../vm/shared/records.js";
import type { Overload } from "../../format/builtins/builtin.js";
import { OVERLOADS } from "../../format/builtins/index.js";
import type { Instruction } from "../../format/code.js";
import { DIALECTS } from "../../format/dialects.js";
import { type Bytecode, bytecodeOf, type Formula } from "../../format/formula.js";
import { OPCODES, type OpcodeName } from "../../format/opcodes.js";
import { isArrayType, type Type } from "../../format/types.js";
import { type OperandType, verify } from "../../format/verify.js";
import { Decimal } from "../../values/decimal.js";
import type { Scalar } from "../../values/value.js";
import { asKey } from "../keys.js";
import { FrameLayout, isFetched, type VariableSlot } from "./frame.js";
import { measureLogLine } from "./log-lines.js";
import { firstDoubtful, isJump, type LoweredOp, type Operand, type Purpose } from "./lowered.js";
import type { Names } from "./names.js";

export interface Lowered {
  readonly ops: readonly LoweredOp[];
  readonly layout: FrameLayout;
  /** The line of the only `RETURN`, if there is only one. */
  readonly returnLine: number | undefined;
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
const CONTEXT_OPERATIONS: Partial<Record<OpcodeName, Op>> = {
  SAVE_CONTEXTS: Op.SaveContexts,
  SET_CONTEXT: Op.SetContext,
  RESTORE_CONTEXTS: Op.RestoreContexts,
  GET_CONTEXT: Op.GetContext,
  CONTEXT_IS_SET: Op.ContextIsSet,
};
/** The services that the VM has operations for. Any other is a plain request. */
const SERVICES: Record<string, Op | undefined> = {
  lookup: Op.Table,
  table: Op.Table,
  tableOrDefault: Op.Table,
  setInput: Op.SetInput,
  execute: Op.Execute,
  isExecutable: Op.IsExecutable,
  getOutput: Op.GetOutput,
  storageSet: Op.StorageSet,
  storageGet: Op.StorageGet,
  storageHas: Op.StorageHas,
  storageDelete: Op.StorageDelete,
  setNamed: Op.NamedSet,
  getNamed: Op.NamedGet,
  clearNamed: Op.NamedClear,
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
const REQUEST_STEPS = 100;
const TRACE_STEPS = 16;
const LONGEST_KEY = 80;

/** A jump's result is left as the index of its target among the operations. */
export function lower(formula: Formula, names: Names, isTraced: boolean): Lowered {
  return new Lowering(bytecodeOf(formula), names, DIALECTS[formula.dialect].longestText, isTraced).lowerAll();
}

class Lowering {
  private readonly code: ReturnType<typeof verify>;
  private readonly layout: FrameLayout;
  private readonly ops: LoweredOp[] = [];
  private index = 0;
  private stack: Operand | undefined;
  /** The operation that made the top of the stack, while its result may still be sent elsewhere. */
  private producer: LoweredOp | undefined;
  private current!: Pick<LoweredOp, "instruction" | "stack" | "operands" | "variableSlot" | "type">;
  /** The first operation that goes into the instruction under way, with its operands. */
  private start = 0;
  private readonly returnLines: number[];

  constructor(
    private readonly bytecode: Bytecode,
    private readonly names: Names,
    private readonly longestText: number,
    private readonly isTraced: boolean,
  ) {
    this.code = verify(bytecode);
    this.layout = new FrameLayout(
      bytecode,
      this.code.instructions.some(({ op }) => op === "SET_CONTEXT"),
    );
    this.returnLines = this.code.instructions.filter(({ op }) => op === "RETURN").map(({ line }) => line);
  }

  lowerAll(): Lowered {
    const { instructions } = this.code;
    if (this.isTraced) this.traceEntry();
    const starts: number[] = [];
    for (; this.index < instructions.length; this.index++) {
      starts[this.index] = this.ops.length;
      this.lowerOne(instructions[this.index]);
    }
    for (const lowered of this.ops)
      if (isJump(lowered.op) && lowered.op !== Op.SkipLog) lowered.result = starts[lowered.result];
    // A trace says which inputs took their defaults, whether or not the formula asks.
    for (const variableSlot of this.isTraced ? this.layout.variables.values() : []) {
      if (variableSlot.variable.kind === "input" && variableSlot.variable.default !== undefined)
        this.layout.wasDefaulted(variableSlot);
    }
    const returnLine = this.returnLines.length === 1 ? this.returnLines[0] : undefined;
    return { ops: this.ops, layout: this.layout, returnLine };
  }

  private lowerOne(instruction: Instruction): void {
    const { op, a } = instruction;
    const producer = this.producer;
    const [first, second] = this.begin(instruction);
    switch (op) {
      case "STATEMENT":
      case "DECISION":
      case "TAKEN":
        this.trace("instruction");
        break;
      case "CONSTANT":
        this.pushConstant(a);
        break;
      case "LOAD":
        this.push(this.fetch().slot, this.current.variableSlot);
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
        else if (op in CONTEXT_OPERATIONS) this.useContexts(CONTEXT_OPERATIONS[op] as Op);
        else this.callFunction();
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
    const variableSlot = kind === "variable" || kind === "array" ? this.layout.place(a, instruction) : undefined;
    this.current = { instruction, stack, operands, variableSlot, type: this.code.results[this.index] };
    this.producer = undefined;
    this.start = operands[0]?.start ?? this.ops.length;
    return operands;
  }

  private emit(op: Op, result = 0, left = 0, right = left): LoweredOp {
    const { instruction, stack, operands, variableSlot, type } = this.current;
    const lowered: LoweredOp = {
      op,
      detail: 0,
      result,
      left,
      right,
      setsVariable: false,
      list: [],
      nameSlot: 0,
      instruction,
      stack,
      operands,
      variableSlot,
      type,
      purpose: undefined,
    };
    this.ops.push(lowered);
    return lowered;
  }

  private push(slot: number, variableSlot?: VariableSlot, constant?: Scalar): void {
    const { type, instruction, operands } = this.current;
    // A text constant that is too long is unset, and a function may give nothing.
    const isLong = typeof constant === "string" && constant.length > this.longestText;
    this.stack = {
      slot,
      type: type as OperandType,
      pushedBy: instruction,
      parts: operands,
      start: this.start,
      variableSlot,
      constant,
      below: this.stack,
      doubtfulBelow: firstDoubtful(this.stack),
      couldBeUnset:
        isLong || instruction.op === "CALL" || (variableSlot !== undefined && !isFetched(variableSlot.variable)),
      depth: this.depth(),
      isCopied: false,
    };
  }

  private pushConstant(index: number): void {
    const { type, value } = this.bytecode.constants[index];
    const constant = typeof value === "string" && value.length <= LONGEST_KEY ? asKey(value) : value;
    this.push(this.layout.constant(index), undefined, isArrayType(type) ? undefined : constant);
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
    const lowered = this.produce(op);
    lowered.list = this.operandSlots();
    return lowered;
  }

  private operandSlots(): number[] {
    return this.current.operands.map(({ slot }) => slot);
  }

  private number(spelling: string): number {
    return this.layout.constant(spelling, { type: "number", value: Decimal.from(spelling) });
  }

  private constantNumber({ constant }: Operand): Decimal | undefined {
    return constant instanceof Decimal ? constant : undefined;
  }

  private fetch(): VariableSlot {
    const variableSlot = this.current.variableSlot as VariableSlot;
    if (!isFetched(variableSlot.variable)) return variableSlot;
    this.emit(variableSlot.freshness === variableSlot.slot ? Op.Fetch : Op.FetchInContext, 0, variableSlot.freshness);
    this.trace("item");
    return variableSlot;
  }

  private wasDefaulted(): void {
    const variableSlot = this.fetch();
    if (variableSlot.variable.default !== undefined && variableSlot.variable.kind !== "local") {
      this.push(this.layout.wasDefaulted(variableSlot));
      return;
    }
    // With no default it is false, but still counts as a read.
    this.emit(Op.Move, this.layout.stackSlot(this.depth(), variableSlot.variable.type), variableSlot.slot);
    this.push(this.number("0"));
  }

  private store(value: Operand, producer: LoweredOp | undefined): void {
    const { slot } = this.current.variableSlot as VariableSlot;
    const lowered = producer ?? this.emit(Op.Move, slot, value.slot);
    lowered.result = slot;
    lowered.setsVariable = true;
    if (!producer && value.pushedBy.op === "CALL") lowered.detail = 1;
    this.trace("instruction", [slot]);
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
    this.trace("instruction", slots);
    const entries = returns[list].flatMap((output, position) => [slots[position], output]);
    if (this.returnLines.length > 1) entries.push(this.number(String(this.current.instruction.line)), outputs.length);
    this.emit(Op.Return).list = entries;
  }

  private builtin(overload: Overload): void {
    const { operands } = this.current;
    const rounding = ROUNDINGS[overload.routine ?? ""];
    const choice = CHOICES[overload.routine ?? ""];
    const places = operands.length > 1 ? Number(this.constantNumber(operands[1]) ?? Number.NaN) : 0;
    if (overload.service === "log") {
      this.log(operands[0]);
    } else if (overload.service) {
      this.service(overload.service);
    } else if (rounding !== undefined && Number.isInteger(places) && places >= 0 && places <= MAX_SCALE) {
      this.round(operands[0], places | (rounding << 8));
    } else if (choice !== undefined && overload.returns === "number") {
      this.choose(choice);
    } else {
      this.produceFromList(Op.Builtin).detail = overload.id;
    }
  }

  private round(value: Operand, detail: number): void {
    const last = this.ops.at(-1);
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
      this.trace("instruction", this.operandSlots());
    }
  }

  private log(line: Operand): void {
    const measured = this.isTraced ? undefined : measureLogLine(line, this.longestText);
    this.traceArguments();
    this.emit(Op.Log).list = [line.slot];
    if (measured) {
      // It goes in front of the operations that make the line, and jumps to the one after the log.
      const skip = Object.assign(this.emit(Op.SkipLog, this.ops.length + 1), {
        list: measured.slots,
        detail: measured.room,
      });
      this.ops.pop();
      this.ops.splice(line.start, 0, skip);
    }
    this.push(this.number("0"));
  }

  private service(name: string): void {
    const { operands, type } = this.current;
    const op = SERVICES[name] ?? Op.Request;
    this.traceArguments();
    const named =
      op === Op.StorageHas ? operands[1] : op >= Op.SetInput && op <= Op.GetOutput ? operands[0] : undefined;
    const nameSlot = named ? this.nameSlotOf(named) : 0;
    const lowered = this.produceFromList(op);
    lowered.nameSlot = nameSlot;
    if (op === Op.Request) lowered.detail = this.requestSteps();
    else if (op === Op.Table) lowered.detail = tableCall(name, operands.length);
    else lowered.detail = this.names.ofType((op === Op.NamedGet ? type : (operands[1]?.type ?? "text")) as Type);
    if (type) this.trace("result");
  }

  /** A constant name has its number from the start, and the runtime is asked for any other's. */
  private nameSlotOf({ constant }: Operand): number {
    if (typeof constant === "string") return this.number(String(this.names.numberOf(constant.toUpperCase())));
    const lowered = this.emit(Op.Request, this.layout.constant("name"));
    return Object.assign(lowered, { purpose: "name", detail: REQUEST_STEPS }).result;
  }

  private requestSteps(): number {
    return Math.min(REQUEST_STEPS + (this.current.stack?.depth ?? 0), LARGEST_CHARGE);
  }

  private useContexts(op: Op): void {
    const { instruction, type } = this.current;
    const lowered = this.produceFromList(op);
    if (op === Op.SaveContexts || op === Op.RestoreContexts) return;
    lowered.nameSlot = this.number(String(this.names.numberOf(this.bytecode.contexts[instruction.a].name)));
    lowered.detail = type === "text" ? Tag.Text : type === "date" ? Tag.Date : Tag.Wide;
    if (op === Op.SetContext) this.trace("instruction", lowered.list);
  }

  /** An OUT argument can alter a variable, so those still on the stack are copied first. */
  private callFunction(): void {
    const written = this.bytecode.calls[this.current.instruction.a].arguments.filter(({ mode }) => mode !== "in");
    for (const { variable } of written) this.layout.place(variable as number, this.current.instruction);
    if (written.length > 0) this.copyVariablesOnStack();
    this.traceArguments();
    this.produceFromList(Op.Request).detail = this.requestSteps();
    this.trace("result");
  }

  private copyVariablesOnStack(): void {
    const waiting: Operand[] = [];
    for (; this.stack && !this.stack.isCopied; this.stack = this.stack.below) waiting.push(this.stack);
    for (const operand of waiting.reverse()) {
      const slot = operand.variableSlot ? this.layout.stackSlot(operand.depth, operand.type) : operand.slot;
      if (operand.variableSlot) this.emit(Op.Move, slot, operand.slot);
      this.stack = {
        ...operand,
        slot,
        variableSlot: undefined,
        below: this.stack,
        doubtfulBelow: firstDoubtful(this.stack),
        isCopied: true,
      };
    }
  }

  private trace(purpose: Purpose, list: number[] = []): LoweredOp | undefined {
    if (!this.isTraced) return undefined;
    // The trace must see the variables as they are before the result is stored in one.
    this.producer = undefined;
    return Object.assign(this.emit(Op.Request), { purpose, list, detail: TRACE_STEPS, stack: undefined });
  }

  /** It keeps the stack, since an argument that is unset is an error and not an event. */
  private traceArguments(): void {
    const lowered = this.trace("arguments", this.operandSlots());
    if (lowered) lowered.stack = this.current.stack;
  }

  private traceEntry(): void {
    const [instruction] = this.code.instructions;
    this.current = { instruction, stack: undefined, operands: [], variableSlot: undefined, type: undefined };
    this.trace("enter");
  }
}

function tableCall(service: string, argumentCount: number): number {
  const keys = service === "lookup" ? 2 : 3;
  if (argumentCount === keys) return keys;
  return keys | (service === "table" ? TableCall.HasDate : TableCall.HasDefault);
}
