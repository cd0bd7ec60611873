// Makes entries of the rows of formulas and of globals, each with its dated versions.

import { findOracleType } from "../../compiler/formula-types/formula-types.js";
import { itemName } from "../../hrms/names.js";
import { formatPlace } from "../../hrms/problems.js";
import type { OracleKeys } from "../../hrms/schema/rules.js";
import { isArrayType } from "../../runtime/format/types.js";
import { BadCell, createReader } from "../text/cell-readers.js";
import { quote } from "../text/errors.js";
import { closed, type Entry, history, warnOfOpenEnds } from "./entry.js";
import { type Export, type ExportRow, groupBy, groupsOf, indexBy, tellsGroup } from "./export.js";

/** A formula that the workspace defines. */
export interface KnownFormula {
  readonly name: string;
  readonly type?: string;
  readonly oracle?: OracleKeys;
}

const GROUP_KEYS = ["group_name", "group_source_id", "group_id", "legislation"] as const;
const GROUP_HINT = "if it is in several legislative data groups, choose one with --group";

export function formulaEntries(source: Export, known: readonly KnownFormula[]): Entry[] {
  const names = new FormulaNames(known);
  const records = recordsOf(source, withTypes(source), "formulaId", "formulaCode").flatMap(splitByType);
  const namesakes = groupBy(records, ([row]) => `${groupsOf(row)[0]} ${row.formulaCode?.toUpperCase()}`);
  return [...namesakes.values()].flatMap((group) =>
    group.flatMap((record) => {
      const rows = history(record.toSorted((left, right) => rank(left) - rank(right)));
      const latest = rows.find(({ from }) => from === rows.at(-1)?.from) as ExportRow;
      const { formulaCode: code = "", formulaType: type, description, place } = latest;
      const empty = rows.find((row) => row.formulaText === undefined);
      if (empty) source.warn(empty.place, `${code} has no text here, so this row is passed over`);
      const versions = versionsOf(
        source,
        rows.filter((row) => row.formulaText !== undefined),
        "formulaText",
        code,
      );
      if (!versions?.length) return [];

      const keys = oracleKeys(latest);
      const { name, isRenamed } = names.choose(latest, keys);
      if (isRenamed)
        source.warn(place, `another formula is called ${code}, so this one is imported as ${name}`, GROUP_HINT);
      // An id differs from server to server, so it is kept only where nothing else tells two formulas apart.
      const id = group.length > 1 && latest.formulaId;
      const oracle = { ...(itemName(name) !== code && { code }), ...keys, ...(id && { formula_id: id }) };
      const definition = { type, description, oracle: Object.keys(oracle).length > 0 ? oracle : undefined };
      return { section: "formulas", name, place, definition, versions };
    }),
  );
}

function withTypes(source: Export): ExportRow[] {
  const typeOf = indexBy(source.rows("formula types"), "formulaTypeId");
  const rows = source.rows("formulas").map((row) => {
    const { formulaType, formulaTypeName } = row.formulaType ? row : (typeOf(row.formulaTypeId) ?? row);
    // Few base names are published, so one that we do not know gives way to a display name that we do.
    const ours = row.isLoaded ? undefined : [formulaType, formulaTypeName].find((name) => findOracleType(name));
    return { ...row, formulaType: ours ?? formulaType };
  });
  const untyped = rows.find((row) => row.formulaTypeId && !row.formulaType);
  const hint = "export FORMULA_TYPE_NAME too, or import FF_FORMULA_TYPES_VL with this file";
  if (untyped)
    source.warn(untyped.place, "formulas such as this one have only the id of their type, so they get none", hint);
  return rows;
}

/** Gives each imported formula the name that the workspace has for it, or else one that no other has. */
class FormulaNames {
  private readonly unmatched: Map<string, KnownFormula[]>;
  private readonly taken: Set<string>;

  constructor(known: readonly KnownFormula[]) {
    this.unmatched = groupBy(known, ({ name, oracle }) => itemName(oracle?.code ?? name));
    this.taken = new Set(known.map(({ name }) => itemName(name)));
  }

  choose(row: ExportRow, keys: OracleKeys): { name: string; isRenamed?: boolean } {
    const { formulaCode: code = "", formulaType: type, formulaId } = row;
    const all = this.unmatched.get(itemName(code)) ?? [];
    const candidates = all.filter(({ oracle }) => mayBeOne(oracle, keys));
    const found =
      candidates.find(({ oracle }) => formulaId && oracle?.formula_id === formulaId) ??
      candidates.find((each) => each.type === type) ??
      candidates[0];
    if (found) return all.splice(all.indexOf(found), 1)[0];
    const stem = `${code}_${itemName(groupsOf(row)[0] ?? formulaId ?? type ?? "global")}`;
    let name = code;
    for (let count = 1; this.taken.has(itemName(name)); count++) name = count === 1 ? stem : `${stem}_${count}`;
    this.taken.add(itemName(name));
    return { name, isRenamed: name !== code };
  }
}

function oracleKeys(row: ExportRow): OracleKeys {
  const keys = {
    name: row.formulaName === row.formulaCode ? undefined : row.formulaName,
    source_owner: row.sourceOwner,
    source_id: row.sourceId,
    group_name: row.groupName,
    group_source_id: row.groupSourceId,
    group_id: row.groupId ?? row.businessGroupId,
    legislation: row.legislation,
    global: (tellsGroup(row) && groupsOf(row).length === 0) || undefined,
  };
  return Object.fromEntries(Object.entries(keys).filter(([, value]) => value !== undefined));
}

