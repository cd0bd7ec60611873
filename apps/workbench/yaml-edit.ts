// Changes one value of a YAML file by splicing its text. Printing the parsed file again would keep the comments, but
// would also re-space lines that nobody touched.

import {
  CST,
  Document,
  isCollection,
  isMap,
  isNode,
  isScalar,
  isSeq,
  Lexer,
  type Node,
  parseDocument,
  visit,
} from "yaml";
import { isList, isMapping } from "../../authoring/scenario/scenario.js";
import { type Data, parseDocument as readData } from "../../authoring/text/document.js";
import { FileError } from "../../authoring/text/errors.js";
import type { Mapping } from "./protocol.js";

interface Splice {
  readonly from: number;
  readonly to: number;
  readonly text: string;
}

/** An entry of a mapping or a list, from its key or its dash to the end of its value. */
interface Member {
  readonly key?: Node;
  readonly value: unknown;
  readonly from: number;
  readonly to: number;
}

const LONGEST_FLOW = 90;
const LEXER_MARKS: readonly string[] = [CST.DOCUMENT, CST.FLOW_END, CST.SCALAR];
/** The library would write these bare, and they would not read back the same. */
const NEEDS_QUOTES = /[\p{Cc}\p{Zl}\p{Zp}]|^\s|\s$|^<<$/u;

/** The text with these data in place of its own. It keeps every comment, and the order of the keys that stay. */
export function rewriteYaml(text: string, file: string, change: (data: Data) => Mapping): string {
  const ended = text === "" || text.endsWith("\n") ? text : `${text}\n`;
  const before = readData(ended, file).data;
  const after = change(before);
  const editor = new Editor(ended);
  if (before === null) return ended + formatYaml(after);
  const root = parseDocument(ended, { schema: "failsafe", keepSourceTokens: true }).contents;
  if (root && !editor.update(root, before, after)) editor.replaceInline(root.range[0], root.range[1], after);
  const result = editor.result();
  if (!holds(result, after)) {
    const hint = "it may share values by & and *; make the change in a text editor";
    throw new FileError({ file }, "this change cannot be made without altering other parts of the file", hint);
  }
  return result;
}

/** Short collections of plain values go on one line, as a person would write them. */
export function formatYaml(data: Data, flow = false): string {
  const document = new Document(data, { aliasDuplicateObjects: false });
  visit(document, (_, node, ancestors) => {
    if (isCollection(node)) {
      const values = node.items.map((item) => (isMap(node) ? (item as { value: unknown }).value : item));
      const isShort = values.every(isScalar) && String(node).length < LONGEST_FLOW;
      const isInner = isSeq(node) || isSeq(ancestors.at(-1));
      node.flow = flow || values.length === 0 || (isShort && isInner && ancestors.length > 1);
    } else if (isScalar(node) && typeof node.value === "string" && NEEDS_QUOTES.test(node.value))
      node.type = "QUOTE_DOUBLE";
  });
  const options = { lineWidth: 0, doubleQuotedAsJSON: true, blockQuote: false };
  // Every scalar is read as the text that was typed, so a number needs no quotes to keep its digits.
  document.schema.tags = document.schema.tags.filter(({ tag }) => !/:(int|float)$/.test(tag));
  // People write { a: 1 } but [1, 2], and the library pads both or neither.
  const tokens = [...new Lexer().lex(document.toString(options))].filter((token) => !LEXER_MARKS.includes(token));
  const isPadding = (index: number) =>
    tokens[index] === " " && (tokens[index - 1] === "[" || tokens[index + 1] === "]");
  return tokens.filter((_, index) => !isPadding(index)).join("");
}

export function isSame(left: Data | undefined, right: Data | undefined): boolean {
  if (typeof left !== "object" || typeof right !== "object" || !left || !right) return left === right;
  const [lefts, rights] = [left, right].map((data) => new Map(Object.entries(data)));
  const isAlike = isList(left) === isList(right) && lefts.size === rights.size;
  return isAlike && [...lefts].every(([key, value]) => isSame(value, rights.get(key)));
}

function holds(text: string, data: Data): boolean {
  try {
    return isSame(readData(text, "").data, data);
  } catch {
    return false;
  }
}

class Editor {
  private readonly splices: Splice[] = [];

  constructor(private readonly text: string) {}

  result(): string {
    const lastFirst = this.splices.toSorted((a, b) => a.from - b.from || a.to - b.to).reverse();
    return lastFirst.reduce((all, { from, to, text }) => all.slice(0, from) + text + all.slice(to), this.text);
  }

  /** Gives false if the node cannot take the value where it stands, so that its whole entry must be written again. */
  update(node: unknown, before: Data, after: Data): boolean {
    if (isSame(before, after)) return true;
    if (!isNode(node) || !node.range || before === null) return false;
    const isFlow = isCollection(node) && node.flow;
    const [oldKeys, newKeys] = [before, after].map((data) => Object.keys(Object(data)).sort().join("\n"));
    const canStay = isFlow ? oldKeys === newKeys : newKeys !== "";
    if (canStay && isMap(node) && isMapping(before) && isMapping(after)) this.updateMap(node, before, after);
    else if (canStay && isSeq(node) && isList(before) && isList(after)) this.updateList(node, before, after);
    else if (isFlow && oldKeys !== "") this.replaceInline(node.range[0], node.range[1], after);
    else if (isScalar(node) && !node.type?.startsWith("BLOCK") && typeof after !== "object") {
      this.replaceInline(node.range[0], node.range[1], after);
    } else return false;
    return true;
  }

