import type { Answer, Contexts, Host } from "../../runtime/host.js";
import { effectiveDay } from "../effective-dates.js";
import { callGbFunction } from "../gb/functions.js";
import { ItemContext } from "../items/context.js";
import { FetchingTables } from "../tables/fetching.js";
import type { Layout } from "../tables/layouts.js";
import type { RowChunk, Tables } from "../tables/source.js";
import { callFunction, type Implementations, type Reading } from "./functions.js";
import { globalValue, tableValue } from "./model.js";
import type { Workspace } from "./workspace.js";

export interface HostParts {
  readonly tables: Tables;
  readonly functions?: Implementations;
  readonly log?: Host["log"];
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
export function hostOf(workspace: Workspace, { tables, functions = {}, log, itemContextOf }: HostParts): Host {
  const { model, catalog } = workspace;
  const subject = itemContextOf ?? ((contexts: Contexts) => new ItemContext(model, tables, contexts));
  const reading: Reading = (contexts, read) => readFrom(tables, subject(contexts), read);
  const host: Host = {
    catalog,
    log,
    item: (name, contexts) => reading(contexts, (current) => current.item(name)),
    global: (name, contexts) => globalValue(model, name, effectiveDay(contexts)),
    lookup: (type, code) => model.lookups.get(type, code),
    table: (table, column, row, contexts) => tableValue(model, table, column, row, effectiveDay(contexts)),
    message: (application, name) => model.messages.find(application, name),
    formula: (name) => workspace.formula(name),
    call(name, args, contexts) {
      const gb = model.gbFunctions.get(name);
      if (gb) return reading(contexts, (current) => callGbFunction(gb, current, args));
      const declared = model.functions.get(name);
      if (!declared) throw new Error(`the workspace has no function ${name}`);
      return callFunction(declared, functions, args, subject(contexts), reading);
    },
  };
  if (tables instanceof FetchingTables) {
    host.items = (requests) => {
      const subjects = requests.map(({ contexts }) => subject(contexts));
      return tables.settle(requests.length, (index) => subjects[index].item(requests[index].name));
    };
  }
  return host;
}

/** The contexts of a run for one assignment. Fails with `NO_DATA_FOUND` if it does not exist on the day. */
export function assignmentContexts(
  { model }: Workspace,
  tables: Tables,
  id: string,
  day: string,
): Answer<Record<string, string>> {
  return readFrom(tables, new ItemContext(model, tables, { ASSIGNMENT_ID: id, EFFECTIVE_DATE: day }), (subject) => {
    const names = [
      "ASSIGNMENT_ID",
      "BUSINESS_GROUP_ID",
      "DATE_EARNED",
      ...(subject.assignment().person_id ? ["PERSON_ID"] : []),
    ];
    return Object.fromEntries(names.map((name) => [name, subject.get(name)]));
  });
}

function readFrom<T>(tables: Tables, subject: ItemContext, read: (subject: ItemContext) => T): Answer<T> {
  if (!(tables instanceof FetchingTables)) return read(subject);
  const results = tables.settle(1, () => read(subject));
  return Array.isArray(results) ? first(results) : results.then(first);
}

function first<T>([result]: (T | Error)[]): T {
  if (result instanceof Error) throw result;
  return result;
}
