// What the VM needs from the runtime to call a formula (`vm/run/calls.ts`): which one a name stands for, and the number
// of a name that was computed.

import { Field, type Status, Tag } from "../../../vm/shared/layout.js";
import { Op } from "../../../vm/shared/operations.js";
import { Argument, Name } from "../../../vm/shared/records.js";
import { Failure } from "../../errors.js";
import { type Formula, type FormulaVersions, isRunnable } from "../../format/formula.js";
import type { Contexts } from "../../host.js";
import { asOfDate, effectiveDateOf } from "../contexts.js";
import { quote } from "../faults.js";
import { GUARD_KEY } from "../load/inline.js";
import type { LoweredOp } from "../load/lowered.js";
import { pickVersion } from "../load/programs.js";
import type { Run } from "../run.js";
import { type Handler, type HostRequest, nameGiven } from "./request.js";

/** The upper half of a link's bits, for a formula that exists and yet cannot be loaded. */
const EXISTS = 2 ** 32;
/** A guess at what the engine keeps for a name. */
const NAME_BYTES = 128;

export class FormulaRequest implements HostRequest {
  readonly what = "formula";

  constructor(private readonly op: LoweredOp) {}

  nameIn(run: Run): string {
    return nameGiven(run, this.op);
  }

  serve(): undefined {}

  ask(run: Run): unknown {
    if (run.lanes?.hasAsked(GUARD_KEY, run.row as number)) return run.lanes.recall(GUARD_KEY, run.row as number);
    return run.settings.host.formula?.(this.nameIn(run), contextsOfCall(run));
  }

  accept(run: Run, answer: unknown): Status {
    const named = answer ?? undefined;
    if (named !== undefined && !isRunnable(named)) {
      const name = this.nameIn(run);
      throw new Failure("HOST_ERROR", `the host gave something that is not a compiled formula for ${name}`, name);
    }
    // Whatever stands in the way is an error only if the formula is then called.
    let version: Formula | undefined;
    let address: number;
    try {
      version = this.versionOf(run, named);
      const program = run.settings.load(version);
      run.link(program);
      run.task.running.lastCallee = version;
      address = program.image.address;
    } catch (failure) {
      if (!(failure instanceof Failure)) throw failure;
      // A position in the callee would mislead, since it is not in the chain of calls.
      const reason = version
        ? new Failure(failure.code, `in ${this.nameIn(run)}, ${failure.reason}`, failure.variable)
        : failure;
      return run.task.answerWithBits(run.keepReason(reason) + (version ? EXISTS : 0), Tag.Unset);
    }
    return run.task.answerWithBits(address, 0 as Tag);
  }

  private versionOf(run: Run, named: Formula | FormulaVersions | undefined): Formula {
    if (named) return "versions" in named ? pickVersion(named, effectiveDateOf(contextsOfCall(run))) : named;
    const name = this.nameIn(run);
    throw new Failure("FORMULA_NOT_FOUND", `there is no formula ${quote(name)}`, name);
  }
}

/** The VM's subject is the argument that sets the effective date, if one does. */
function contextsOfCall({ task, contexts }: Run): Contexts {
  const date = task.get(Field.Subject);
  return date === 0 ? contexts : asOfDate(contexts, task.machine.words, date);
}

/** Says whether the argument that was just set has the name of a context that the run started with. */
export function setInputHandler(op: LoweredOp): Handler {
  return {
    serve({ task, startingContexts }) {
      const name = task.program.names.spellingOf(task.bits(op.nameSlot));
      task.machine.words[(task.get(Field.Subject) >> 2) + Argument.IsStartingContext] = Number(
        name in startingContexts,
      );
      return task.resume();
    },
  };
}

/** Numbers the name that the service after it acts on. For `WSA_EXISTS` that is a type's. */
export function nameHandler(op: LoweredOp, service: LoweredOp): Handler {
  const operand = op.operands[service.op === Op.StorageHas ? 1 : 0];
  const takesNull = service.op === Op.StorageHas || service.op === Op.IsExecutable;
  const isOnlySought = service.op === Op.StorageHas || service.op === Op.GetOutput;
  return {
    serve(run) {
      const { names } = run.task.program;
      const name = (takesNull ? (run.task.argument(operand) as string | null) : nameGiven(run, op))?.toUpperCase();
      let number = name === undefined ? Name.None : names.find(name);
      if (name !== undefined && number === Name.None && !isOnlySought) {
        run.hold(NAME_BYTES + 2 * name.length);
        number = names.numberOf(name);
      }
      return run.task.answerWithBits(number, 0 as Tag);
    },
  };
}
