// Bundles that no compiler would write, each with a valid checksum.

import { writeBundle } from "fastformula";
import { encode } from "../../dist/runtime/format/code.js";

/** CRC-32 a bit at a time, unlike the product's. */
export function crc32(bytes) {
  let sum = 0xffffffff;
  for (const byte of bytes) {
    sum ^= byte;
    for (let bit = 0; bit < 8; bit++) sum = sum & 1 ? (sum >>> 1) ^ 0xedb88320 : sum >>> 1;
  }
  return ~sum >>> 0;
}

export function withChecksum(content) {
  const bytes = Buffer.concat([Buffer.from(content), Buffer.alloc(4)]);
  bytes.writeUInt32LE(crc32(content), content.length);
  return bytes;
}

/** Instructions are like `["CONSTANT", 0]`. The tables that are not given are empty, with one empty RETURN. */
export function forge(instructions, tables = {}, heading = {}) {
  const code = encode(instructions.map(([op, a = 0, b = 0], index) => ({ op, a, b, line: index + 1, column: 1 })));
  const bytecode = {
    constants: [],
    variables: [],
    contexts: [],
    calls: [],
    outputs: [],
    returns: [[]],
    ...code,
    ...tables,
  };
  return writeBundle([{ name: "FORGED", dialect: "fusion", ...heading, bytecode }]);
}
