// A reader turns the cells of one column into values. `1.234` and `03/04/2024` mean different things in different
// countries, so a reader also learns its column's convention, from the first cell that can be read only one way.

import type { ScalarType } from "../../runtime/format/types.js";
import type { FormulaDate } from "../../runtime/values/date.js";
import { Decimal } from "../../runtime/values/decimal.js";
import type { Scalar } from "../../runtime/values/value.js";
import { type DateOrder, readDate } from "./dates.js";
import { quote } from "./errors.js";
import { type DecimalMark, readNumber } from "./numbers.js";

const COMMA = 44;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;

export interface Conventions {
  /** Each holds for every column, in place of what its values show. */
  readonly decimal?: DecimalMark;
  readonly dateOrder?: DateOrder;
  /** Settles the century of a two-digit year. The default is the clock's. */
  readonly thisYear?: number;
  /** Whether a user chooses in `fastformula.yaml`, and not with the command's options. Hints say which. */
  readonly isInWorkspace?: boolean;
}

/** A workbook's cell that is more than its text. */
export interface SheetCell {
  readonly text: string;
  /** Its value as a number, which needs no convention. */
  readonly number?: string;
  /** Why it has no value, as with `#N/A`. */
  readonly fault?: string;
  /** How its value may differ from what the user sees. It completes a sentence that starts with the cell. */
  readonly warning?: string;
  /** The same, if it matters only to a column of text. */
  readonly textWarning?: string;
}

export type Cell = string | SheetCell;

export function cellText(cell: Cell): string {
  return typeof cell === "string" ? cell : cell.text;
}

/** Why a cell has no value. */
export class BadCell {
  constructor(
    readonly reason: string,
    readonly hint?: string,
  ) {}
}

export abstract class CellReader {
  abstract readonly type: ScalarType;
  /** Whether no later cell can change how one is read. */
  abstract readonly isDecided: boolean;

  constructor(protected readonly conventions: Conventions) {}

  /** Learns from a cell. If it could still mean two things, says which, and how to choose. */
  abstract observe(text: string): BadCell | undefined;

  /** False if these bytes of a cell surely have nothing to teach, which saves making a string of them. */
  abstract mayTell(bytes: Uint8Array, start: number, end: number): boolean;

  protected abstract parse(text: string): Scalar | BadCell;

  read(cell: Cell): Scalar | BadCell {
    if (typeof cell === "string") return cell === "" ? null : this.parse(cell);
    if (cell.fault) return new BadCell(cell.fault);
    return this.type === "number" && cell.number ? this.parsePlain(cell.number) : this.read(cell.text);
  }

  /** The cell as we would write it, so that it reads the same in any file. A bad one stays as it is. */
  normalise(cell: Cell): string {
    const value = this.read(cell);
    return value instanceof BadCell ? cellText(cell) : String(value ?? "");
  }

  protected parsePlain(number: string): Scalar | BadCell {
    return this.parse(number);
  }

  /** `meanings` has what the text would be under each value of the option that settles it. */
  protected ambiguity(text: string, option: "decimal" | "date-order", meanings: Record<string, unknown>): BadCell {
    const { isInWorkspace } = this.conventions;
    const name = isInWorkspace ? `${option.replace("-", "_")}:` : `--${option}`;
    const choices = Object.entries(meanings).map(([value, meaning]) => `${name} ${value} for ${meaning}`);
    const hint = `${isInWorkspace ? "in fastformula.yaml, under data, put" : "give"} ${choices.join(", or ")}`;
    return new BadCell(`${quote(text)} could be ${Object.values(meanings).join(" or ")}`, hint);
  }
}

export class TextReader extends CellReader {
  readonly type = "text";
  readonly isDecided = true;

  observe(): undefined {}

  mayTell(): boolean {
    return false;
  }

  protected parse(text: string): string {
    return text;
  }
}

export class NumberReader extends CellReader {
  readonly type = "number";
  mark: DecimalMark | undefined;
  /** The cell that decided, unless an option did. */
  private witness: string | undefined;

  constructor(
    conventions: Conventions,
    private readonly lonePointIsDecimal: boolean,
  ) {
    super(conventions);
    this.mark = conventions.decimal;
  }

  get isDecided(): boolean {
    return this.mark !== undefined;
  }

  observe(text: string): BadCell | undefined {
    if (this.mark || !/[.,]/.test(text)) return undefined;
    const { point, comma } = readNumber(text);
    if (point === comma) return undefined;
    if (point && comma && !(this.lonePointIsDecimal && text.includes("."))) {
      return this.ambiguity(text, "decimal", { point, comma });
    }
    this.mark = point ? "point" : "comma";
    this.witness = text;
    return undefined;
  }

  mayTell(bytes: Uint8Array, start: number, end: number): boolean {
    for (let at = start; at < end; at++) if (bytes[at] === COMMA || bytes[at] === POINT) return true;
    return false;
  }

  override normalise(cell: Cell): string {
    const plain = typeof cell === "string" ? readNumber(cell)[this.mark ?? "point"] : cell.number;
    // Unlike the value, this spelling keeps the zeros of 12.50.
    return plain === undefined || /e/i.test(plain) ? super.normalise(cell) : plain;
  }

