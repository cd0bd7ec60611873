// A task's own memory, for all that one row makes: text, wide numbers, arrays, contexts, storage and the frames of
// called formulas. Blocks have sizes that are powers of two, each size with a list of free ones. A cell reuses its block
// and gives back one that it outgrows, so a loop needs no more than its live values. The rest goes when the row ends.

import { fail } from "./fault";
import { allocate, BLOCK_HEADER, release } from "./heap";
import { Fault } from "./shared/faults";
import { Field, SMALLEST_CHUNK } from "./shared/layout";
import { field, setField, task } from "./task";

const LARGEST_USUAL_CHUNK: usize = 1 << 20;
/** A chunk opens with the address of the one before. */
const LINK: usize = 8;
/** A block's size class sits in the 8 bytes before it. */
const HEADER: usize = 8;

/** The exponent of the smallest block that holds this many bytes. */
function sizeClassOf(bytes: usize): u32 {
  return 32 - clz<u32>(u32(bytes + HEADER - 1) | 31);
}

export function capacityOf(block: usize): usize {
  return (usize(1) << load<u32>(block - HEADER)) - HEADER;
}

function freeList(sizeClass: u32): usize {
  return task + (Field.FreeLists + sizeClass) * 4;
}

/** Gives 0, and fails, when the budget or the memory is used up. */
export function arenaAllocate(bytes: usize): usize {
  const sizeClass = sizeClassOf(bytes);
  const free = load<usize>(freeList(sizeClass));
  if (free !== 0) {
    store<usize>(freeList(sizeClass), load<usize>(free));
    return free;
  }
  const size = usize(1) << sizeClass;
  if (field(Field.ArenaCursor) + size > field(Field.ArenaEnd) && !addChunk(size)) return 0;
  const start = field(Field.ArenaCursor);
  setField(Field.ArenaCursor, start + size);
  store<u32>(start, sizeClass);
  return start + HEADER;
}

export function arenaRelease(block: usize): void {
  if (block === 0) return;
  const list = freeList(load<u32>(block - HEADER));
  store<usize>(block, load<usize>(list));
  store<usize>(list, block);
}

function addChunk(needed: usize): bool {
  const used = field(Field.MemoryUsed);
  const usual = min(max((used >> 2) & ~15, usize(SMALLEST_CHUNK)), LARGEST_USUAL_CHUNK);
  const size = max(usual, needed + LINK + BLOCK_HEADER);
  if (u64(used) + u64(size) > u64(field(Field.MemoryBudget))) {
    fail(Fault.OutOfMemory);
    return false;
  }
  const chunk = allocate(size - BLOCK_HEADER);
  if (chunk === 0) {
    fail(Fault.EngineOutOfMemory);
    return false;
  }
  store<usize>(chunk, field(Field.Chunks));
  setField(Field.Chunks, chunk);
  setField(Field.MemoryUsed, used + size);
  setField(Field.ArenaCursor, chunk + LINK);
  setField(Field.ArenaEnd, chunk + size - BLOCK_HEADER);
  return true;
}

/** Empties the arena, and zeroes every field that points into it. The next row would only take a small one again. */
export function clearArena(keepsSmall: bool): void {
  const smallest = usize(SMALLEST_CHUNK);
  let chunk = field(Field.Chunks);
  const isKept = keepsSmall && field(Field.MemoryUsed) === smallest && field(Field.MemoryBudget) >= smallest;
  while (chunk !== 0 && !isKept) {
    const previous = load<usize>(chunk);
    release(chunk);
    chunk = previous;
  }
  const zeros = i32x4.splat(0);
  for (let at = task + (isKept ? Field.Answer : Field.Chunks) * 4, end = task + Field.End * 4; at < end; at += 16)
    v128.store(at, zeros);
  if (isKept) setField(Field.ArenaCursor, chunk + LINK);
}
