// Tells Oracle's exchange files by their first bytes, whatever their names.

import { closeSync, openSync, readSync, statSync } from "node:fs";
import { FileError } from "../../authoring/text/errors.js";

const EXPORT_HEADING =
  /(^|[,;|\t])[ "]*(FORMULA_?TEXT|GLOBAL_?VALUE|BASE_USER_NAME|DBI_NAME|BASE_(FUNCTION|CONTEXT)_NAME|ROW_LOW_RANGE_OR_NAME|LOOKUP_?TYPE|VALUE_?SET_?CODE)[ "]*([,;|\t]|$)/i;
const HEADING_LINE = /^[\w "]+([,;|\t][\w "]*)+$/;

/** A `table` is delimited text with one of an export's headings. Anything else, and a pipe, gives nothing. */
export function formatOf(file: string): "zip" | "xml" | "dat" | "table" | undefined {
  if (!statSync(file, { throwIfNoEntry: false })?.isFile()) return undefined;
  const bytes = Buffer.alloc(8192);
  const descriptor = openSync(file, "r");
  try {
    readSync(descriptor, bytes);
  } finally {
    closeSync(descriptor);
  }
  if (/^504b(0304|0506)/.test(bytes.toString("hex", 0, 4))) return "zip";
  // Without its marks and its zeros, UTF-16 reads as ASCII does.
  const start = bytes
    .toString("latin1")
    .replace(/^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)|\0/g, "")
    .trimStart();
  if (/^<(?!!doctype html|html|table)[?!\w]/i.test(start)) return "xml";
  if (isLoaderText(start)) return "dat";
  const [first] = start.split(/[\r\n]/, 1);
  return HEADING_LINE.test(first) && EXPORT_HEADING.test(first) ? "table" : undefined;
}

function isLoaderText(start: string): boolean {
  const first = start.split(/[\r\n]+/).find((line) => !/^\s*(COMMENT\b(?!\s*[=[])|$)/i.test(line)) ?? "";
  return /^\s*(METADATA ?\|(?!\|)|SET +[A-Z]+(_[A-Z]+)+ )/i.test(first);
}

/** For a file that is given as a formula. */
export function checkNotExport(file: string): void {
  const format = /\.docx$/i.test(file) ? undefined : formatOf(file);
  if (!format) return;
  const what = {
    zip: /\.xlsx$/i.test(file) ? "a workbook" : "a zip",
    xml: "XML",
    dat: "a file for HCM Data Loader",
    table: "a query's export",
  }[format];
  const hint = `to bring in what it holds, write fastformula import ${/\s/.test(file) ? `"${file}"` : file} --into FOLDER`;
  const rows = what === "a workbook" ? `; to run a formula for its rows, give it with --input` : "";
  throw new FileError({ file }, `this is ${what}, not a formula`, hint + rows);
}
