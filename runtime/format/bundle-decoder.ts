import { FormulaDate } from "../values/date.js";
import { Decimal } from "../values/decimal.js";
import { ByteReader } from "./bytes.js";
import { DIALECT_NAMES } from "./dialects.js";
import {
  type Bytecode,
  type Call,
  type Constant,
  createFormula,
  type Formula,
  PARAMETER_MODES,
  VARIABLE_KINDS,
  type Variable,
} from "./formula.js";
import { SCALAR_TYPES, TYPES, type Type } from "./types.js";
import { checkBytecode } from "./verify.js";
import { demand, entry } from "./verify-tables.js";

/** The flags above a variable's type and kind, which say what follows its name. */
export const HAS_DEFAULT = 1;
export const HAS_ELEMENT_DEFAULT = 2;
export const HAS_CONTEXTS = 4;

/**
 * The lengths of all the strings that one formula names, each counted as often as it is named. A few bytes can name a
 * long string, so this is what bounds the work of loading. It is far beyond what the longest source needs.
 */
const MOST_CHARACTERS = 2 ** 25;

/** Reads the body of a bundle, and throws at the first thing that is not valid. */
export class BundleDecoder extends ByteReader {
  /** The formula being read, for messages. */
  currentName: string | undefined;
  private strings: readonly string[] = [];
  private characters = 0;
  /** Formulas share most of their constants, so each is made once. The key joins its string's number and its type. */
  private readonly constants = new Map<number, Constant>();

  formulas(): Formula[] {
    this.strings = this.list(() => this.spelledString());
    const formulas = this.list(() => this.formula());
    this.currentName = undefined;
    demand(this.done, "there are bytes after the last formula");
    return formulas;
  }

  /** Each entry takes at least a byte, so a false count runs out of bytes before it uses much memory. */
  private list<T>(read: () => T): T[] {
    const entries: T[] = [];
    for (let count = this.unsigned(); count > 0; count--) entries.push(read());
    return entries;
  }

  private spelledString(): string {
    let text = "";
    for (let count = this.unsigned(); count > 0; count--) {
      const unit = this.unsigned();
      demand(unit <= 0xffff, "a string is not UTF-16");
      text += String.fromCharCode(unit);
    }
    return text;
  }

  private string(number = this.unsigned()): string {
    const text = entry(this.strings, number - 1);
    this.characters += text.length;
    demand(this.characters <= MOST_CHARACTERS, "the formula has too much text");
    return text;
  }

  private optionalString(number = this.unsigned()): string | undefined {
    return number === 0 ? undefined : this.string(number);
  }

  private day(): string | undefined {
    const day = this.optionalString();
    demand(day === undefined || (day.length === 10 && String(FormulaDate.from(day)) === day), "a date is not a day");
    return day;
  }

  private block(): Uint8Array {
    const length = this.unsigned();
    this.offset += length;
    demand(this.offset <= this.bytes.length, "the bytes end too early");
    return this.bytes.subarray(this.offset - length, this.offset);
  }

  private formula(): Formula {
    this.currentName = undefined;
    this.characters = 0;
    const name = this.string();
    this.currentName = name;
    const type = this.optionalString();
    const effectiveFrom = this.day();
    const effectiveTo = this.day();
    demand(!effectiveFrom || !effectiveTo || effectiveFrom <= effectiveTo, "it ends before it starts");
    const heading = { name, type, dialect: entry(DIALECT_NAMES, this.byte()), effectiveFrom, effectiveTo };
    const bytecode: Bytecode = {
      constants: this.list(() => this.constant()),
      variables: this.list(() => this.variable()),
      contexts: this.list(() => ({ type: entry(SCALAR_TYPES, this.unsigned()), name: this.string() })),
      calls: this.list(() => this.call()),
      outputs: this.list(() => ({ name: this.string(), variable: this.unsigned() })),
      returns: this.list(() => this.list(() => this.unsigned())),
      instructions: this.block(),
      lineTable: this.block(),
    };
    checkBytecode(bytecode);
    return createFormula(heading, bytecode);
  }

  private constant(): Constant {
    const typeNumber = this.unsigned();
    const type = entry(TYPES, typeNumber);
    const number = this.unsigned();
    const text = this.optionalString(number);
    let constant = this.constants.get(16 * number + typeNumber);
    if (!constant) {
      constant = { type, value: text === undefined ? null : readValue(text, type) };
      this.constants.set(16 * number + typeNumber, constant);
    }
    return constant;
  }

  private variable(): Variable {
    const packed = this.unsigned();
    const flags = packed >> 7;
    demand(flags < 2 * HAS_CONTEXTS, "a variable has an unknown flag");
    return {
      name: this.string(),
      kind: entry(VARIABLE_KINDS, (packed >> 4) & 7),
      type: entry(TYPES, packed & 15),
      default: flags & HAS_DEFAULT ? this.unsigned() : undefined,
      elementDefault: flags & HAS_ELEMENT_DEFAULT ? this.unsigned() : undefined,
      contexts: flags & HAS_CONTEXTS ? this.list(() => this.string()) : undefined,
    };
  }

  private call(): Call {
    return {
      returns: entry(TYPES, this.unsigned()),
      name: this.string(),
      arguments: this.list(() => {
        const packed = this.unsigned();
        const mode = entry(PARAMETER_MODES, packed >> 4);
        return { type: entry(TYPES, packed & 15), mode, variable: mode === "in" ? undefined : this.unsigned() };
      }),
    };
  }
}

function readValue(text: string, type: Type): Constant["value"] {
  return type === "number" ? Decimal.from(text) : type === "date" ? FormulaDate.from(text) : text;
}
