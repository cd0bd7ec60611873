// YAML and JSON. Nothing here needs Node, so a page can use it too.

import {
  CST,
  type Document,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  Lexer,
  LineCounter,
  type Node,
  type Pair,
  parseDocument as parseYaml,
  type YAMLMap,
} from "yaml";
import { formatCount } from "../../compiler/diagnostics/reporter.js";
import type { Place } from "../../hrms/problems.js";
import { FileError, quote } from "./errors.js";
import { FILE_LIMITS } from "./limits.js";

/**
 * Every scalar is the text that was typed, so `0.1` never meets a double and `007` keeps its zeros. Only `true`, `false`
 * and null are not. Objects have no prototype, which makes `__proto__` an ordinary key.
 */
export type Data = string | boolean | null | readonly Data[] | { readonly [key: string]: Data };
export type DataPath = readonly PropertyKey[];

export interface DataDocument {
  readonly file: string;
  readonly data: Data;
  /** Where the key or list entry at this path stands, or else the nearest one above it. */
  locate(path: DataPath): Place;
}

/** A value with its extent once aliases are expanded. An alias shares the value, so measuring costs no memory. */
interface Measured {
  readonly data: Data;
  readonly count: number;
  readonly depth: number;
}

/** No text of this length is costly to parse, whatever it holds. */
const SHORT_TEXT = 50_000;

const SYNTAX_HINTS = new Map([
  [
    "MULTILINE_IMPLICIT_KEY",
    "write each entry as name: value, with a plain space after the colon; a comment starts with #",
  ],
  ["BLOCK_AS_IMPLICIT_KEY", "check the indentation, and put quotes round a value that has a colon"],
  ["TAB_AS_INDENT", "indent with spaces"],
]);

export function parseDocument(text: string, file: string): DataDocument {
  checkExtent(text, file);
  const lineCounter = new LineCounter();
  const placeAt = (offset: number): Place => {
    const { line, col } = lineCounter.linePos(offset);
    return { file, line: Math.max(line, 1), column: Math.max(col, 1) };
  };
  const placeOf = (node: unknown): Place => placeAt((isNode(node) && node.range?.[0]) || 0);

  const { contents, errors } = parseTree(text, lineCounter);
  for (const { code, message, pos } of errors) {
    if (code === "RESOURCE_EXHAUSTION") throw tooDeep(placeAt(pos[0]));
    const reason = code === "MULTIPLE_DOCS" ? "a second document starts here, and a file may hold only one" : message;
    throw new FileError(placeAt(pos[0]), reason[0].toLowerCase() + reason.slice(1), SYNTAX_HINTS.get(code));
  }
  const { data } = new Converter(placeOf).convert(contents, 0);
  return { file, data, locate: (path) => placeOf(nodeAt(contents, path)) };
}

