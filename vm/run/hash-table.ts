// A chained hash table in the task's arena. A key is a string of words, which the caller builds first with `startKey`
// and the functions that add to it; `find` and its kin then act on that key.

import { arenaAllocate, arenaRelease } from "../arena";
import { releaseCell } from "../array";
import { Cell, copyWords } from "../cell";
import { fail } from "../fault";
import { Fault } from "../shared/faults";
import { Tag } from "../shared/layout";
import { spend } from "../task";
import { upperCase } from "../text/case";

/** Enough for sixty contexts of the longest text. */
const MOST_KEY_WORDS: i32 = 16_384;
const KEY: usize = memory.data(MOST_KEY_WORDS * 4, 16);
const FIRST_BUCKET_BITS: u32 = 4;

/** It lives among a task's fields, where all zeros make it empty. */
@unmanaged
export class HashTable {
  buckets: usize = 0;
  bucketBits: u32 = 0;
  count: u32 = 0;

  @inline bucketOf(hash: u32): usize {
    return this.buckets + ((hash >> (32 - this.bucketBits)) << 2);
  }
}

/** It opens with its value's cell, and its key follows it. */
@unmanaged
export class Entry extends Cell {
  next: Entry | null = null;
  hash: u32 = 0;
  keyLength: i32 = 0;
  /** The type of a stored value, which a null does not show. */
  type: usize = 0;

  @inline get key(): usize {
    return changetype<usize>(this) + offsetof<Entry>();
  }
}

export let keyLength: i32 = 0;
let keyHash: u32 = 0;

function mix(hash: u32, word: usize): u32 {
  return (rotl<u32>(hash, 5) ^ u32(word)) * 0x9e3779b1;
}

export function startKey(word: usize): void {
  store<usize>(KEY, word);
  keyLength = 1;
  keyHash = mix(0, word);
}

function hasRoom(count: i32): bool {
  if (keyLength + count <= MOST_KEY_WORDS) return true;
  fail(Fault.OutOfMemory);
  return false;
}

export function addWord(word: usize): void {
  if (!hasRoom(1)) return;
  store<usize>(usize(keyLength++) << 2, word, KEY);
  keyHash = mix(keyHash, word);
}

export function addBits(bits: i64): void {
  if (!hasRoom(2)) return;
  store<u32>(usize(keyLength) << 2, u32(bits), KEY);
  store<u32>(usize(keyLength) << 2, u32(bits >> 32), KEY + 4);
  keyLength += 2;
  keyHash = mix(keyHash, u32(bits ^ (bits >> 32)));
}

/** Equal numbers give equal keys only if neither has a trailing zero. */
export function addValue(value: Cell): void {
  addWord(value.tag);
  if (value.hasWords) addWords(value, false);
  else addBits(value.bits);
}

export function addWords(value: Cell, inUpperCase: bool): void {
  const count = value.length;
  if (!hasRoom(count + 1)) return;
  let target = KEY + (usize(keyLength) << 2);
  let hash = mix(keyHash, count);
  store<i32>(target, count);
  for (let source = value.words, end = source + (usize(count) << 2); source < end; source += 4) {
    const word = inUpperCase ? inline.always(upperCase(load<i32>(source))) : load<i32>(source);
    target += 4;
    store<i32>(target, word);
    hash = mix(hash, word);
  }
  keyHash = hash;
  keyLength += count + 1;
  spend(count);
}

function hasKey(entry: Entry): bool {
  if (entry.hash !== keyHash || entry.keyLength !== keyLength) return false;
  for (let offset: usize = 0, end = usize(keyLength) << 2; offset < end; offset += 4) {
    if (load<u32>(entry.key + offset) !== load<u32>(offset, KEY)) return false;
  }
  return true;
}

/** The address of the word that points at the key's entry, or of the null that ends its chain. */
function linkTo(table: HashTable): usize {
  let link = table.bucketOf(keyHash);
  for (; load<usize>(link) !== 0 && !inline.always(hasKey(load<Entry>(link))); spend(1)) {
    link = load<usize>(link) + offsetof<Entry>("next");
  }
  return link;
}

export function find(table: HashTable): Entry | null {
  return table.count === 0 ? null : load<Entry | null>(linkTo(table));
}

/** A new entry's tag is `Pending`. Null after a fault. */
export function findOrAdd(table: HashTable): Entry | null {
  const found = find(table);
  if (found !== null) return found;
  if ((table.buckets === 0 || table.count >> table.bucketBits !== 0) && !addBuckets(table)) return null;
  const entry = changetype<Entry | null>(arenaAllocate(offsetof<Entry>() + (usize(keyLength) << 2)));
  if (entry === null) return null;
  entry.tag = Tag.Pending;
  entry.buffer = 0;
  entry.hash = keyHash;
  entry.keyLength = keyLength;
  copyWords(entry.key, KEY, keyLength);
  insert(table, entry);
  table.count++;
  return entry;
}

function insert(table: HashTable, entry: Entry): void {
  entry.next = load<Entry | null>(table.bucketOf(entry.hash));
  store<Entry>(table.bucketOf(entry.hash), entry);
}

function addBuckets(table: HashTable): bool {
  const old = table.buckets;
  const oldEnd: usize = old === 0 ? 0 : old + (4 << table.bucketBits);
  const bits = old === 0 ? FIRST_BUCKET_BITS : table.bucketBits + 2;
  const buckets = arenaAllocate(4 << bits);
  if (buckets === 0) return false;
  for (let offset: usize = 0; offset < 4 << bits; offset += 16) v128.store(buckets + offset, i32x4.splat(0));
  table.buckets = buckets;
  table.bucketBits = bits;
  for (let bucket = old; bucket < oldEnd; bucket += 4) {
    for (let entry = load<Entry | null>(bucket); entry !== null; spend(2)) {
      const next = entry.next;
      insert(table, entry);
      entry = next;
    }
  }
  arenaRelease(old);
  return true;
}

function unlink(table: HashTable, link: usize): void {
  const entry = load<Entry>(link);
  store<Entry | null>(link, entry.next);
  releaseCell(entry);
  arenaRelease(changetype<usize>(entry));
  table.count--;
}

export function remove(table: HashTable): void {
  if (find(table) !== null) unlink(table, linkTo(table));
}

export function removeAll(table: HashTable): void {
  for (let bucket = table.buckets; table.count > 0; bucket += 4) {
    while (load<usize>(bucket) !== 0) unlink(table, bucket);
    spend(2);
  }
  arenaRelease(table.buckets);
  table.buckets = 0;
}
