// The engine's memory: blocks whose sizes are powers of two, each size with a list of free ones. Loaded formulas,
// tasks and the chunks of their arenas come from here.
//
// It starts at 8 MiB (asconfig.json), which most work never outgrows. Growing detaches a buffer, and from then on V8
// checks every use of every typed array in the process, which cost a payroll run about a twelfth of its time.

/** The runtime grows the memory, so that it knows when to renew its views. Gives false if it cannot. */
declare function growMemory(pages: i32): bool;

/** A block's size class sits in the 8 bytes before it. */
export const HEADER: usize = 8;
/** Addresses stay positive as 32-bit integers. */
const CEILING: u64 = 0x7fff0000;
const FREE_LISTS: usize = memory.data(32 * 4, 4);

let top: usize = (__heap_base + 15) & ~15;

/** Lets tests see a leak before it fills the memory. */
export function heapTop(): usize {
  return top;
}

/** The exponent of the smallest block that holds this many bytes. */
export function sizeClassOf(bytes: usize): u32 {
  return 32 - clz<u32>(u32(bytes + HEADER - 1) | 31);
}

export function capacityOf(block: usize): usize {
  return (usize(1) << load<u32>(block - HEADER)) - HEADER;
}

export function takeFree(lists: usize, sizeClass: u32): usize {
  const block = load<usize>(lists + sizeClass * 4);
  if (block !== 0) store<usize>(lists + sizeClass * 4, load<usize>(block));
  return block;
}

export function putFree(lists: usize, block: usize): void {
  const list = lists + load<u32>(block - HEADER) * 4;
  store<usize>(block, load<usize>(list));
  store<usize>(list, block);
}

/** Gives 0 when there is no memory left. */
export function allocate(bytes: usize): usize {
  if (bytes > 0x3fff0000) return 0;
  const sizeClass = sizeClassOf(bytes);
  const free = takeFree(FREE_LISTS, sizeClass);
  if (free !== 0) return free;
  const end = u64(top) + (u64(1) << sizeClass);
  if (end > CEILING) return 0;
  const missing = i32((end + 0xffff) >> 16) - memory.size();
  // Growing is slow, so ask for an eighth more than is needed first.
  if (missing > 0 && !growMemory(missing + (memory.size() >> 3)) && !growMemory(missing)) return 0;
  store<u32>(top, sizeClass);
  const block = top + HEADER;
  top = usize(end);
  return block;
}

export function release(block: usize): void {
  putFree(FREE_LISTS, block);
}