function parseTree(text: string, lineCounter: LineCounter): Document.Parsed {
  // The library makes an Error of every mistake, and a million stack traces take a gigabyte.
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    // Its own check of keys takes quadratic time.
    return parseYaml(text, { schema: "failsafe", lineCounter, uniqueKeys: false, prettyErrors: false });
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

/** The lexer keeps nothing, so it can refuse a text whose tree would take minutes and gigabytes to build. */
function checkExtent(text: string, file: string): void {
  if (text.length <= SHORT_TEXT) return;
  let tokens = 0;
  let offset = 0;
  let brackets = 0;
  const here = (): Place => {
    const before = text.slice(0, offset);
    return { file, line: before.split("\n").length, column: offset - before.lastIndexOf("\n") };
  };
  for (const token of new Lexer().lex(text)) {
    if (token === "" || token === CST.SCALAR || token === CST.DOCUMENT || token === CST.FLOW_END) continue;
    if (token === "[" || token === "{") brackets++;
    else if (token === "]" || token === "}") brackets--;
    if (brackets > FILE_LIMITS.documentDepth) throw tooDeep(here());
    if (++tokens > FILE_LIMITS.documentTokens) {
      const reason = `the file goes over the limit of ${formatCount(FILE_LIMITS.documentTokens)} tokens here`;
      throw new FileError(here(), reason, "put long lists of rows in a CSV file, which may be of any size");
    }
    offset += token.length;
  }
}

/** The list or mapping that a text such as `[8, 7.5]` spells, if it spells one. */
export function parseBracketed(text: string): Data | undefined {
  try {
    return /^\s*[[{]/.test(text) ? parseDocument(text, "").data : undefined;
  } catch (error) {
    if (error instanceof FileError) return undefined;
    throw error;
  }
}

class Converter {
  private readonly anchors = new Map<string, Measured>();

  constructor(private readonly placeOf: (node: unknown) => Place) {}

  convert(node: unknown, level: number): Measured {
    if (level > FILE_LIMITS.documentDepth) throw tooDeep(this.placeOf(node));
    const value = this.measure(node, level);
    if (level + value.depth > FILE_LIMITS.documentDepth) throw tooDeep(this.placeOf(node));
    if (value.count > FILE_LIMITS.documentValues) {
      const limit = formatCount(FILE_LIMITS.documentValues);
      throw new FileError(this.placeOf(node), `with its aliases expanded, this is over the limit of ${limit} values`);
    }
    if (isNode(node) && !isAlias(node) && node.anchor) this.anchors.set(node.anchor, value);
    return value;
  }

  private measure(node: unknown, level: number): Measured {
    if (isAlias(node)) {
      const value = this.anchors.get(node.source);
      if (value) return value;
      const reason = `*${node.source} refers to no &${node.source} that is complete before it`;
      throw new FileError(this.placeOf(node), reason, "if it is text, put it in quotes");
    }
    if (isSeq(node)) {
      const parts = node.items.map((item) => this.convert(item, level + 1));
      return collection(
        parts.map(({ data }) => data),
        parts,
      );
    }
    if (!isMap(node)) return { data: scalarData(node), count: 1, depth: 0 };

    const own: Record<string, Data> = Object.create(null);
    const merged: Record<string, Data> = Object.create(null);
    const parts = node.items.map(({ key, value }) => {
      if (!isScalar(key)) throw new FileError(this.placeOf(key ?? node), "a key must be a plain name or number");
      const name = String(key.value ?? "");
      if (name in own) throw new FileError(this.placeOf(key), `the key ${quote(name)} is given twice`);
      // In { rate: 1,234 } the comma ends the value, and 234 would pass for a key.
      if (value === null && node.flow) {
        throw new FileError(
          this.placeOf(key),
          `${quote(name)} has no value`,
          "inside { }, put quotes round a value that has a comma",
        );
      }
      const part = this.convert(value, level + 1);
      if (name !== "<<" || key.type !== "PLAIN") own[name] = part.data;
      else {
        for (const source of [part.data].flat().reverse()) {
          if (!isMapping(source)) throw new FileError(this.placeOf(key), "only a mapping can be merged with <<");
          Object.assign(merged, source);
        }
      }
      return part;
    });
    return collection(Object.assign(merged, own), parts);
  }
}

function isMapping(data: unknown): boolean {
  return typeof data === "object" && data !== null && !Array.isArray(data);
}

function collection(data: Data, parts: readonly Measured[]): Measured {
  const count = parts.reduce((sum, part) => sum + part.count, 1);
  return { data, count, depth: 1 + parts.reduce((deepest, part) => Math.max(deepest, part.depth), 0) };
}

function scalarData(node: unknown): Data {
  if (!isScalar(node)) return null;
  const text = String(node.value ?? "");
  if (node.type !== "PLAIN" || node.tag) return text;
  if (text === "" || text === "~" || text === "null") return null;
  return text === "true" || text === "false" ? text === "true" : text;
}

const pairsByKey = new WeakMap<YAMLMap, Map<unknown, Pair>>();

/** A workspace asks where each of its definitions is, and searching for each would take quadratic time. */
function pairsOf(map: YAMLMap): Map<unknown, Pair> {
  const pairs = pairsByKey.get(map) ?? new Map(map.items.map((pair) => [isScalar(pair.key) && pair.key.value, pair]));
  pairsByKey.set(map, pairs);
  return pairs;
}

function nodeAt(root: Node | null, path: DataPath): unknown {
  let node: unknown = root;
  let nearest: unknown = root;
  for (const step of path) {
    const pair = isMap(node) ? pairsOf(node).get(String(step)) : undefined;
    node = isSeq(node) ? node.items[Number(step)] : pair?.value;
    nearest = pair?.key ?? node ?? nearest;
  }
  return nearest;
}

function tooDeep(place: Place): FileError {
  return new FileError(place, `this is nested deeper than the limit of ${FILE_LIMITS.documentDepth} levels`);
}
