// Inputs far past a limit. The tests see that each is refused on a small heap, and the benchmark says how soon.

import { constants, deflateRawSync } from "node:zlib";
import { zipSync } from "fflate";

const MEBIBYTE = 1024 * 1024;
const FORMULA = "INPUTS ARE x (text)\nRETURN x";
const SHEET = "xl/worksheets/sheet1.xml";

export interface Oversized {
  readonly name: string;
  /** Those of `run f.ff`. */
  readonly args: readonly string[];
  readonly files: () => Record<string, string | Uint8Array>;
  readonly status: number;
  readonly message: RegExp;
}

/** Deflated blocks can follow one another, so gigabytes need not be compressed to make this. */
function packedWorkbook(mebibytes: number): Uint8Array {
  const block = deflateRawSync(Buffer.alloc(MEBIBYTE, "a"), { finishFlush: constants.Z_FULL_FLUSH });
  const opening = deflateRawSync("<worksheet><v>", { finishFlush: constants.Z_FULL_FLUSH });
  const workbook = Buffer.from('<workbook><sheets><sheet name="Pay" sheetId="1"/></sheets></workbook>');
  const deflated = Buffer.concat([opening, ...Array<Buffer>(mebibytes).fill(block), deflateRawSync("")]);
  const bytes = Buffer.from(zipSync({ "xl/workbook.xml": workbook, [SHEET]: deflated }, { level: 0 }));
  const entry = bytes.lastIndexOf("PK\x01\x02");
  bytes.writeUInt16LE(8, entry + 10);
  bytes.writeUInt32LE(mebibytes * MEBIBYTE, entry + 24);
  return bytes;
}

function aliasBomb(): string {
  return Array.from({ length: 30 }, (_, n) => `k${n}: &a${n} [${(n ? `*a${n - 1},` : "x,").repeat(9)}]`).join("\n");
}

function formula(name: string, source: () => string, message: RegExp): Oversized {
  return { name, args: [], files: () => ({ "f.ff": source() }), status: 1, message };
}

function file(name: string, flag: string, content: () => string | Uint8Array, message: RegExp): Oversized {
  return { name, args: [flag, "given"], files: () => ({ "f.ff": FORMULA, given: content() }), status: 2, message };
}

export const OVERSIZED: readonly Oversized[] = [
  formula("100,000 nested brackets", () => `x = ${"(".repeat(1e5)}1${")".repeat(1e5)}`, /256.*LIMIT_EXCEEDED/),
  formula("an array that grows for ever", () => "i = 1\nWHILE i > 0 LOOP (a[i] = 'text' i = i + 1)", /LIMIT_EXCEEDED/),
  file("a cell of 64 MiB", "--input", () => `x\n"${"a".repeat(64 * MEBIBYTE)}"\n`, /1 MiB for one cell/),
  file("a workbook's cell of 200 MiB", "--input", () => packedWorkbook(200), /cell is over the limit of 1 MiB/),
  file("a workbook that unpacks to 3 GiB", "--input", () => packedWorkbook(3072), /limit of 256 MiB/),
  file("a YAML alias bomb", "--data", aliasBomb, /limit of 1,000,000 values/),
  file("four million values of JSON", "--data", () => `[${"0,".repeat(4e6)}0]`, /limit of 1,000,000 tokens/),
  file("100,000 nested lists", "--data", () => "[".repeat(1e5) + "]".repeat(1e5), /limit of 100 levels/),
];