  private updateMap(node: Node, before: Mapping, after: Mapping): void {
    const members = this.membersOf(node);
    const nameOf = ({ key }: Member) => String(isScalar(key) ? key.value : "");
    const added = Object.keys(after).filter((key) => !Object.hasOwn(before, key));
    for (const member of members) {
      let name = nameOf(member);
      if (!Object.hasOwn(before, name)) continue;
      const old = before[name];
      if (!Object.hasOwn(after, name)) {
        const renamed = added.findIndex((key) => isMapping(after[key]) && isMapping(old));
        if (renamed < 0) {
          this.replaceLines(member, "");
          continue;
        }
        [name] = added.splice(renamed, 1);
        this.replaceInline(member.from, member.key?.range?.[1] ?? member.from, name);
      }
      if (!this.update(member.value, old, after[name])) this.rewrite(node, member, after[name], name);
    }
    if (added.length > 0)
      this.insertAfter(members, members.length, Object.fromEntries(added.map((key) => [key, after[key]])));
  }

  /** Entries that are the same at either end stay, and those between are paired in order. */
  private updateList(node: Node, before: readonly Data[], after: readonly Data[]): void {
    const members = this.membersOf(node);
    let tail = 0;
    while (tail < Math.min(before.length, after.length) && isSame(before.at(-1 - tail), after.at(-1 - tail))) tail++;
    const [oldEnd, newEnd] = [before.length - tail, after.length - tail];
    for (const [index, member] of members.slice(0, oldEnd).entries()) {
      if (index >= newEnd) this.replaceLines(member, "");
      else if (!this.update(member.value, before[index], after[index])) this.rewrite(node, member, after[index]);
    }
    if (newEnd > oldEnd) this.insertAfter(members, oldEnd, after.slice(oldEnd, newEnd));
  }

  private rewrite(parent: Node, member: Member, value: Data, name?: string): void {
    const range = isNode(member.value) ? member.value.range : undefined;
    if (isCollection(parent) && parent.flow) this.replaceInline(range?.[0] ?? member.to, member.to, value);
    else this.replaceLines(member, formatYaml(name === undefined ? [value] : { [name]: value }));
  }

  private membersOf(node: Node): Member[] {
    const end = (value: unknown): number => {
      const last = isCollection(value) && !value.flow ? this.membersOf(value).at(-1) : undefined;
      return last?.to ?? (isNode(value) ? (value.range?.[1] ?? 0) : 0);
    };
    if (isMap<Node>(node)) {
      return node.items.map(({ key, value }) => {
        const [from = 0, keyEnd = 0] = key.range ?? [];
        return { key, value, from, to: Math.max(keyEnd, end(value)) };
      });
    }
    const entries = node.srcToken?.type === "block-seq" ? node.srcToken.items : [];
    const dashes = entries.flatMap(({ start }) => start.filter(({ type }) => type === "seq-item-ind"));
    return (isSeq(node) ? node.items : []).map((value, index) => ({
      value,
      from: dashes[index]?.offset ?? 0,
      to: end(value),
    }));
  }

  private insertAfter(members: readonly Member[], count: number, data: Data): void {
    const at = count === 0 ? this.lineStart(members[0].from) : this.lineEnd(members[count - 1].to);
    this.splices.push({ from: at, to: at, text: this.indented(formatYaml(data), members[0].from) });
  }

  replaceInline(from: number, to: number, data: Data): void {
    // Spelled inside a list, a text with a comma gets the quotes that it would need between braces.
    const text = formatYaml([data], true).trim().slice(1, -1).trim();
    this.splices.push({
      from,
      to,
      text:
        text +
        this.commentsIn(from, to)
          .map((comment) => ` ${comment}`)
          .join(""),
    });
  }

  /** The comments of the lines that go stay behind, on lines of their own. */
  private replaceLines(member: Member, text: string): void {
    const [start, to] = [this.lineStart(member.from), this.lineEnd(member.to)];
    const comments = this.commentsIn(member.from, to).map((comment) => `${comment}\n`);
    const lines = this.indented(comments.join("") + text, member.from);
    // The first key of a list's entry shares its line with the dash.
    const lead = this.text.slice(start, member.from);
    const kept = lead.trim() === "" ? lines : `${lead.trimEnd()}\n${lines}`;
    this.splices.push({ from: start, to, text: kept });
  }

  private commentsIn(from: number, to: number): string[] {
    const tokens = [...new Lexer().lex(this.text.slice(from, to))];
    return tokens.filter((token, index) => token.startsWith("#") && tokens[index - 1] !== CST.SCALAR);
  }

  private indented(text: string, likeOffset: number): string {
    const indent = " ".repeat(likeOffset - this.lineStart(likeOffset));
    return text.replace(/[^\n]+/g, (line) => indent + line);
  }

  private lineStart(offset: number): number {
    return offset === 0 ? 0 : this.text.lastIndexOf("\n", offset - 1) + 1;
  }

  /** Just past the end of the line on which something ends. */
  private lineEnd(end: number): number {
    return this.text.indexOf("\n", end - 1) + 1;
  }
}
