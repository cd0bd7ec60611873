// Which encoding a file's bytes are in. It needs no Node, since a page decodes the files that are dropped on it.

import { FileError } from "./errors.js";

export type Encoding = "utf-8" | "utf-16le" | "utf-16be" | "windows-1252";

export const LEGACY_NOTE = "it is not UTF-8, so it is read as Windows-1252; if names look wrong, save it as UTF-8";

/** Bytes 0x80 to 0x9F. Some releases of Node 20 decode Windows-1252 as Latin-1, which loses the euro and the quotes. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";

const PASTE_HINT = "paste its text into a plain editor, such as Notepad, and save that";
/** What people save by mistake. Reporting tools often name a web page .xls. */
const NOT_PLAIN = [
  [/^\{\\rtf/, "rich text (RTF)", PASTE_HINT],
  [/^%PDF-/, "a PDF", PASTE_HINT],
  [/^PK\cC\cD/, "a Word document, a workbook or an archive", PASTE_HINT],
  [
    /^(<(!doctype|html|table|\?xml)[\s>]|MIME-Version:)/i,
    "a web page or XML",
    "if it opens in Excel, save it there as .xlsx or CSV",
  ],
] as const;

/** What the start of a file shows. With nothing to show, it is UTF-8 if all of it is valid, and else Windows-1252. */
export function evidentEncoding(start: Uint8Array, file: string): Encoding | undefined {
  const opening = asLatin1(start.subarray(0, 64)).replace(/^(\xef\xbb\xbf)?\s*/, "");
  for (const [signature, kind, hint] of NOT_PLAIN) {
    if (signature.test(opening)) throw new FileError({ file }, `this is ${kind}, not plain text`, hint);
  }
  const mark = Array.from(start.subarray(0, 4), (byte) => byte.toString(16).padStart(2, "0")).join("");
  if (mark.startsWith("efbbbf")) return "utf-8";
  if (mark === "fffe0000" || mark === "0000feff") throw notText(file);
  if (mark.startsWith("fffe")) return "utf-16le";
  if (mark.startsWith("feff")) return "utf-16be";

  // UTF-16 with no mark has a zero in every other byte wherever the text is Latin.
  const sample = start.subarray(0, 1024);
  const zeros = [0, 0];
  for (const [index, byte] of sample.entries()) if (byte === 0) zeros[index % 2]++;
  const [even, odd] = zeros;
  if (even + odd === 0) return undefined;
  if (Math.max(even, odd) < sample.length / 4 || Math.min(even, odd) > sample.length / 32) throw notText(file);
  return odd > even ? "utf-16le" : "utf-16be";
}

/** Read as Windows-1252 these are `Ã©`, `Â£` and `â€™`, which nobody types. */
const SURELY_UTF8 = /[\xc2\xc3][\x80-\xbf]|\xe2[\x80\x82][\x80-\xbf]/;

/** For a file that is not valid UTF-8. If part of it surely is, no one encoding reads it right, and it is refused. */
export function legacyEncoding(pieces: Iterable<Uint8Array>, file: string, evident?: Encoding): Encoding {
  let hasUtf8 = evident === "utf-8";
  let line = 1;
  let strayLine: number | undefined;
  for (const piece of pieces) {
    const text = asLatin1(piece);
    hasUtf8 ||= SURELY_UTF8.test(text);
    if (strayLine !== undefined) continue;
    const lines = text.split("\n");
    const stray = isUtf8(piece)
      ? -1
      : lines.findIndex((each) => !isUtf8(Uint8Array.from(each, (byte) => byte.charCodeAt(0))));
    if (stray >= 0) strayLine = line + stray;
    line += lines.length - 1;
  }
  if (!hasUtf8) return "windows-1252";
  const hint = "retype its accented letters and symbols, or save the file again as UTF-8";
  throw new FileError({ file, line: strayLine }, "this line is not UTF-8, though other parts of the file are", hint);
}

/** Decodes a file piece by piece, without its byte-order mark. An empty piece ends it. */
export function createDecoder(encoding: Encoding, file: string): (piece: Uint8Array) => string {
  if (encoding === "windows-1252") {
    return (piece) => asLatin1(piece).replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252[byte.charCodeAt(0) - 128]);
  }
  const decoder = new TextDecoder(encoding, { fatal: true });
  return (piece) => {
    try {
      return decoder.decode(piece, { stream: piece.length > 0 });
    } catch {
      throw damaged(file, encoding);
    }
  };
}

