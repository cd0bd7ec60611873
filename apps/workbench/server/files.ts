// The workbench's only way to the disk: files of a workspace's own kinds, inside its folder. That may be a plain folder
// of formulas, with no workspace in it.

import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { basename, dirname, join, posix } from "node:path";
import { encodeLike } from "../../../authoring/text/encoding.js";
import { onFile } from "../../../authoring/text/errors.js";
import { FILE_LIMITS, formatBytes } from "../../../authoring/text/limits.js";
import { FORMULA_FILE, findFiles } from "../../../node/files/find.js";
import { withTemporaryPath } from "../../../node/files/temporary.js";
import { readText } from "../../../node/files/text.js";
import { TEST_FILE } from "../../../node/testing/find.js";
import { TABLE_FILE } from "../../../node/workspace/csv.js";
import { ROOT_FILE } from "../../../node/workspace/find.js";
import {
  DEFINITIONS_FILE,
  DEFINITIONS_FOLDER,
  type FolderWorkspace,
  type LoadOptions,
  loadWorkspace,
  pathWithin,
} from "../../../node/workspace/load.js";
import { CHANGED_ON_DISK, Refusal } from "../protocol.js";

const KINDS = {
  definitions: (file: string) =>
    file === ROOT_FILE || (file.startsWith(`${DEFINITIONS_FOLDER}/`) && DEFINITIONS_FILE.test(file)),
  formula: (file: string) => FORMULA_FILE.test(file),
  test: (file: string) => /\.test\.ya?ml$/i.test(file),
  "test or table of cases": (file: string) => TEST_FILE.test(file),
  table: (file: string) => TABLE_FILE.test(file),
  module: (file: string) => /\.[cm]?js$/i.test(file),
};
export type Kind = keyof typeof KINDS;

export function revisionOf(text: string): string {
  return createHash("sha256").update(text).digest("base64url");
}

export class WorkspaceFiles {
  readonly folder: string;
  readonly isWorkspace: boolean;
  readonly options: LoadOptions = { objection: (file, kind) => this.objection(file, kind) };

  private loaded?: { stamp: string; workspace: FolderWorkspace; notes: readonly string[] };

  constructor(folder: string) {
    this.folder = fs.realpathSync(folder);
    this.isWorkspace = fs.existsSync(join(this.folder, ROOT_FILE));
  }

  /** As it now is. Throws a `WorkspaceError`. */
  async load(onNote?: LoadOptions["onNote"]): Promise<FolderWorkspace> {
    // The search would go on to a workspace above this one.
    if (!fs.existsSync(join(this.folder, ROOT_FILE))) throw new Refusal(404, `${ROOT_FILE} is no longer there`);
    // Each run asks more than once, and a large catalog takes seconds to read.
    const stamp = this.stamp();
    if (this.loaded?.stamp !== stamp) {
      const notes: string[] = [];
      const workspace = await loadWorkspace(this.folder, { ...this.options, onNote: (note) => notes.push(note) });
      this.loaded = { stamp, workspace, notes };
    }
    for (const note of this.loaded.notes) onNote?.(note);
    return this.loaded.workspace;
  }

  /** It changes when any file does. */
  private stamp(): string {
    const stamps = findFiles(this.folder, /./).map((path) => {
      const { ino, size, ctimeNs } = fs.statSync(path, { bigint: true, throwIfNoEntry: false }) ?? {};
      return [path, ino, size, ctimeNs].join();
    });
    return stamps.join("\n");
  }

  /** Without those of another workspace inside this folder. */
  list(kind: Kind): string[] {
    return findFiles(this.folder, /^(?!~\$)/, { enters: (folder) => !fs.existsSync(join(folder, ROOT_FILE)) })
      .map((path) => pathWithin(this.folder, path))
      .filter(KINDS[kind]);
  }

  /** Gives nothing for a file that is not there. */
  read(file: string, kind: Kind): string | undefined {
    const path = this.pathOf(file, kind);
    return fs.existsSync(path) ? readText(path) : undefined;
  }

