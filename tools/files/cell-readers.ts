// A reader turns the cells of one column into values, and keeps what they have shown of the column's convention.

import type { ScalarType } from "../../runtime/format/types.js";
import type { FormulaDate } from "../../runtime/values/date.js";
import { Decimal } from "../../runtime/values/decimal.js";
import type { Scalar } from "../../runtime/values/value.js";
import { type DateOrder, readDate } from "./dates.js";
import { quote } from "./errors.js";
import { type DecimalMark, readNumber } from "./numbers.js";
import type { Cell } from "./records.js";

export interface Conventions {
  /** Each holds for every column, in place of what its values show. */
  readonly decimal?: DecimalMark;
  readonly dateOrder?: DateOrder;
  /** Settles the century of a two-digit year. The default is the clock's. */
  readonly thisYear?: number;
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

  /** Learns from a cell. If it could still mean two things, says which, and how to choose. */
  abstract observe(text: string): BadCell | undefined;

  protected abstract parse(text: string): Scalar | BadCell;

  read(cell: Cell): Scalar | BadCell {
    if (typeof cell === "string") return cell === "" ? null : this.parse(cell);
    if (cell.kind === "error") return new BadCell(`the workbook has ${cell.text} here, and no value`);
    return this.parseNative(cell.text);
  }

  /** The cell as we would write it, so that it reads the same in any file. A bad one stays as it is. */
  respell(text: string): string {
    const value = this.parse(text);
    return value instanceof BadCell ? text : String(value ?? "");
  }

  protected parseNative(number: string): Scalar | BadCell {
    return this.parse(number);
  }
}

class TextReader extends CellReader {
  readonly type = "text";
  readonly isDecided = true;

  observe(): undefined {}

  protected parse(text: string): string {
    return text;
  }
}

export class NumberReader extends CellReader {
  readonly type = "number";
  /** The cell that decided, unless an option did. */
  private witness: string | undefined;

  constructor(
    public mark: DecimalMark | undefined,
    private readonly lonePointIsDecimal: boolean,
  ) {
    super();
  }

  get isDecided(): boolean {
    return this.mark !== undefined;
  }

  observe(text: string): BadCell | undefined {
    if (this.mark || !/[.,]/.test(text)) return undefined;
    const { point, comma } = readNumber(text);
    if (point === comma) return undefined;
    if (point && comma && !(this.lonePointIsDecimal && text.includes("."))) {
      const hint = `give --decimal point for ${point}, or --decimal comma for ${comma}`;
      return new BadCell(`${quote(text)} could be ${point} or ${comma}`, hint);
    }
    this.mark = point ? "point" : "comma";
    this.witness = text;
    return undefined;
  }

  override respell(text: string): string {
    const plain = readNumber(text)[this.mark ?? "point"];
    // Unlike the value, this spelling keeps the zeros of 12.50.
    return plain === undefined || /e/i.test(plain) ? super.respell(text) : plain;
  }

  protected parse(text: string): Decimal | null | BadCell {
    const doubt = this.observe(text);
    if (doubt) return doubt;
    const readings = readNumber(text);
    const plain = readings[this.mark ?? "point"];
    if (plain !== undefined) return this.parseNative(plain);
    if (text.trim() === "") return null;
    if (!readings.point && !readings.comma) return new BadCell(`${quote(text)} is not a number`);
    const source = this.witness ? `${quote(this.witness)} set for this column` : "was asked for";
    return new BadCell(`${quote(text)} does not fit the decimal ${this.mark} that ${source}`);
  }

  protected override parseNative(number: string): Decimal | BadCell {
    try {
      return Decimal.from(number);
    } catch {
      return new BadCell(`${quote(number)} is not a number smaller than 1E126`);
    }
  }
}

const REMEMBERED_DATES = 50_000;

class DateReader extends CellReader {
  readonly type = "date";
  private witness: string | undefined;
  /** The same few dates fill most columns. */
  private readonly known = new Map<string, FormulaDate>();

  constructor(
    private order: DateOrder | undefined,
    private readonly thisYear: number,
  ) {
    super();
  }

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
      const hint = `give --date-order dmy for ${dmy}, or --date-order mdy for ${mdy}`;
      return new BadCell(`${quote(text)} could be ${dmy} or ${mdy}`, hint);
    }
    this.order = dmy ? "dmy" : "mdy";
    this.witness = text;
    return undefined;
  }

  protected parse(text: string): FormulaDate | null | BadCell {
    const seen = this.known.get(text) ?? this.observe(text);
    if (seen) return seen;
    const readings = readDate(text, this.thisYear);
    const date = readings[this.order ?? "dmy"];
    if (date) {
      if (this.known.size === REMEMBERED_DATES) this.known.clear();
      this.known.set(text, date);
      return date;
    }
    if (text.trim() === "") return null;
    if (!readings.dmy && !readings.mdy) return new BadCell(`${quote(text)} is not a date`, "write it like 2026-01-31");
    const source = this.witness ? `${quote(this.witness)} set for this column` : "was asked for";
    return new BadCell(`${quote(text)} does not fit the order ${this.order} that ${source}`);
  }
}

/** In a file separated by semicolons or bars, a lone point may well group thousands. */
export function createReader(type: ScalarType, conventions: Conventions = {}, separator?: string): CellReader {
  if (type === "number") return new NumberReader(conventions.decimal, separator !== ";" && separator !== "|");
  if (type === "text") return new TextReader();
  return new DateReader(conventions.dateOrder, conventions.thisYear ?? new Date().getUTCFullYear());
}
