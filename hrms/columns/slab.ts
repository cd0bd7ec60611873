// A part makes about a thousand short typed arrays. Each would be a call of the system's allocator, which took a tenth
// of a run, so they are cut from slabs. Nothing is reused: a slab is collected when all its arrays have been.

const SLAB_BYTES = 96 * 1024;

let slab = new ArrayBuffer(0);
let used = 0;

/** Gives the offset of so many fresh bytes in `slab`. */
function reserve(bytes: number): number {
  if (used + bytes > slab.byteLength) {
    slab = new ArrayBuffer(Math.max(bytes, SLAB_BYTES));
    used = 0;
  }
  const offset = used;
  used += (bytes + 7) & ~7;
  return offset;
}

export function zeros(length: number): Int32Array {
  const offset = reserve(4 * length);
  return new Int32Array(slab, offset, length);
}

export function doubles(length: number): Float64Array {
  const offset = reserve(8 * length);
  return new Float64Array(slab, offset, length);
}
