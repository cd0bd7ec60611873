// Working storage and named values, where the caller gave a `WorkingStorage`. That outlasts the run and may serve
// several engines, so it is a JavaScript object. A run's own storage is in the VM (`vm/run/storage.ts`).

import type { Status, Tag } from "../../../vm/shared/layout.js";
import { Op } from "../../../vm/shared/operations.js";
import type { Type } from "../../format/types.js";
import { type ValueStore, WorkingStorage } from "../../storage.js";
import { wrongType } from "../explain.js";
import { quote } from "../faults.js";
import type { LoweredOp } from "../load/lowered.js";
import type { Run } from "../run.js";
import { type Handler, nameGiven } from "./request.js";
import { resultOf } from "./services.js";

/** With no storage of the caller's, the VM stops here only for a null name, which changes nothing. */
const UNUSED = new WorkingStorage();

export function storageHandler(op: LoweredOp): Handler {
  return {
    isSeenByOtherRows: true,
    serve(run) {
      const { named, area } = run.settings.options.storage ?? UNUSED;
      return op.op >= Op.NamedSet ? useNamed(run, op, named) : useArea(run, op, area);
    },
  };
}

/** Counts what a change adds to the store against the run's budget. */
function change(run: Run, store: ValueStore, op: LoweredOp, name: string | undefined): void {
  const before = store.bytes;
  const [, operand] = op.operands;
  if (name === undefined) store.clear();
  else if (operand) store.set(name, { type: operand.type as Type, value: run.task.argument(operand) });
  else store.delete(name);
  run.hold(store.bytes - before);
}

function useArea(run: Run, op: LoweredOp, area: ValueStore): Status {
  const { task } = run;
  const [first, second] = op.operands;
  const name = first && nameGiven(run, op);
  if (op.op === Op.StorageSet || op.op === Op.StorageDelete) {
    change(run, area, op, name);
    return task.resume();
  }
  const stored = area.get(name);
  if (op.op === Op.StorageHas) {
    const exists = stored !== undefined && (!second || stored.type === String(task.argument(second)).toLowerCase());
    return task.answerWithBits(Number(exists), 0 as Tag);
  }
  const type = op.type as Type;
  if (stored && stored.type !== type) throw wrongType(`${quote(name)} in working storage`, stored.type, type, name);
  return task.answer(stored ? stored.value : task.argument(second), type, resultOf(op));
}

/** Each type has names of its own, so SET_TEXT does not disturb what SET_NUMBER kept. */
function useNamed(run: Run, op: LoweredOp, named: ValueStore): Status {
  const { task } = run;
  const [first, second] = op.operands;
  if (op.op !== Op.NamedGet) {
    change(run, named, op, first && `${second.type} ${nameGiven(run, op)}`);
    return task.answerWithBits(0, 0 as Tag);
  }
  const name = task.argument(first);
  return task.answer(name === null ? null : named.get(`${op.type} ${name}`)?.value, op.type as Type, resultOf(op));
}
