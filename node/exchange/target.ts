// The workspace that an import goes into: what it defines, what the last import brought, and the edits that are to be
// made. Nothing is written before `save`. It reads less than `loadWorkspace` does, so that a formula's file that has
// been deleted can be imported again.

import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Definition, Section } from "../../authoring/exchange/entry.js";
import { YamlEditor } from "../../authoring/exchange/yaml-editor.js";
import { FileError } from "../../authoring/text/errors.js";
import { type Definitions, readDefinitions } from "../../hrms/definitions/definitions.js";
import { type FormulaFiles, readFormulas } from "../../hrms/definitions/formulas.js";
import { NameMap } from "../../hrms/names.js";
import { Problems } from "../../hrms/problems.js";
import type { Document } from "../../hrms/sources.js";
import { writeWholeFile, writeWholeFolder } from "../files/output.js";
import { readText } from "../files/text.js";
import { ROOT_FILE } from "../workspace/find.js";
import { DEFINITIONS_FILE, DEFINITIONS_FOLDER, filesIn, formulaFiles, toDocument } from "../workspace/load.js";

const RECORD_FILE = "fastformula-import.json";
const RECORD_FORMAT = 1;
/** A data file, since a workspace has no value sets of its own. */
export const VALUE_SETS_FILE = "value-sets.yaml";

/** What the imports so far have brought, by which a local edit is told from a change on the server. */
interface ImportRecord {
  readonly format: number;
  /** By section and name. */
  readonly definitions: Record<string, Definition>;
  /** The digest of each file. */
  readonly files: Record<string, string>;
}

export interface HeldDefinition {
  readonly file: string;
  /** As that file spells it. */
  readonly name: string;
  readonly definition: Definition;
}

export class Target {
  readonly isNew: boolean;
  readonly documents: readonly Document[];
  readonly definitions: Definitions;
  readonly record: ImportRecord;
  /** Those that no definition names too. */
  readonly formulas: NameMap<FormulaFiles>;
  private readonly held = new Map<string, NameMap<HeldDefinition>>();
  private readonly editors = new Map<string, YamlEditor>();
  /** `null` removes the file. */
  private readonly writes = new Map<string, string | Uint8Array | null>();
  private readonly claimed = new Set<string>();

  /** `settings` is the text of `fastformula.yaml`, if the folder has none. Throws a `WorkspaceError`. */
  constructor(
    readonly folder: string,
    private readonly settings: string,
  ) {
    if (existsSync(folder) && !statSync(folder).isDirectory())
      throw new FileError({ file: folder }, "this is not a folder");
    this.isNew = !existsSync(join(folder, ROOT_FILE));
    const read = (file: string) => toDocument(this.read(file) ?? settings, join(folder, file));
    const files = [ROOT_FILE, ...filesIn(folder, DEFINITIONS_FOLDER, DEFINITIONS_FILE)];
    this.documents = files.map((file) => ({ ...read(file), file }));
    this.definitions = readDefinitions(this.documents);
    const valueSets = existsSync(join(folder, VALUE_SETS_FILE))
      ? [{ ...read(VALUE_SETS_FILE), file: VALUE_SETS_FILE }]
      : [];
    for (const { file, content } of [...this.documents, ...valueSets]) {
      for (const [section, entries] of Object.entries(content ?? {})) {
        if (typeof entries !== "object" || Array.isArray(entries)) continue;
        for (const [name, definition] of Object.entries(entries ?? {})) {
          this.sectionOf(section).set(name, { file, name, definition: (definition ?? {}) as Definition });
        }
      }
    }
    const paths = existsSync(folder) ? formulaFiles(folder, this.definitions) : [];
    const sources = paths.map((file) => ({ file, source: this.read(file) ?? "" }));
    this.formulas = readFormulas(this.definitions, sources, new Problems());
    for (const file of paths) this.claimed.add(file.toUpperCase());
    this.record = readRecord(join(folder, RECORD_FILE));
  }

  sectionOf(section: string): NameMap<HeldDefinition> {
    if (!this.held.has(section)) this.held.set(section, new NameMap());
    return this.held.get(section) as NameMap<HeldDefinition>;
  }

  /** With `\n` for its line ends, or `undefined` if there is no such file. */
  read(file: string): string | undefined {
    return existsSync(join(this.folder, file)) ? readText(join(this.folder, file)) : undefined;
  }

