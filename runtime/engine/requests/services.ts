// The built-ins that read the host's tables, lookups and messages, write its log, or read the run's own options.

import { Field, type Status, Tag } from "../../../vm/shared/layout.js";
import { Op } from "../../../vm/shared/operations.js";
import { TableCall } from "../../../vm/shared/records.js";
import type { DataError } from "../../errors.js";
import { fillTokens } from "../../host.js";
import { isOfClass } from "../../values/copies.js";
import { Decimal } from "../../values/decimal.js";
import { isLibraryDecimal } from "../../values/value.js";
import { asOfDate } from "../contexts.js";
import { quote } from "../faults.js";
import { asKey } from "../keys.js";
import type { LoweredOp } from "../load/lowered.js";
import type { Program } from "../load/program.js";
import type { Origin } from "../memory/convert.js";
import type { Run } from "../run.js";
import { builtinName, type Handler, type HostRequest, hostFailed, isPromise, noData } from "./request.js";

/** A log line is usually written out, which is far slower than the call. */
const LOG_STEPS = 1500;

export function resultOf(op: LoweredOp): Origin {
  return { what: "the result of", name: builtinName(op) };
}

function textsOf({ task }: Run, op: LoweredOp): string[] {
  return op.operands.map((operand) => task.argument(operand) as string);
}

/** Tables and lookups hold text, but hosts often keep a figure there as a number. */
function asText(answer: unknown): unknown {
  if (typeof answer === "string") return answer;
  const isNumber =
    Number.isFinite(answer) || typeof answer === "bigint" || isOfClass(answer, "Decimal") || isLibraryDecimal(answer);
  return isNumber ? String(Decimal.from(answer as Decimal)) : answer;
}

/** A table's cell or a lookup's meaning. The VM has dealt with null keys, and applies the default. */
export class TableRequest implements HostRequest {
  readonly what: "table" | "lookup";
  private readonly origin: Origin;

  constructor(private readonly op: LoweredOp) {
    this.what = (op.detail & TableCall.Keys) === 3 ? "table" : "lookup";
    this.origin = resultOf(op);
  }

  nameIn({ task }: Run): string {
    return task.argument(this.op.operands[0]) as string;
  }

  serve(): undefined {}

  ask(run: Run): unknown {
    const { task } = run;
    const { host } = run.settings;
    const { operands, detail } = this.op;
    const first = task.argument(operands[0]) as string;
    const second = task.argument(operands[1]) as string;
    if (this.what === "lookup") return host.lookup?.(first, second, run.contexts);
    const contexts =
      detail & TableCall.HasDate
        ? asOfDate(run.contexts, task.machine.words, task.get(Field.Frame) + operands[3].slot)
        : run.contexts;
    return host.table?.(first, second, task.argument(operands[2]) as string, contexts);
  }

  accept(run: Run, answer: unknown, why?: DataError): Status {
    const { detail } = this.op;
    if (answer !== undefined) return run.task.answer(asText(answer), "text", this.origin);
    if (detail & TableCall.HasDefault) return run.task.answerWithBits(0, Tag.Unset);
    const keys = textsOf(run, this.op).slice(0, detail & TableCall.Keys);
    const [first, second, third] = keys.map(quote);
    const reason =
      this.what === "lookup"
        ? `lookup ${first} has no code ${second}`
        : `table ${first} has no value in column ${second} for row ${third}`;
    throw noData(why, keys[0], reason).lacking({ keys });
  }
}

export class MessageRequest implements HostRequest {
  readonly what = "message";

  constructor(private readonly op: LoweredOp) {}

  nameIn(run: Run): string {
    return textsOf(run, this.op)[1];
  }

  serve(run: Run): Status | undefined {
    const [application, name] = textsOf(run, this.op);
    return application === null || name === null ? run.task.answerWithBits(0, Tag.Null) : undefined;
  }

  ask(run: Run): unknown {
    const [application, name] = textsOf(run, this.op);
    return run.settings.host.message?.(application, name, run.contexts);
  }

  accept(run: Run, answer: unknown, why?: DataError): Status {
    const [application, name, ...pairs] = textsOf(run, this.op);
    if (answer === undefined) {
      const reason = `application ${quote(application)} has no message ${quote(name)}`;
      throw noData(why, name, reason).lacking({ keys: [application, name] });
    }
    return run.task.answer(typeof answer === "string" ? fillTokens(answer, pairs) : answer, "text", resultOf(this.op));
  }
}

export function logHandler({ formula }: Program, op: LoweredOp): Handler {
  const [line] = op.operands;
  return {
    isSeenByOtherRows: true,
    serve({ task, settings }) {
      const text = (line.constant ?? task.read(line.slot) ?? "") as string;
      try {
        const written: unknown = settings.host.log?.(text, { formula: formula.name, line: op.instruction.line });
        // Nothing waits for a log line, so its failure must not become an unhandled rejection.
        if (isPromise(written)) written.then(undefined, () => {});
      } catch (error) {
        throw hostFailed("its", "log", error);
      }
      task.charge(LOG_STEPS);
      return task.resume();
    },
  };
}

export function systemDateHandler(op: LoweredOp): Handler {
  const origin = resultOf(op);
  return { serve: ({ task, settings }) => task.answer(settings.systemDate, "date", origin) };
}

/** `GET_CONTEXT` and `CONTEXT_IS_SET`, where the context is one that the run started with or was set as another type. */
export function contextHandler({ formula }: Program, op: LoweredOp): Handler {
  const { name, type } = formula.bytecode.contexts[op.instruction.a];
  const origin: Origin = { what: "context", name: asKey(name) };
  return {
    serve(run) {
      const given = run.contexts[origin.name];
      if (op.op === Op.ContextIsSet) return run.task.answerWithBits(Number(given !== undefined), 0 as Tag);
      if (given === undefined) return run.task.answer(run.task.argument(op.operands[0]), type, origin);
      // An identifier such as a payroll's is often given as a number and read as text.
      return run.task.answer(type === "text" ? String(given) : given, type, origin);
    },
  };
}
