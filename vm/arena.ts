// A task's own memory, for text, wide numbers and arrays. A cell reuses its block and gives back one that it outgrows,
// so a loop needs no more than its live values. All the rest goes at once when the row ends.

import { fail } from "./fault";
import { allocate, capacityOf, HEADER, putFree, release, sizeClassOf, takeFree } from "./heap";
import { Fault } from "./shared/faults";
import { Field } from "./shared/layout";
import { field, setField, task } from "./task";

const SMALLEST_CHUNK: usize = 4096;
const LARGEST_USUAL_CHUNK: usize = 1 << 20;
/** A chunk opens with the address of the one before. */
const LINK: usize = 8;

function freeLists(): usize {
  return task + Field.FreeLists * 4;
}

/** Gives 0, and fails, when the budget or the memory is used up. */
export function arenaAllocate(bytes: usize): usize {
  const sizeClass = sizeClassOf(bytes);
  const free = takeFree(freeLists(), sizeClass);
  if (free !== 0) return free;
  const size = usize(1) << sizeClass;
  if (field(Field.ArenaCursor) + size > field(Field.ArenaEnd) && !addChunk(size)) {
    fail(Fault.OutOfMemory);
    return 0;
  }
  const start = field(Field.ArenaCursor);
  setField(Field.ArenaCursor, start + size);
  store<u32>(start, sizeClass);
  return start + HEADER;
}

export function arenaRelease(block: usize): void {
  if (block !== 0) putFree(freeLists(), block);
}

function addChunk(needed: usize): bool {
  const used = field(Field.MemoryUsed);
  const usual = min(max(used >> 2, SMALLEST_CHUNK), LARGEST_USUAL_CHUNK);
  const size = usize(1) << sizeClassOf(max(usual - HEADER, needed + LINK));
  if (u64(used) + u64(size) > u64(field(Field.MemoryBudget))) return false;
  const chunk = allocate(size - HEADER);
  if (chunk === 0) return false;
  store<usize>(chunk, field(Field.Chunks));
  setField(Field.Chunks, chunk);
  setField(Field.MemoryUsed, used + size);
  setField(Field.ArenaCursor, chunk + LINK);
  setField(Field.ArenaEnd, chunk + capacityOf(chunk));
  return true;
}

export function clearArena(): void {
  let chunk = field(Field.Chunks);
  while (chunk !== 0) {
    const previous = load<usize>(chunk);
    release(chunk);
    chunk = previous;
  }
  for (let list = freeLists(); list < task + Field.End * 4; list += 8) store<u64>(list, 0);
  setField(Field.Chunks, 0);
  setField(Field.MemoryUsed, 0);
  setField(Field.ArenaCursor, 0);
  setField(Field.ArenaEnd, 0);
}
