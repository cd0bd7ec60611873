import { MAX_SCALE, NARROW_UNSET, Tag } from "../../../vm/shared/layout.js";
import { ENTRY_SIZE } from "../../../vm/shared/records.js";
import type { Batch, Outputs } from "../../api.js";
import { FormulaError } from "../../errors.js";
import { Decimal, POWERS_OF_TEN } from "../../values/decimal.js";
import { FormulaArray, type Value } from "../../values/value.js";
import { setOwn } from "../keys.js";
import { addEntry, toScalar } from "../memory/cells.js";

/** What a batch gave. Outputs stay as the VM packed them (`vm/rows.ts`), and become values only when asked for. */
export class Results implements Batch {
  /** For each chunk, the text, limbs and arrays that its packed outputs point to. */
  private readonly spills: Int32Array[] = [];
  /** The rows that failed, or whose outputs were not packed. */
  private readonly unpacked = new Map<number, Outputs | FormulaError>();
  private returnLines: Int32Array | undefined;
  /** The columns in a chunk: the outputs, and the line of the `RETURN` if that varies. */
  private readonly width: number;
  /** It starts with room for one word an output, and is given room for two if that runs out. */
  private packed: Int32Array;
  /** Where each chunk's columns start, and then where the last ends. */
  private readonly starts = [0];
  errors: FormulaError[] = [];

  constructor(
    readonly length: number,
    private readonly names: readonly string[],
    /** The rows in each chunk, or 0 if none are packed. */
    private readonly chunkRows = 0,
    /** The line of the formula's only `RETURN`. */
    private readonly onlyLine?: number,
  ) {
    this.width = names.length + (onlyLine === undefined ? 1 : 0);
    this.packed = new Int32Array(chunkRows === 0 ? 0 : Math.ceil(length / chunkRows) * chunkRows * this.width);
  }

  addChunk(spill: Int32Array): void {
    this.spills.push(spill);
  }

  /** The chunk's next output, in one word a row or two. */
  addColumn(words: Int32Array): void {
    const start = this.starts[this.starts.length - 1];
    if (start + words.length > this.packed.length) {
      const larger = new Int32Array(2 * this.packed.length);
      larger.set(this.packed);
      this.packed = larger;
    }
    this.packed.set(words, start);
    this.starts.push(start + words.length);
  }

  setOutputs(row: number, outputs: Outputs, line: number): void {
    this.unpacked.set(row, outputs);
    this.returnLines ??= new Int32Array(this.length);
    this.returnLines[row] = line;
  }

  /** Anything but a row's own error ends the whole batch. */
  setError(row: number, error: unknown): void {
    if (!(error instanceof FormulaError)) throw error;
    this.unpacked.set(row, error);
    this.errors.push(error);
  }

  row(index: number): Outputs {
    if (!(Number.isInteger(index) && index >= 0 && index < this.length)) {
      throw new RangeError(`there is no row ${index} in a batch of ${this.length}`);
    }
    const unpacked = this.unpacked.get(index);
    if (unpacked instanceof FormulaError) throw unpacked;
    if (unpacked) return { ...unpacked };
    const outputs: Outputs = {};
    for (let output = 0; output < this.names.length; output++) {
      const value = this.unpack(index, output);
      if (value !== undefined) setOwn(outputs, this.names[output], value);
    }
    return outputs;
  }

  *[Symbol.iterator](): Iterator<Outputs | FormulaError> {
    for (let row = 0; row < this.length; row++) {
      const unpacked = this.unpacked.get(row);
      yield unpacked instanceof FormulaError ? unpacked : this.row(row);
    }
  }

  toJSON(): ReturnType<Batch["toJSON"]> {
    return {
      rows: Array.from(this, (row) => (row instanceof FormulaError ? null : row)),
      errors: this.errors.map(({ row, code, message, formula, line, column, variable }) => {
        return { row, code, message, formula, line, column, variable };
      }),
    };
  }

  wholeUnits(name: string, places: number): Float64Array {
    if (!(Number.isInteger(places) && places >= 0 && places <= MAX_SCALE))
      throw new RangeError(`places must be a whole number from 0 to ${MAX_SCALE}, not ${places}`);
    const output = this.outputNamed(name);
    const units = new Float64Array(this.length);
    const scales = new Int8Array(this.length);
    this.readScaled(output, units, scales);
    for (let row = 0; row < this.length; row++) {
      const shift = places - scales[row];
      const whole = shift < 0 ? units[row] / POWERS_OF_TEN[-shift] : units[row] * POWERS_OF_TEN[shift];
      units[row] = scales[row] >= 0 && Number.isSafeInteger(whole) ? whole : this.unitsOf(row, output, places);
    }
    return units;
  }

