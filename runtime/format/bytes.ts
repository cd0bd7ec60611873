/** How a bundle starts. The first byte is not valid UTF-8, so no formula's source starts this way. */
export const BUNDLE_MAGIC = [0x89, 0x46, 0x46, 0x42];

/** Appends bytes and LEB128 integers to a growing buffer. */
export class ByteWriter {
  private readonly written: number[] = [];

  byte(value: number): void {
    this.written.push(value);
  }

  unsigned(value: number): void {
    let rest = value;
    for (; rest >= 128; rest = Math.floor(rest / 128)) this.written.push((rest % 128) | 128);
    this.written.push(rest);
  }

  finish(): Uint8Array {
    return new Uint8Array(this.written);
  }
}

/** Reads what `ByteWriter` wrote. Throws a `RangeError` where the bytes end early or make no integer. */
export class ByteReader {
  offset = 0;

  constructor(readonly bytes: Uint8Array) {}

  get done(): boolean {
    return this.offset >= this.bytes.length;
  }

  byte(): number {
    if (this.offset >= this.bytes.length) throw new RangeError("the bytes end too early");
    return this.bytes[this.offset++];
  }

  /** Below 2^28, so that bit operations on it are exact. */
  unsigned(): number {
    const first = this.byte();
    return first < 128 ? first : this.longUnsigned(first);
  }

  private longUnsigned(first: number): number {
    let value = first & 127;
    for (let shift = 7; shift < 28; shift += 7) {
      const byte = this.byte();
      value |= (byte & 127) << shift;
      if (byte < 128) return value;
    }
    throw new RangeError("an integer is too long");
  }
}

/** Folds the sign into the lowest bit, so that small negative numbers stay short. */
export function zigzag(value: number): number {
  return value < 0 ? -2 * value - 1 : 2 * value;
}

export function unzigzag(value: number): number {
  return (value >>> 1) ^ -(value & 1);
}