/** Two formulas of one code are the same formula, unless they are known to be in different groups. */
function mayBeOne(left: OracleKeys | null = {}, right: OracleKeys): boolean {
  const told = GROUP_KEYS.find((key) => left?.[key] && right[key]);
  if (told) return left?.[told] === right[told];
  return !GROUP_KEYS.some((key) => (left?.global && right[key]) || (right.global && left?.[key]));
}

export function globalEntries(source: Export): Entry[] {
  const records = recordsOf(source, source.rows("globals"), "globalId", "global").map(history);
  return [...groupBy(records, ([{ global = "" }]) => itemName(global)).values()].flatMap((namesakes) => {
    // The chosen group's own global outranks the one of no group.
    const rivals =
      source.group === undefined
        ? namesakes
        : namesakes.filter((each, at) => at > 0 || namesakes.length === 1 || groupsOf(each[0]).length > 0);
    const [rows] = rivals;
    const spell = (own: readonly ExportRow[]) =>
      [...new Set(own.map((row) => `${row.from} ${row.to} ${row.globalValue}`))].join();
    const other = rivals.find((each) => spell(each) !== spell(rows));
    if (other) {
      const reason = `the global ${rows[0].global} differs from its namesake at ${formatPlace(rows[0].place)}, so neither is imported`;
      return source.refuse(other[0].place, reason, GROUP_HINT) ?? [];
    }
    const { global: name = "", description, dataType, place } = rows[rows.length - 1];
    const what = `the global ${name}`;
    const type = source.typeOf(dataType, rows[0], what);
    if (!type) return [];
    if (isArrayType(type)) return source.refuse(place, `${what} is an array, which a global cannot be`) ?? [];
    // Oracle stores a number with a point, and with no grouping.
    const reader = createReader(type as "text", { decimal: "point" });
    const values: ExportRow[] = [];
    for (const row of rows) {
      const text = row.globalValue ?? "";
      const value =
        type === "number" && text.includes(",") ? new BadCell(`${quote(text)} has a comma`) : reader.read(text);
      if (value instanceof BadCell) return source.refuse(row.place, `${what} is a ${type}, and ${value.reason}`) ?? [];
      if (value !== null) values.push({ ...row, globalValue: String(value) });
      else source.warn(row.place, `${what} has no value here, so this row is passed over`);
    }
    const versions = versionsOf(source, values, "globalValue", what);
    return versions?.length ? { section: "globals", name, place, definition: { type, description }, versions } : [];
  });
}

/** Of rows that are repeated by language, one whose type we know is the English one. */
function rank({ formulaType }: ExportRow): number {
  return findOracleType(formulaType) ? 0 : 1;
}

/** The rows of each record, the global ones first. An id or a source key tells a row whose name is translated or blank. */
function recordsOf(
  source: Export,
  rows: readonly ExportRow[],
  id: "formulaId" | "globalId",
  field: "formulaCode" | "global",
) {
  const keyOf = (row: ExportRow) => row[id] ?? (row.sourceId && `${row.sourceOwner} ${row.sourceId}`);
  const siblings = groupBy(rows, (row) => `${row.place.file} ${keyOf(row)}`);
  const idsByName = new Map<string, (string | undefined)[]>();
  const named = rows.flatMap((row) => {
    const first = keyOf(row)
      ? history(siblings.get(`${row.place.file} ${keyOf(row)}`) ?? []).find((each) => each[field])
      : row;
    if (!first?.[field]) return source.refuse(row.place, "this row has no name") ?? [];
    const name = `${groupsOf(first)[0] ?? ""}\n${first[field].toUpperCase()}`;
    // Two ids in one file are two records, though no column may say which group each is in.
    const ids = idsByName.get(`${row.place.file} ${name}`) ?? [];
    if (!ids.includes(row[id])) idsByName.set(`${row.place.file} ${name}`, [...ids, row[id]]);
    const ordinal = ids.includes(row[id]) ? ids.indexOf(row[id]) : ids.length;
    return { row: { ...row, [field]: first[field] }, key: `${name}\n${ordinal}` };
  });
  const isGlobal = ([{ key }]: typeof named) => Number(key.startsWith("\n"));
  const records = [...groupBy(named, ({ key }) => key).values()];
  return records.sort((left, right) => isGlobal(right) - isGlobal(left)).map((record) => record.map(({ row }) => row));
}

/** E-Business Suite lets formulas of different types share a name. */
function splitByType(rows: ExportRow[]): ExportRow[][] {
  const days = [...groupBy(rows, ({ from = "" }) => from).values()];
  const hasClash = days.some(([first, ...rest]) => rest.some((row) => row.formulaText !== first.formulaText));
  return hasClash ? [...groupBy(rows, (row) => row.formulaType ?? row.formulaTypeId ?? "").values()] : [rows];
}

/** Rows with one first day count once if they agree. If they do not, nothing says which is right. */
function versionsOf(source: Export, rows: readonly ExportRow[], field: "formulaText" | "globalValue", what: string) {
  const versions = [];
  for (const [first, ...rest] of groupBy(rows, ({ from = "" }) => from).values()) {
    const { from, to, [field]: text = "" } = first;
    const other = rest.find((row) => row[field]?.replaceAll("\r", "") !== text.replaceAll("\r", ""));
    if (other) {
      const reason = `${what} differs from that at ${formatPlace(first.place)}, which starts on the same day, so neither is imported`;
      return source.refuse(
        other.place,
        reason,
        from ? GROUP_HINT : "export EFFECTIVE_START_DATE too, if they are versions",
      );
    }
    versions.push({ from, to, text });
  }
  warnOfOpenEnds(source, rows, what);
  return closed(versions);
}
