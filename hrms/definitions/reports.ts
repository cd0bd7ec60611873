// Writes a report's layout as a QuickPaint formula: a text for each line, and before it one for each field of the line.

import { checkFormatModel } from "../../compiler/format-models.js";
import { NameMap } from "../names.js";
import type { Place, Problems } from "../problems.js";
import type { Definition, Named } from "./definitions.js";
import { refer } from "./definitions.js";
import { FormulaText, quote, type Readable } from "./formula-text.js";
import { REPORT_TYPE } from "./formula-types.js";

export interface Report extends Named {
  /** The user's formula, which runs in place of the generated one. */
  readonly formula?: string;
  readonly generated?: string;
  readonly set?: string;
}

/** A doubled brace, a field, a brace that is neither, or text. */
const PIECE = /\{\{|\}\}|\{([^{}:]*)(?::([^{}]*))?\}|[{}]|[^{}]+/g;
const WIDEST_FIELD = 120;
const NAMES_A_LINE = 10;

export function readReports(model: Readable, problems: Problems): NameMap<Report> {
  const reports = new NameMap<Report>();
  for (const definition of model.definitions.reports.values()) {
    const { name, at, formula, layout, set } = definition;
    if (!layout && !formula) problems.add(at(), "MISSING_KEY", `the report ${name} needs layout or formula`);
    if (set) refer(model.definitions.assignment_sets, set, "assignment set", at("set"), problems);
    const generated = layout ? new Painter(model, problems).paint(definition, layout) : undefined;
    reports.set(name, { name, at, formula, generated, set });
  }
  return reports;
}

class Painter {
  private readonly text: FormulaText;
  private readonly statements: string[] = [];
  /** What must hold for the line under way to be printed. */
  private readonly conditions: string[] = [];
  private fields = 0;

  constructor(
    private readonly model: Readable,
    private readonly problems: Problems,
  ) {
    this.text = new FormulaText(model, problems);
  }

  paint({ name, at }: Definition<"reports">, layout: string): string {
    const lines = layout.replace(/\r?\n$/, "").split(/\r?\n/);
    const names = lines.map((line, index) => {
      const output = numbered("LINE", index + 1);
      const pieces = this.pieces(line, placeOfLine(at("layout"), lines.length > 1 ? index + 1 : 0));
      const conditions = this.conditions.splice(0).join(" AND ");
      this.statements.push(`${conditions && `IF ${conditions} THEN\n  `}${output} = ${pieces.join(" + ") || "''"}`);
      return index > 0 && index % NAMES_A_LINE === 0 ? `\n  ${output}` : ` ${output}`;
    });
    return this.text.finish(REPORT_TYPE, "report", name, [...this.statements, "", `RETURN${names.join(",")}`]);
  }

  private pieces(line: string, place: Place): string[] {
    const pieces: string[] = [];
    let words = "";
    for (const [piece, item, style] of line.matchAll(PIECE)) {
      if (item !== undefined) {
        if (words) pieces.push(quote(words));
        pieces.push(this.field(item.trim(), style || undefined, place));
        words = "";
      } else if (piece === "{" || piece === "}") {
        const hint = `write a field as {ITEM}, and the brace itself as ${piece}${piece}`;
        this.problems.add(place, "BAD_VALUE", `a ${piece} in the layout has no partner`, hint);
      } else words += piece === "{{" || piece === "}}" ? piece[0] : piece;
    }
    return words ? [...pieces, quote(words)] : pieces;
  }

  /** An item that is empty shows as nothing, or as spaces where the field has a width or a format. */
  private field(item: string, style: string | undefined, place: Place): string {
    const hidesLine = item.endsWith("?");
    const operand = this.text.operand(hidesLine ? item.slice(0, -1) : item, place);
    if (!operand) return "''";
    const { name, type, mayBeEmpty } = operand;
    // The default of a number is zero.
    if (hidesLine && type === "number") this.conditions.push(`${name} <> 0`);
    else if (hidesLine && mayBeEmpty) this.conditions.push(`NOT ${name} WAS DEFAULTED`);
    const fault = style && type !== "text" ? checkFormatModel(type, style) : undefined;
    if (fault) {
      const hint = `write it like {${name}:${type === "date" ? "DD Mon YYYY" : "9,990.00"}}`;
      this.problems.add(place, "BAD_VALUE", `the format of ${name}: ${fault.message}`, hint);
    }
    let shown = name;
    if (type === "date") shown = `TO_TEXT(${name}, ${quote(style ?? "DD-MON-YYYY")})`;
    else if (type === "number") shown = style ? `NUM_TO_CHAR(${name}, ${quote(style)})` : `TO_TEXT(${name})`;
    else if (style) {
      const width = /^\d+$/.test(style) ? Number(style) : 0;
      if (width >= 1 && width <= WIDEST_FIELD) return this.fit(name, String(width), width);
      const message = `${name} is text, so what follows its colon must be a width from 1 to ${WIDEST_FIELD}`;
      this.problems.add(place, "BAD_VALUE", message);
    }
    if (!mayBeEmpty || hidesLine) return shown;
    const field = numbered("FIELD", ++this.fields);
    // A name of a month or a day may be longer than its format.
    const blank = style ? this.fit("' '", `LENGTH(${field})`, 3 * style.length) : "''";
    this.statements.push(`${field} = ${shown}`, `IF ${name} WAS DEFAULTED THEN ${field} = ${blank}`);
    return field;
  }

  /** A copy of the formula must compile in the workspace's dialect, and `r11` has no `RPAD`. */
  private fit(text: string, width: string, widest: number): string {
    if (this.model.definitions.settings.dialect !== "r11") return `RPAD(${text}, ${width})`;
    return `SUBSTR(${text} + ${quote(" ".repeat(widest))}, 1, ${width})`;
  }
}

function numbered(stem: string, number: number): string {
  return stem + String(number).padStart(2, "0");
}

/** A layout of several lines is written as a block, which starts on the line after its key. */
function placeOfLine(key: Place, offset: number): Place {
  return key.line && offset > 0 ? { file: key.file, line: key.line + offset } : key;
}
