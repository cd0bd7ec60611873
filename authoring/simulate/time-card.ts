// A time card's rows, as the records that a rule is given.

import type { Place } from "../../hrms/problems.js";
import { elementType, isArrayType, type ScalarType } from "../../runtime/format/types.js";
import type { FormulaDate } from "../../runtime/values/date.js";
import { Decimal } from "../../runtime/values/decimal.js";
import type { Scalar } from "../../runtime/values/value.js";
import type { LoadedFormula } from "../project/formula.js";
import { toScalar } from "../scenario/values.js";
import { FileError, quote } from "../text/errors.js";
import { startOfDay, ZERO } from "./arithmetic.js";

export interface TimeCard {
  readonly file: string;
  readonly headings: readonly string[];
  /** Each cell is as typed, and empty where it has no value. */
  readonly rows: readonly { readonly line: number; readonly cells: readonly string[] }[];
}

export interface CardRecord {
  readonly position: "HEADER" | "DETAIL" | "END_DAY" | "END_PERIOD";
  readonly day: FormulaDate;
  /** Only a `DETAIL` record has these. The attributes are keyed as `attributeKey` gives. */
  readonly row?: TimeCard["rows"][number];
  readonly attributes?: ReadonlyMap<string, Scalar>;
  /** The hours of its day and of the card, up to and with this record. */
  readonly dayTotal: Decimal;
  readonly periodTotal: Decimal;
}

const OWN_TYPES = { DATE: "date", STARTTIME: "date", STOPTIME: "date", MEASURE: "number" } as const;
const OTHER_HEADINGS = new Map(
  Object.entries({
    DAY: "DATE",
    START: "STARTTIME",
    STOP: "STOPTIME",
    END: "STOPTIME",
    ENDTIME: "STOPTIME",
    HOURS: "MEASURE",
  }),
);
const CLOCK_TIME = /^\d\d?((:\d\d){1,2} ?([ap]\.?m\.?)?| ?[ap]\.?m\.?)$/i;
/** Such as `930` or `9.30`, which could be half past nine or 9.3 hours. */
const BARE_NUMBER = /^\d{1,4}([.,]\d+)?$/;
/** A workbook's time that has reached midnight, as `=B2+8/24` may, comes as one of these days. */
const SECOND_DAY = /^(1900-01-01|1904-01-02)[T ]?/;
const DURATION = /^(\d+):([0-5]\d)(?::([0-5]\d))?$/;
const PERSON = /^(PERSON|EMPLOYEE|WORKER|RESOURCE)(ID|NUMBER|NO|NAME)?$/;

/** What is left of a heading or an input's name when they are compared: `Start Time` is `StartTime`. */
export function attributeKey(name: string): string {
  return name.toUpperCase().replace(/[^\p{L}\p{N}]/gu, "");
}

/** The types of the attributes that every card may have, and of those that the rule declares. */
export function attributeTypes(versions: readonly LoadedFormula[]): Map<string, ScalarType> {
  const declared = versions
    .flatMap(({ inspection }) => inspection.inputs)
    .map(
      ({ name, type }) => [attributeKey(name), isArrayType(type) ? elementType(type) : type] as [string, ScalarType],
    );
  return new Map([...declared, ...Object.entries(OWN_TYPES)]);
}

/** The attribute that each column holds, if any. */
export function attributesOf(headings: readonly string[], types: ReadonlyMap<string, unknown>): (string | undefined)[] {
  const keys = headings.map(attributeKey);
  return keys.map((key) => {
    const meant = OTHER_HEADINGS.get(key);
    return types.has(key) ? key : meant && !keys.includes(meant) ? meant : undefined;
  });
}

/** The type with which to read a column of a file. Times of day and hours like `7:30` stay text, for `recordsOf`. */
export function columnType(key: string, type: ScalarType, sample: readonly string[]): ScalarType {
  const filled = sample.map((text) => text.trim()).filter(Boolean);
  if (key === "MEASURE") return filled.some((text) => DURATION.test(text)) ? "text" : type;
  if (key !== "STARTTIME" && key !== "STOPTIME") return type;
  return filled.length === 0 || filled.some((text) => clockTime(text) || BARE_NUMBER.test(text)) ? "text" : type;
}

/** A time with no day, spelled as it may follow a date. */
function clockTime(text: string): string | undefined {
  const time = SECOND_DAY.test(text) ? text.replace(SECOND_DAY, "") || "24:00" : text;
  return CLOCK_TIME.test(time) ? time.replace(/^\d+(?![\d:])/, "$&:00") : undefined;
}

function hoursOf(text: string): Decimal | undefined {
  const [, hours, minutes, seconds = 0] = DURATION.exec(text) ?? [];
  if (!hours) return undefined;
  return Decimal.from(hours).plus(Decimal.from(60 * Number(minutes) + Number(seconds)).dividedBy(3600));
}

