import { MAX_SCALE } from "../../vm/shared/layout.js";
import type { Batch, Outputs } from "../api.js";
import { FormulaError } from "../errors.js";
import type { Value } from "../values/value.js";
import { toScalar } from "./cells.js";
import { setOwn } from "./outputs.js";

/** The text and limbs that a chunk's packed outputs point to, and the address at which they stood. */
export interface Spill {
  readonly words: Int32Array;
  readonly base: number;
}

/** What a batch gave. Outputs stay as the VM packed them (`vm/rows.ts`), and become values only when asked for. */
export class Results implements Batch {
  private readonly spills: Spill[] = [];
  /** The rows that failed, or whose outputs were not packed. */
  private readonly unpacked = new Map<number, Outputs | FormulaError>();
  private readonly packed: Int32Array;
  errors: FormulaError[] = [];

  constructor(
    readonly length: number,
    private readonly names: readonly string[],
    /** The rows in each chunk, or 0 if none are packed. */
    private readonly chunkRows: number,
  ) {
    this.packed = new Int32Array(chunkRows === 0 ? 0 : 2 * Math.ceil(length / chunkRows) * chunkRows * names.length);
  }

  addChunk(packed: Int32Array, spill: Spill): void {
    this.packed.set(packed, 2 * this.spills.length * this.chunkRows * this.names.length);
    this.spills.push(spill);
  }

  setOutputs(row: number, outputs: Outputs): void {
    this.unpacked.set(row, outputs);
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

  column(name: string): (Value | undefined)[] {
    const output = this.names.findIndex((candidate) => candidate.toUpperCase() === name.toUpperCase());
    if (output < 0)
      throw new RangeError(`the formula has no output ${name}; it has ${this.names.join(", ") || "none"}`);
    const values = new Array<Value | undefined>(this.length);
    for (let row = 0; row < this.length; row++) values[row] = this.value(row, output);
    return values;
  }

  value(row: number, output: number): Value | undefined {
    const unpacked = this.unpacked.size === 0 ? undefined : this.unpacked.get(row);
    if (!unpacked) return this.unpack(row, output);
    const name = this.names[output];
    return unpacked instanceof FormulaError || !Object.hasOwn(unpacked, name) ? undefined : unpacked[name];
  }

  readScaled(output: number, coefficients: Float64Array, scales: Int8Array): void {
    const { packed, length, chunkRows } = this;
    if (chunkRows === 0) scales.fill(-1, 0, length);
    for (let chunk = 0, row = 0; chunk < this.spills.length; chunk++) {
      const end = Math.min(row + chunkRows, length);
      for (let at = this.startOf(chunk, output); row < end; row++, at += 2) {
        const tag = packed[at] & 0xff;
        coefficients[row] = packed[at + 1] * 2 ** 24 + (packed[at] >>> 8);
        scales[row] = tag <= MAX_SCALE ? tag : -1;
      }
    }
    for (const row of this.unpacked.keys()) scales[row] = -1;
  }

  private startOf(chunk: number, output: number): number {
    return 2 * (chunk * this.names.length + output) * this.chunkRows;
  }

  private unpack(row: number, output: number): Value | undefined {
    const chunk = Math.floor(row / this.chunkRows);
    const at = this.startOf(chunk, output) + 2 * (row - chunk * this.chunkRows);
    const low = this.packed[at];
    const high = this.packed[at + 1];
    const { words, base } = this.spills[chunk];
    return toScalar((low >>> 8) | (high << 24), high >> 8, low & 0xff, words, base);
  }
}