  private unitsOf(row: number, output: number, places: number): number {
    const value = this.value(row, output);
    if (value === undefined || value === null) return Number.NaN;
    const subject = `output ${this.names[output]}`;
    if (!(value instanceof Decimal)) throw new TypeError(`${subject} is not a number`);
    if (value.scale > places)
      throw new RangeError(
        `${subject} is ${value} in row ${row}, which has more than ${places} places; ROUND it first`,
      );
    const whole = Number(value.coefficient) * POWERS_OF_TEN[places - value.scale];
    if (Number.isSafeInteger(whole)) return whole;
    throw new RangeError(`${subject} is ${value} in row ${row}, which is too large for whole units; use column`);
  }

  private outputNamed(name: string): number {
    const output = this.names.findIndex((candidate) => candidate.toUpperCase() === name.toUpperCase());
    if (output >= 0) return output;
    throw new RangeError(`the formula has no output ${name}; it has ${this.names.join(", ") || "none"}`);
  }

  column(name: string): (Value | undefined)[] {
    const output = this.outputNamed(name);
    const values = new Array<Value | undefined>(this.length);
    for (let row = 0; row < this.length; row++) values[row] = this.value(row, output);
    return values;
  }

  value(row: number, output: number): Value | undefined {
    const unpacked = this.unpacked.size === 0 ? undefined : this.unpacked.get(row);
    if (!unpacked) return this.unpack(row, output);
    if (unpacked instanceof FormulaError) return undefined;
    const name = this.names[output];
    if (Object.hasOwn(unpacked, name)) return unpacked[name];
    // The row's own version of the formula may spell it in another case.
    return Object.entries(unpacked).find(([key]) => key.toUpperCase() === name.toUpperCase())?.[1];
  }

  returnLine(row: number): number | undefined {
    if (this.unpacked.has(row)) return this.returnLines?.[row] || undefined;
    return this.onlyLine ?? (this.unpack(row, this.names.length) as Decimal).toNumber();
  }

  readScaled(output: number, coefficients: Float64Array, scales: Int8Array): void {
    const { packed, length, chunkRows } = this;
    if (chunkRows === 0) scales.fill(-1, 0, length);
    for (let chunk = 0, row = 0; chunk < this.spills.length; chunk++) {
      const end = Math.min(row + chunkRows, length);
      const column = chunk * this.width + output;
      let at = this.starts[column];
      if (this.isNarrow(column)) {
        for (; row < end; row++, at++) {
          coefficients[row] = packed[at] >> 4;
          scales[row] = (packed[at] & 0xf) === NARROW_UNSET ? -1 : packed[at] & 0xf;
        }
      }
      for (; row < end; row++, at += 2) {
        const tag = packed[at] & 0xff;
        coefficients[row] = packed[at + 1] * 2 ** 24 + (packed[at] >>> 8);
        scales[row] = tag <= MAX_SCALE ? tag : -1;
      }
    }
    for (const row of this.unpacked.keys()) scales[row] = -1;
  }

  private isNarrow(column: number): boolean {
    return this.starts[column + 1] - this.starts[column] === this.chunkRows;
  }

  private unpack(row: number, output: number): Value | undefined {
    const chunk = Math.floor(row / this.chunkRows);
    const column = chunk * this.width + output;
    const rowInChunk = row - chunk * this.chunkRows;
    if (this.isNarrow(column)) {
      const word = this.packed[this.starts[column] + rowInChunk];
      return (word & 0xf) === NARROW_UNSET ? undefined : Decimal.ofWord(word >> 4, word & 0xf);
    }
    const at = this.starts[column] + 2 * rowInChunk;
    const tag: Tag = this.packed[at] & 0xff;
    const low = (this.packed[at] >>> 8) | (this.packed[at + 1] << 24);
    const high = this.packed[at + 1] >> 8;
    if (tag !== Tag.Array) return toScalar(low, high, tag, this.spills[chunk]);
    const array = new FormulaArray();
    for (let entry = 0; entry < high; entry++) addEntry(array, this.spills[chunk], low + entry * ENTRY_SIZE);
    return array;
  }
}
