// Tables that a run is given, read with the command's own readers.

import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { extname, join } from "node:path";
import { analyseFile } from "../../../authoring/project/project.js";
import { readValueSet } from "../../../node/project/value-sets.js";
import { readTimeCard } from "../../../node/simulate/files.js";
import { Refusal, type Request, type Response } from "../protocol.js";
import type { WorkspaceFiles } from "./files.js";

/** A dropped time card. The reader needs it in a file. */
export async function readCard({ file, content, source }: Request<"read-card">): Promise<Response<"read-card">> {
  const folder = await mkdtemp(join(tmpdir(), "fastformula-"));
  const path = join(folder, `card${extname(file)}`);
  const named = (text: string) => text.replaceAll(path, () => file);
  try {
    await writeFile(path, Buffer.from(content, "base64"));
    const notes: string[] = [];
    const versions = [analyseFile("rule.ff", source, { infer: true })];
    const { headings, rows } = await readTimeCard(path, { versions }, {}, ({ message }) => notes.push(named(message)));
    return { card: { headings, rows: rows.map(({ cells }) => cells) }, notes };
  } catch (error) {
    throw refusalOf(error, named);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

export async function readValueSetTable(
  files: WorkspaceFiles,
  set: Request<"value-set">,
): Promise<Response<"value-set">> {
  const path = files.pathOf(set.table, "table");
  const named = (text: string) => text.replaceAll(path, () => set.table);
  const notes: string[] = [];
  const onNote = (note: string) => void notes.push(named(note));
  try {
    const { values, headings, column } = await readValueSet(
      { ...set, table: path, place: () => ({ file: path }) },
      { onNote, onWarning: onNote },
    );
    return { values, columns: headings.map((heading) => [heading, column(heading) ?? []]), notes };
  } catch (error) {
    throw refusalOf(error, named);
  }
}

function refusalOf(error: unknown, named: (text: string) => string): Refusal {
  const errors: Error[] = error instanceof AggregateError ? error.errors : [error];
  return new Refusal(422, errors.map(({ message }) => named(message)).join("\n"));
}