/** A rule's totals would run on from one person's entries into the next one's. */
function checkOnePerson({ file, headings, rows }: TimeCard): void {
  for (const [column, heading] of headings.entries()) {
    if (!PERSON.test(attributeKey(heading))) continue;
    const named = rows.map(({ line, cells }) => ({ line, name: cells[column]?.trim() })).filter(({ name }) => name);
    const other = named.find(({ name }) => name.toUpperCase() !== named[0].name.toUpperCase());
    if (!other) continue;
    const reason = `a time card is one person's, and this has both ${quote(named[0].name)} and ${quote(other.name)}`;
    throw new FileError({ file, line: other.line, heading }, reason, "give each person a card of their own");
  }
}

/** A header, then each day's entries and its `END_DAY`, and last `END_PERIOD`. Throws a `FileError`. */
export function recordsOf(card: TimeCard, types: ReadonlyMap<string, ScalarType>): CardRecord[] {
  if (card.rows.length === 0) throw new FileError({ file: card.file }, "the time card has no entry");
  checkOnePerson(card);
  const keys = attributesOf(card.headings, types);
  const entries = card.rows.map((row) => readEntry(card, row, keys, types));
  entries.sort(
    (left, right) => left.day.compare(right.day) || (left.start ?? left.day).compare(right.start ?? right.day),
  );

  const totals = { dayTotal: ZERO, periodTotal: ZERO };
  const records: CardRecord[] = [{ position: "HEADER", day: entries[0].day, ...totals }];
  for (const [index, { day, row, attributes }] of entries.entries()) {
    const measure = attributes.get("MEASURE") as Decimal;
    totals.dayTotal = totals.dayTotal.plus(measure);
    totals.periodTotal = totals.periodTotal.plus(measure);
    records.push({ position: "DETAIL", day, row, attributes, ...totals });
    if (entries[index + 1]?.day.compare(day) === 0) continue;
    records.push({ position: "END_DAY", day, ...totals });
    if (index === entries.length - 1) records.push({ position: "END_PERIOD", day, ...totals });
    totals.dayTotal = ZERO;
  }
  return records;
}

function readEntry(
  { file, headings }: TimeCard,
  row: TimeCard["rows"][number],
  keys: readonly (string | undefined)[],
  types: ReadonlyMap<string, ScalarType>,
) {
  const placeOf = (key: string): Place => ({ file, line: row.line, heading: headings[keys.indexOf(key)] });
  const textOf = (key: string): string => row.cells[keys.indexOf(key)]?.trim() ?? "";
  const read = (key: string, data = textOf(key)): Scalar =>
    toScalar({ data, place: () => placeOf(key) }, types.get(key) as ScalarType, headings[keys.indexOf(key)]);
  const timeOn = (key: string, day: FormulaDate | null): FormulaDate | null => {
    const text = textOf(key);
    if (BARE_NUMBER.test(text))
      throw new FileError(placeOf(key), `${quote(text)} is not a time`, "write it like 09:30 or 5:30 PM");
    const time = clockTime(text);
    if (!time) return read(key) as FormulaDate | null;
    if (!day) throw new FileError(placeOf(key), `${quote(text)} has no day`, "give it in a column named date");
    return /^24:00(:00)?$/.test(time)
      ? startOfDay(day).addDays(1)
      : (read(key, `${startOfDay(day)} ${time}`) as FormulaDate);
  };
  const mistake = (reason: string, hint?: string) => new FileError({ file, line: row.line }, reason, hint);

  const date = read("DATE") as FormulaDate | null;
  const start = timeOn("STARTTIME", date);
  let stop = timeOn("STOPTIME", start ?? date);
  if (!date && !start) throw mistake("this entry has no day", "give it in a column named date or StartTime");
  const day = startOfDay(date ?? (start as FormulaDate));
  // A night shift may count for the day before or after.
  if (start && Math.abs(startOfDay(start).daysSince(day)) > 1)
    throw mistake(`this entry is for ${day}, but starts on ${startOfDay(start)}`);
  // A night shift stops on the next day.
  if (start && stop && stop.compare(start) < 0 && clockTime(textOf("STOPTIME"))) stop = stop.addDays(1);
  if (start && stop && stop.compare(start) < 0) throw mistake("this entry stops before it starts");
  const measure =
    hoursOf(textOf("MEASURE")) ??
    read("MEASURE") ??
    (start && stop && Decimal.from(stop.seconds - start.seconds).dividedBy(3600));
  if (!measure)
    throw mistake("this entry has no hours", "give them in a column named measure, or give StartTime and StopTime");

  const others = keys.flatMap((key) => (key && !(key in OWN_TYPES) ? [[key, read(key)] as const] : []));
  const attributes = new Map<string, Scalar>([
    ["TIMERECORDTYPE", start && stop ? "RANGE" : "MEASURE"],
    ...others,
    ["DATE", day],
    ["STARTTIME", start ?? day],
    ["STOPTIME", stop],
    ["MEASURE", measure],
  ]);
  return { row, day, start, attributes };
}
