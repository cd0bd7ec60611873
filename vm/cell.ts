import { arenaAllocate, arenaRelease, capacityOf } from "./arena";
import { fail } from "./fault";
import { Fault } from "./shared/faults";
import { Tag } from "./shared/layout";
import { longestText } from "./task";

/** One value, laid out as `shared/layout.ts` draws it. */
@unmanaged
export class Cell {
  bits: i64 = 0;
  tag: u32 = 0;
  buffer: usize = 0;

  @inline get isNull(): bool {
    return this.tag === Tag.Null;
  }

  @inline get isSmall(): bool {
    return this.tag < u32(Tag.Deferred);
  }

  /** Whether reading it is an error. */
  @inline get isUnset(): bool {
    return this.tag >= u32(Tag.Unset);
  }

  @inline get hasWords(): bool {
    return this.tag === Tag.Text || this.tag === Tag.Wide;
  }

  /** The address of a text's code points, or of a wide number's words. */
  @inline get words(): usize {
    return load<usize>(changetype<usize>(this));
  }

  /** How many there are. A null has none. */
  @inline get length(): i32 {
    return load<i32>(changetype<usize>(this), 4);
  }

  @inline at(index: i32): i32 {
    return load<i32>(this.words + (usize(index) << 2));
  }

  @inline set(bits: i64, tag: u32): void {
    this.bits = bits;
    this.tag = tag;
  }

  /** Unsets it and forgets its buffer, in one store. */
  @inline forget(): void {
    store<u64>(changetype<usize>(this), Tag.Unset, 8);
  }

  @inline setNull(): void {
    this.set(0, Tag.Null);
  }

  /** The integer must be below 10^18 in size. */
  @inline setInteger(value: i64): void {
    this.set(value, 0);
  }

  @inline setCondition(holds: bool): void {
    this.set(holds ? 1 : 0, 0);
  }

  /** Seconds since the start of Julian day 0. The caller has checked the range. */
  @inline setDate(seconds: i64): void {
    this.set(seconds, Tag.Date);
  }

  /** Copies code points, which may be part of this cell's own. None make a null, and too many a fault. */
  setText(codePoints: usize, length: i32): void {
    if (length <= 0) this.setNull();
    else if (length > longestText()) fail(Fault.TextTooLong);
    else this.setWords(codePoints, length, Tag.Text);
  }

  setWords(source: usize, count: i32, tag: Tag): void {
    const target = this.reserve(count, tag);
    if (target !== 0) copyWords(target, source, count);
  }

  /** Makes this a text or a wide number of so many words, and gives their address, or 0 after a fault. */
  reserve(count: i32, tag: Tag): usize {
    const bytes = usize(count) << 2;
    if (this.buffer === 0 || capacityOf(this.buffer) < bytes) {
      const larger = arenaAllocate(bytes);
      if (larger === 0) return 0;
      arenaRelease(this.buffer);
      this.buffer = larger;
    }
    this.set(i64(this.buffer) | (i64(count) << 32), tag);
    return this.buffer;
  }

  /** Copies any value but an array. Words that the source does not own last for the whole row, and so are shared. */
  copy(source: Cell): void {
    if (source.hasWords && source.words === source.buffer) this.setWords(source.words, source.length, source.tag);
    else this.set(source.bits, source.tag);
  }

  /** The same, for a source whose words may not last. */
  copyWithWords(source: Cell): void {
    if (source.hasWords) this.setWords(source.words, source.length, source.tag);
    else this.set(source.bits, source.tag);
  }
}

export function cellAt(address: usize): Cell {
  return changetype<Cell>(address);
}

/** Copies forwards. `memory.copy` leaves WebAssembly for the browser's own code, which is slower for so few words. */
export function copyWords(target: usize, source: usize, count: i32): void {
  const end = usize(count) << 2;
  let offset: usize = 0;
  for (; offset + 16 <= end; offset += 16) v128.store(target + offset, v128.load(source + offset));
  for (; offset < end; offset += 4) store<u32>(target + offset, load<u32>(source + offset));
}
