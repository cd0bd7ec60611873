// Compiled formulas as bytes. docs/bundle-format.md specifies the format.
//
//   ┌─────────────┬─────────┬─────────┬──────────┬────────┐
//   │ 89 46 46 42 │ version │ strings │ formulas │ CRC-32 │
//   └─────────────┴─────────┴─────────┴──────────┴────────┘

import { BundleDecoder } from "./bundle-decoder.js";
import { encodeFormulas } from "./bundle-encoder.js";
import { BUNDLE_MAGIC } from "./bytes.js";
import { allVersions, type Formula, type FormulaVersions, isRunnable, overlap, type Signature } from "./formula.js";

export const BUNDLE_VERSION = 1;
const HEADER_BYTES = BUNDLE_MAGIC.length + 2;
const CHECKSUM_BYTES = 4;

/** `Formulas` is the type of that name from `fastformula build --types`. */
export interface Bundle<Formulas extends Signatures = Signatures> {
  /** In alphabetical order. */
  readonly names: readonly string[];
  /** Names ignore case. */
  has(name: string): boolean;
  /** All the dated versions of a name. Throws a `BundleError` if there are none. */
  get<Name extends keyof Formulas & string>(name: Name): FormulaVersions<Formulas[Name]>;
}

type Signatures = Readonly<Record<string, Signature>>;

export class BundleError extends Error {
  override readonly name = "BundleError";

  /** @internal */
  constructor(
    readonly code:
      | "NOT_A_BUNDLE"
      | "BUNDLE_TOO_NEW"
      | "BUNDLE_DAMAGED"
      | "BUNDLE_INVALID"
      | "FORMULA_NOT_FOUND"
      | "VERSIONS_OVERLAP",
    message: string,
  ) {
    super(message);
  }
}

/** The same formulas give the same bytes, in whatever order they come. */
export function writeBundle(formulas: Iterable<Formula | FormulaVersions>): Uint8Array {
  const all = [...formulas].flatMap((named) => {
    if (!isRunnable(named)) throw new TypeError("a bundle holds what compile() or a bundle's get() gives");
    return allVersions(named);
  });
  const body = encodeFormulas([...groupByName(all).values()].flatMap(({ versions }) => versions));
  const bytes = new Uint8Array(HEADER_BYTES + body.length + CHECKSUM_BYTES);
  const view = new DataView(bytes.buffer);
  bytes.set(BUNDLE_MAGIC);
  view.setUint16(BUNDLE_MAGIC.length, BUNDLE_VERSION, true);
  bytes.set(body, HEADER_BYTES);
  view.setUint32(HEADER_BYTES + body.length, checksum(bytes.subarray(0, -CHECKSUM_BYTES)), true);
  return bytes;
}

/** Bytes may come from another realm, such as a frame or a test runner's sandbox, where `instanceof` would fail. */
function viewOf(source: Uint8Array | ArrayBuffer): Uint8Array {
  if (ArrayBuffer.isView(source)) return new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
  if (source?.byteLength !== undefined) return new Uint8Array(source);
  throw new BundleError(
    "NOT_A_BUNDLE",
    "a bundle is read from a Uint8Array or an ArrayBuffer, not from a path or text",
  );
}

function isBundle(bytes: Uint8Array): boolean {
  return BUNDLE_MAGIC.every((byte, index) => bytes[index] === byte);
}

/** Verifies every formula, and throws a `BundleError` unless all are sound. */
export function readBundle<Formulas extends Signatures = Signatures>(
  source: Uint8Array | ArrayBuffer,
): Bundle<Formulas> {
  // Formulas keep views of these bytes, so they are copied out of the caller's reach.
  const bytes = new Uint8Array(viewOf(source));
  const byName = decodeBody(openEnvelope(bytes));
  const names = [...byName.values()].map(({ name }) => name);
  return {
    names,
    has: (name) => byName.has(name.toUpperCase()),
    get(name) {
      const found = byName.get(name.toUpperCase());
      if (found) return found as FormulaVersions<never>;
      const listed = names.slice(0, 12).join(", ") + (names.length > 12 ? " and more" : "");
      throw new BundleError("FORMULA_NOT_FOUND", `the bundle has no formula ${name}; it has ${listed || "none"}`);
    },
  };
}

function openEnvelope(bytes: Uint8Array): Uint8Array {
  if (!isBundle(bytes))
    throw new BundleError("NOT_A_BUNDLE", "these are not the bytes of a bundle; make one with fastformula build");
  const damaged = "the bundle is cut short or altered; build or copy it again";
  if (bytes.length < HEADER_BYTES + CHECKSUM_BYTES) throw new BundleError("BUNDLE_DAMAGED", damaged);
  const view = new DataView(bytes.buffer);
  const version = view.getUint16(BUNDLE_MAGIC.length, true);
  // Every format ends with this checksum, so that damage to the version is not taken for a newer one.
  const isWhole = view.getUint32(bytes.length - CHECKSUM_BYTES, true) === checksum(bytes.subarray(0, -CHECKSUM_BYTES));
  if (version === 0 || !isWhole) throw new BundleError("BUNDLE_DAMAGED", damaged);
  if (version > BUNDLE_VERSION) {
    const complaint = `the bundle has format ${version}, and this release reads up to ${BUNDLE_VERSION}`;
    throw new BundleError("BUNDLE_TOO_NEW", `${complaint}; upgrade fastformula`);
  }
  return bytes.subarray(HEADER_BYTES, -CHECKSUM_BYTES);
}

function decodeBody(body: Uint8Array): Map<string, FormulaVersions> {
  const decoder = new BundleDecoder(body);
  try {
    return groupByName(decoder.formulas());
  } catch (error) {
    const where = decoder.currentName === undefined ? "" : ` in ${decoder.currentName}`;
    throw new BundleError(
      "BUNDLE_INVALID",
      `the bundle is not valid${where}: ${(error as Error).message}; build it again`,
    );
  }
}

function groupByName(formulas: readonly Formula[]): Map<string, FormulaVersions> {
  const sorted = formulas.map((formula) => ({ formula, key: formula.name.toUpperCase() }));
  const order = (left: string, right: string) => Number(left > right) - Number(left < right);
  sorted.sort((a, b) => order(a.key, b.key) || order(a.formula.effectiveFrom ?? "", b.formula.effectiveFrom ?? ""));
  const byName = new Map<string, { name: string; versions: Formula[] }>();
  for (const { formula, key } of sorted) {
    const group = byName.get(key) ?? { name: formula.name, versions: [] };
    const previous = group.versions.at(-1);
    if (previous && overlap(previous, formula)) {
      const complaint = `two formulas named ${formula.name} apply on the same day; give them other names or effective dates`;
      throw new BundleError("VERSIONS_OVERLAP", complaint);
    }
    group.versions.push(formula);
    byName.set(key, group);
  }
  return byName;
}

let checksumTable: Int32Array | undefined;

/** @internal CRC-32, as in zip and PNG. `earlier` is that of the bytes before these. */
export function checksum(bytes: Uint8Array, earlier = 0): number {
  checksumTable ??= Int32Array.from({ length: 256 }, (_, byte) => {
    let remainder = byte;
    for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
    return remainder;
  });
  let sum = ~earlier;
  for (let index = 0; index < bytes.length; index++) sum = (sum >>> 8) ^ checksumTable[(sum ^ bytes[index]) & 0xff];
  return ~sum >>> 0;
}
