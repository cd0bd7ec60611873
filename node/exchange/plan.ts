// What one entry would change in the workspace. A formula or a table changes whole or not at all.

import { join } from "node:path";
import { type Dated, type Definition, type Entry, fileStem, withVersions } from "../../authoring/exchange/entry.js";
import { canonical, changedLines, type Verdict, weigh, weighKeys, withCells } from "../../authoring/exchange/merge.js";
import { itemName } from "../../hrms/names.js";
import { CsvWriter } from "../files/csv-writer.js";
import { withTable } from "../files/table.js";
import { FORMULAS_FOLDER } from "../workspace/load.js";
import { digestOf, type Target } from "./target.js";

type Version = Dated & { readonly file?: string; readonly value?: string };
type Rows = readonly (readonly string[])[];

export interface FilePlan {
  readonly file: string;
  /** `null` for that of a version which is no more. */
  readonly text: string | null;
  readonly verdict: Verdict;
}

export interface Plan {
  readonly entry: Entry;
  /** Its key in the record. */
  readonly id: string;
  readonly isNew: boolean;
  /** These two have `versions` for `file`, `value`, `from` and `to` too. */
  readonly imported: Definition;
  readonly local: Definition;
  readonly keys: ReadonlyMap<string, Verdict>;
  readonly files: readonly FilePlan[];
  /** A user table's, as they will stand. */
  readonly rows?: Rows;
}

export async function planEntry(entry: Entry, target: Target): Promise<Plan> {
  const { section, name, table, keyColumns } = entry;
  const id = `${section} ${itemName(name)}`;
  const held = target.sectionOf(section).get(name);
  const field = section === "formulas" ? "file" : "value";
  const local = entry.versions ? withVersionList(held?.definition, field) : (held?.definition ?? {});
  // What has been deleted here is simply added again.
  const base = { ...(held && target.record.definitions[id]) };
  const imported = { ...entry.definition };
  const texts = new Map<string, string | null>();
  const unlisted = section === "formulas" && !held ? target.formulas.get(name)?.versions : undefined;
  let rows = table;

  if (imported.oracle) imported.oracle = { ...(base.oracle as object), ...imported.oracle };
  if (entry.versions) {
    const own = (unlisted?.map(({ file }) => ({ file })) ?? local.versions ?? []) as Version[];
    // A formula that has never had dates loses nothing by getting them.
    if (field === "file" && own.length === 1 && !own[0].from && !own[0].to) base.versions ??= local.versions;
    const versions = placeVersions(entry, own, target, texts);
    imported.versions = withVersions((base.versions ?? local.versions ?? []) as Version[], versions);
    const named = new Set((imported.versions as Version[]).map(({ file }) => file));
    if (weigh(imported.versions, local.versions, base.versions) !== "keep") {
      for (const { file } of own) if (file && !named.has(file)) texts.set(file, null);
    }
  } else if (table) {
    const [key, folder] = section === "tables" ? ["file", "tables"] : ["table", "value-sets"];
    const file = typeof local[key] === "string" ? local[key] : target.newFile(`${folder}/${fileStem(name)}`, ".csv");
    if (keyColumns && base.match === imported.match && target.digestAt(file) === target.record.files[file] && held) {
      rows = withCells(await readCells(join(target.folder, file)), table, keyColumns);
      imported.columns = { ...(base.columns as object), ...(imported.columns as object) };
    }
    // A column's type and validation are the user's own, and rows that they listed give way to the file.
    const columns =
      imported.columns && Object.keys(imported.columns).map((each) => [each, Object(local.columns)[each] ?? {}]);
    Object.assign(imported, { [key]: file }, columns && { columns: Object.fromEntries(columns as []), rows: null });
    if (columns) base.columns = local.columns;
    texts.set(file, toCsv(rows ?? []));
  }
  const files = [...texts].map(([file, text]): FilePlan => {
    const [theirs, ours] = [text === null ? undefined : digestOf(text), target.digestAt(file)];
    return { file, text, verdict: weigh(theirs, ours, ours && target.record.files[file]) };
  });
  return { entry, id, isNew: !held && !unlisted, imported, local, keys: weighKeys(imported, local, base), files, rows };
}

