// Walks a parsed YAML or JSON document, so that each mistake can be reported at its line.

import { nearest } from "../../compiler/index.js";
import type { Place } from "../../hrms/problems.js";
import type { Data, DataDocument, DataPath } from "../text/document.js";
import { FileError, quote } from "../text/errors.js";
import { isList, isMapping, type Named } from "./scenario.js";

/** A part of the document that knows where it is. */
export class DocumentNode implements Named {
  readonly place = (): Place => this.document.locate(this.path);

  constructor(
    readonly name: string,
    readonly data: Data,
    private readonly document: Pick<DataDocument, "locate">,
    private readonly path: DataPath,
  ) {}

  get(key: string | number): DocumentNode {
    const isHeld = typeof this.data === "object" && this.data !== null && Object.hasOwn(this.data, key);
    const data = isHeld ? (this.data as Record<string, Data>)[key] : null;
    return new DocumentNode(typeof key === "number" ? this.name : key, data, this.document, [...this.path, key]);
  }

  /** A part that is left blank has none. */
  entries(): DocumentNode[] {
    if (this.data === null) return [];
    if (!isMapping(this.data))
      throw this.mistake(`${this.name} must be a mapping, with a line NAME: value for each entry`);
    return Object.keys(this.data).map((key) => this.get(key));
  }

  elements(): DocumentNode[] {
    if (this.data === null) return [];
    if (!isList(this.data)) throw this.mistake(`${this.name} must be a list, such as [A, 2]`);
    return this.data.map((_, index) => this.get(index));
  }

  byName<T>(read: (entry: DocumentNode) => T): Map<string, T> {
    const entries = new Map<string, T>();
    for (const entry of this.entries()) {
      const key = entry.name.toUpperCase();
      if (entries.has(key)) throw entry.mistake(`${entry.name} is given twice, since names ignore case`);
      entries.set(key, read(entry));
    }
    return entries;
  }

  /** Refuses any other key. `where` ends the sentence "… has no meaning in". */
  allowOnly(keys: readonly string[], where: string, whole = where): void {
    for (const entry of this.entries()) entry.mustBeOneOf(keys, where, whole);
  }

  /** The same, for the key of this part itself. */
  mustBeOneOf(keys: readonly string[], where: string, whole = where): void {
    if (keys.includes(this.name)) return;
    const meant = nearest(this.name, keys);
    const hint = meant ? `did you mean ${meant}?` : `${whole} may have ${keys.join(", ")}`;
    throw this.mistake(`${quote(this.name)} has no meaning in ${where}`, hint);
  }

  /** As a document of its own. */
  get asDocument(): Pick<DataDocument, "data" | "locate"> {
    return { data: this.data, locate: (path) => this.document.locate([...this.path, ...path]) };
  }

  mistake(reason: string, hint?: string): FileError {
    return new FileError(this.place(), reason, hint);
  }
}
