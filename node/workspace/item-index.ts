// A customer's item list has some 200,000 rows, and a formula names a few dozen. Reading them all as rows makes `check`
// six times as slow, so a large list is only put in order of name, and a row is read when it is asked for.
//
// That is done only if every line is as plain as an import writes it, which one pattern proves. Any other file goes to
// the table reader, which takes every spelling and reports every mistake.

import { isUtf8 } from "node:buffer";
import { readFileSync, statSync } from "node:fs";
import { ITEM_LIST_COLUMNS } from "../../hrms/items/stand-ins.js";
import type { Row, RowIndex, TableFile } from "../../hrms/sources.js";
import { TYPES } from "../../runtime/format/types.js";
import { unguard } from "../files/guard.js";

const FEWEST_BYTES = 256 * 1024;
/** A string cannot be much longer. */
const MOST_BYTES = 500 * 1024 * 1024;
const COLUMNS = [...ITEM_LIST_COLUMNS.columns.keys()];
const HEADER = new RegExp(`^(\xef\xbb\xbf)?${COLUMNS.join(",")}\r?\n`);
const DESCRIPTION = '(?:"[^"\r\n]*(?:""[^"\r\n]*)*"|[^",\r\n]*)';
const AFTER_NAME = `,(?:${TYPES.join("|")})?,[A-Z\\d_ ]*,(?:yes|no|advised)?,${DESCRIPTION}\r?\n`;
const ASCII_LINE = new RegExp(`[A-Z\\d_]+${AFTER_NAME}`, "y");
const LINE = new RegExp(`[^"'=,\r\n][^",\r\n]*${AFTER_NAME}`, "y");
const NEIGHBOURS = 50;

/** Its `rows` are made only if something reads them. Gives nothing for a list that is small, or not plain. */
export function indexItemList(path: string, file: string): TableFile | undefined {
  const { size } = statSync(path);
  if (size < FEWEST_BYTES || size > MOST_BYTES) return undefined;
  const bytes = readFileSync(path);
  const index = isUtf8(bytes) ? ItemIndex.of(bytes) : undefined;
  if (!index) return undefined;
  const table = {
    file,
    get rows() {
      return index.rows();
    },
  };
  // It stays behind when the sources are sent to another thread.
  return Object.defineProperty(table, "index", { value: index });
}

/** Its texts have a character for each byte, since decoding the whole file would take longer than all the rest. */
class ItemIndex implements RowIndex {
  /** `starts` has where each row starts, in the order of their names. */
  private constructor(
    private readonly text: string,
    private readonly starts: readonly number[],
  ) {}

  /** Gives nothing if a line is not plain, a name is not in upper case, or one comes twice. */
  static of(bytes: Buffer): ItemIndex | undefined {
    const text = bytes.toString("latin1");
    const starts: number[] = [];
    const index = new ItemIndex(text, starts);
    let isInOrder = true;
    let last = "";
    let start = HEADER.exec(text)?.[0].length;
    if (start === undefined) return undefined;
    while (start < text.length) {
      const name = index.nameAt(start);
      const end: number = endOf(ASCII_LINE, text, start) || (isUpperCase(decode(name)) ? endOf(LINE, text, start) : 0);
      if (end === 0) return undefined;
      isInOrder &&= last < name;
      last = name;
      starts.push(start);
      start = end;
    }
    if (isInOrder) return index;
    // Rows that were added by hand are few, and sorting what is nearly in order is quick.
    starts.sort((left, right) => (index.nameAt(left) < index.nameAt(right) ? -1 : 1));
    return starts.some((each, at) => at > 0 && index.nameAt(each) === index.nameAt(starts[at - 1])) ? undefined : index;
  }

  find(name: string): Row | undefined {
    const key = encode(name);
    const start = this.starts[this.positionOf(key)];
    return start !== undefined && this.nameAt(start) === key ? this.rowAt(start) : undefined;
  }

  rows(): Row[] {
    return this.starts.map((start) => this.rowAt(start));
  }

  /** A typo late in a name leaves it near its place in the order, and an early one leaves its end as it was. */
  *namesLike(name: string): Iterable<string> {
    const { text, starts } = this;
    const key = encode(name);
    const position = this.positionOf(key);
    for (const start of starts.slice(Math.max(0, position - NEIGHBOURS), position + NEIGHBOURS))
      yield decode(this.nameAt(start));
    const half = key.length >> 1;
    const [head, tail] = [key.slice(0, half), `${key.slice(half + 1)},`];
    for (const start of starts.slice(this.positionOf(head), this.positionOf(`${head}\xff`)))
      yield decode(this.nameAt(start));
    for (let at = text.indexOf(tail); at >= 0; at = text.indexOf(tail, at + 1))
      yield decode(this.nameAt(text.lastIndexOf("\n", at) + 1));
  }

  hasContext(name: string): boolean {
    const { text } = this;
    if (!/^[A-Z\d_]+$/.test(name)) return false;
    for (const { index } of text.matchAll(new RegExp(`[ ,]${name}(?=[ ,])`, "g"))) {
      const { contexts } = this.rowAt(text.lastIndexOf("\n", index) + 1);
      if (contexts?.split(" ").includes(name)) return true;
    }
    return false;
  }

  /** That of the first name that is not before this one. */
  private positionOf(key: string): number {
    let [low, high] = [0, this.starts.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.nameAt(this.starts[middle]) < key) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private nameAt(start: number): string {
    return this.text.slice(start, this.text.indexOf(",", start));
  }

  private rowAt(start: number): Row {
    const [name, type, contexts, required, ...rest] = decode(
      this.text.slice(start, this.text.indexOf("\n", start)),
    ).split(",");
    const last = rest.join(",").trim();
    const description = unguard(last.startsWith('"') ? last.slice(1, -1).replaceAll('""', '"') : last);
    return { name, type, contexts, default_required: required, description };
  }
}

/** 0 if the line does not fit. */
function endOf(pattern: RegExp, text: string, start: number): number {
  pattern.lastIndex = start;
  return pattern.test(text) ? pattern.lastIndex : 0;
}

function isUpperCase(name: string): boolean {
  return name === name.trim().toUpperCase();
}

function encode(text: string): string {
  return Buffer.from(text).toString("latin1");
}

function decode(text: string): string {
  return /[\x80-\xff]/.test(text) ? Buffer.from(text, "latin1").toString() : text;
}
