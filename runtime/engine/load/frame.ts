import { CELL_SIZE } from "../../../vm/shared/layout.js";
import type { Instruction } from "../../format/code.js";
import type { Bytecode, Constant, Variable } from "../../format/formula.js";
import { isArrayType } from "../../format/types.js";
import type { OperandType } from "../../format/verify.js";
import { asKey } from "../keys.js";
import type { Origin } from "../memory/convert.js";

/** A variable that the code uses, and where it lives. */
export interface VariableSlot {
  readonly variable: Variable;
  /** An item has the same in every formula that reads it. */
  readonly key: string;
  readonly slot: number;
  /** The slot that says whether an item must be fetched. It is the item's own, unless contexts can outdate it. */
  readonly freshness: number;
  /** The slot of its `WAS DEFAULTED` condition, or 0 if the code never asks. */
  wasDefaulted: number;
  /** The slot of an input's or an item's default, which is unset if it has none; and of its elements', or 0. */
  readonly defaultSlot: number;
  readonly elementDefaultSlot: number;
  readonly firstUse: Instruction;
  readonly origin: Origin;
}

/** Gives out slots as they are first needed: below the frame those that last, above it those that each row resets. */
export class FrameLayout {
  /** The values of the slots below the frame, nearest first. One with none starts unset. */
  readonly lasting: (Constant | undefined)[] = [];
  /** Slot 0 always exists, since an operation that lacks an operand names it. */
  localCount = 0;
  readonly variables = new Map<number, VariableSlot>();
  private readonly constants = new Map<number | string, number>();
  private readonly stack = new Map<number, number>();

  constructor(
    private readonly bytecode: Bytecode,
    private readonly changesContexts: boolean,
  ) {
    this.stackSlot(0, "number");
  }

  /** A stored constant by its index, or one that lowering makes under a key of its own. */
  constant(key: number | string, made?: Constant): number {
    let slot = this.constants.get(key);
    if (slot === undefined) {
      slot = this.addLasting(typeof key === "number" ? this.bytecode.constants[key] : made);
      this.constants.set(key, slot);
    }
    return slot;
  }

  place(index: number, use: Instruction): VariableSlot {
    if (!this.variables.has(index)) this.variables.set(index, this.placeNew(this.bytecode.variables[index], use));
    return this.variables.get(index) as VariableSlot;
  }

  placeNew(variable: Variable, use: Instruction): VariableSlot {
    const { kind, name, elementDefault } = variable;
    const slot = kind === "input" ? this.addLasting() : this.addLocal();
    return {
      variable,
      key: keyOf(variable),
      slot,
      freshness: this.changesContexts && (kind === "item" || kind === "global") ? this.addLocal() : slot,
      wasDefaulted: 0,
      defaultSlot: kind === "local" ? 0 : this.constant(variable.default ?? "unset"),
      elementDefaultSlot: elementDefault === undefined ? 0 : this.constant(elementDefault),
      firstUse: use,
      origin: {
        what: kind === "input" || kind === "global" ? kind : "item",
        name: kind === "local" ? name : asKey(name),
      },
    };
  }

  /** Lists a variable that is not the formula's own. */
  adopt(variableSlot: VariableSlot): VariableSlot {
    this.variables.set(-1 - this.variables.size, variableSlot);
    return variableSlot;
  }

  wasDefaulted(variableSlot: VariableSlot): number {
    variableSlot.wasDefaulted ||= this.addLasting();
    return variableSlot.wasDefaulted;
  }

  /** Arrays have slots of their own, since a cell's buffer is either always an array or never. */
  stackSlot(depth: number, type: OperandType): number {
    const key = isArrayType(type) ? ~depth : depth;
    if (!this.stack.has(key)) this.stack.set(key, this.addLocal());
    return this.stack.get(key) as number;
  }

  addLasting(value?: Constant): number {
    return -CELL_SIZE * this.lasting.push(value);
  }

  addLocal(): number {
    return CELL_SIZE * this.localCount++;
  }
}

export function keyOf({ kind, type, name }: Variable): string {
  return asKey(`${kind} ${type} ${name}`);
}

export function isFetched({ kind }: Variable): boolean {
  return kind !== "local" && kind !== "input";
}
