// Reads the cells of one worksheet (ECMA-376 part 1, 18.3). They are held in memory, since the list of merged ranges
// comes after them, and a table is read more than once.

import { type Cell, cellText } from "../../authoring/text/cell-readers.js";
import { FileError } from "../../authoring/text/errors.js";
import { FILE_LIMITS } from "../../authoring/text/limits.js";
import { formatCount } from "../../compiler/diagnostics/reporter.js";
import { cellTooLong } from "./csv-scanner.js";
import { isoCell, type NumberFormat, numberCell } from "./sheet-values.js";
import type { Attributes, XmlHandler } from "./xml.js";

/** What the other parts of a workbook say about the cells of its sheets. */
export interface SheetContext {
  readonly strings: readonly string[];
  /** By a cell's style. */
  readonly formats: readonly NumberFormat[];
  readonly is1904: boolean;
  /** Whether the workbook says that its formulas' stored results are out of date. */
  readonly needsCalculation: boolean;
  readonly keepsSpaces: boolean;
}

/** Rows and columns count from 0. */
interface Range {
  readonly top: number;
  readonly left: number;
  readonly bottom: number;
  readonly right: number;
}

const SAVE_AGAIN = "open the workbook in a spreadsheet, let it calculate, and save it";
const UNCALCULATED: Cell = { text: "#UNCALCULATED", fault: `this formula was never calculated; ${SAVE_AGAIN}` };
const STALE = `is a formula's result that the workbook marks as out of date; ${SAVE_AGAIN}`;

/** Joins the runs of a shared or inline string, without the phonetic guides (`rPh`) of Japanese names. */
export function appendRun(string: string, name: string, text: string, parent: string | undefined): string {
  if (name !== "t" || parent === "rPh" || string.length > FILE_LIMITS.cellBytes) return string;
  return string + unescapeText(text);
}