/** Gives each version its value, or its file: the one that the workspace has for it, or else a new one. */
function placeVersions(
  { section, name, versions = [] }: Entry,
  own: readonly Version[],
  target: Target,
  texts: Map<string, string | null>,
): Version[] {
  // An export with no dates is of the version in force, which is taken to be the latest.
  const isUndated = versions.length === 1 && !versions[0].from && !versions[0].to;
  const latest = withVersions<Version>([], own).at(-1);
  const dated = versions.map((version) => (isUndated ? { ...version, from: latest?.from, to: latest?.to } : version));
  if (section !== "formulas") return dated.map(({ text, from, to }) => ({ value: text, from, to }));

  const kept = withVersions<Version>(own, dated);
  const spare = own.filter(({ file, from }) => !kept.some((each) => each.file === file || each.from === from));
  return dated.map(({ text, from, to }) => {
    const stem = `${FORMULAS_FOLDER}/${fileStem(name)}${kept.length > 1 && from ? `.${from}` : ""}`;
    const file = (own.find((each) => each.from === from) ?? spare.pop())?.file ?? target.newFile(stem, ".ff");
    texts.set(file, text);
    return { file, from, to };
  });
}

function withVersionList(definition: Definition = {}, field: string): Definition {
  const { [field]: only, from, to, versions, ...rest } = definition;
  const list = (only === undefined || only === null ? versions : [{ [field]: only, from, to }]) as
    | Version[]
    | undefined;
  const plain = list?.map((each) => ({
    ...each,
    file: each.file?.replace(/^\.\//, ""),
    from: each.from ?? undefined,
    to: each.to ?? undefined,
  }));
  return { ...rest, versions: plain && withVersions([], plain) };
}

/** The keys to set in the workspace's definition, where a null removes one. `overwrites` settles conflicts. */
export function changesOf({ entry, imported, keys }: Plan, overwrites: boolean): Definition {
  const taken = [...keys].filter(([, verdict]) => isTaken(verdict, overwrites)).map(([key]) => [key, imported[key]]);
  const changes = Object.fromEntries(taken);
  if (!entry.versions || !changes.versions) return changes;
  const { versions, ...rest } = changes;
  const tidy = JSON.parse(JSON.stringify(versions));
  const none = { [entry.section === "formulas" ? "file" : "value"]: null, from: null, to: null, versions: null };
  return { ...rest, ...none, ...(tidy.length === 1 ? tidy[0] : { versions: tidy }) };
}

/** Once there is a conflict, none of it is taken, since its parts may not fit the ones that are kept. */
export function withOursKept(plan: Plan): Plan {
  const { keys, files } = plan;
  if (![...keys.values(), ...files.map(({ verdict }) => verdict)].includes("conflict")) return plan;
  const settle = (verdict: Verdict): Verdict => (verdict === "same" ? verdict : "keep");
  return {
    ...plan,
    keys: new Map([...keys].map(([key, verdict]) => [key, settle(verdict)])),
    files: files.map((file) => ({ ...file, verdict: settle(file.verdict) })),
  };
}

export function isTaken(verdict: Verdict, overwrites: boolean): boolean {
  return verdict === "take" || (overwrites && verdict !== "same");
}

/** In a few words for each key and each file whose verdict is one of these. */
export function describe(
  { entry, imported, local, keys, files }: Plan,
  verdicts: readonly Verdict[],
  target: Target,
): string[] {
  const words = [...keys].flatMap(([key, verdict]) => {
    if (!verdicts.includes(verdict)) return [];
    if (key !== "versions" || !entry.versions) return entry.section === "lookups" ? `code ${key}` : key;
    const before = new Set((local.versions as Version[] | undefined)?.map(canonical));
    const changed = (imported.versions as Version[]).filter((version) => !before.has(canonical(version)));
    const spell = ({ value, from, to }: Version) =>
      [value ?? "a version", from && `from ${from}`, to && `to ${to}`].filter(Boolean).join(" ");
    const whose = verdicts.includes("take") ? "" : "the export has ";
    return changed.length > 0 ? changed.map((version) => whose + spell(version)) : "versions";
  });
  const ofFiles = files.flatMap(({ file, text, verdict }) => {
    if (!verdicts.includes(verdict)) return [];
    const earlier = target.read(file);
    return text === null
      ? `${file} is superseded`
      : earlier === undefined
        ? `${file} is new`
        : `${changedLines(earlier, text)} of ${file}`;
  });
  return [...ofFiles, ...words];
}

export function toCsv(rows: Iterable<readonly string[]>): string {
  const writer = new CsvWriter();
  for (const row of rows) writer.row(row);
  return Buffer.from(writer.take()).toString();
}

/** With the headings first. */
export function readCells(path: string, expected?: readonly string[]): Promise<Rows> {
  return withTable(path, { expected }, async (table) => {
    const rows = [table.columns.map(({ heading }) => heading)];
    for await (const chunk of await table.read([])) {
      if (chunk.problems.size > 0) throw [...chunk.problems.values()][0][0];
      for (let row = 0; row < chunk.length; row++) rows.push(table.columns.map((column) => chunk.text(row, column)));
    }
    return rows;
  });
}
