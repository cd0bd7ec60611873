import { type FSWatcher, watch } from "node:fs";
import { join } from "node:path";

/** Watches a changing set of folders, each without those beneath it, so that node_modules and .git cost nothing. */
export class FolderWatcher {
  private readonly watchers = new Map<string, FSWatcher>();

  constructor(private readonly onChange: (path: string) => void) {}

  watch(folders: readonly string[]): void {
    const wanted = new Set(folders);
    for (const [folder, watcher] of this.watchers) {
      if (wanted.has(folder)) continue;
      watcher.close();
      this.watchers.delete(folder);
    }
    for (const folder of wanted) if (!this.watchers.has(folder)) this.add(folder);
  }

  private add(folder: string): void {
    try {
      const watcher = watch(folder, { persistent: false }, (_, name) => this.onChange(join(folder, name ?? "")));
      this.watchers.set(
        folder,
        watcher.on("error", () => this.watchers.delete(folder)),
      );
    } catch {
      // It is not there yet, or no longer. Its parent's watcher will tell when that changes.
    }
  }
}