  /** The digest of a file as it now is. */
  digestAt(file: string): string | undefined {
    const path = join(this.folder, file);
    if (!existsSync(path)) return undefined;
    return digestOf(file.endsWith(".csv") ? readFileSync(path, "utf8") : readText(path));
  }

  /** A path that nothing has, even on a disk that ignores case. */
  newFile(stem: string, extension: string): string {
    for (let count = 1; ; count++) {
      const file = `${stem}${count > 1 ? `-${count}` : ""}${extension}`;
      if (this.claimed.has(file.toUpperCase()) || existsSync(join(this.folder, file))) continue;
      this.claimed.add(file.toUpperCase());
      return file;
    }
  }

  write(file: string, content: string | Uint8Array | null): void {
    this.writes.set(file, content);
  }

  /** Sets some keys of a definition in the file that has it. A new one goes in the import's own file for its section. */
  define(section: Section, name: string, changes: Definition): void {
    const held = this.sectionOf(section).get(name);
    this.editorOf(held?.file ?? fileFor(section)).change(section, held?.name ?? name, changes, held?.definition);
  }

  /** Adds to a list at the top of the import's own file for a section. */
  addToList(section: string, key: string, value: string): void {
    this.editorOf(fileFor(section)).addToList(key, value);
  }

  /** A new folder appears whole. In any other, each file is replaced whole, and before the definitions that name it. */
  async save(): Promise<void> {
    const { folder, record } = this;
    const sorted = (entries: object) =>
      Object.fromEntries(Object.entries(entries).sort(([left], [right]) => (left < right ? -1 : 1)));
    const recorded = `${JSON.stringify({ ...record, definitions: sorted(record.definitions), files: sorted(record.files) }, null, 1)}\n`;
    const writes = [
      ...[...this.writes].filter(([, content]) => content !== null),
      ...[...this.editors].map(([file, editor]) => [file, editor.text] as const),
      ...[...this.writes].filter(([, content]) => content === null),
      ...(this.read(RECORD_FILE) === recorded ? [] : [[RECORD_FILE, recorded] as const]),
      ...(this.isNew ? [[ROOT_FILE, this.settings] as const] : []),
    ];
    const writeAll = async (root: string, isFresh: boolean): Promise<void> => {
      for (const [file, content] of writes) {
        const path = join(root, file);
        if (content === null) rmSync(path, { force: true });
        else {
          mkdirSync(dirname(path), { recursive: true });
          if (isFresh) writeFileSync(path, content);
          else await writeWholeFile(path, (write) => write(content));
        }
      }
    };
    await (existsSync(folder) ? writeAll(folder, false) : writeWholeFolder(folder, (path) => writeAll(path, true)));
  }

  private editorOf(file: string): YamlEditor {
    const start = file === VALUE_SETS_FILE ? "# A data file: give it with --data, or copy from it.\nversion: 1\n" : "";
    if (!this.editors.has(file)) this.editors.set(file, new YamlEditor(this.read(file) ?? start));
    return this.editors.get(file) as YamlEditor;
  }
}

/** Line ends are left out of it, since git and editors change them. */
export function digestOf(text: string): string {
  return createHash("sha256")
    .update(text.replace(/\r{1,2}\n|\r/g, "\n").replace(/^\ufeff|\cZ$/g, ""))
    .digest("hex")
    .slice(0, 32);
}

function fileFor(section: string): string {
  return section === "value_sets" ? VALUE_SETS_FILE : `${DEFINITIONS_FOLDER}/imported/${section}.yaml`;
}

function readRecord(file: string): ImportRecord {
  if (!existsSync(file)) return { format: RECORD_FORMAT, definitions: {}, files: {} };
  let record: Partial<ImportRecord> | undefined;
  try {
    record = JSON.parse(readFileSync(file, "utf8").replace(/^\ufeff/, ""));
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
  }
  if (Number(record?.format) > RECORD_FORMAT) {
    throw new FileError(
      { file },
      `this has format ${record?.format}, and this release reads format ${RECORD_FORMAT}`,
      "upgrade fastformula",
    );
  }
  if ([record?.definitions, record?.files].every((part) => part && typeof part === "object"))
    return record as ImportRecord;
  const hint = "restore it, or delete it; without it, whatever differs from the export is taken for your own edit";
  throw new FileError({ file }, "this record of the last import is damaged", hint);
}
