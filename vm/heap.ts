// The engine's memory, for loaded formulas, tasks and the chunks of their arenas. Each block records its own size and
// that of the block before it, so a freed block merges with its free neighbours, and a larger one is split to fit. Free
// blocks are listed by the power of two below their size.
//
// It starts at 8 MiB (asconfig.json), which most work never outgrows. Growing detaches a buffer, and from then on V8
// checks every use of every typed array in the process, which cost a payroll run about a twelfth of its time.

/** The runtime grows the memory, so that it knows when to renew its views. Gives false if it cannot. */
declare function growMemory(pages: i32): bool;

@unmanaged
class Block {
  /** A multiple of 16, header included. Its lowest bit is set while the block is free. */
  size: usize = 0;
  sizeBefore: usize = 0;
  /** A free block's neighbours in its list. In one that is in use, the contents start here. */
  next: usize = 0;
  previous: usize = 0;
}

export const BLOCK_HEADER: usize = 8;
const FREE: usize = 1;
const SMALLEST_BLOCK: usize = 32;
/** Addresses stay positive as 32-bit integers. */
const HIGHEST_CEILING: u64 = 0x7fff0000;
const FREE_LISTS: usize = memory.data(32 * 4, 4);
const BOTTOM: usize = (__heap_base + 15) & ~15;

let top: usize = BOTTOM;
let sizeBeforeTop: usize = 0;
let ceiling: u64 = HIGHEST_CEILING;
/** A bit for each list that is not empty. */
let filledLists: u32 = 0;

function blockAt(address: usize): Block {
  return changetype<Block>(address);
}

/** Lets tests see a leak before it fills the memory. */
export function heapTop(): usize {
  return top;
}

export function limitHeap(bytes: f64): void {
  ceiling = u64(min(f64(BOTTOM) + bytes, f64(HIGHEST_CEILING)));
}

export function heapLimit(): usize {
  return usize(ceiling) - BOTTOM;
}

function listOf(size: usize): u32 {
  return 31 - clz(u32(size));
}

function firstIn(list: u32): usize {
  return load<usize>(list << 2, FREE_LISTS);
}

function setFirst(list: u32, address: usize): void {
  store<usize>(list << 2, address, FREE_LISTS);
  filledLists = (filledLists & ~(1 << list)) | (u32(address !== 0) << list);
}

/** The block is not the last, since that one goes back to the top. */
function addFree(address: usize, size: usize): void {
  const block = blockAt(address);
  block.size = size | FREE;
  blockAt(address + size).sizeBefore = size;
  block.previous = 0;
  block.next = firstIn(listOf(size));
  if (block.next !== 0) blockAt(block.next).previous = address;
  setFirst(listOf(size), address);
}

/** Gives its size. */
function takeFree(address: usize): usize {
  const block = blockAt(address);
  block.size &= ~FREE;
  if (block.next !== 0) blockAt(block.next).previous = block.previous;
  if (block.previous !== 0) blockAt(block.previous).next = block.next;
  else setFirst(listOf(block.size), block.next);
  return block.size;
}

function splitFree(address: usize, size: usize): usize {
  const rest = takeFree(address) - size;
  if (rest >= SMALLEST_BLOCK) {
    blockAt(address).size = size;
    blockAt(address + size).sizeBefore = size;
    addFree(address + size, rest);
  }
  return address + BLOCK_HEADER;
}

function takeFromTop(size: usize): usize {
  const end = u64(top) + u64(size);
  if (end > ceiling) return 0;
  // Texts are compared 16 bytes at a time, which may read past the last block.
  const missing = i32((end + 16 + 0xffff) >> 16) - memory.size();
  // Growing is slow, so ask for an eighth more than is needed first.
  const ample = min(missing + (memory.size() >> 3), i32((ceiling + 16 + 0xffff) >> 16) - memory.size());
  if (missing > 0 && !growMemory(ample) && !growMemory(missing)) return 0;
  const address = top;
  blockAt(address).size = size;
  blockAt(address).sizeBefore = sizeBeforeTop;
  sizeBeforeTop = size;
  top = usize(end);
  return address + BLOCK_HEADER;
}

/** Gives 0 when there is no memory left. */
export function allocate(bytes: usize): usize {
  if (bytes > 0x3fff0000) return 0;
  const size = max((bytes + BLOCK_HEADER + 15) & ~15, SMALLEST_BLOCK);
  let near = firstIn(listOf(size));
  if (near !== 0 && blockAt(near).size > size) return splitFree(near, size);
  const largerLists = filledLists & (-2 << listOf(size));
  if (largerLists !== 0) return splitFree(firstIn(ctz(largerLists)), size);
  const fresh = takeFromTop(size);
  if (fresh !== 0) return fresh;
  // Only as a last resort is a whole list searched.
  while (near !== 0 && blockAt(near).size < size) near = blockAt(near).next;
  return near === 0 ? 0 : splitFree(near, size);
}

export function release(contents: usize): void {
  let address = contents - BLOCK_HEADER;
  let size = blockAt(address).size;
  const before = address - blockAt(address).sizeBefore;
  if (before !== address && blockAt(before).size & FREE) {
    size += takeFree(before);
    address = before;
  }
  if (address + size === top) {
    top = address;
    sizeBeforeTop = blockAt(address).sizeBefore;
    return;
  }
  if (blockAt(address + size).size & FREE) size += takeFree(address + size);
  addFree(address, size);
}