  protected parse(text: string): Decimal | null | BadCell {
    const doubt = this.observe(text);
    if (doubt) return doubt;
    const readings = readNumber(text);
    const plain = readings[this.mark ?? "point"];
    if (plain !== undefined) return this.parsePlain(plain);
    if (text.trim() === "") return null;
    if (!readings.point && !readings.comma) return new BadCell(`${quote(text)} is not a number`, numberHint(text));
    const source = this.witness ? `${quote(this.witness)} set for this column` : "was asked for";
    return new BadCell(`${quote(text)} does not fit the decimal ${this.mark} that ${source}`);
  }

  protected override parsePlain(number: string): Decimal | BadCell {
    try {
      return Decimal.from(number);
    } catch {
      return new BadCell(`${quote(number)} is not a number smaller than 1E126`);
    }
  }
}

function numberHint(text: string): string | undefined {
  if (/\d\s?%$/.test(text)) return "a formula may want 5% as 5 or as 0.05, so write the one that it wants";
  if (/^\d+:\d\d$/.test(text)) return "write hours as a decimal, like 7.5 for 7:30";
  if (/^#+$/.test(text)) return "the spreadsheet's column was too narrow; widen it, and export it again";
  const isPlaceholder = /^(?:[-–—]|#?n\/?a|\(?null\)?|none|nil|nan)$/iu.test(text);
  return isPlaceholder ? "write 0 for zero, or leave it empty for a missing value" : undefined;
}

function dateHint(text: string): string {
  const isSerial = /^\d{5}(?:[.,]\d+)?$/.test(text);
  return isSerial ? "if this is a spreadsheet's count of days, format it as a date there" : "write it like 2026-01-31";
}

const REMEMBERED_DATES = 50_000;

export class DateReader extends CellReader {
  readonly type = "date";
  private witness: string | undefined;
  /** The same few dates fill most columns. */
  private readonly known = new Map<string | number, FormulaDate>();
  private lastDigits = -1;
  private last: FormulaDate | undefined = undefined;
  private order = this.conventions.dateOrder;
  private readonly thisYear = this.conventions.thisYear ?? new Date().getUTCFullYear();

  get isDecided(): boolean {
    return this.order !== undefined;
  }

  observe(text: string): BadCell | undefined {
    if (this.order || !/^\D*\d\d?[^\dA-Za-z]+\d/.test(text)) return undefined;
    const { dmy, mdy } = readDate(text, this.thisYear);
    if (dmy?.seconds === mdy?.seconds) return undefined;
    if (dmy && mdy) {
      // Where dates are written with points the day comes first, so only other values of the column can say otherwise.
      if (/^\s*\d+\./.test(text)) return undefined;
      return this.ambiguity(text, "date-order", { dmy, mdy });
    }
    this.order = dmy ? "dmy" : "mdy";
    this.witness = text;
    return undefined;
  }

  mayTell(bytes: Uint8Array, start: number, end: number): boolean {
    return start < end && isoDigits(bytes, start, end) < 0;
  }

  /** A cell spelled like `2024-03-25`, straight from its bytes. Any other gives `undefined`. */
  readIso(bytes: Uint8Array, start: number, end: number): FormulaDate | undefined {
    const digits = isoDigits(bytes, start, end);
    if (digits < 0) return undefined;
    if (digits !== this.lastDigits) {
      this.lastDigits = digits;
      this.last = this.known.get(digits) ?? this.remember(digits, readDate(String(digits).padStart(8, "0"), 0).dmy);
    }
    return this.last;
  }

  private remember(key: string | number, date: FormulaDate | undefined): FormulaDate | undefined {
    if (this.known.size === REMEMBERED_DATES) this.known.clear();
    if (date) this.known.set(key, date);
    return date;
  }

  protected parse(text: string): FormulaDate | null | BadCell {
    const seen = this.known.get(text) ?? this.observe(text);
    if (seen) return seen;
    const readings = readDate(text, this.thisYear);
    const date = this.remember(text, readings[this.order ?? "dmy"]);
    if (date) return date;
    if (text.trim() === "") return null;
    if (!readings.dmy && !readings.mdy) return new BadCell(`${quote(text)} is not a date`, dateHint(text));
    const source = this.witness ? `${quote(this.witness)} set for this column` : "was asked for";
    return new BadCell(`${quote(text)} does not fit the order ${this.order} that ${source}`);
  }
}

/** 20240325 for `2024-03-25`, and -1 for any other shape. */
function isoDigits(bytes: Uint8Array, start: number, end: number): number {
  if (end - start !== 10 || bytes[start + 4] !== MINUS || bytes[start + 7] !== MINUS) return -1;
  let digits = 0;
  for (let at = start; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >= 0 && digit <= 9) digits = 10 * digits + digit;
    else if (at !== start + 4 && at !== start + 7) return -1;
  }
  return digits;
}

/** In a file separated by semicolons or bars, a lone point may well group thousands. */
export function createReader(type: ScalarType, conventions: Conventions = {}, separator?: string): CellReader {
  if (type === "number") return new NumberReader(conventions, separator !== ";" && separator !== "|");
  return type === "text" ? new TextReader(conventions) : new DateReader(conventions);
}
