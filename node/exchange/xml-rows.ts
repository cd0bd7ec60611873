// The rows of a query's result in XML. An element with no children is a column, and one that has columns is a row,
// whatever they are called. That reads BI Publisher's groups, a ROWSET, and SQL Developer's results alike.

import { createReadStream } from "node:fs";
import { INNER } from "../../authoring/exchange/columns.js";
import type { RawRow, RawTable } from "../../authoring/exchange/export.js";
import { type Attributes, parseXml, type XmlHandler, XmlParser } from "../files/xml.js";

interface Element {
  readonly line: number;
  readonly column?: string;
  hasChildren: boolean;
  cells?: Record<string, string>;
  /** Those of the groups inside it, by the name of each one's outermost group. */
  groups?: Map<string, RawRow[]>;
}

/** `keyOf` gives the key of a column that is wanted. Groups of different names are different tables. */
export async function readXmlTables(file: string, keyOf: (heading: string) => string | undefined): Promise<RawTable[]> {
  const reader = new RowReader(file, keyOf);
  await parseXml(createReadStream(file), file, reader);
  return [...reader.groups.values()].map((rows) => {
    const keys = new Set<string>();
    for (const { cells } of rows) for (const key in cells) keys.add(key);
    return { file, keys, rows };
  });
}

class RowReader implements XmlHandler {
  groups = new Map<string, RawRow[]>();
  private readonly path: Element[] = [];
  private readonly keys = new Map<string, string | undefined>();
  /** Some tools wrap the result, as escaped text, in one or more RESULT elements. It is read as it comes. */
  private wrapped: { parser: XmlParser; reader: RowReader } | undefined;
  private result: "starting" | "wrapped" | undefined;

  constructor(
    private readonly file: string,
    private readonly keyOf: (heading: string) => string | undefined,
    private readonly outerLine?: () => number,
  ) {}

  open(name: string, attributes: Attributes, _parent: string | undefined, line: number): void {
    const parent = this.path.at(-1);
    if (parent) parent.hasChildren = true;
    this.path.push({
      line: this.outerLine?.() ?? line,
      column: name === "COLUMN" ? attributes.NAME : undefined,
      hasChildren: false,
    });
    this.result = name.toUpperCase() === "RESULT" && !this.outerLine ? "starting" : undefined;
  }

  takeText(text: string): boolean {
    if (this.result === "starting" && text.trim() !== "") {
      this.result = this.wrapped || text.trimStart().startsWith("<") ? "wrapped" : undefined;
    }
    if (this.result !== "wrapped") return false;
    if (!this.wrapped) {
      const { line } = this.path[this.path.length - 1];
      const reader: RowReader = new RowReader(this.file, this.keyOf, () => line + parser.line - 1);
      const parser: XmlParser = new XmlParser(this.file, reader);
      parser.write("<RESULTS>");
      this.wrapped = { parser, reader };
    }
    this.wrapped.parser.write(text);
    return true;
  }

  close(name: string, text: string): void {
    const { line, column, hasChildren, cells, groups } = this.path.pop() as Element;
    const parent = this.path.at(-1);
    this.result = undefined;
    if (!parent) {
      this.wrapped?.parser.write("</RESULTS>");
      this.wrapped?.parser.end();
      // The root's own columns are a report's parameters, unless it has no rows besides.
      this.groups = this.wrapped?.reader.groups ?? groups ?? new Map(cells && [[name, [{ line, cells }]]]);
    } else if (!hasChildren) {
      const key = this.keyFor(column ?? name);
      parent.cells ??= {};
      if (key !== undefined) parent.cells[key] = text;
    } else {
      const inner = [...(groups?.values() ?? [])].flat();
      const rows = cells && (inner.length > 0 ? inner.map((row) => within(cells, row)) : [{ line, cells }]);
      for (const [group, added] of rows ? [[name, rows] as const] : (groups ?? [])) {
        parent.groups ??= new Map();
        const held = parent.groups.get(group) ?? [];
        for (const row of added) held.push(row);
        parent.groups.set(group, held);
      }
    }
  }

  private keyFor(name: string): string | undefined {
    if (!this.keys.has(name)) {
      const heading = name.replace(/_x([\da-f]{4})_/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
      this.keys.set(name, this.keyOf(heading));
    }
    return this.keys.get(name);
  }
}

/** A nested group's row has the columns of the group around it too. */
function within(outer: Record<string, string>, { line, cells }: RawRow): RawRow {
  const joined: Record<string, string | undefined> = { ...outer };
  for (const key in cells) joined[key in outer ? INNER + key : key] = cells[key];
  return { line, cells: joined };
}
