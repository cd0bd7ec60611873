// The words of the records that `shared/records.ts` lists.

export function wordOf(record: usize, word: i32): usize {
  return load<usize>(record + word * 4);
}

export function setWord(record: usize, word: i32, value: usize): void {
  store<usize>(record + word * 4, value);
}
