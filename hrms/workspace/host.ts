// A workspace as a `Host`. Globals, lookups, user tables and formulas come from its definitions, and depend on nothing
// but the effective date. Items and functions read HR rows, through an `ItemContext` for the contexts of the request.

import { type Answer, type Contexts, type Host, startingContexts } from "../../runtime/host.js";
import { globalValue, tableValue } from "../definitions/index.js";
import { effectiveDay } from "../effective-dates.js";
import { callGbFunction } from "../gb/functions.js";
import { ItemContext, UnknownAssignment } from "../items/context.js";
import { isStandInItem, needsStandIn } from "../items/stand-ins.js";
import { callProductFunction } from "../product/host.js";
import { FetchingTables, readAll, readFrom } from "../tables/fetching.js";
import type { Layout } from "../tables/layouts.js";
import type { RowChunk, Tables } from "../tables/source.js";
import { callFunction, type Implementations, type RowReader } from "./functions.js";
import type { Model } from "./model.js";
import type { Workspace } from "./workspace.js";

export interface HostParts {
  readonly tables: Tables;
  readonly functions?: Implementations;
  readonly log?: Host["log"];
  readonly requireAssignment?: boolean;
  /** For a caller that lays its own entries or balances over the stored ones. */
  itemContextOf?(contexts: Contexts): ItemContext;
}

/** A workspace's HR rows and functions, wherever they are. */
export interface DataSource {
  /** Over rows in memory or in CSV files it answers at once. Over a database it needs `runAsync` or `runBatchAsync`. */
  readonly host: Host;
  /** @internal */
  readonly parts: HostParts;
  /** @internal Every row of a table: a file's in its own order, and a database's in that of the table's key. */
  stream(table: Layout): AsyncIterable<RowChunk> | Iterable<RowChunk>;
}

/** Only items and functions may answer with promises, and only when rows have to be fetched. */
export function hostOf(workspace: Workspace, parts: HostParts): Host {
  const { model, hostCatalog: catalog } = workspace;
  const { tables, functions = {}, log, itemContextOf = (contexts) => new ItemContext(model, tables, contexts) } = parts;
  const attempt = <T>(context: ItemContext, read: (context: ItemContext) => T): T => {
    try {
      return read(context);
    } catch (error) {
      throw parts.requireAssignment && isMistypedId(error, context.contexts) ? new Error(error.message) : error;
    }
  };
  const readRows: RowReader = (context, read) => readFrom(tables, () => attempt(context, read));
  const host: Host = {
    catalog,
    log,
    itemsFollowDateEarned: true,
    item: (name, contexts) => readRows(itemContextOf(contexts), (context) => context.item(name)),
    global: (name, contexts) => globalValue(model, name, effectiveDay(contexts)),
    lookup: (type, code) => model.lookups.get(type, code),
    table: (table, column, row, contexts) => tableValue(model, table, column, row, effectiveDay(contexts)),
    message: (application, name) => model.messages.find(application, name),
    formula: (name) => workspace.formula(name),
    declares: (name) => model.gbFunctions.has(name) || model.functions.get(name) !== undefined,
    lacks: (kind, name) => lacks(model, kind, name),
    call(name, args, contexts) {
      const gb = model.gbFunctions.get(name);
      if (gb) return readRows(itemContextOf(contexts), (context) => callGbFunction(gb, context, args));
      const declared = model.functions.get(name);
      if (declared) return callFunction(declared, functions, args, itemContextOf(contexts), readRows);
      const answer = callProductFunction(name, args, contexts, { host });
      if (answer !== undefined) return answer;
      const isExpected = model.definitions.settings.infer || model.standInFunctions.has(name);
      throw isExpected ? needsStandIn("function", name) : new Error(`the workspace has no function ${name}`);
    },
  };
  if (tables instanceof FetchingTables) {
    host.items = (requests) => {
      const contexts = requests.map((request) => itemContextOf(request.contexts));
      return readAll(tables, requests.length, (at) => attempt(contexts[at], (each) => each.item(requests[at].name)));
    };
  }
  return dependingOnlyOnDate(host);
}

/** A program may copy the host, or replace a method with one that reads other contexts. The promise holds for neither. */
function dependingOnlyOnDate(host: Host): Host {
  const { global, table, lookup, formula } = host;
  return Object.defineProperty(host, "dependsOnlyOnDate", {
    get(this: Host) {
      return this.global === global && this.table === table && this.lookup === lookup && this.formula === formula;
    },
  });
}

/** A workspace that infers leaves all that it does not define to stand-ins, as a plain folder does. */
function lacks({ items, definitions }: Model, ...[kind, name]: Parameters<Required<Host>["lacks"]>): boolean {
  const item = kind === "item" && items.get(name);
  if (item) return isStandInItem(item);
  const sections = {
    item: definitions.globals,
    table: definitions.tables,
    lookup: definitions.lookups,
    message: definitions.messages,
  };
  return definitions.settings.infer === true && sections[kind].get(name) === undefined;
}

/** A caller's unknown id must fail, and not be paid by defaults. One that a formula sets may be meant to find nothing. */
function isMistypedId(error: unknown, contexts: Contexts): error is UnknownAssignment {
  return (
    error instanceof UnknownAssignment && `${contexts.ASSIGNMENT_ID}` === `${startingContexts(contexts).ASSIGNMENT_ID}`
  );
}

/** The contexts of a run for one assignment. Fails with `NO_DATA_FOUND` if it does not exist on the day. */
export function assignmentContexts(
  { model }: Workspace,
  tables: Tables,
  id: string,
  day: string,
): Answer<Record<string, string>> {
  const context = new ItemContext(model, tables, { ASSIGNMENT_ID: id, EFFECTIVE_DATE: day });
  return readFrom(tables, () => {
    const names = ["ASSIGNMENT_ID", "BUSINESS_GROUP_ID", "DATE_EARNED"];
    if (context.assignment().person_id) names.push("PERSON_ID");
    return Object.fromEntries(names.map((name) => [name, context.get(name)]));
  });
}
