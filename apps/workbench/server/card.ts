import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { extname, join } from "node:path";
import { analyseFile } from "../../../authoring/project/project.js";
import { readTimeCard } from "../../../node/simulate/files.js";
import { Refusal, type Request, type Response } from "../protocol.js";

/** Reads a dropped time card with the command's own reader, which needs it in a file. */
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
    const errors: Error[] = error instanceof AggregateError ? error.errors : [error];
    throw new Refusal(422, errors.map(({ message }) => named(message)).join("\n"));
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
