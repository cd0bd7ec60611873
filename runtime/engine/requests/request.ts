import { DataError, Failure } from "../../errors.js";
import type { Host, ItemRequest } from "../../host.js";
import type { Value } from "../../values/value.js";
import type { LoweredOp } from "../load/lower.js";
import type { Run } from "../run.js";

/** Something that a run needs the host for. */
export interface HostRequest {
  /** For messages: `item`, `function` and so on, and its name. */
  readonly what: string;
  readonly name: string;
  /** Set for an item, which a batch may gather with those of other rows. */
  readonly item?: ItemRequest;
  ask(host: Host): unknown;
  /** Takes the answer. With no row it is `undefined`, and the host may have said why. */
  accept(answer: unknown, why?: DataError): void;
}

/** Does what a stopped operation needs, or gives the question that must be answered first. */
export type Handler = (run: Run, site: LoweredOp) => HostRequest | undefined;

export function argumentsOf({ task }: Run, { list }: LoweredOp): Value[] {
  return list.map((slot) => task.read(slot) as Value);
}

export function isPromise(answer: unknown): answer is PromiseLike<unknown> {
  return typeof answer === "object" && typeof (answer as PromiseLike<unknown> | null)?.then === "function";
}

/** The host threw, or its promise was rejected. */
export function acceptError(question: HostRequest, error: unknown): void {
  if (!(error instanceof DataError)) throw hostFailed(question, error);
  if (error.code !== "NO_DATA_FOUND") throw fromDataError(error, question.name);
  question.accept(undefined, error);
}

export function hostFailed({ what, name }: Pick<HostRequest, "what" | "name">, error: unknown): Failure {
  const detail =
    error instanceof Error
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
