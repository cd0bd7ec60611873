// Changes definitions in a YAML file, and leaves the user's comments, order and spellings as they are.

import { type Document, isMap, isScalar, isSeq, type Pair, parseDocument, type Tags, visit, YAMLMap } from "yaml";
import type { Definition } from "./entry.js";

/** With no tags for numbers, `007` and `1.50` stay as they were typed. */
const withoutNumbers = (tags: Tags): Tags =>
  tags.filter((each) => typeof each === "string" || !/:(int|float)$/.test(each.tag));

export class YamlEditor {
  private readonly document: Document;
  /** A file may hold thousands of definitions, which the library would search one by one. */
  private readonly indexes = new Map<YAMLMap, Map<string, Pair>>();

  constructor(original: string) {
    this.document = parseDocument(original, { customTags: withoutNumbers, uniqueKeys: false });
    if (!isMap(this.document.contents)) this.document.contents = new YAMLMap();
  }

  get text(): string {
    return this.document.toString({ lineWidth: 0, blockQuote: false, doubleQuotedAsJSON: true });
  }

  /** A null removes its key. `earlier` is the whole definition, which an alias in its place gives way to. */
  change(section: string, name: string, changes: Definition, earlier: Definition = {}): void {
    const entries = this.mapAt(this.document.contents as YAMLMap, section, {});
    const definition = this.mapAt(entries, name, earlier);
    for (const [key, value] of Object.entries(changes)) {
      const pair = this.pairsOf(definition).get(key);
      if (value !== null) this.set(definition, key, value);
      else if (pair) definition.items.splice(definition.items.indexOf(pair), 1);
    }
  }

  addToList(key: string, value: string): void {
    const root = this.document.contents as YAMLMap;
    const list = this.pairsOf(root).get(key)?.value;
    if (isSeq(list)) list.add(value);
    else this.set(root, key, [value]);
  }

  private mapAt(parent: YAMLMap, key: string, otherwise: Definition): YAMLMap {
    const held = this.pairsOf(parent).get(key)?.value;
    if (isMap(held)) return held;
    return Object.assign(this.set(parent, key, otherwise) as YAMLMap, { flow: false });
  }

  private set(map: YAMLMap, key: string, value: unknown): unknown {
    const node = this.document.createNode(value, { aliasDuplicateObjects: false });
    // Each version, parameter and list of names takes one line.
    visit(node, {
      Map: (position, part) =>
        void Object.assign(part, {
          flow: typeof position === "number" && !part.items.some((pair) => isSeq(pair.value)),
        }),
      Seq: (_, part) => void Object.assign(part, { flow: part.items.every(isScalar) }),
    });
    const pair = this.pairsOf(map).get(key) ?? this.document.createPair(key, null);
    if (!this.pairsOf(map).has(key)) map.items.push(pair);
    // This key would otherwise merge a mapping.
    if (key === "<<" && isScalar(pair.key)) pair.key.type = "QUOTE_DOUBLE";
    pair.value = node;
    this.pairsOf(map).set(key, pair);
    return node;
  }

  private pairsOf(map: YAMLMap): Map<string, Pair> {
    const spelling = ({ key }: Pair) => String(isScalar(key) ? (key.source ?? key.value) : key);
    if (!this.indexes.has(map)) this.indexes.set(map, new Map(map.items.map((pair) => [spelling(pair), pair])));
    return this.indexes.get(map) as Map<string, Pair>;
  }
}
