import type { Status } from "../../../vm/shared/layout.js";
import { type DataError, Failure } from "../../errors.js";
import { OVERLOADS } from "../../format/builtins/index.js";
import { isOfClass } from "../../values/copies.js";
import type { LoweredOp } from "../load/lowered.js";
import type { Run } from "../run.js";

/** Serves one operation of one program, for every run that stops there. What belongs to a run stays on the run. */
export interface Handler {
  /** Whether a later row of a batch could see what it does. */
  readonly isSeenByOtherRows?: boolean;
  /** Resumes the VM, and gives its next status. Only a `HostRequest` gives nothing, when the host must be asked. */
  serve(run: Run): Status | undefined;
}

/** The task stays stopped from `ask` to `accept`, however long the host takes, so both can read the operands. */
export interface HostRequest extends Handler {
  /** For messages: `item`, `function` and so on, and its name. */
  readonly what: string;
  nameIn(run: Run): string;
  ask(run: Run): unknown;
  /** Takes the answer, and resumes the VM. With no row it is `undefined`, and the host may have said why. */
  accept(run: Run, answer: unknown, why?: DataError): Status;
}

export function builtinName({ instruction }: LoweredOp): string {
  return OVERLOADS.get(instruction.a)?.name as string;
}

/** A service's first argument. */
export function nameGiven({ task }: Run, op: LoweredOp): string {
  const name = task.argument(op.operands[0]);
  if (name !== null) return name as string;
  throw new Failure("NULL_DATA_FOUND", `the name given to ${builtinName(op)} is null`, builtinName(op));
}

export function isPromise(answer: unknown): answer is PromiseLike<unknown> {
  return typeof answer === "object" && typeof (answer as PromiseLike<unknown> | null)?.then === "function";
}

/** The host threw, or its promise was rejected. */
export function acceptError(run: Run, request: HostRequest, thrown: unknown): Status {
  if (!isOfClass(thrown, "DataError")) throw hostFailed(request.what, request.nameIn(run), thrown);
  const error = thrown as DataError;
  if (error.code !== "NO_DATA_FOUND") throw fromDataError(error, request.nameIn(run));
  return request.accept(run, undefined, error);
}

/** Also one from another realm, as Node's own are under Jest. */
export function isError(value: unknown): value is Error {
  return (
    value instanceof Error || (typeof value === "object" && Object.prototype.toString.call(value) === "[object Error]")
  );
}

export function hostFailed(what: string, name: string, error: unknown): Failure {
  const detail = isError(error)
    ? error.message
    : typeof error === "string"
      ? error
      : "it threw a value that is not an Error";
  return new Failure("HOST_ERROR", `the host failed to give ${what} ${name}: ${detail}`, name).causedBy(error);
}

export function fromDataError(error: DataError, name: string): Failure {
  return new Failure(error.code, error.message, name).causedBy(error);
}

export function noData(why: DataError | undefined, name: string, reason: string): Failure {
  return why ? fromDataError(why, name) : new Failure("NO_DATA_FOUND", reason, name);
}
