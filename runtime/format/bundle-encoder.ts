import { HAS_CONTEXTS, HAS_DEFAULT, HAS_ELEMENT_DEFAULT } from "./bundle-decoder.js";
import { ByteWriter } from "./bytes.js";
import { DIALECT_NAMES } from "./dialects.js";
import { bytecodeOf, type Call, type Formula, PARAMETER_MODES, VARIABLE_KINDS, type Variable } from "./formula.js";
import { TYPES, type Type } from "./types.js";

/** The body of a bundle: its table of strings, then its formulas. `BundleDecoder` mirrors this. */
export function encodeFormulas(formulas: readonly Formula[]): Uint8Array {
  const body = new Encoder();
  body.list(formulas, (formula) => body.formula(formula));
  const whole = new Encoder();
  whole.list([...body.strings.keys()], (text) => {
    whole.list(text.split(""), (unit) => whole.unsigned(unit.charCodeAt(0)));
  });
  for (const byte of body.finish()) whole.byte(byte);
  return whole.finish();
}

class Encoder extends ByteWriter {
  readonly strings = new Map<string, number>();

  list<T>(entries: readonly T[], write: (entry: T) => void): void {
    this.unsigned(entries.length);
    for (const entry of entries) write(entry);
  }

  formula(formula: Formula): void {
    const { name, type, dialect, effectiveFrom, effectiveTo } = formula;
    const bytecode = bytecodeOf(formula);
    for (const text of [name, type, effectiveFrom, effectiveTo]) this.string(text);
    this.byte(DIALECT_NAMES.indexOf(dialect));
    this.list(bytecode.constants, (constant) => this.typed(constant.type, 0, constant.value?.toString()));
    this.list(bytecode.variables, (variable) => this.variable(variable));
    this.list(bytecode.contexts, (context) => this.typed(context.type, 0, context.name));
    this.list(bytecode.calls, (call) => this.call(call));
    this.list(bytecode.outputs, (output) => {
      this.string(output.name);
      this.unsigned(output.variable);
    });
    this.list(bytecode.returns, (outputs) => this.list(outputs, (output) => this.unsigned(output)));
    for (const bytes of [bytecode.instructions, bytecode.lineTable]) this.list([...bytes], (byte) => this.byte(byte));
  }

  /** Strings are numbered from 1, and 0 is none. */
  private string(text: string | undefined): void {
    if (text !== undefined && !this.strings.has(text)) this.strings.set(text, this.strings.size + 1);
    this.unsigned(text === undefined ? 0 : (this.strings.get(text) as number));
  }

  /** A type shares its integer with whatever small number is above its four bits. */
  private type(type: Type, above: number): void {
    this.unsigned(TYPES.indexOf(type) + 16 * above);
  }

  private typed(type: Type, above: number, text: string | undefined): void {
    this.type(type, above);
    this.string(text);
  }

  private variable({ name, kind, type, default: fallback, elementDefault, contexts }: Variable): void {
    const flags =
      (fallback === undefined ? 0 : HAS_DEFAULT) |
      (elementDefault === undefined ? 0 : HAS_ELEMENT_DEFAULT) |
      (contexts ? HAS_CONTEXTS : 0);
    this.typed(type, VARIABLE_KINDS.indexOf(kind) + 8 * flags, name);
    if (fallback !== undefined) this.unsigned(fallback);
    if (elementDefault !== undefined) this.unsigned(elementDefault);
    if (contexts) this.list(contexts, (context) => this.string(context));
  }

  private call({ name, returns, arguments: args }: Call): void {
    this.typed(returns, 0, name);
    this.list(args, ({ type, mode, variable }) => {
      this.type(type, PARAMETER_MODES.indexOf(mode));
      if (mode !== "in") this.unsigned(variable as number);
    });
  }
}
