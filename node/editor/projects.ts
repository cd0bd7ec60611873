// The projects that an editor has open, kept in step with its unsaved buffers and with the disk. Nothing in this folder
// connects to a workspace, so none of its JavaScript runs and no database is opened.
//
// A file belongs to the nearest workspace above it. Failing that it belongs to the folder that the editor has open, or else
// to its own folder, without those beneath, since that may be a whole disk.

import { existsSync } from "node:fs";
import { dirname, isAbsolute, join, relative, sep } from "node:path";
import { FORMULA_FILE, findFiles } from "../files/find.js";
import { ROOT_FILE } from "../workspace/find.js";
import { OpenProject } from "./open-project.js";

export class Projects {
  private folders: readonly string[] = [];
  private readonly byRoot = new Map<string, OpenProject>();
  /** The text of each formula that is open. One that has never been saved is known by some name that is no path. */
  private readonly buffers = new Map<string, string>();
  private readonly owners = new Map<string, OpenProject>();

  get all(): OpenProject[] {
    return [...this.byRoot.values()];
  }

  /** Finds the projects afresh, keeping those that are still there. */
  async setFolders(folders = this.folders): Promise<void> {
    this.folders = folders;
    this.owners.clear();
    const files = [
      ...folders.flatMap((folder) => [join(folder, ROOT_FILE), ...workspaceFilesUnder(folder)]),
      ...this.buffers.keys(),
    ];
    const wanted = new Set(files.map((file) => this.of(file)));
    for (const [key, project] of this.byRoot) if (!wanted.has(project)) this.byRoot.delete(key);
    for (const project of wanted) await project.reload();
  }

  /** One that is new is empty until it is `ready`. */
  of(file: string): OpenProject {
    let project = this.owners.get(file);
    if (!project) {
      const [kind, root] = this.placeOf(file);
      const key = `${kind} ${root}`;
      const unsaved = () => [...this.buffers].filter(([each]) => this.of(each) === project);
      project = this.byRoot.get(key) ?? new OpenProject(kind, root, unsaved);
      this.byRoot.set(key, project);
      this.owners.set(file, project);
    }
    return project;
  }

  isOpen(file: string): boolean {
    return this.buffers.has(file);
  }

  /** Gives the other files whose diagnostics may have changed. */
  async edit(file: string, source: string): Promise<string[]> {
    this.buffers.set(file, source);
    const project = this.of(file);
    await project.ready();
    return project.update(file, this.buffers.get(file));
  }

  close(file: string): string[] {
    this.buffers.delete(file);
    return this.of(file).update(file);
  }

  /** For files and folders that were made, changed or deleted. Gives the files whose diagnostics may have changed. */
  async changedOnDisk(paths: readonly string[]): Promise<string[]> {
    const affected: string[] = [];
    const stale = new Set<OpenProject>();
    let areProjectsStale = false;
    for (const path of paths.filter((each) => !this.isPassedOver(each))) {
      if (FORMULA_FILE.test(path)) {
        const project = this.of(path);
        if (project.needsReload(path)) stale.add(project);
        else affected.push(path, ...project.update(path, this.buffers.get(path)));
      } else if (path.endsWith(sep + ROOT_FILE) || this.all.some((project) => project.mayHaveMoved(path))) {
        areProjectsStale = true;
      } else if (this.of(path).dependsOn(path)) stale.add(this.of(path));
    }
    const before = (areProjectsStale ? this.all : [...stale]).flatMap(({ files }) => files);
    if (areProjectsStale) await this.setFolders();
    else for (const project of stale) await project.reload();
    return [...affected, ...before, ...(areProjectsStale ? this.all : [...stale]).flatMap(({ files }) => files)];
  }

  /** As in listing a folder. Some editors keep old copies of files in a hidden one. */
  private isPassedOver(path: string): boolean {
    const root = this.folders.find((each) => path.startsWith(join(each, sep))) ?? dirname(path);
    return relative(root, path)
      .split(sep)
      .some((part) => part.startsWith(".") || part === "node_modules");
  }

  private placeOf(file: string): [OpenProject["kind"], string] {
    if (!isAbsolute(file)) return ["buffer", file];
    for (let folder = dirname(file); ; folder = dirname(folder)) {
      if (existsSync(join(folder, ROOT_FILE))) return ["workspace", folder];
      if (dirname(folder) === folder) break;
    }
    const folder = this.folders.find((each) => file.startsWith(join(each, sep)));
    return folder === undefined ? ["neighbours", dirname(file)] : ["folder", folder];
  }
}

function workspaceFilesUnder(folder: string): string[] {
  try {
    return findFiles(folder, /^fastformula\.yaml$/);
  } catch {
    // Loading the folder's own project meets the same error, and reports it.
    return [];
  }
}
