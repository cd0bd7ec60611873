// Makes entries of user tables, lookups and value sets.

import { overlap } from "../../hrms/effective-dates.js";
import { itemName } from "../../hrms/names.js";
import { formatPlace } from "../../hrms/problems.js";
import { note, plural, quote } from "../text/errors.js";
import { closed, type Entry, history, warnOfOpenEnds } from "./entry.js";
import { type Export, type ExportRow, groupBy, groupsOf, indexBy, tellsGroup } from "./export.js";
import { byRowAndDate } from "./merge.js";

/** One query may give each value with its table, column and row. Or those come apart, and ids or codes join them. */
export function tableEntries(source: Export): Entry[] {
  const rows = source.rows("user tables");
  const tableOf = indexBy(
    rows.filter((row) => row.table),
    "tableId",
  );
  const columnOf = indexBy(
    rows.filter((row) => row.column),
    "columnId",
  );
  const named = rows.flatMap((row) => {
    const { column, tableId = row.tableId, table } = { ...columnOf(row.columnId), ...(row.column && row) };
    const owner = tableOf(tableId);
    const name = owner?.table ?? row.table ?? table;
    if (!name)
      return (
        source.refuse(row.place, "no row names the user table of this one", "import the tables' own view with it") ?? []
      );
    return { ...row, table: name, column: columnOf(row.columnId)?.column ?? column };
  });
  return [...groupBy(named, ({ table }) => itemName(table)).values()].flatMap((own) => tableEntry(source, own) ?? []);
}

/** Tables of one name in different groups must not be mixed. The chosen group's own outranks the one of no group. */
function ofOneGroup(source: Export, rows: readonly ExportRow[]): readonly ExportRow[] | undefined {
  const groupOf = (row: ExportRow) => (tellsGroup(row) ? groupsOf(row)[0] : undefined);
  const hasOwn = source.group !== undefined && rows.some(groupOf);
  const kept = hasOwn ? rows.filter((row) => !tellsGroup(row) || groupOf(row)) : rows;
  for (const own of groupBy(kept, ({ place }) => place.file).values()) {
    const other = own.find((row) => groupOf(row) !== groupOf(own[0]) || row.tableId !== own[0].tableId);
    if (!other) continue;
    const reason = `this user table has the name of that at ${formatPlace(own[0].place)}, so neither is imported`;
    return source.refuse(other.place, reason, "choose one legislative data group with --group");
  }
  return kept;
}

function tableEntry(source: Export, all: readonly ExportRow[]): Entry | undefined {
  const rows = ofOneGroup(source, all);
  if (!rows) return undefined;
  const [{ table: name = "", place, isLoaded }] = rows;
  const stated = rows.find((row) => row.match)?.match;
  const isRange = stated ? /^r/i.test(stated) : rows.some((row) => row.high);
  const columns = [...groupBy(rows, ({ column = "" }) => itemName(column))].flatMap(([key, [{ column = "" }]]) =>
    key ? column : [],
  );
  const values = rows.filter((row) => row.has.has("value") && row.column);
  const keyRows = rows.filter((row) => !row.has.has("value") && (row.low || row.high));
  const rowKey = (row: ExportRow) => row.rowId ?? row.low ?? `#${row.displaySequence}`;
  const [byKey, bySequence] = [groupBy(keyRows, rowKey), groupBy(keyRows, (row) => `#${row.displaySequence}`)];

  const lines = new Map<string, { cells: string[]; places: ExportRow["place"][] }>();
  for (const versions of groupBy(values, (row) => `${row.column}\n${rowKey(row)}\n${row.high}`).values()) {
    const dated = versions.map((row) => (row.innerFrom ? { ...row, from: row.innerFrom, to: row.innerTo } : row));
    warnOfOpenEnds(source, dated, `this value of ${name}`);
    for (const row of closed(history(dated))) {
      if (row.value === undefined) continue;
      const isWhole = row.low && (row.high || !isRange);
      const keys = isWhole
        ? [row]
        : closed(byKey.get(rowKey(row)) ?? bySequence.get(rowKey(row)) ?? (row.low ? [row] : []));
      if (keys.length === 0) return source.refuse(row.place, `the row of this value of ${name} is not in the export`);
      for (const { low = "", high = "", from, to } of keys.filter((key) => overlap(key, row))) {
        const [first, last] = [[from, row.from].sort()[from && row.from ? 1 : 0], [to, row.to].sort()[0]];
        const start = [...(isRange ? [low, high] : [low]), first ?? "", last ?? ""];
        const line = lines.get(start.join("\n")) ?? {
          cells: [...start, ...columns.map(() => "")],
          places: [],
        };
        const at = start.length + columns.findIndex((column) => itemName(column) === itemName(row.column ?? ""));
        if (line.cells[at] && line.cells[at] !== row.value) {
          return source.refuse(row.place, `this value of ${name} differs from that at ${formatPlace(line.places[at])}`);
        }
        line.cells[at] = row.value;
        line.places[at] = row.place;
        lines.set(start.join("\n"), line);
      }
    }
  }
  if (lines.size === 0)
    return void source.warn(place, `the user table ${name} has no values here, so it is passed over`);
  const headings = [...(isRange ? ["low", "high"] : ["row"]), "effective_from", "effective_to"];
  const inOrder = [...lines.values()].map(({ cells }) => cells).sort(byRowAndDate(headings.length));
  return {
    section: "tables",
    name,
    place,
    // A column has no type, so that a value stays the very text that Oracle gives a formula.
    definition: {
      match: isRange ? "range" : "exact",
      columns: Object.fromEntries(columns.map((column) => [column, {}])),
    },
    table: [[...headings, ...columns], ...inOrder],
    keyColumns: isLoaded ? headings.length : undefined,
  };
}

