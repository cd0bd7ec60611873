import { CELL_SIZE } from "../../../vm/shared/layout.js";
import type { Instruction } from "../../format/code.js";
import type { Bytecode, Constant, Variable } from "../../format/formula.js";
import { isArrayType } from "../../format/types.js";
import type { OperandType } from "../../format/verify.js";

/** A variable that the code uses, and where it lives. */
export interface VariableSlot {
  readonly variable: Variable;
  readonly slot: number;
  /** An item is fetched when this slot is unset. It is the item's own, unless a change of contexts can outdate it. */
  readonly freshness: number;
  /** The slot of its `WAS DEFAULTED` condition, or 0 if the code never asks. */
  wasDefaulted: number;
  readonly firstUse: Instruction;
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
    let placed = this.variables.get(index);
    if (!placed) {
      const variable = this.bytecode.variables[index];
      const slot = variable.kind === "input" ? this.addLasting() : this.addLocal();
      const freshness = this.changesContexts && isFetched(variable) ? this.addLocal() : slot;
      placed = { variable, slot, freshness, wasDefaulted: 0, firstUse: use };
      this.variables.set(index, placed);
    }
    return placed;
  }

  wasDefaulted(placed: VariableSlot): number {
    placed.wasDefaulted ||= this.addLasting();
    return placed.wasDefaulted;
  }

  /** Arrays have slots of their own, since a cell's buffer is either always an array or never. */
  stackSlot(depth: number, type: OperandType): number {
    const key = isArrayType(type) ? ~depth : depth;
    if (!this.stack.has(key)) this.stack.set(key, this.addLocal());
    return this.stack.get(key) as number;
  }

  private addLasting(value?: Constant): number {
    return -CELL_SIZE * this.lasting.push(value);
  }

  private addLocal(): number {
    return CELL_SIZE * this.localCount++;
  }
}

export function isFetched({ kind }: Variable): boolean {
  return kind !== "local" && kind !== "input";
}
