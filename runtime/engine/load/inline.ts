// Puts the operations of called formulas in the place of the calls, for the lanes, which have no calls. Only lanes run
// the result. They drop a row that reads something unset or meets an error, and it then runs the usual way. So this
// need only be right where all goes well, and it refuses whatever is out of the ordinary.

import { CELL_SIZE } from "../../../vm/shared/layout.js";
import { Op } from "../../../vm/shared/operations.js";
import type { Dialect } from "../../format/dialects.js";
import type { Formula, Variable } from "../../format/formula.js";
import { Decimal } from "../../values/decimal.js";
import { type FrameLayout, isFetched, keyOf, type VariableSlot } from "./frame.js";
import { type Lowered, lower } from "./lower.js";
import { firstDoubtful, hasList, isFetch, isJump, type LoweredOp, type Operand } from "./lowered.js";
import type { Names } from "./names.js";

/** A formula's calls, if all have constant names and nothing but calculation between their arguments. */
export interface Calls {
  /** The formulas, as spelled, and the arguments, in upper case. */
  readonly callees: ReadonlySet<string>;
  readonly argumentNames: ReadonlySet<string>;
}

export interface Inlining {
  /** By their names as spelled. */
  readonly callees: ReadonlyMap<string, Formula>;
  /** The caller's, by whose rules all will run. */
  readonly dialect: Dialect;
  /** Whether each row must ask the host, whose answer may then not be the formula that was expected. */
  readonly isGuarded: boolean;
}

/** The guard is fetched as an item is. The runtime answers only for a row whose callee is the one expected. */
const GUARD: Variable = { kind: "system", type: "number", name: "callee" };
export const GUARD_KEY = keyOf(GUARD);
const MOST_OPERATIONS = 2000;

export function isCallPart(op: Op): boolean {
  return op === Op.SetInput || op === Op.Execute || op === Op.GetOutput;
}

function nameIn({ operands }: LoweredOp): string {
  return operands[0].constant as string;
}

export function plainCallsIn(ops: readonly LoweredOp[]): Calls | undefined {
  const targets = new Set(ops.filter(({ op }) => isJump(op)).map(({ result }) => result));
  const calls = { callees: new Set<string>(), argumentNames: new Set<string>() };
  let isAmongArguments = false;
  for (const [index, lowered] of ops.entries()) {
    const { op, operands } = lowered;
    if (isAmongArguments && (isJump(op) || targets.has(index))) return undefined;
    if (!isCallPart(op)) continue;
    if (typeof operands[0].constant !== "string" || (op === Op.SetInput && operands.length < 2)) return undefined;
    if (op === Op.SetInput) calls.argumentNames.add(nameIn(lowered).toUpperCase());
    if (op === Op.Execute) calls.callees.add(nameIn(lowered));
    if (op !== Op.GetOutput) isAmongArguments = op === Op.SetInput;
  }
  return calls.callees.size > 0 && !calls.argumentNames.has("EFFECTIVE_DATE") ? calls : undefined;
}

/** The caller's calls are plain. One that cannot be inlined stays, and the result is then of no use to the lanes. */
export function inlineCalls(caller: Lowered, inlining: Inlining, names: Names): Lowered {
  return { ...caller, ops: new Inliner(caller.layout, inlining, names).inlineAll(caller.ops) };
}

/** Where an argument or an output is. */
type Values = Map<string, { readonly slot: number; readonly type: string }>;

class Inliner {
  private readonly ops: LoweredOp[] = [];
  private arguments: Values = new Map();
  private outputs: Values = new Map();
  private guard: VariableSlot | undefined;

  constructor(
    private readonly layout: FrameLayout,
    private readonly inlining: Inlining,
    private readonly names: Names,
  ) {}

  inlineAll(ops: readonly LoweredOp[]): LoweredOp[] {
    const starts = ops.map((lowered) => {
      const start = this.ops.length;
      if (!this.replace(lowered)) this.ops.push(lowered);
      return start;
    });
    for (const lowered of ops) if (isJump(lowered.op)) lowered.result = starts[lowered.result];
    return this.ops;
  }

  private replace(lowered: LoweredOp): boolean {
    const { op, operands } = lowered;
    if (op === Op.SetInput) {
      const slot = this.layout.addLocal();
      this.arguments.set(nameIn(lowered).toUpperCase(), { slot, type: operands[1].type });
      this.move(lowered, slot, operands[1].slot);
      return true;
    }
    if (op === Op.GetOutput) {
      const output = this.outputs.get(nameIn(lowered).toUpperCase());
      if (output?.type !== lowered.type || !output) return false;
      // The default is read all the same. In a row that passed over the last call, the output is unset.
      if (!(operands[1].constant instanceof Decimal)) this.move(lowered, this.layout.addLocal(), operands[1].slot);
      this.move(lowered, lowered.result, output.slot, lowered.setsVariable);
      return true;
    }
    return op === Op.Execute && this.ops.length < MOST_OPERATIONS && this.inline(lowered);
  }

