// Makes the catalog of an export: its items, functions and contexts.

import { BUILTINS } from "../../runtime/format/builtins/index.js";
import { note, plural } from "../text/errors.js";
import type { Entry } from "./entry.js";
import { type Export, type ExportRow, groupBy, indexBy, typeOfCode } from "./export.js";

const MODES = new Map([
  ["O", "out"],
  ["B", "in out"],
]);

function isYes(flag: string | undefined): boolean {
  return /^y/i.test(flag ?? "");
}

/** From `<1,PERSON_ID>, <2,EFFECTIVE_DATE>`, from a plain list, or from a row for each context. */
function contextsOf(rows: readonly ExportRow[], contextOf: ReturnType<typeof indexBy>): string[] {
  const names = rows
    .toSorted((left, right) => Number(left.sequence ?? 0) - Number(right.sequence ?? 0))
    .flatMap(
      (row) =>
        (row.contexts ?? row.context ?? contextOf(row.contextId)?.context)?.match(/\p{L}[\p{L}\p{M}\p{N}_]*/gu) ?? [],
    );
  return [...new Set(names.map((name) => name.toUpperCase()))];
}

/** The rows of an item list by name: type, contexts, default_required and description. */
export function itemRows(source: Export): Map<string, string[]> {
  const contextOf = indexBy(source.rows("contexts"), "contextId");
  const items = new Map<string, string[]>();
  const unsettled: string[] = [];
  for (const [name, rows] of groupBy(source.rows("items"), (row) => (row.item ?? row.name ?? "").toUpperCase())) {
    if (name === "") {
      for (const { place } of rows) source.refuse(place, "this item has no name");
      continue;
    }
    const types = rows.map((row) => {
      const type = typeOfCode(row.dataType ?? "");
      return type && isYes(row.multiRow) && !type.includes("_") ? `${type}_number` : (type ?? "");
    });
    // One name can belong to several user entities, as when each legislation has its own.
    const isAgreed = types.every((type) => type === types[0]);
    if (!isAgreed || (rows[0].dataType && !types[0])) unsettled.push(name);
    const needsDefault = rows.some((row) => isYes(row.nullAllowed) || isYes(row.notFoundAllowed));
    const lists = new Set(rows.map((row) => row.contexts));
    const contexts = lists.size > 1 ? [] : contextsOf(rows, contextOf);
    const description = rows[0].description?.replace(/\s+/g, " ") ?? "";
    const isArray = types[0].includes("_");
    items.set(name, [
      isAgreed ? types[0] : "",
      contexts.join(" "),
      needsDefault && !isArray ? "advised" : "",
      description,
    ]);
  }
  if (unsettled.length > 0) {
    const reason = `formulas infer the type of ${plural(unsettled.length, "item")} whose code for it is unknown, or differs among their rows`;
    source.notify(note(`${reason}, such as ${unsettled[0]}`));
  }
  return items;
}

export function contextEntries(source: Export): Entry[] {
  const typed = source.rows("contexts").filter(({ has }) => has.has("dataType"));
  return [...groupBy(typed, ({ context = "" }) => context.toUpperCase())].flatMap(([name, [row]]) => {
    const { place, description } = row;
    const type = source.typeOf(row.dataType, row, `the context ${name}`);
    return type ? { section: "contexts", name, place, definition: { type, description } } : [];
  });
}

/** The rows may be one query's, with a row for each parameter, or those of the separate views, which ids join. */
export function functionEntries(source: Export): Entry[] {
  const contextOf = indexBy(source.rows("contexts"), "contextId");
  const rows = source.rows("functions").map(asFunctionRow);
  const knowsParameters = rows.some(({ has }) => has.has("parameter"));
  const keyOf = (row: ExportRow) => row.functionId ?? `${row.function} ${row.dataType}`;
  const overloads = [...groupBy(rows, keyOf).values()].flatMap((own) => {
    const head = own.find((row) => row.function);
    if (!head)
      return source.refuse(own[0].place, "no row names this function", "import the functions' own view with it") ?? [];
    const returns = source.typeOf(head.dataType, head, `the function ${head.function}`);
    const contexts = contextsOf(own, contextOf);
    const parameters = parametersOf(source, own, head);
    if (!returns || !parameters) return [];
    const signature = {
      returns,
      ...(contexts.length > 0 && { contexts }),
      ...(parameters.length > 0 && { parameters }),
    };
    // Overloads may have different aliases, so an alias is listed as a function of its own.
    const names = new Set([head.function, head.alias].flatMap((name) => name?.toUpperCase() ?? []));
    return [...names].map((name) => ({ name, head, signature }));
  });

  const builtins = new Set(BUILTINS.flatMap(({ names }) => names));
  const byName = [...groupBy(overloads, ({ name }) => name)];
  const own = byName.filter(([name]) => !builtins.has(name));
  if (own.length < byName.length) {
    source.notify(note(`passed over ${plural(byName.length - own.length, "function")} that the language has built in`));
  }
  if (own.length > 0 && !knowsParameters) {
    source.notify(
      note("the export has no parameters of functions, so their names are checked and their calls are inferred"),
    );
  }
  return own.map(([name, all]) => {
    const [first, ...others] = new Map(all.map(({ signature }) => [JSON.stringify(signature), signature])).values();
    const { description, place } = all[0].head;
    const definition = { description, stand_in: true, contexts: null, parameters: null, ...first };
    const more = { overloads: others.length > 0 ? others : null, parameters_unknown: knowsParameters ? null : true };
    return { section: "functions", name, place, definition: { ...definition, ...more } };
  });
}

/** Three views call their own thing `NAME`, and two of them have a `DATA_TYPE`. */
function asFunctionRow(row: ExportRow): ExportRow {
  const { has, name, dataType } = row;
  if (!has.has("name")) return row;
  if (!has.has("function") && (has.has("alias") || has.has("parameter") || !has.has("sequence")))
    return { ...row, function: name };
  if (has.has("parameter")) return row;
  const parameterType = has.has("function") ? row.parameterType : dataType;
  return { ...row, has: new Set([...has, "parameter"]), parameter: name, parameterType };
}

function parametersOf(source: Export, rows: readonly ExportRow[], head: ExportRow): object[] | undefined {
  const listed = rows.filter((row) => row.parameter);
  const parameters = [];
  for (const [row, ...rest] of groupBy(listed, (row) => row.sequence ?? `${row.parameter}`).values()) {
    if (!row.functionId && rest.some(({ parameter }) => parameter !== row.parameter)) {
      return source.refuse(
        row.place,
        `nothing tells the overloads of ${head.function} apart`,
        "export FUNCTION_ID too",
      );
    }
    const type = source.typeOf(row.parameterType, row, `the parameter ${row.parameter} of ${head.function}`);
    if (!type) return undefined;
    const mode = MODES.get(row.parameterClass?.toUpperCase() ?? "");
    const continuing = isYes(row.continuing);
    const flags = { ...((continuing || isYes(row.optional)) && { optional: true }), ...(continuing && { continuing }) };
    parameters.push({ order: Number(row.sequence ?? 0), name: row.parameter, type, ...(mode && { mode }), ...flags });
  }
  return parameters.sort((left, right) => left.order - right.order).map(({ order: _, ...parameter }) => parameter);
}
