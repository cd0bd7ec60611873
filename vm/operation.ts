import { Cell } from "./cell";
import { Rounding } from "./shared/layout";
import { Op } from "./shared/operations";

/** One operation, laid out as `shared/operations.ts` draws it. */
@unmanaged
export class Operation {
  head: u32 = 0;
  result: usize = 0;
  left: usize = 0;
  right: usize = 0;

  @inline get op(): Op {
    return load<u8>(changetype<usize>(this));
  }

  @inline get detail(): u32 {
    return (this.head << 1) >> 9;
  }

  @inline get setsVariable(): bool {
    return i32(this.head) < 0;
  }

  @inline get places(): u32 {
    return load<u8>(changetype<usize>(this), 1);
  }

  @inline get rounding(): Rounding {
    return load<u8>(changetype<usize>(this), 2);
  }

  /** Only a service has one. */
  @inline get nameSlot(): usize {
    return load<usize>(this.left - 4);
  }

  @inline resultIn(frame: usize): Cell {
    return changetype<Cell>(frame + this.result);
  }

  @inline leftIn(frame: usize): Cell {
    return changetype<Cell>(frame + this.left);
  }

  @inline rightIn(frame: usize): Cell {
    return changetype<Cell>(frame + this.right);
  }
}