function unescapeText(text: string): string {
  return text.replace(/_x([\da-fA-F]{4})_/g, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
}

export function isTrue(flag: string | undefined): boolean {
  return flag === "1" || flag === "true";
}

export class Sheet implements XmlHandler {
  /** By row and column. Empty ones are holes. */
  readonly rows: (Cell[] | undefined)[] = [];
  width = 0;
  /** Of those that have values. */
  hiddenRows = 0;
  private filledRows = 0;
  private mergedCells = 0;
  /** Only the first cell of an array formula has the formula. */
  private arrayFormulas: Range[] = [];
  private row = -1;
  private column = -1;
  private isRowHidden = false;
  private cell: Attributes = {};
  private stored: string | undefined;
  private hasFormula = false;

  /** Reading may stop once `enoughRows` have values. */
  constructor(
    readonly name: string,
    private readonly context: SheetContext,
    private readonly enoughRows = Number.POSITIVE_INFINITY,
  ) {}

  isDone(): boolean {
    return this.filledRows >= this.enoughRows;
  }

  open(name: string, attributes: Attributes, parent: string | undefined): void {
    if (name === "c" && parent === "row") {
      // A cell or a row that gives no address follows the one before.
      if (attributes.r === undefined) this.column++;
      else [this.row, this.column] = this.locate(attributes.r);
      this.cell = attributes;
      this.stored = undefined;
      this.hasFormula = this.arrayFormulas.some(({ left, right }) => left <= this.column && this.column <= right);
    } else if (name === "row" && parent === "sheetData") {
      this.row = attributes.r === undefined ? this.row + 1 : this.locate(`A${attributes.r}`)[0];
      this.column = -1;
      this.isRowHidden = isTrue(attributes.hidden);
      if (this.arrayFormulas.length > 0)
        this.arrayFormulas = this.arrayFormulas.filter(({ bottom }) => bottom >= this.row);
    } else if (name === "f" && parent === "c") {
      this.hasFormula = true;
      if (attributes.t === "array" && attributes.ref?.includes(":"))
        this.arrayFormulas.push(this.range(attributes.ref));
    } else if (name === "mergeCell") this.merge(attributes.ref ?? "");
  }

  close(name: string, text: string, parent: string | undefined): void {
    if (name === "v" && parent === "c") this.stored = text;
    else if (name === "t") this.stored = appendRun(this.stored ?? "", name, text, parent);
    else if (name === "c" && parent === "row") this.store(this.hasFormula ? this.result() : this.value());
  }

  /** Programs that write formulas cannot calculate them. They store nothing, or 0 and a request to calculate. */
  private result(): Cell {
    const { stored, context } = this;
    if (stored === undefined || (stored === "" && this.cell.t !== "str")) return UNCALCULATED;
    if (!context.needsCalculation) return this.value();
    if (Number(stored) === 0 && this.cell.t !== "s") return UNCALCULATED;
    const cell = this.value();
    return typeof cell === "string" ? { text: cell, warning: STALE } : { ...cell, warning: STALE };
  }

  private value(): Cell {
    const { stored = "", cell, context } = this;
    const { t: type = "n", s: style = 0 } = cell;
    const bare = stored.trim();
    if (type === "inlineStr") return this.text(stored);
    if (type === "str") return this.text(unescapeText(stored));
    if (bare === "") return "";
    if (type === "s") return this.text(context.strings[Number(bare)] ?? this.damaged(`it has no string ${bare}`));
    if (type === "b") return isTrue(bare) ? "TRUE" : "FALSE";
    if (type === "e") return { text: bare, fault: `the workbook has ${bare} here, and no value` };
    const format = context.formats[Number(style)] ?? "number";
    return (type === "d" ? isoCell : numberCell)(bare, format, context.is1904);
  }

  private text(text: string): string {
    const mayBeLong = 3 * text.length > FILE_LIMITS.cellBytes;
    if (mayBeLong && Buffer.byteLength(text) > FILE_LIMITS.cellBytes)
      throw cellTooLong(this.name, this.row + 1, this.column + 1);
    return this.context.keepsSpaces ? text : text.trim();
  }

  private store(cell: Cell): void {
    if (cell === "") return;
    const { rows, row, column } = this;
    this.width = Math.max(this.width, column + 1);
    this.checkExtent(Math.max(rows.length, row + 1) * this.width);
    if (!rows[row]) {
      rows[row] = [];
      this.filledRows++;
      if (this.isRowHidden) this.hiddenRows++;
    }
    if (rows[row][column] !== undefined) this.damaged(`row ${row + 1} has column ${column + 1} twice`);
    rows[row][column] = cell;
  }

  /**
   * A merged range stores its value in the first cell. An amount beside two people may be for each or for both, so the
   * other cells are neither copies of it nor empty: they fail when they are read.
   */
  private merge(address: string): void {
    const { top, left, bottom, right } = this.range(address);
    const first = this.rows[top]?.[left];
    if (first === undefined || cellText(first) === "") return;
    const covered = {
      text: "",
      fault: `this cell is part of the merged range ${address}; unmerge it, and fill in each cell`,
    };
    for (let row = top; row <= Math.min(bottom, this.rows.length - 1); row++) {
      const cells = this.rows[row];
      this.mergedCells += Math.min(right + 1, this.width) - left;
      this.checkExtent(this.mergedCells);
      for (let column = left; cells && column <= Math.min(right, this.width - 1); column++) {
        if (row > top || column > left) cells[column] = covered;
      }
    }
  }

  private checkExtent(cells: number): void {
    if (cells <= FILE_LIMITS.workbookCells) return;
    const reason = `the sheet spreads over more than the limit of ${formatCount(FILE_LIMITS.workbookCells)} cells`;
    throw new FileError({ file: this.name }, reason, "delete stray cells far from the table, or save the sheet as CSV");
  }

  private range(address: string): Range {
    const [first, last = first] = address.split(":").map((corner) => this.locate(corner));
    return { top: first[0], left: first[1], bottom: last[0], right: last[1] };
  }

  private locate(address: string): [row: number, column: number] {
    const [, letters, digits] =
      /^\$?([A-Z]{1,3})\$?([1-9]\d{0,8})$/i.exec(address) ?? this.damaged(`${address} is no address`);
    let column = 0;
    for (let at = 0; at < letters.length; at++) column = 26 * column + (letters.charCodeAt(at) & 31);
    return [Number(digits) - 1, column - 1];
  }

  private damaged(reason: string): never {
    throw new FileError({ file: this.name }, `the workbook is damaged: ${reason}`, "save it again as .xlsx or as CSV");
  }
}
