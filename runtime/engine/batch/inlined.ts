// Finds what the lanes can run for a formula that calls others: the same formula with those others inlined.

import type { Formula } from "../../format/formula.js";
import type { Program } from "../load/program.js";
import type { Task } from "../load/task.js";
import type { Settings } from "../settings.js";
import { suitsLanes } from "./lanes.js";
import type { Rows } from "./rows.js";

/** Gives nothing if there is none, or none yet: the callees are known only once a row has called them. */
export function inlinedProgram(task: Task, settings: Settings, rows: Rows): Program | undefined {
  const { program } = task;
  const { calls, formula } = program;
  // A call is charged to both budgets, and lanes keep no account.
  if (!calls || program.isTraced || settings.hasTightLimits) return undefined;
  // An argument that has the name of a context would change it.
  if (Object.keys(rows.allContexts).some((name) => calls.argumentNames.has(name))) return undefined;
  const callees = new Map<string, Formula>();
  for (const name of calls.callees) {
    const callee = settings.isHostDated ? datedCallee(task, name) : program.lastCallee;
    const isCaller = callee === formula || name.toUpperCase() === formula.name.toUpperCase();
    if (!callee || isCaller) return undefined;
    callees.set(name, callee);
  }
  try {
    for (const callee of callees.values()) settings.load(callee);
    const inlined = settings.programs.inlined(program, {
      callees,
      dialect: formula.dialect,
      isGuarded: !settings.isHostDated,
    });
    // Any other host must see the rows in order, which it does if it is asked for one formula and nothing else.
    const keepsOrder = settings.isHostDated || (callees.size === 1 && inlined.fetched.length === 1);
    return keepsOrder && !inlined.needsMore && suitsLanes(inlined, settings) ? inlined : undefined;
  } catch {
    // The rows that make the call will report it.
    return undefined;
  }
}

function datedCallee(task: Task, name: string): Formula | undefined {
  const address = task.machine.vm.datedCallee(task.address, task.program.names.find(name.toUpperCase()));
  return address === 0 ? undefined : task.programAt(address).formula;
}
