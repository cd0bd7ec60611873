import { type DataError, Failure } from "../../errors.js";
import type { Type } from "../../format/types.js";
import type { Host } from "../../host.js";
import type { TypedValue, ValueStore } from "../../storage.js";
import { Decimal } from "../../values/decimal.js";
import type { Value } from "../../values/value.js";
import type { LoweredOp } from "../load/lower.js";
import { toValue } from "../memory/convert.js";
import type { Run } from "../run.js";
import { argumentsOf, type HostRequest } from "./request.js";

/** A condition is a boolean, and a statement gives `undefined`. */
export type ServiceResult = Value | boolean | undefined;

/** A built-in that the runtime performs. One that needs the host gives what `call.ask` gives. */
export type Service = (call: ServiceCall) => ServiceResult;

export class ServiceCall {
  readonly args: readonly Value[];
  readonly types: readonly (Type | undefined)[];
  question: HostRequest | undefined;

  constructor(
    readonly run: Run,
    readonly site: LoweredOp,
    /** The built-in's name. */
    readonly name: string,
  ) {
    this.args = argumentsOf(run, site);
    this.types = site.operands.map(({ type }) => type as Type);
  }

  ask(
    what: string,
    name: string,
    ask: (host: Host) => unknown,
    use: (answer: unknown, why?: DataError) => ServiceResult,
  ): undefined {
    this.question = { what, name, ask, accept: (answer, why) => this.finish(use(answer, why)) };
  }

  /** Keeps a value, within the run's budget of memory. */
  store(store: ValueStore, name: string, value: TypedValue): void {
    const before = store.bytes;
    store.set(name, value);
    this.run.hold(store.bytes - before);
  }

  finish(result: ServiceResult): void {
    if (result === undefined) return;
    const { run, site, name, args } = this;
    const { longestText } = run.task.program.rules;
    // A stored text may come from a dialect that allows longer ones.
    const value =
      typeof result === "boolean"
        ? Decimal.from(Number(result))
        : toValue(result, site.type as Type, { what: "the result of", name }, longestText);
    run.task.write(site.result, value);
    if (run.isTraced)
      run.record({ kind: "call", name, args, result: typeof result === "boolean" ? String(result) : value });
  }
}

export function nameOf({ args, name }: ServiceCall, position: number): string {
  if (args[position] === null) throw new Failure("NULL_DATA_FOUND", `the name given to ${name} is null`, name);
  return args[position] as string;
}

export function expectType({ type, value }: TypedValue, expected: Type, subject: string, name: string): Value {
  if (type === expected) return value;
  throw new Failure(
    "TYPE_MISMATCH",
    `${subject} is ${type.toUpperCase()}, where ${expected.toUpperCase()} is needed`,
    name,
  );
}