  private move(like: LoweredOp, result: number, left: number, setsVariable = true): void {
    this.ops.push({ ...like, op: Op.Move, result, left, right: left, setsVariable });
  }

  private inline(execute: LoweredOp): boolean {
    const formula = this.inlining.callees.get(nameIn(execute)) as Formula;
    const given = this.arguments;
    this.arguments = new Map();
    // An argument that is no input would set a context.
    const takes = (name: string, type: string) =>
      formula.inputs.some((input) => input.name.toUpperCase() === name && input.type === type);
    const callee = lower(formula, this.names, false);
    const callsOthers = callee.ops.some(({ op }) => isCallPart(op));
    if (callsOthers || [...given].some(([name, { type }]) => !takes(name, type))) return false;
    if (formula.dialect !== this.inlining.dialect && dependsOnDialect(formula, callee)) return false;

    if (this.inlining.isGuarded) this.fetchGuard(execute);
    const slotOf = this.placeFrame(execute, callee.layout, given);
    const items = new Map(
      [...callee.layout.variables.values()].map((variableSlot) => [variableSlot, this.placeItem(variableSlot, slotOf)]),
    );
    const start = this.ops.length;
    const returns = callee.ops.filter(({ op }) => op === Op.Return);
    // A RETURN becomes a jump to the end. The last operation needs none.
    const body = callee.ops.at(-1)?.op === Op.Return ? callee.ops.slice(0, -1) : callee.ops;
    for (const lowered of body) {
      const { op, result, left, right, list, variableSlot, stack } = lowered;
      if (op === Op.Return) this.ops.push({ ...lowered, op: Op.Jump, result: start + body.length, left: 0, right: 0 });
      else
        this.ops.push({
          ...lowered,
          result: isJump(op) ? start + result : slotOf(result),
          left: slotOf(left),
          right: slotOf(right),
          list: hasList(op) ? list.map(slotOf) : list,
          variableSlot: variableSlot && items.get(variableSlot),
          stack: isFetch(op) ? moveStack(firstDoubtful(stack), slotOf) : undefined,
        });
    }
    this.outputs = new Map();
    for (const [index, { name, type }] of formula.outputs.entries()) {
      const slots = returns.map(({ list }) => list.find((_, entry) => entry % 2 === 0 && list[entry + 1] === index));
      if (slots.length > 0 && !slots.includes(undefined))
        this.outputs.set(name.toUpperCase(), { slot: slotOf(slots[0] as number), type });
    }
    return true;
  }

  private fetchGuard(execute: LoweredOp): void {
    this.guard ??= this.layout.adopt(this.layout.placeNew(GUARD, execute.instruction));
    const { slot } = this.guard;
    this.ops.push({ ...execute, op: Op.Fetch, left: slot, right: slot, variableSlot: this.guard, stack: undefined });
  }

  /** Gives each slot of the callee one in the caller's frame. An input's is its argument's, or holds its default. */
  private placeFrame(execute: LoweredOp, callee: FrameLayout, given: Values): (slot: number) => number {
    const { layout } = this;
    const slots = new Map<number, number>();
    const slotOf = (slot: number): number => {
      if (!slots.has(slot))
        slots.set(slot, slot < 0 ? layout.addLasting(callee.lasting[-slot / CELL_SIZE - 1]) : layout.addLocal());
      return slots.get(slot) as number;
    };
    for (const { variable, slot, defaultSlot, wasDefaulted } of callee.variables.values()) {
      if (variable.kind !== "input") continue;
      const argument = given.get(variable.name.toUpperCase());
      slots.set(slot, argument?.slot ?? layout.addLocal());
      if (!argument && variable.default !== undefined) this.move(execute, slotOf(slot), slotOf(defaultSlot));
      const flag = { type: "number", value: Decimal.from(argument ? 0 : 1) } as const;
      if (wasDefaulted !== 0) slots.set(wasDefaulted, layout.addLasting(flag));
    }
    return slotOf;
  }

  private placeItem(variableSlot: VariableSlot, slotOf: (slot: number) => number): VariableSlot {
    if (!isFetched(variableSlot.variable)) return variableSlot;
    const { slot, defaultSlot, wasDefaulted } = variableSlot;
    return this.layout.adopt({
      ...variableSlot,
      slot: slotOf(slot),
      freshness: slotOf(slot),
      defaultSlot: slotOf(defaultSlot),
      wasDefaulted: wasDefaulted && slotOf(wasDefaulted),
    });
  }
}

/** Dialects differ in some built-ins, and in the longest text. */
function dependsOnDialect({ bytecode }: Formula, { ops }: Lowered): boolean {
  const hasText = [...bytecode.variables, ...bytecode.constants].some(({ type }) => type === "text");
  return hasText || ops.some(({ op }) => op === Op.Builtin);
}

function moveStack(operand: Operand | undefined, slotOf: (slot: number) => number): Operand | undefined {
  return operand && { ...operand, slot: slotOf(operand.slot), doubtfulBelow: moveStack(operand.doubtfulBelow, slotOf) };
}
