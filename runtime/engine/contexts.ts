// CHANGE_CONTEXTS and its kin. Contexts belong to the host, so they stay outside the VM, and a change makes a new
// object: a host may keep the one that it was given.

import { Tag } from "../../vm/shared/layout.js";
import { type Contexts, changedFrom } from "../host.js";
import { Decimal } from "../values/decimal.js";
import type { Scalar } from "../values/value.js";
import type { LoweredOp } from "./load/lower.js";
import { toScalar } from "./memory/convert.js";
import { argumentsOf, type Handler } from "./requests/request.js";
import type { Run } from "./run.js";

/** A generous guess at the size of one set of contexts. */
const CONTEXTS_BYTES = 256;
const CHANGE_STEPS = 150;

/** A null unsets the context. */
export function withContext(contexts: Contexts, name: string, value: Scalar): Contexts {
  const { [name]: _, ...others } = contexts;
  if (value === null) return changedFrom(contexts, others);
  const isWhole = value instanceof Decimal && value.scale === 0 && typeof value.coefficient === "number";
  return changedFrom(contexts, { ...others, [name]: isWhole ? value.toNumber() : String(value) });
}

function change({ activation, task }: Run, contexts: Contexts): void {
  activation.contexts = contexts;
  for (const { freshness, slot } of task.program.fetched) if (freshness !== slot) task.mark(freshness, 0, Tag.Unset);
  task.stepsLeft -= CHANGE_STEPS + task.program.fetched.length;
}

function contextAt({ task }: Run, { instruction }: LoweredOp) {
  return task.program.formula.bytecode.contexts[instruction.a];
}

export const CONTEXT_HANDLERS = {
  SAVE_CONTEXTS(run): undefined {
    run.activation.savedContexts ??= [];
    run.activation.savedContexts.push(run.activation.contexts);
    run.hold(CONTEXTS_BYTES);
  },

  SET_CONTEXT(run, site): undefined {
    const { name } = contextAt(run, site);
    const [value] = argumentsOf(run, site);
    change(run, withContext(run.activation.contexts, name, value as Scalar));
    if (run.isTraced) run.record({ kind: "assign", name, value, isContext: true });
  },

  RESTORE_CONTEXTS(run): undefined {
    const saved = run.activation.savedContexts?.pop();
    if (!saved) return;
    change(run, saved);
    run.hold(-CONTEXTS_BYTES);
  },

  GET_CONTEXT(run, site): undefined {
    const { name, type } = contextAt(run, site);
    const given = run.activation.contexts[name];
    // An identifier such as a payroll's is often given as a number and read as text.
    const read = type === "text" && given !== undefined ? String(given) : given;
    const value = toScalar(read, type, { what: "context", name }, run.task.program.rules.longestText);
    run.task.write(site.result, value ?? argumentsOf(run, site)[0]);
  },

  CONTEXT_IS_SET(run, site): undefined {
    run.task.write(site.result, Decimal.from(Number(run.activation.contexts[contextAt(run, site).name] !== undefined)));
  },
} satisfies Record<string, Handler>;
