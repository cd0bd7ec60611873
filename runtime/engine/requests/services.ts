// The built-ins that the table marks with a `service`.

import { OVERLOADS } from "../../format/builtins/index.js";
import type { Type } from "../../format/types.js";
import { type Contexts, fillTokens } from "../../host.js";
import type { TypedValue, ValueStore } from "../../storage.js";
import { Decimal } from "../../values/decimal.js";
import type { Scalar, Value } from "../../values/value.js";
import { withContext } from "../contexts.js";
import { quote } from "../faults.js";
import type { LoweredOp } from "../load/lower.js";
import type { Run } from "../run.js";
import { CALL_SERVICES } from "./calls.js";
import { type HostRequest, hostFailed, isPromise, noData } from "./request.js";
import { expectType, nameOf, type Service, ServiceCall } from "./service.js";

const ZERO = Decimal.from(0);
/** A log line is usually written out, which is far slower than the call. */
const LOG_STEPS = 1500;

/** Tables and lookups hold text, but hosts often keep a figure there as a number. */
function asText(answer: unknown): Value {
  const isNumber = answer instanceof Decimal || typeof answer === "bigint" || Number.isFinite(answer);
  return isNumber ? String(Decimal.from(answer as Decimal)) : (answer as Value);
}

function tableValue(call: ServiceCall, contexts: Contexts, fallback: Value | undefined): Value | undefined {
  const [table, column, row] = call.args as (string | null)[];
  if (table === null || column === null || row === null) return fallback ?? null;
  return call.ask(
    "table",
    table,
    (host) => host.table?.(table, column, row, contexts),
    (answer, why) => {
      if (answer !== undefined) return asText(answer);
      if (fallback !== undefined) return fallback;
      throw noData(
        why,
        table,
        `table ${quote(table)} has no value in column ${quote(column)} for row ${quote(row)}`,
      ).lacking({ keys: [table, column, row] });
    },
  );
}

function keep(call: ServiceCall, store: ValueStore, name: string): void {
  call.store(store, name, { type: call.types[1], value: call.args[1] } as TypedValue);
}

function forget({ run }: ServiceCall, store: ValueStore, name?: string): void {
  const before = store.bytes;
  if (name === undefined) store.clear();
  else store.delete(name);
  run.hold(store.bytes - before);
}

const SERVICES: Record<string, Service> = {
  ...CALL_SERVICES,

  lookup(call) {
    const [type, code, fallback] = call.args as (string | null)[];
    if (type === null || code === null) return fallback ?? null;
    return call.ask(
      "lookup",
      type,
      (host) => host.lookup?.(type, code, call.run.activation.contexts),
      (answer, why) => {
        if (answer !== undefined) return asText(answer);
        if (fallback !== undefined) return fallback;
        throw noData(why, type, `lookup ${quote(type)} has no code ${quote(code)}`).lacking({ keys: [type, code] });
      },
    );
  },

  table(call) {
    const { contexts } = call.run.activation;
    const date = call.args[3] as Scalar | undefined;
    if (date === null) return null;
    return tableValue(call, date ? withContext(contexts, "EFFECTIVE_DATE", date) : contexts, undefined);
  },

  tableOrDefault: (call) => tableValue(call, call.run.activation.contexts, call.args[3]),

  systemDate: ({ run }) => run.settings.systemDate,

  log({ run, site, args }) {
    const text = String(args[0] ?? "");
    run.task.stepsLeft -= LOG_STEPS;
    if (run.isTraced) run.record({ kind: "log", text });
    try {
      const written: unknown = run.settings.host.log?.(text, {
        formula: run.task.program.formula.name,
        line: site.instruction.line,
      });
      // Nothing waits for a log line, so its failure must not become an unhandled rejection.
      if (isPromise(written)) written.then(undefined, () => {});
    } catch (error) {
      throw hostFailed({ what: "its", name: "log" }, error);
    }
    run.task.write(site.result, ZERO);
    return undefined;
  },

  message(call) {
    const [application, name, ...pairs] = call.args as (string | null)[];
    if (application === null || name === null) return null;
    return call.ask(
      "message",
      name,
      (host) => host.message?.(application, name, call.run.activation.contexts),
      (answer, why) => {
        if (answer === undefined)
          throw noData(why, name, `application ${quote(application)} has no message ${quote(name)}`).lacking({
            keys: [application, name],
          });
        return typeof answer === "string" ? fillTokens(answer, pairs) : (answer as Value);
      },
    );
  },

  // Each type has names of its own, so SET_TEXT does not disturb what SET_NUMBER kept.
  setNamed(call) {
    keep(call, call.run.storage.named, `${call.types[1]} ${nameOf(call, 0)}`);
    return ZERO;
  },

  getNamed: ({ run, site, args }) =>
    args[0] === null ? null : (run.storage.named.get(`${site.type} ${args[0]}`)?.value ?? null),

  clearNamed(call) {
    forget(call, call.run.storage.named);
    return ZERO;
  },

  storageSet(call): undefined {
    keep(call, call.run.storage.area, nameOf(call, 0));
  },

  storageGet(call) {
    const name = nameOf(call, 0);
    const stored = call.run.storage.area.get(name);
    return stored ? expectType(stored, call.types[1] as Type, `${quote(name)} in working storage`, name) : call.args[1];
  },

  storageHas(call) {
    const stored = call.run.storage.area.get(nameOf(call, 0));
    return stored !== undefined && (call.args.length < 2 || stored.type === String(call.args[1]).toLowerCase());
  },

  storageDelete(call): undefined {
    forget(call, call.run.storage.area, call.args.length === 0 ? undefined : nameOf(call, 0));
  },
};

export function callService(run: Run, site: LoweredOp): HostRequest | undefined {
  const { name, service } = OVERLOADS.get(site.instruction.a) as { name: string; service: string };
  const call = new ServiceCall(run, site, name);
  if (run.isTraced && site.type === undefined) run.record({ kind: "call", name, args: call.args });
  call.finish(SERVICES[service](call));
  return call.question;
}
