// An import has three steps. node/exchange reads each file, whatever its format, into rows of known fields, which gather
// in an `Export`. Each other file here makes the rows of one kind into entries, which are definitions in the workspace's
// own terms. Last, merge.ts weighs each entry against the workspace and against what the last import brought.

import { END_OF_TIME } from "../../hrms/effective-dates.js";
import type { Place } from "../../hrms/problems.js";
import { TYPES, type Type } from "../../runtime/format/types.js";
import { BadCell, type Conventions, createReader } from "../text/cell-readers.js";
import { FileError, type Notify, note, plural, quote, warning } from "../text/errors.js";
import { FIELD_KEYS, type Field, fieldsIn, type Kind, kindOf } from "./columns.js";

/** A field is absent where it is blank. Dates are like `2026-01-31`, and the end of time is absent too. */
export type ExportRow = { readonly [field in Field]?: string } & {
  readonly place: Place;
  /** The fields that its file has, blank or not. */
  readonly has: ReadonlySet<Field>;
  /** In a loader file, a blank keeps an earlier value, and what is not mentioned stays as it is. */
  readonly isLoaded?: boolean;
};

/** Cells as they were written, keyed as `headingKey` gives. */
export interface RawRow {
  readonly line?: number;
  readonly cells: Readonly<Record<string, string | undefined>>;
}

export interface RawTable {
  readonly file: string;
  readonly keys: ReadonlySet<string>;
  readonly rows: readonly RawRow[];
  readonly isLoaded?: boolean;
}

export interface ExportOptions extends Pick<Conventions, "dateOrder"> {
  readonly notify: Notify;
  /** Takes only the rows of this legislative data group, and those of none. */
  readonly group?: string;
}

const DATE_FIELDS = ["from", "to", "innerFrom", "innerTo"] as const;
const TYPE_CODES = new Map([
  ["N", "number"],
  ["T", "text"],
  ["D", "date"],
]);
/** A query's default format writes the end of time so, which would otherwise be a day of 2012. */
const SHORT_END_OF_TIME = /^(31[-/. ](DEC|12)|12\/31)[-/. ]12$/i;
const SHORT_YEAR = /^\d\d?[-/. ]\w{1,3}[-/. ]\d\d(?!\d)/;

export class Export {
  /** How many rows and entries could not be taken. Each has been reported. */
  refused = 0;
  private hasBaseNames = false;
  private readonly byKind = new Map<Kind, ExportRow[]>();

  constructor(private readonly options: ExportOptions) {}

  get notify(): Notify {
    return this.options.notify;
  }

  get group(): string | undefined {
    return this.options.group;
  }

  /** English rows come first, since of rows that are repeated by language the first is kept. */
  rows(kind: Kind): ExportRow[] {
    const rows = this.byKind.get(kind) ?? [];
    const isEnglish = ({ language = "US" }: ExportRow) => language.toUpperCase() === "US";
    return rows.every(isEnglish) ? rows : [...rows.filter(isEnglish), ...rows.filter((row) => !isEnglish(row))];
  }

  /** Only one product has each of these columns. */
  get dialect(): "fusion" | "r12" | undefined {
    const rows = [...this.byKind.values()].flatMap((each) => each.slice(0, 1));
    if (rows.some(({ isLoaded, has }) => isLoaded || has.has("groupId") || has.has("groupName"))) return "fusion";
    return rows.some(({ has }) => has.has("businessGroupId")) ? "r12" : this.hasBaseNames ? "fusion" : undefined;
  }

  /** Gives what the table holds, or `undefined` if its headings show nothing that is imported. */
  add(table: RawTable, kind = kindOf(fieldsIn(table.keys))): Kind | undefined {
    if (!kind) return undefined;
    const { file, keys, isLoaded } = table;
    const has = fieldsIn(keys);
    this.hasBaseNames ||= [...keys].some((key) => key.startsWith("BASE"));
    const fields = FIELD_KEYS.filter(([field]) => has.has(field));
    let rows = table.rows.map(({ line, cells }) => {
      const row: { -readonly [key in keyof ExportRow]: ExportRow[key] } = { place: { file, line }, has, isLoaded };
      for (const [field, own] of fields) {
        const text = cells[own.find((key) => cells[key]?.trim()) ?? ""];
        if (text) row[field] = field === "formulaText" || field === "globalValue" ? text : text.trim();
      }
      return row;
    });
    for (const field of DATE_FIELDS) if (has.has(field)) rows = this.withDays(rows, field);
    const kept = rows.filter((row) => this.isOfGroup(row));
    if (kept.length < rows.length) {
      this.notify(note(`${file}: passed over ${plural(rows.length - kept.length, "row")} of other groups`));
    }
    this.byKind.set(kind, (this.byKind.get(kind) ?? []).concat(kept));
    return kind;
  }

