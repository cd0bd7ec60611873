import * as zlib from "node:zlib";
import yauzl from "yauzl";
import { FileError } from "../../authoring/text/errors.js";
import { FILE_LIMITS, formatBytes } from "../../authoring/text/limits.js";
import { checksum } from "../../runtime/format/bundle.js";

/** A zip in memory, whose entries are unpacked as streams. An entry's name is only ever a key, and never a path. */
export class Zip {
  private constructor(
    private readonly file: string,
    private readonly archive: yauzl.ZipFile,
    private readonly entries: ReadonlyMap<string, yauzl.Entry>,
  ) {}

  /** `kind` is what messages call it. */
  static async open(bytes: Buffer, file: string, kind: "workbook" | "zip"): Promise<Zip> {
    const entries = new Map<string, yauzl.Entry>();
    let archive: yauzl.ZipFile;
    let size = 0;
    try {
      archive = await yauzl.fromBufferPromise(bytes);
      for await (const entry of archive.eachEntry()) {
        if (entry.fileName.endsWith("/")) continue;
        if (entries.has(entry.fileName.toLowerCase())) throw new Error(`it holds ${entry.fileName} twice`);
        entries.set(entry.fileName.toLowerCase(), entry);
        size += entry.uncompressedSize;
      }
    } catch (error) {
      throw new FileError(
        { file },
        `this is not a ${kind} that can be read (${Object(error).message})`,
        "save it again",
      );
    }
    // yauzl stops an entry that runs past the size that it declares.
    if (size > FILE_LIMITS.zipBytes) {
      const reason = `the ${kind} unpacks to more than the limit of ${formatBytes(FILE_LIMITS.zipBytes)}`;
      const hint = kind === "zip" ? "split it" : "save the sheet as CSV, which may be of any size";
      throw new FileError({ file }, reason, hint);
    }
    return new Zip(file, archive, entries);
  }

  get names(): string[] {
    return [...this.entries.values()].map(({ fileName }) => fileName);
  }

  /** Names ignore case, as they do in a workbook and on Windows. */
  has(name: string): boolean {
    return this.entries.has(name.toLowerCase());
  }

  async *read(name: string): AsyncGenerator<Buffer> {
    const entry = this.entries.get(name.toLowerCase());
    try {
      if (!entry) throw new Error("it is missing");
      if (entry.isEncrypted()) throw new Error("it has a password");
      // yauzl checks sizes but not checksums, and one changed byte can be another amount. Node has crc32 from 20.15.
      let sum = 0;
      for await (const piece of await this.archive.openReadStreamPromise(entry)) {
        sum = (zlib.crc32 ?? checksum)(piece, sum);
        yield piece;
      }
      if (sum !== entry.crc32) throw new Error("it is damaged");
    } catch (error) {
      throw new FileError(
        { file: this.file },
        `${name} cannot be read from it: ${Object(error).message}`,
        "save it again",
      );
    }
  }
}
