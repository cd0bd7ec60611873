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
import { SCALAR_TYPES, TYPES } from "./types.js";
import { entry, verify } from "./verify.js";

/** The flags above a variable's type and kind, which say what follows its name. */
export const HAS_DEFAULT = 1;
export const HAS_ELEMENT_DEFAULT = 2;
export const HAS_CONTEXTS = 4;

/** Reads the body of a bundle, and throws at the first thing that is not valid. */
export class BundleDecoder extends ByteReader {
  /** The formula being read, for messages. */
  currentName: string | undefined;
  private strings: readonly string[] = [];
  /** Formulas share most of their numbers, so each is parsed once. */
  private readonly numbers = new Map<string, Decimal>();

  formulas(): Formula[] {
    this.strings = this.list(() => this.spelledString());
    const formulas = this.list(() => this.formula());
    if (!this.done) throw new RangeError("there are bytes after the last formula");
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
    for (let count = this.unsigned(); count > 0; count--) text += String.fromCharCode(this.unsigned());
    return text;
  }

  private optionalString(): string | undefined {
    const number = this.unsigned();
    return number === 0 ? undefined : entry(this.strings, number - 1);
  }

  private string(): string {
    return entry(this.strings, this.unsigned() - 1);
  }

  private day(): string | undefined {
    const day = this.optionalString();
    if (day !== undefined && String(FormulaDate.from(day)).slice(0, 10) !== day)
      throw new RangeError(`${day} is not a day`);
    return day;
  }

  private block(): Uint8Array {
    const length = this.unsigned();
    this.offset += length;
    if (this.offset > this.bytes.length) throw new RangeError("the bytes end too early");
    return this.bytes.subarray(this.offset - length, this.offset);
  }

  private formula(): Formula {
    this.currentName = this.string();
    const heading = {
      name: this.currentName,
      type: this.optionalString(),
      effectiveFrom: this.day(),
      effectiveTo: this.day(),
      dialect: entry(DIALECT_NAMES, this.byte()),
    };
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
    verify(bytecode);
    return createFormula(heading, bytecode);
  }

  private constant(): Constant {
    const type = entry(TYPES, this.unsigned());
    const text = this.optionalString();
    if (text === undefined) return { type, value: null };
    if (type !== "number") return { type, value: type === "date" ? FormulaDate.from(text) : text };
    const value = this.numbers.get(text) ?? Decimal.from(text);
    this.numbers.set(text, value);
    return { type, value };
  }

  private variable(): Variable {
    const packed = this.unsigned();
    const flags = packed >> 7;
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