/** A code that is disabled or has ended is kept, since old rows still hold it. */
export function lookupEntries(source: Export): Entry[] {
  const byType = groupBy(source.rows("lookups"), ({ lookupType = "" }) => itemName(lookupType));
  const bare = source.rows("lookup types").filter(({ lookupType = "" }) => !byType.has(itemName(lookupType)));
  if (bare.length > 0) {
    const reason = `passed over ${plural(bare.length, "lookup type")} with no codes here, such as ${bare[0].lookupType}`;
    source.notify(note(reason, "a formula reads only the codes' meanings, so import the file of codes"));
  }
  return [...byType.values()].flatMap((rows) => {
    const meanings = new Map<string, ExportRow>();
    for (const row of rows) {
      const { lookupType, lookupCode: code, meaning, place, language } = row;
      const earlier = code === undefined ? undefined : meanings.get(code);
      if (!lookupType || !code || !meaning)
        source.refuse(place, "a lookup code needs its type, its code and its meaning");
      else if (!earlier) meanings.set(code, row);
      else if (earlier.meaning !== meaning && earlier.language === language) {
        source.refuse(
          place,
          `the code ${quote(code)} has another meaning at ${formatPlace(earlier.place)}, which is kept`,
        );
      }
    }
    const [{ lookupType: name = "", place }] = rows;
    const definition = Object.fromEntries([...meanings].map(([code, { meaning }]) => [code, meaning]));
    return meanings.size > 0 ? { section: "lookups", name, place, definition } : [];
  });
}

/** Each is a table that a data file's `value_sets` can name. */
export function valueSetEntries(source: Export): Entry[] {
  const rows = source
    .rows("value sets")
    .filter(
      (row) => (row.valueSet && row.value) || source.refuse(row.place, "a value needs its ValueSetCode and its Value"),
    );
  const enabled = rows.filter((row) => !/^n/i.test(row.enabled ?? ""));
  if (enabled.length < rows.length)
    source.notify(note(`passed over ${plural(rows.length - enabled.length, "disabled value")} of value sets`));
  return [...groupBy(enabled, ({ valueSet = "" }) => valueSet.toUpperCase()).values()].map((own) => {
    const [{ valueSet: name = "", place }] = own;
    const once = groupBy(own, ({ value, independentValue }) => `${value}\n${independentValue}`).values();
    const cells = [...once].map(([{ value = "", independentValue = "", description = "" }]) => [
      value,
      independentValue,
      description,
    ]);
    return {
      section: "value_sets",
      name,
      place,
      definition: {},
      table: [["value", "independent_value", "description"], ...cells],
    };
  });
}