/** A whole file as text, with `\n` for every kind of line end. */
export function decodeText(bytes: Uint8Array, file: string, note?: (text: string) => void): string {
  const text = decodeExactly(bytes, file, note);
  // DOS tools end a file with Ctrl-Z.
  return (text.endsWith("\x1a") ? text.slice(0, -1) : text).replace(/\r{1,2}\n|\r/g, "\n");
}

/** A whole file as text, with its own line ends. */
export function decodeExactly(bytes: Uint8Array, file: string, note?: (text: string) => void): string {
  const encoding = encodingOf(bytes, file);
  const decode = createDecoder(encoding, file);
  if (encoding === "windows-1252") note?.(`${file}: ${LEGACY_NOTE}`);
  return decode(bytes) + decode(new Uint8Array(0));
}

/** The commonest kind of line end in a text. */
export function lineEndOf(text: string): string {
  const counts = new Map([["\n", 0]]);
  for (const [end] of text.matchAll(/\r\n?|\n/g)) counts.set(end, (counts.get(end) ?? 0) + 1);
  return [...counts].reduce((most, each) => (each[1] > most[1] ? each : most))[0];
}

/**
 * Undoes `decodeText` for an edited text: it takes the encoding, the byte-order mark and the line ends of the bytes that
 * it replaces. A text that Windows-1252 cannot hold becomes UTF-8.
 */
export function encodeLike(edited: string, earlier: Uint8Array, file: string): Uint8Array {
  const encoding = encodingOf(earlier, file);
  const before = createDecoder(encoding, file)(earlier);
  const hasMark = /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)/.test(asLatin1(earlier.subarray(0, 3)));
  const lines = edited.replaceAll("\n", lineEndOf(before.replaceAll("\r\r\n", "\r\n")));
  const text = (hasMark ? "\ufeff" : "") + lines + (before.endsWith("\x1a") ? "\x1a" : "");
  if (encoding === "utf-8") return new TextEncoder().encode(text);
  if (encoding === "windows-1252") {
    const codes = Array.from(text, (each) => WINDOWS_1252.indexOf(each)).map((place, index) =>
      place < 0 ? text.charCodeAt(index) : 128 + place,
    );
    return codes.every((code) => code < 256) ? Uint8Array.from(codes) : new TextEncoder().encode(text);
  }
  const units = new DataView(new ArrayBuffer(2 * text.length));
  for (let index = 0; index < text.length; index++) {
    units.setUint16(2 * index, text.charCodeAt(index), encoding === "utf-16le");
  }
  return new Uint8Array(units.buffer);
}

function encodingOf(bytes: Uint8Array, file: string): Encoding {
  const evident = evidentEncoding(bytes, file);
  const isSound = evident?.startsWith("utf-16") || isUtf8(bytes);
  return isSound ? (evident ?? "utf-8") : legacyEncoding([bytes], file, evident);
}

/** One character for each byte. A `TextDecoder` takes the name latin1 for Windows-1252. */
function asLatin1(bytes: Uint8Array): string {
  return new TextDecoder("utf-16le", { ignoreBOM: true }).decode(new Uint16Array(bytes));
}

function isUtf8(bytes: Uint8Array): boolean {
  try {
    new TextDecoder("utf-8", { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}

function damaged(file: string, encoding: Encoding): FileError {
  const reason = `the file starts as ${encoding.toUpperCase()}, but holds bytes that are not`;
  return new FileError({ file }, reason, "it may be cut short or joined from two files; save it again as UTF-8");
}

function notText(file: string): FileError {
  return new FileError(
    { file },
    "it has NUL bytes, so it is not text in UTF-8, UTF-16 or Windows-1252",
    "save it as plain text in UTF-8",
  );
}