  /** Replaces the file whole or not at all, and only if it still has that revision. With none, it must be new. */
  async write(file: string, kind: Kind, text: string, revision: string | undefined): Promise<void> {
    if (Buffer.byteLength(text) > FILE_LIMITS.textBytes) {
      throw new Refusal(413, `${file} would be larger than the limit of ${formatBytes(FILE_LIMITS.textBytes)}`);
    }
    if (text.includes("\0")) throw new Refusal(422, `${file} would hold a null character, and could not be read again`);
    this.expect(file, kind, revision);
    const path = this.expectWritable(file, kind);
    await onFile(file, async () => {
      const mode = fs.statSync(path, { throwIfNoEntry: false })?.mode;
      // In the file's own encoding and line ends, so that a diff shows only what was changed.
      const content = mode === undefined ? text : encodeLike(text.replace(/\r\n/g, "\n"), fs.readFileSync(path), file);
      fs.mkdirSync(dirname(path), { recursive: true });
      await withTemporaryPath(path, async (temporary) => {
        fs.writeFileSync(temporary, content, { flag: "wx", mode, flush: true });
        if (mode !== undefined) fs.chmodSync(temporary, mode);
        // Nothing is awaited from here on, so that of two saves from one revision the second is refused.
        this.expect(file, kind, revision);
        fs.renameSync(temporary, path);
      });
    });
  }

  /** A link is removed, and not the file that it leads to. */
  async remove(file: string, kind: Kind, revision: string): Promise<void> {
    this.expect(file, kind, revision);
    this.expectWritable(file, kind);
    await onFile(file, async () => fs.unlinkSync(join(this.folder, file)));
  }

  async move(file: string, target: string, kind: Kind): Promise<void> {
    this.expectWritable(file, kind);
    if (this.exists(target, kind)) throw new Refusal(CHANGED_ON_DISK, `${target} already exists`);
    await onFile(file, async () => fs.renameSync(join(this.folder, file), join(this.folder, target)));
  }

  exists(file: string, kind: Kind): boolean {
    return fs.existsSync(this.pathOf(file, kind));
  }

  /** Gives its path. The system would replace or remove even a file that is marked read-only. */
  expectWritable(file: string, kind: Kind): string {
    const path = this.pathOf(file, kind);
    const mode = fs.statSync(path, { throwIfNoEntry: false })?.mode;
    if (mode !== undefined && (mode & 0o222) === 0) throw new Refusal(403, `${file} is read-only`);
    return path;
  }

  /** Gives the file's text, if it has that revision. */
  expect(file: string, kind: Kind, revision: string | undefined): string | undefined {
    const text = this.read(file, kind);
    if (revision === (text === undefined ? undefined : revisionOf(text))) return text;
    const change = revision === undefined ? "already exists" : "has changed on disk since it was opened";
    throw new Refusal(CHANGED_ON_DISK, `${file} ${change}`);
  }

  pathOf(file: string, kind: Kind): string {
    const objection = this.objection(file, kind);
    if (objection) throw new Refusal(403, `${file}: ${objection}`);
    return resolveLinks(join(this.folder, file));
  }

  private objection(given: string, kind: Kind): string | undefined {
    const file = posix.normalize(given);
    const objection = pathObjection(file, kind);
    if (objection) return objection;
    try {
      const path = resolveLinks(join(this.folder, file));
      if (fs.existsSync(path) && !fs.statSync(path).isFile()) return "it is not a plain file";
      const atTarget = pathObjection(pathWithin(this.folder, path), kind);
      return atTarget && `with its links followed, ${atTarget}`;
    } catch {
      return "its path cannot be followed";
    }
  }
}

function pathObjection(file: string, kind: Kind): string | undefined {
  const parts = file.split("/");
  if (parts[0] === "" || parts[0] === ".." || /^\w:/.test(file)) return "it is outside the workspace";
  if (/[\\:\p{Cc}]/u.test(file)) return "its name has a character that the workbench does not allow";
  if (parts.some((part) => part.startsWith(".") || part.toLowerCase() === "node_modules")) {
    return "it is hidden, or belongs to a package";
  }
  return KINDS[kind](file) ? undefined : `it is not a ${kind} file`;
}

/** The file and its folders need not exist yet, but a link that leads nowhere throws. */
function resolveLinks(path: string): string {
  if (fs.lstatSync(path, { throwIfNoEntry: false })) return fs.realpathSync(path);
  return join(resolveLinks(dirname(path)), basename(path));
}