  refuse(place: Place, reason: string, hint?: string): undefined {
    this.refused++;
    const heading = place.heading ? `column ${place.heading}: ` : "";
    this.notify({ file: place.file, line: place.line, severity: "error", message: heading + reason, hint });
  }

  warn(place: Place, message: string, hint?: string): void {
    this.notify({ ...place, ...warning(message, hint) });
  }

  /** It refuses the row if the code is unknown. */
  typeOf(code: string | undefined, { place }: ExportRow, what: string): Type | undefined {
    const type = typeOfCode(code ?? "");
    const reason = code ? `${what} has the unknown data type ${quote(code)}` : `${what} has no data type`;
    return type ?? this.refuse(place, reason, "the types are N, T and D, or two of those for an array");
  }

  private isOfGroup(row: ExportRow): boolean {
    const names = groupsOf(row).map((name) => name.toUpperCase());
    const { group } = this.options;
    return group === undefined || names.length === 0 || names.includes(group.toUpperCase());
  }

  private withDays<Row extends ExportRow>(rows: Row[], field: (typeof DATE_FIELDS)[number]): Row[] {
    const reader = createReader("date", { dateOrder: this.options.dateOrder });
    // A day's midnight is in the server's zone, whatever its offset.
    const textOf = (row: Row) => row[field]?.replace(/(?<=T00:00:00[.0]*)[+-]\d\d:?\d\d$/, "") ?? "";
    const doubts = rows.map((row) => (row[field] ? reader.observe(textOf(row)) : undefined));
    const doubtful = reader.isDecided ? -1 : doubts.findIndex(Boolean);
    if (doubtful >= 0) throw new FileError(rows[doubtful].place, `${doubts[doubtful]?.reason}`, doubts[doubtful]?.hint);
    const isEnd = field === "to" || field === "innerTo";
    const short = rows.find((row) => SHORT_YEAR.test(textOf(row)));
    if (short) {
      const reading = isEnd ? "31 December 12 is read as the end of time, and others" : "they are read";
      const reason = `dates such as ${short[field]} have no century, so ${reading} as near this year`;
      this.warn(short.place, reason, "export them with TO_CHAR(…, 'YYYY-MM-DD')");
    }
    return rows.flatMap((row) => {
      const isOpen = !row[field] || row[field] === "#NULL" || (isEnd && SHORT_END_OF_TIME.test(textOf(row)));
      const date = isOpen ? END_OF_TIME : reader.read(textOf(row));
      if (date instanceof BadCell) return this.refuse(row.place, date.reason, date.hint) ?? [];
      const day = String(date).slice(0, 10);
      return { ...row, [field]: isOpen || (isEnd && day >= END_OF_TIME) ? undefined : day };
    });
  }
}

/** From a code such as `N` or `TN`, or a type's name. */
export function typeOfCode(code: string): Type | undefined {
  const spelled = [...code.toUpperCase()].map((letter) => TYPE_CODES.get(letter) ?? "?").join("_");
  return TYPES.find((each) => each === spelled || each === code.toLowerCase());
}

/** Whether its file has a column for the group, so that a blank means that it has none. */
export function tellsGroup({ has }: ExportRow): boolean {
  return (["groupName", "groupSourceId", "groupId", "businessGroupId"] as const).some((field) => has.has(field));
}

/** All that a row calls its legislative data group or its business group. One with none is global. */
export function groupsOf({ groupName, groupSourceId, groupId, businessGroupId, legislation }: ExportRow): string[] {
  const own = [groupName, groupSourceId, groupId, businessGroupId].filter((name) => name !== undefined);
  return (own.length > 0 || !legislation ? own : [legislation]).filter((name) => name !== "#NULL");
}

export function groupBy<T>(list: Iterable<T>, keyOf: (each: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const each of list) {
    const key = keyOf(each);
    if (!groups.get(key)?.push(each)) groups.set(key, [each]);
  }
  return groups;
}

/** Finds the first row of an id, so that a view that was exported alone can be joined to another. */
export function indexBy(rows: readonly ExportRow[], id: Field): (key: string | undefined) => ExportRow | undefined {
  const groups = groupBy(rows, (row) => row[id] ?? "");
  return (key) => (key === undefined ? undefined : groups.get(key)?.[0]);
}
