// The workspace that stands behind the command line's own values.

import { CommandError, FAILED } from "../../apps/cli/exit.js";
import type { InputOrigin } from "../../authoring/scenario/missing-values.js";
import type { Named, Scenario } from "../../authoring/scenario/scenario.js";
import { toScalar } from "../../authoring/scenario/values.js";
import { UnknownAssignment } from "../../hrms/items/context.js";
import { DataError, type FormulaError } from "../../runtime/errors.js";
import type { Contexts, Host } from "../../runtime/host.js";
import type { Connection } from "../workspace/connect.js";
import type { FolderWorkspace } from "../workspace/load.js";
import type { LoadedFormula } from "./formula-files.js";
import { WITH_NOTES } from "./workspaces.js";

export interface Backing {
  readonly host: Host;
  /** With the contexts that follow from its assignment. */
  readonly scenario: Scenario;
  close(): Promise<void>;
}

function context({ values, contexts }: Scenario, name: string): Named | undefined {
  return values.get(name) ?? contexts.get(name);
}

export function dayOf(scenario: Scenario): string | undefined {
  const given = context(scenario, "EFFECTIVE_DATE");
  return ((given && toScalar(given, "date", given.name)) ?? scenario.date)?.toString().slice(0, 10);
}

export async function connectTo(workspace: FolderWorkspace): Promise<Connection> {
  return (await import("../workspace/connect.js")).connect(workspace, WITH_NOTES);
}

/** Formulas that the scenario answers in full need no HR rows, no module and no database. */
export async function openBacking(
  workspace: FolderWorkspace,
  formulas: readonly LoadedFormula[],
  scenario: Scenario,
  connect = connectTo,
): Promise<Backing> {
  const assignment = context(scenario, "ASSIGNMENT_ID");
  const needsData = formulas.some(
    ({ inspection: { items, functions }, mayCall }) =>
      items.some(({ name }) => !scenario.values.has(name) && !scenario.items.has(name)) ||
      functions.some(({ name }) => !scenario.functions.has(name)) ||
      mayCall,
  );
  if (!assignment && !needsData) return { host: workspace.createHost(), scenario, close: async () => {} };

  const { assignmentContexts } = await import("../../hrms/workspace/host.js");
  const { tables, close, ...connection } = await connect(workspace);
  const setsId = formulas.some(({ inspection }) =>
    inspection.contexts.some(({ name, changed }) => changed && name === "ASSIGNMENT_ID"),
  );
  const host = refusingUnknownIds(connection.host, (id) => typeof id === "string" && !setsId);
  const id = assignment && toScalar(assignment, "text", assignment.name);
  const day = dayOf(scenario);
  if (!id || day === undefined) return { host, scenario, close };
  try {
    const found = await assignmentContexts(workspace, tables, String(id), day);
    const added = Object.entries(found).map(([name, data]) => [name, { name, data, place: assignment.place }] as const);
    return { host, close, scenario: { ...scenario, contexts: new Map([...added, ...scenario.contexts]) } };
  } catch (error) {
    // A database that only answers users' queries has no assignments to look in. Any item that needs one will say so.
    if (!(error instanceof DataError)) return { host, scenario, close };
    await close();
    throw new CommandError(`${error.message} [${error.code}]`, undefined, FAILED);
  }
}

/** A mistyped id must fail its row, not pay it by defaults. One that a formula sets may be meant to find nothing. */
function refusingUnknownIds(host: Host, isGiven: (id: unknown) => boolean): Host {
  const harden = <T>(answer: T, { ASSIGNMENT_ID }: Contexts): T | Error =>
    answer instanceof UnknownAssignment && isGiven(ASSIGNMENT_ID) ? new Error(answer.message) : answer;
  const { item, items } = host;
  return {
    ...host,
    item(name, contexts) {
      const fail = (error: unknown): never => {
        throw harden(error, contexts);
      };
      try {
        const answer = item?.(name, contexts);
        return answer instanceof Promise ? answer.catch(fail) : answer;
      } catch (error) {
        return fail(error);
      }
    },
    items:
      items && (async (requests) => (await items(requests)).map((each, at) => harden(each, requests[at].contexts))),
  };
}

/** The option that a failed run lacked, if that is why it failed. */
export function workspaceHint({ reason, variable }: FormulaError, origin: InputOrigin): string | undefined {
  const name = /the run has no context (\w+)/.exec(reason)?.[1];
  const lacksDate = /needs an effective ?date/i.test(reason);
  if (origin === "test") {
    if (name === "ASSIGNMENT_ID") return `add assignment: ID to the case, or give ${variable} in its given`;
    const line = lacksDate ? "date: 2026-01-31" : name && `contexts: { ${name}: … }`;
    return line && `add a line like this to the case's given:\n${line}`;
  }
  if (lacksDate) return "add --date, like --date 2026-01-31";
  if (name !== "ASSIGNMENT_ID") return name && `add ${name}=… to the command`;
  return `add --assignment ID, or a column assignment_id with --input, or give ${variable} yourself`;
}
